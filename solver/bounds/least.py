"""The lower bound of a plan: counting first, then each teacher and class alone, then the whole school.

Each term is given to one part of the school, so the parts' bounds add up. That is done twice: once with the
teachers as parts wherever they can be, and once with the classes.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

from solver.bounds.certain import Certain, Person
from solver.bounds.counting import Counting
from solver.bounds.terms import RATHER_NOT, Account, Term, terms_of
from solver.budget import Budget
from solver.cpsat import Limit
from solver.engine.packed import urgency
from solver.model import Plan, School, Timetable
from solver.rules.aim import Aim
from solver.rules.basics import lesson_problems
from solver.rules.check import bindings, minor_bindings
from solver.rules.choices import choice_problems
from solver.rules.doubles import is_spare
from solver.rules.rule import Binding

if TYPE_CHECKING:
    from solver.bounds.relaxation import Surroundings

K = TypeVar("K")
Part = frozenset[int]
"""The courses of one relaxation."""
Sum = tuple[Term, ...]
"""Some terms, in the order in which they were made."""

EPSILON = 1e-5
"""Costs that differ by less are equal."""
PART_LIMIT = Limit(seconds=1.0, work=0.25)
WHOLE_LIMIT = Limit(seconds=3.0, work=2.0)
MOST_LESSONS = 300
"""A relaxation with more free lessons is not built. CP-SAT would not get beyond its parts' bounds."""


@dataclass(frozen=True, kw_only=True)
class LowerBound:
    """What every complete timetable that keeps the musts costs at least. Whatever is not listed is 0.

    Each number holds by itself: no one timetable need reach them all, and a total may exceed its parts' sum.
    """

    wishes: float = 0.0
    """Of the wishes and the weighed aims, as the plain check counts them."""
    urgent: float = 0.0
    """The same as a search counts it: by `urgency`, and without the cost of sharing courses."""
    minor: float = 0.0
    rules: Mapping[int, float] = field(default_factory=dict)
    """The cost of each wish, by its id."""
    aims: Mapping[type[Aim], float] = field(default_factory=dict)
    """Each aim's part of `wishes` or of `minor`."""
    figures: Mapping[type[Aim], float] = field(default_factory=dict)
    """Each aim's figure in an average week. It is filled only `in_detail`."""
    cases: Mapping[int, float] = field(default_factory=dict)
    minor_cases: Mapping[int, float] = field(default_factory=dict)
    """The cost of single cases, by their positions in `bindings` and in `minor_bindings`."""


def lower_bound(
    plan: Plan,
    held: Collection[int] = (),
    budget: Budget | None = None,
    *,
    tray: Collection[int] = (),
    present: Timetable | None = None,
    choose_doubles: bool = True,
    choose_teachers: bool = True,
    in_detail: bool = False,
) -> LowerBound:
    """A bound for the timetables in which the pins and the `held` lessons stay, and only `tray` is unplaced.

    Without a budget it only counts. With one, each call of CP-SAT takes a step. Whatever costs no more than
    its bound in the `present` timetable, by default the plan's, needs no such call. `in_detail` also spends
    the budget on each rule, case and figure, and not only on the totals.
    """
    bounding = Bounding(plan, Certain(plan, held, tray, choose_doubles, choose_teachers), in_detail, present)
    for _step in bounding.tighten(budget) if budget else ():
        pass
    return bounding.result()


