"""What a new school starts with."""

from dataclasses import replace
from itertools import count

from solver.editing.draft import Draft
from solver.model import Info, Plan, School, Week
from solver.rules.day_shape import EarlyStart, MostGapsADay, MostGapsAWeek
from solver.rules.load import LeastPeriodsADay
from solver.rules.rule import Rule
from solver.rules.scope import People, Who
from solver.rules.spread import SpreadCourses


def default_wishes(school: School) -> list[Rule]:
    """The wishes that nearly every school has, with ids that are free in `school`.

    None is a must, so they can never keep a week from being completed. None is an aim either: those have
    defaults that are not stored, and pass over what these wishes already ask for.
    """
    ids, classes, teachers = count(school.next_id), Who(People.GROUPS), Who(People.TEACHERS)
    half_day = min(4, (len(school.week.periods) + 1) // 2)
    return [
        SpreadCourses(id=next(ids), weight=95),
        MostGapsAWeek(id=next(ids), weight=95, who=classes, most=0),
        EarlyStart(id=next(ids), weight=80, who=classes),
        LeastPeriodsADay(id=next(ids), weight=50, who=classes, least=half_day, free_days=False),
        MostGapsADay(id=next(ids), weight=50, who=teachers, most=1),
        LeastPeriodsADay(id=next(ids), weight=20, who=teachers, least=2),
    ]


def add_default_wishes(draft: Draft) -> None:
    for wish in default_wishes(draft.plan.school):
        draft.put(replace(wish, id=draft.new_id()))


def new_school(name: str = "", week: Week | None = None) -> Plan:
    """An empty school with the default wishes."""
    school = School(info=Info(name=name), week=week or Week.plain())
    return Plan(school.put(default_wishes(school)))
