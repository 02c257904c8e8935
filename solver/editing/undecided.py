"""The school as far as it is certain while Fill's choices are open.

Whatever is impossible in it is impossible under every choice. So dead ends, findings and proofs are about it.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import starmap
from typing import Any

from solver.editing.posts import has_choices, posts, unstaffed
from solver.model import Course, Plan, School, per_school
from solver.rules import primitives as p
from solver.rules.aim import Aim
from solver.rules.rule import Case, Rule, rules_of
from solver.rules.scope import People, Who

_LIMITS = (
    *(p.MostInWindow, p.MostWindows, p.MostUsedRuns, p.MostCounted, p.RunLimit, p.SpanLimit, p.Rest),
    *(p.Tie, p.Distance, p.Apart, p.TagsApart, p.RoomsClosed, p.RoomCount),
)
"""The primitives that no further lesson can mend. One more lesson may fill a gap, or make up a short day."""


def undecided(plan: Plan) -> Plan:
    """The plan without the teachers that Fill chooses, and without the musts that a choice could mend."""
    return Plan(_undecided(plan.school), plan.timetable) if has_choices(plan.school) else plan


def is_upper_limit(primitive: p.Primitive) -> bool:
    """Whether one more lesson can never lower the amount by which it is missed."""
    return isinstance(primitive, _LIMITS)


@per_school
def with_all_candidates(school: School) -> School:
    """The school in which each course that is left to Fill has all its candidates at once."""
    bare = unstaffed(school)
    everyone: defaultdict[int, dict[int, tuple[int, ...]]] = defaultdict(dict)
    for post in posts(school):
        for lesson in post.lessons:
            everyone[school.lessons[lesson].course][post.position] = post.candidates

    def fullest(key: int, lists: Mapping[int, tuple[int, ...]]) -> Course:
        def widened(teachers: tuple[int, ...], positions: Iterable[int]) -> tuple[int, ...]:
            return tuple(dict.fromkeys([*teachers, *(one for at in positions for one in lists.get(at, ()))]))

        course = bare.courses[key]
        pairs = zip(course.sections, school.courses[key].sections, strict=True)
        sections = tuple(replace(one, teachers=widened(one.teachers, had.posts)) for one, had in pairs)
        return replace(course, teachers=widened(course.teachers, lists), sections=sections)

    return bare.put(starmap(fullest, everyone.items()))


@per_school
def _undecided(school: School) -> School:
    bare, fullest = unstaffed(school), with_all_candidates(school)
    # One rule may stand in for another, so switching it off can give that one new cases.
    while weaker := list(_weakened(bare, fullest)):
        bare = bare.put(weaker)
    return bare


def _weakened(bare: School, fullest: School) -> Iterator[Rule]:
    """The musts that ask more without any candidate than with all of them, cut down to what is certain."""
    for rule in rules_of(bare).values():
        if not rule.active or isinstance(rule, Aim) or not (rule.must or rule.firm_flags):
            continue
        if not (unsure := list(_unsure_cases(rule, bare, fullest))):
            continue
        who, teachers = getattr(rule, "who", None), {case.resource for case in unsure}
        if isinstance(who, Who) and who.people is People.TEACHERS and teachers <= set(who.members(bare)):
            others = tuple(key for key in who.members(bare) if key not in teachers)
            narrowed: dict[str, Any] = {"who": replace(who, ids=others)}
            yield replace(rule, **narrowed)
        else:
            yield replace(rule, active=False)


def _unsure_cases(rule: Rule, bare: School, fullest: School) -> Iterator[Case]:
    wider = list(rule.judged_cases(fullest))
    same = set(wider)
    for case in rule.judged_cases(bare):
        if case in same:
            continue
        limits, whose = list(rule.primitives(bare, case)), case._replace(lessons=())
        if not (limits and all(map(is_upper_limit, limits))) or not any(
            other._replace(lessons=()) == whose
            and set(other.lessons).issuperset(case.lessons)
            and list(rule.primitives(fullest, other)) == limits
            for other in wider
        ):
            yield case
