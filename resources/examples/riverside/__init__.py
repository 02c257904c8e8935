"""Riverside School. The school and everyone in it are made up."""

import csv
from collections import Counter
from importlib.resources import files
from itertools import count
from typing import Any, TypeVar

from resources.examples.riverside import curriculum
from solver.model import (
    Building,
    Course,
    Equipment,
    Group,
    Info,
    Lesson,
    Level,
    Placement,
    Plan,
    Record,
    Room,
    School,
    Section,
    Slot,
    Subject,
    Teacher,
    Timetable,
    Week,
)
from solver.rules.day_shape import MostGapsADay
from solver.rules.load import MostPeriodsADay
from solver.rules.relations import SameStart
from solver.rules.scope import Selection
from solver.rules.spread import SpreadCourses
from solver.rules.times import AllowedSlots

R = TypeVar("R", bound=Record)
WEEK = Week(Week.plain().days, curriculum.PERIODS)
FORM_TIME = Slot(0, 0)


def school() -> Plan:
    """Five years of four classes, each busy in all 30 periods. Only form time is placed."""
    draft = _Draft()
    for year in curriculum.LOWER_YEARS + curriculum.UPPER_YEARS:
        draft.add_year(year)
    # What needs many teachers at once is staffed first, while there is still a choice.
    for year in curriculum.UPPER_YEARS:
        draft.add_options(year)
    draft.add_meeting()
    for year in reversed(draft.classes):
        draft.add_courses(year)
    draft.add_wishes()
    info = Info(name="Riverside School", note="An example. The school and everyone in it are made up.")
    return Plan(School(info=info, week=WEEK).put(draft.records), Timetable(draft.pins))


