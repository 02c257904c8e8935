"""Craigmore High School, 1972, from M. B. Hemmerling's thesis (University of Adelaide, 1973).

`week.csv` holds its tables B.2 to B.6, and `impossible-day.csv` its table D.1. A row is a course held on
that day: `periods` in all, in blocks of `block`, and pinned where `fixed_period` is given.
"""

import csv
from collections.abc import Mapping
from dataclasses import replace
from importlib.resources import files
from itertools import count

from solver.model import (
    Course,
    Day,
    Group,
    Info,
    Lesson,
    Period,
    Placement,
    Plan,
    Record,
    School,
    Slot,
    Subject,
    Tag,
    Teacher,
    Timetable,
    Week,
)
from solver.rules.scope import Selection
from solver.rules.times import AllowedSlots

CREDIT = (
    "Craigmore High School, 1972. From M. B. Hemmerling's thesis (University of Adelaide, 1973), {tables}. "
    "The thesis gives no subjects, and numbers the teachers."
)


def week() -> Plan:
    """Five days of eight periods. A tag for each day, with a rule, keeps each course on its day."""
    pauses = {"3": "Recess", "5": "Lunch"}
    plain = Week.plain(5, 8)
    periods = tuple(
        Period(period.name, joins_next=period.name not in pauses, pause=pauses.get(period.name, ""))
        for period in plain.periods
    )
    slots = frozenset(plain.slots())
    visit = slots - {Slot(3, 7)}
    away = {8: frozenset(slot for slot in slots if slot.period >= 3), 24: visit, 25: visit}
    info = Info(name="Craigmore High School", note=CREDIT.format(tables="tables B.2 to B.6"))
    return _plan("week.csv", School(info=info, week=replace(plain, periods=periods)), away)


def impossible_day() -> Plan:
    """One day of seven periods. A double shares a teacher with every lesson of four full classes."""
    absences = {8: (4, 5, 6, 7), 9: (7,), 16: (4, 5), 17: (1,), 20: (7,)}
    away = {key: frozenset(Slot(0, period - 1) for period in periods) for key, periods in absences.items()}
    info = Info(name="Craigmore's impossible day", note=CREDIT.format(tables="table D.1"))
    day = replace(Week.plain(1, 7), days=(Day("Day"),))
    plan = _plan("impossible-day.csv", School(info=info, week=day), away)
    # Within one day an activity's number is a name, and an explanation needs short ones.
    courses = plan.school.courses.values()
    school = plan.school.put(Subject(id=course.id, name=course.note) for course in courses)
    return Plan(school.put(replace(course, subject=course.id) for course in courses), plan.timetable)


def _plan(table: str, school: School, away: Mapping[int, frozenset[Slot]]) -> Plan:
    """Teachers and classes have their numbers in the thesis as ids."""
    rows = list(csv.DictReader((files(__name__) / table).read_text(encoding="utf-8").splitlines()))
    days = [day.name[:3] for day in school.week.days]
    records: list[Record] = _day_rules(school.week) if len(days) > 1 else []
    tags = [record.id for record in records if isinstance(record, Tag)]
    pins, lessons = {}, count(1)
    for key, row in enumerate(rows, 1):
        day, block = days.index(row["day"]), int(row["block"])
        teachers, classes = (tuple(map(int, row[column].split())) for column in ("teachers", "classes"))
        note = f"Activity {row['activity']}"
        records.append(
            Course(id=key, teachers=teachers, groups=classes, tags=tuple(tags[day : day + 1]), note=note)
        )
        records += [Group(id=group, name=str(group)) for group in classes]
        records += [
            Teacher(id=one, name=f"Teacher {one}", short=f"T{one}", unavailable=away.get(one, frozenset()))
            for one in teachers
        ]
        for _block in range(int(row["periods"]) // block):
            records.append(Lesson(id=next(lessons), course=key, length=block))
        if row["fixed_period"]:
            pins[records[-1].id] = Placement(Slot(day, int(row["fixed_period"]) - 1), pinned=True)
    return Plan(school.put(records), Timetable(pins))


def _day_rules(week: Week) -> list[Record]:
    records: list[Record] = []
    for key, day in enumerate(week.days, 1):
        slots = frozenset(slot for slot in week.slots() if slot.day == key - 1)
        records.append(Tag(id=key, name=day.name, printed=False))
        records.append(AllowedSlots(id=key, lessons=Selection(tag=key), slots=slots))
    return records
