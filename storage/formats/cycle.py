"""The weeks of an A/B cycle, and the lessons that repeat in them."""

from collections.abc import Sequence
from dataclasses import replace

from solver.model import Plan, Week
from solver.rules.relations import SameEachWeek
from solver.rules.rule import rules_of


def weeks_of(week: Week) -> dict[str, list[int]]:
    """The days of each week of the cycle, by its label. A single week has the one label ``""``."""
    found: dict[str, list[int]] = {}
    for index, day in enumerate(week.days):
        found.setdefault(day.week, []).append(index)
    return found


def repeated(week: Week, labels: Sequence[str]) -> Week:
    """A cycle in which this week comes once under each label. With fewer than two, the week itself."""
    if len(labels) < 2:
        return week
    return replace(week, days=tuple(replace(day, week=label) for label in labels for day in week.days))


def series(plan: Plan) -> list[tuple[int, ...]]:
    """Every active lesson once: together where a rule repeats it each week and the timetable agrees."""
    school, taken = plan.school, set[int]()
    found = []
    for rule in rules_of(school).values():
        if isinstance(rule, SameEachWeek) and rule.active and rule.must:
            members = rule.lessons.members(school)
            if members and taken.isdisjoint(members) and _in_step(plan, members):
                found.append(members)
                taken.update(members)
    return sorted(found + [(lesson,) for lesson in school.active_lessons if lesson not in taken])


def _in_step(plan: Plan, members: tuple[int, ...]) -> bool:
    school = plan.school
    if len({(school.lessons[key].course, school.lessons[key].length) for key in members}) > 1:
        return False
    places = [where for key in members if (where := plan.timetable.placements.get(key))]
    times = {(school.week.weekday(where.start.day), where.start.period) for where in places}
    return not places or (len(times) == 1 and len({where.start for where in places}) == len(members))