class Bounding:
    """The bounds that are proved so far on sums of terms, and the work that raises them."""

    def __init__(self, plan: Plan, certain: Certain, in_detail: bool, present: Timetable | None = None):
        self._given, self._certain, self._in_detail = plan.school, certain, in_detail
        self._present = Plan(certain.school, present or plan.timetable).placed() | certain.held
        self._terms = terms_of(certain, in_detail)
        counting = Counting(certain)
        self._alone = {term: term.cost(counting.least_amount(term)) for term in self._terms}
        self._proved: dict[Sum, float] = {}
        self._partitions: list[Mapping[Term, Part | None]] = []
        self._present_costs: dict[Term, float | None] = {}

    def tighten(self, budget: Budget) -> Iterator[None]:
        """Solve relaxations until the budget is over or none is left. It pauses after each."""
        if budget.over():
            return
        self._partitions = [self._partition(teachers_first) for teachers_first in (True, False)]
        parts: defaultdict[Part, list[list[Term]]] = defaultdict(list)
        for partition in self._partitions:
            for part, terms in _grouped(partition, partition.__getitem__).items():
                if part:
                    parts[part].append(terms)
        for part in sorted(parts, key=len):
            sums = [one for terms in parts[part] for one in self._sums(terms, self._in_detail)]
            yield from self._solve(part, sums, PART_LIMIT, budget)
        whole = frozenset().union(*parts)
        if len(parts) > 1:
            sums = list(self._sums(self._terms, with_parts=False))
            yield from self._solve(whole | self._rivals(whole), sums, WHOLE_LIMIT, budget)

    def _sums(self, terms: Iterable[Term], with_parts: bool) -> Iterator[Sum]:
        """The totals and figures among some terms, and then perhaps each rule's cost and each case's."""
        accounts = _grouped(terms, lambda term: term.account)
        figures = accounts.pop(Account.FIGURE, [])
        yield from map(tuple, (*accounts.values(), *_grouped(figures, lambda term: term.topic).values()))
        for own in accounts.values() if with_parts else ():
            yield from map(tuple, _grouped(own, lambda term: term.topic).values())
            yield from ((term,) for term in own)

    def _solve(self, part: Part, sums: list[Sum], limit: Limit, budget: Budget) -> Iterator[None]:
        """A sum is passed over where some timetable or solution is known to reach its bound."""
        lessons = (one for key in part for one in self._certain.school.course_lessons[key] if one.active)
        if sum(self._certain.is_free(one.id) and not is_spare(one) for one in lessons) > MOST_LESSONS:
            return
        relaxation, witnesses = None, list[Mapping[Term, float]]()
        for own in dict.fromkeys(sums):
            if budget.over():
                return
            terms = [term for term in own if term in self._rising]
            settled = sum(self._alone[term] for term in own if term not in self._rising)
            least = self._least(own) - settled
            costs = (sum(map(one.__getitem__, terms)) for one in witnesses)
            if any(cost <= least + EPSILON for cost in costs) or self._reached(terms, least):
                continue
            if relaxation is None:
                from solver.bounds.relaxation import Relaxation

                known = {term: self._alone[term] for one in sums for term in one if term in self._rising}
                relaxation = Relaxation(self._surroundings, part, known)
            budget.take(1)
            # With a limit on steps alone, the result must not depend on the machine.
            seconds = budget.within(limit.seconds).seconds_left() if budget.deadline else None
            found = relaxation.least(terms, Limit(seconds, limit.work), budget.stop)
            witnesses += [found.costs] if found.costs else []
            self._proved[own] = settled + max(found.bound, least)
            if len(own) == 1:
                self._alone[own[0]] = self._proved[own]
            yield

    @cached_property
    def _surroundings(self) -> "Surroundings":
        from solver.bounds.relaxation import Surroundings

        return Surroundings(self._certain, self._present)

    @cached_property
    def _rising(self) -> dict[Term, None]:
        """The terms about which a relaxation may know more than counting does."""
        is_free = self._certain.is_free
        return {term: None for term in self._terms if term.limits and any(map(is_free, term.case.lessons))}

    def _reached(self, terms: list[Term], least: float) -> bool:
        """Whether these terms cost no more than this in the present timetable."""
        for term in terms:
            if term not in self._present_costs:
                scene = self._certain.finished(term.case, self._present)
                self._present_costs[term] = term.cost(term.amount(scene)) if scene and scene.held else None
            if (cost := self._present_costs[term]) is None or (least := least - cost) < -EPSILON:
                return False
        return True

    @cached_property
    def _courses(self) -> Mapping[Person, Part]:
        """Each person's courses that have free lessons."""
        certain, found = self._certain, defaultdict[Person, set[int]](set)
        for course in {
            one.course for key, one in certain.school.active_lessons.items() if certain.is_free(key)
        }:
            for person in certain.people(course):
                found[person].add(course)
        return {person: frozenset(courses) for person, courses in found.items()}

    def _rivals(self, courses: Part) -> Part:
        """The courses that share a person with any of these."""
        people = {person for key in courses for person in self._certain.people(key)}
        return frozenset().union(*map(self._courses.__getitem__, people))

    def _partition(self, teachers_first: bool) -> dict[Term, Part | None]:
        """A term belongs to its own person, or else to one who has all its free lessons, or else to those."""
        certain, found = self._certain, dict[Term, Part | None].fromkeys(self._terms)
        for term in self._rising:
            case, lessons = term.case, certain.school.lessons
            courses = frozenset(lessons[key].course for key in case.lessons if certain.is_free(key))
            people = frozenset.intersection(*map(certain.people, courses))
            person = case.resource if case.cohort is None else ~case.cohort
            if person not in people:
                person = (max if teachers_first else min)(people, default=None)
            found[term] = courses if person is None else self._courses[person]
        return found

    def _least(self, terms: Collection[Term]) -> float:
        """The best bound on a sum that follows from those on its parts."""

        def proved(own: Collection[Term], otherwise: float) -> float:
            return max(self._proved.get(tuple(own), 0.0), otherwise)

        def of_part(own: Collection[Term]) -> float:
            rules = _grouped(own, lambda term: term.topic).values()
            return proved(own, sum(proved(one, sum(map(self._alone.__getitem__, one))) for one in rules))

        if not self._proved:
            return sum(map(self._alone.__getitem__, terms))
        totals = (sum(map(of_part, _grouped(terms, one.__getitem__).values())) for one in self._partitions)
        return proved(terms, max(totals))

    def result(self) -> LowerBound:
        accounts = _grouped(self._terms, lambda term: term.account)
        wishes, minor = (self._least(accounts.get(key, ())) for key in (Account.WISHES, Account.MINOR))
        wishes += self._held_in_rather_not()
        rules, aims, figures = (
            dict[int, float](),
            defaultdict[type[Aim], float](float),
            dict[type[Aim], float](),
        )
        urgent = wishes
        for (account, kind, key), terms in _grouped(self._terms, lambda term: term.topic).items():
            if (least := self._least(terms)) < EPSILON or key == RATHER_NOT:
                continue
            if not issubclass(kind, Aim):
                rules[key] = least
                urgent += least * (urgency(terms[0].weight) / terms[0].weight - 1)
            elif account is Account.FIGURE:
                figures[kind] = least
            else:
                aims[kind] += least
        sharing = () if self._certain.restaffed else choice_problems(self._given)
        return LowerBound(
            wishes=wishes + sum(problem.cost for problem in sharing),
            urgent=urgent,
            minor=minor,
            rules=rules,
            aims=dict(aims),
            figures=figures,
            cases=self._by_position(accounts.get(Account.WISHES, ()), bindings),
            minor_cases=self._by_position(accounts.get(Account.MINOR, ()), minor_bindings),
        )

    def _held_in_rather_not(self) -> float:
        school = self._certain.school
        if not any(one.avoided for one in school.resources.values()):
            return 0.0
        return sum(
            one.cost for key, at in self._certain.held.items() for one in lesson_problems(school, key, at)
        )

    def _by_position(
        self, terms: Iterable[Term], listed: Callable[[School], Iterable[Binding]]
    ) -> dict[int, float]:
        """The bounds of single cases, where the given school has the same case but for the spare lessons."""
        found = [term for term in terms if term.position is not None and self._alone[term] >= EPSILON]
        if self._certain.school is self._given or not found:
            return {term.position or 0: self._alone[term] for term in found}
        positions = {(type(rule), rule.id, case): at for at, (rule, case) in enumerate(listed(self._given))}
        least = {}
        for term in found:
            case = term.case._replace(
                lessons=tuple(filter(self._given.lessons.__contains__, term.case.lessons))
            )
            if (at := positions.get((type(term.rule), term.rule.id, case))) is not None:
                least[at] = self._alone[term]
        return least


def _grouped(terms: Iterable[Term], key: Callable[[Term], K]) -> dict[K, list[Term]]:
    found: dict[K, list[Term]] = {}
    for term in terms:
        found.setdefault(key(term), []).append(term)
    return found