class _Draft:
    def __init__(self) -> None:
        self.records: list[Record] = []
        self.pins: dict[int, Placement] = {}
        self.classes: dict[int, list[Group]] = {}
        self._ids = count(1)
        self._load: Counter[int] = Counter()
        self._subjects = {
            name: self._add(Subject, name=name, short=short).id
            for name, short in curriculum.SHORT_NAMES.items()
        }
        self._buildings = {name: self._add(Building, name=name).id for name in curriculum.ROOMS}
        self._homes: dict[int, int] = {}
        self._special: dict[str, tuple[int, ...]] = {}
        self._tutors: dict[str, int] = {}
        self._laptops = self._add(Equipment, name="Laptop trolley").id
        self._staff = self._add_staff()
        for building, kinds in curriculum.ROOMS.items():
            for names, subjects in kinds.items():
                seats = 60 if "PE" in subjects else 30
                rooms = [
                    self._add(Room, name=name, capacity=seats, building=self._buildings[building])
                    for name in names
                ]
                self._special.update(dict.fromkeys(subjects, tuple(room.id for room in rooms)))

    def add_year(self, year: int) -> None:
        whole = self._add(
            Group,
            name=f"Year {year}",
            short=f"Y{year}",
            level=Level.YEAR,
            size=sum(curriculum.CLASS_SIZES.values()),
        )
        self.classes[year] = []
        for letter, size in curriculum.CLASS_SIZES.items():
            group = self._add(Group, name=f"{year}{letter}", parents=(whole.id,), size=size)
            self.classes[year].append(group)
            number = len(self._homes) + 1
            home = self._add(
                Room,
                name=f"Room {number}",
                short=f"R{number}",
                capacity=30,
                building=self._buildings["Main building"],
            )
            self._homes[group.id] = home.id
            (lesson,) = self._course("Form time", (1,), [group], teachers=(self._tutors[group.name],))
            self.pins[lesson] = Placement(FORM_TIME, (home.id,), pinned=True)

    def add_options(self, year: int) -> None:
        classes = self.classes[year]
        for block, subjects in curriculum.OPTIONS.items():
            homes = iter(self._homes[group.id] for group in classes)
            teachers = tuple(self._teachers(subject)[0] for subject in subjects)
            self._course(
                block,
                curriculum.OPTION_PATTERN,
                classes,
                teachers=teachers,
                sections=tuple(
                    Section(subject=self._subjects[subject], teachers=(teachers[at],), needs=(at,))
                    for at, subject in enumerate(subjects)
                ),
                room_needs=tuple(self._special.get(subject) or (next(homes),) for subject in subjects),
                note=", ".join(subjects),
            )

    def add_meeting(self) -> None:
        heads = tuple(teacher.id for teacher in self._staff if teacher.short in curriculum.HEADS)
        self._course("Staff meeting", (1,), [], teachers=heads, room_needs=(), note="Heads of department")

    def add_courses(self, year: int) -> None:
        classes, lower = self.classes[year], year in curriculum.LOWER_YEARS
        for pair in (classes[:2], classes[2:]):
            self._course("PE", (2,), pair, teachers=self._teachers("PE")[:2])
        for group in classes:
            for subject, pattern in (curriculum.LOWER_SCHOOL if lower else curriculum.UPPER_SCHOOL).items():
                laptops = (self._laptops,) if (subject, year) == ("Geography", 9) else ()
                self._course(subject, pattern, [group], equipment=laptops)
            for division in curriculum.SPLITS if lower else ():
                self._split(group, division)

    def add_wishes(self) -> None:
        self._add(SpreadCourses, weight=95.0)
        self._add(MostPeriodsADay, most=5, weight=60.0)
        self._add(MostGapsADay, most=2, weight=40.0)
        before_last = frozenset(slot for slot in WEEK.slots() if slot.period < len(WEEK.periods) - 1)
        self._add(
            AllowedSlots, lessons=Selection(subject=self._subjects["Maths"]), slots=before_last, weight=20.0
        )

    def _add(self, kind: type[R], **values: Any) -> R:
        record = kind(id=next(self._ids), **values)
        self.records.append(record)
        return record

    def _add_staff(self) -> list[Teacher]:
        staff = []
        for row in csv.DictReader((files(__name__) / "staff.csv").read_text(encoding="utf-8").splitlines()):
            away = row["away"].split("+")
            teacher = self._add(
                Teacher,
                name=row["name"],
                short=row["short"],
                contract=int(row["contract"]),
                subjects=tuple(self._subjects[name] for name in row["subjects"].split("+")),
                unavailable=frozenset(slot for slot in WEEK.slots() if WEEK.days[slot.day].name in away),
                avoided=frozenset([Slot(4, 4), Slot(4, 5)] if row["short"] in curriculum.HEADS[:2] else []),
            )
            staff.append(teacher)
            self._tutors[row["form"]] = teacher.id
        return staff

    def _teachers(self, subject: str, lessons: int = 1) -> tuple[int, ...]:
        """Who can teach a subject and comes in on enough days, those with the most time to spare first."""
        able = [
            teacher
            for teacher in self._staff
            if self._subjects[subject] in teacher.subjects
            and len(WEEK.days) - len({slot.day for slot in teacher.unavailable}) >= lessons
        ]
        able.sort(key=lambda teacher: self._load[teacher.id] - (teacher.contract or 0))
        return tuple(teacher.id for teacher in able)

    def _split(self, group: Group, division: str) -> None:
        subjects, pattern = curriculum.SPLITS[division]
        lessons = []
        for subject in subjects:
            half = self._add(
                Group,
                name=f"{group.name} {subject}",
                short=f"{group.name} {curriculum.SHORT_NAMES[subject]}",
                level=Level.PART,
                parents=(group.id,),
                division=division,
                size=group.size // 2,
            )
            self._homes[half.id] = self._homes[group.id]
            lessons.append(self._course(subject, pattern, [half]))
        for pair in zip(*lessons, strict=True):
            self._add(SameStart, lessons=Selection(lessons=pair))

    def _course(
        self, subject: str, pattern: tuple[int, ...], groups: list[Group], **values: Any
    ) -> list[int]:
        """Add a course, with a teacher and a room unless they are given. Gives its lessons."""
        if "teachers" not in values:
            values["teachers"] = self._teachers(subject, len(pattern))[:1]
        if "room_needs" not in values:
            values["room_needs"] = (self._special.get(subject) or (self._homes[groups[0].id],),)
        course = self._add(
            Course, subject=self._subjects[subject], groups=tuple(group.id for group in groups), **values
        )
        self._load.update(dict.fromkeys(course.teachers, sum(pattern)))
        return [self._add(Lesson, course=course.id, length=length).id for length in pattern]
