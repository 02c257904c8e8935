"""What the rules about one teacher would cost if they had other lessons, while the times stand still."""

from collections import defaultdict
from collections.abc import Collection

from solver.editing.posts import unstaffed
from solver.editing.undecided import with_all_candidates
from solver.model import MUST, Plan
from solver.rules.aim import Aim
from solver.rules.basics import AVOIDED_COST
from solver.rules.check import bindings, minor_bindings
from solver.rules.rule import Binding, Scene

BROKEN_MUST, MINOR = 1e6, 1e-4
"""What a broken must counts as, and what a minor aim's cost is multiplied by."""


class TeacherCosts:
    """An estimate that needs no new school for each choice.

    It takes the cases that a teacher would have with every course for which they are a candidate, and leaves
    out the lessons that they do not get.
    """

    def __init__(self, plan: Plan) -> None:
        self._school, self._bare = with_all_candidates(plan.school), unstaffed(plan.school)
        self._placed = plan.placed()
        self._cases: defaultdict[int | None, list[Binding]] = defaultdict(list)
        for rule, case in (*bindings(self._school), *minor_bindings(self._school)):
            named = getattr(getattr(rule, "lessons", None), "teacher", None) if rule.symmetric else None
            self._cases[named if case.resource is None else case.resource].append(Binding(rule, case))
        self._known: dict[tuple[int, frozenset[int]], float] = {}

    def of(self, teacher: int, given: Collection[int]) -> float:
        """The cost if these are the placed lessons for which a teacher is chosen."""
        if (key := (teacher, frozenset(given))) not in self._known:
            own = key[1].union(self._bare.lessons_of(teacher))
            rules = sum(self._cost(binding, own) for binding in self._cases[teacher])
            self._known[key] = rules + AVOIDED_COST * self._avoided(teacher, given)
        return self._known[key]

    def _cost(self, binding: Binding, own: frozenset[int]) -> float:
        rule, case = binding
        if not (lessons := tuple(key for key in case.lessons if key in own)):
            return 0.0
        breaches = list(rule.judge(Scene(self._school, case._replace(lessons=lessons), self._placed)))
        firm = sum(one.amount for one in breaches if rule.must or one.firm)
        amount = sum(one.amount for one in breaches) - firm
        scale = MINOR if isinstance(rule, Aim) and rule.minor else 1.0
        return BROKEN_MUST * firm + scale * case.share * rule.weight / MUST * rule.growth.of(amount)

    def _avoided(self, teacher: int, lessons: Collection[int]) -> int:
        school = self._school
        if not (avoided := school.teachers[teacher].avoided):
            return 0
        return sum(
            (day, period) in avoided
            for key in lessons
            for day, first in school.meetings(key, self._placed[key].start)
            for period in range(first, first + school.lessons[key].length)
        )
