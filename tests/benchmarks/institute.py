"""A made-up institute of any size, with a planted timetable that shows it to be solvable.

    python -m tests.benchmarks.institute OUT [--share 1] [--seed 0] [--shape faculties] [--placed]

At share 1 it has the size of Tomsk's in 1972: 1,500 teachers, 600 groups, 500 rooms and about 11,000 lessons.
Four groups make a stream and hear lectures together. Each group has its own seminars, and its halves have
double labs. A faculty has 15 streams, and takes some teachers and halls from the others.
"""

import argparse
import random
from collections import Counter, defaultdict
from itertools import count
from pathlib import Path
from typing import NamedTuple

from solver.model import (
    MUST,
    Building,
    Course,
    Group,
    Info,
    Lesson,
    Level,
    Placement,
    Plan,
    Room,
    School,
    Slot,
    Subject,
    Tag,
    Teacher,
    Timetable,
    Week,
)
from solver.rules.load import MostPeriodsADay
from solver.rules.rooms import AllowedRooms
from solver.rules.scope import People, Selection, Who
from solver.rules.spread import DaysApart
from storage import formats

SHAPES = {
    "faculties": "a short room list for each subject and form of teaching, and spread as a must",
    "lists": "a long room list for each lesson, spread as a wish of 95, and a limit on everyone's day",
}
DAYS, PERIODS = 5, 8
STREAMS, STREAMS_A_FACULTY, GROUPS_A_STREAM, TEACHERS_A_STREAM = 150, 15, 4, 10
MOST_A_DAY = 7
OWN_SUBJECTS = ("Theory", "Design", "Materials", "Measurement")
SERVICE_SUBJECTS = ("Mathematics", "Physics", "Languages")
"""A stream may have these from any faculty's teachers."""


class Form(NamedTuple):
    """A form of teaching."""

    name: str
    rooms: int
    """In a faculty of full size."""
    seats: tuple[int, ...]
    choice: int
    """How many rooms a short list has."""
    length: int
    lessons: tuple[int, ...]
    """How many a week, for each of a stream's subjects."""


LECTURE = Form("Lecture", 5, (120, 150, 200), 4, 1, (2, 2, 2, 1, 1, 1))
LAB = Form("Lab", 17, (16,), 7, 2, (0, 0, 1, 1, 0, 0))
SEMINAR = Form("Seminar", 28, (28, 30, 30, 36), 10, 1, (3, 2, 1, 2, 2, 2))
FORMS = (LECTURE, LAB, SEMINAR)
"""The hardest to plant come first."""


class Department(NamedTuple):
    subject: int
    teachers: list[int]
    rooms: dict[Form, tuple[int, ...]]


class Stream(NamedTuple):
    halves: dict[int, tuple[int, int]]
    """The halves of each group."""
    departments: list[Department]


def institute(share=1.0, seed=0, shape="faculties"):
    """The school with the planted timetable, which is complete and breaks nothing."""
    return _Maker(share, random.Random(seed), shape == "lists").plan()


class _Maker:
    def __init__(self, share, chance, lists):
        self.chance, self.lists = chance, lists
        self.records, self.placements, self.ids = {}, {}, count(1)
        self.busy = defaultdict(set)
        """The taken slots of each teacher, room and half of a group, with those when they are away."""
        self.load, self.daily = Counter(), Counter()
        self.tags = {form: self.add(Tag, name=form.name) for form in FORMS}
        streams = max(2, round(STREAMS * share))
        faculties = max(1, round(streams / STREAMS_A_FACULTY))
        sizes = [len(range(first, streams, faculties)) for first in range(faculties)]
        rooms = [self.rooms(number, size) for number, size in enumerate(sizes, 1)]
        departments = [
            self.departments(number, size, rooms[number - 1], rooms[number % faculties][LECTURE])
            for number, size in enumerate(sizes, 1)
        ]
        self.streams = [
            self.stream(f"{number}{letter:02}", departments[number - 1], departments)
            for number, size in enumerate(sizes, 1)
            for letter in range(1, size + 1)
        ]

    def add(self, kind, **values):
        record = kind(id=next(self.ids), **values)
        self.records[record.id] = record
        self.busy[record.id] |= values.get("unavailable", set())
        return record.id

    def away(self, odds, days, periods=range(PERIODS)):
        """With these odds, those periods of so many random days."""
        chosen = self.chance.sample(range(DAYS), days) if self.chance.random() < odds else ()
        return frozenset(Slot(day, period) for day in chosen for period in periods)

    def rooms(self, faculty, streams):
        building = self.add(Building, name=f"Building {faculty}")
        return {
            form: [
                self.add(
                    Room,
                    name=f"{form.name} room {faculty}-{number + 1}",
                    building=building,
                    capacity=form.seats[-1 - number % len(form.seats)],
                    unavailable=self.away(0.1, 1, range(PERIODS - 2, PERIODS)),
                )
                for number in range(-(-form.rooms * streams // STREAMS_A_FACULTY))
            ]
            for form in FORMS
        }

    def departments(self, faculty, streams, rooms, other_halls):
        names = OWN_SUBJECTS + SERVICE_SUBJECTS
        staff = [
            self.add(Teacher, name=f"Teacher {faculty}-{n + 1}", unavailable=self.away(0.5, 1 + n % 3))
            for n in range(TEACHERS_A_STREAM * streams)
        ]
        found = []
        for position, name in enumerate(names):
            subject, lists = self.add(Subject, name=f"{name} {faculty}"), {}
            for form, own in rooms.items():
                first = position * len(own) // len(names)
                chosen = (own[first:] + own[:first])[: None if self.lists else form.choice]
                lists[form] = tuple(dict.fromkeys(chosen + (other_halls[:2] if form is LECTURE else [])))
                if not self.lists:
                    taught = Selection(subject=subject, tag=self.tags[form])
                    self.add(AllowedRooms, lessons=taught, rooms=lists[form])
            found.append(Department(subject, staff[position :: len(names)], lists))
        return found

    def stream(self, name, own, everywhere):
        sizes = [self.chance.randrange(20, 31, 2) for _ in range(GROUPS_A_STREAM)]
        away = self.away(0.5, 1, range(PERIODS // 2, PERIODS))
        year = self.add(Group, name=f"Stream {name}", level=Level.YEAR, size=sum(sizes), unavailable=away)
        halves = {}
        for number, size in enumerate(sizes, 1):
            group = self.add(Group, name=f"{name}-{number}", parents=(year,), size=size)
            halves[group] = tuple(
                self.add(
                    Group, name=f"{name}-{number}{half}", level=Level.PART, parents=(group,), size=size // 2
                )
                for half in "ab"
            )
            for half in halves[group]:
                self.busy[half] |= away
        departments = self.chance.sample(own, len(LECTURE.lessons))
        for position, department in enumerate(departments):
            if (subject := own.index(department)) >= len(OWN_SUBJECTS) and self.chance.random() < 0.5:
                departments[position] = self.chance.choice(everywhere)[subject]
        return Stream(halves, departments)

    def plan(self):
        for form in FORMS:
            wanted = [
                (department, number, audience)
                for stream in self.streams
                for department, number in zip(stream.departments, form.lessons, strict=True)
                for audience in _audiences(stream, form)
                if number
            ]
            self.chance.shuffle(wanted)
            for department, number, (groups, halves) in wanted:
                self.plant(form, department, number, groups, halves)
        for people in People if self.lists else ():
            self.add(MostPeriodsADay, who=Who(people), most=MOST_A_DAY)
        school = School(info=Info(name="Institute"), week=Week.plain(DAYS, PERIODS))
        return Plan(school.put(self.records.values()), Timetable(self.placements))

    def plant(self, form, department, number, groups, halves):
        """Add a course with those of its lessons that find a place, taught by whoever gets most in."""
        size = sum(self.records[half].size for half in halves)
        rooms = [room for room in department.rooms[form] if self.records[room].capacity >= size]
        teachers = sorted(department.teachers, key=lambda key: self.load[key] + 4 * self.chance.random())
        teacher, places = None, []
        for candidate in teachers:
            if len(found := self.places(form.length, (candidate, *halves), rooms)[:number]) > len(places):
                teacher, places = candidate, found
            if len(places) == number:
                break
        if not places:
            return
        tags, lessons = (self.tags[form],), []
        course = self.add(Course, subject=department.subject, teachers=(teacher,), groups=groups, tags=tags)
        for where in places:
            lessons.append(self.add(Lesson, course=course, length=form.length))
            self.placements[lessons[-1]] = where
            for key in (teacher, *halves, *where.rooms):
                self.busy[key] |= _block(where.start, form.length)
                self.daily[key, where.start.day] += form.length
            self.load[teacher] += form.length
        if self.lists:
            self.add(AllowedRooms, lessons=Selection(lessons=tuple(lessons)), rooms=department.rooms[form])
        if len(lessons) > 1:
            weight = 95.0 if self.lists else MUST
            self.add(DaysApart, lessons=Selection(lessons=tuple(lessons)), weight=weight, never_three=True)

    def places(self, length, people, rooms):
        """One free place on each day that has any, in random order."""
        taken, found = set().union(*(self.busy[key] for key in people)), []
        for day in self.chance.sample(range(DAYS), DAYS):
            if max(self.daily[key, day] for key in people) + length > MOST_A_DAY:
                continue
            starts = range(0, PERIODS, length)
            for start in (Slot(day, period) for period in self.chance.sample(starts, len(starts))):
                block = _block(start, length)
                free = taken.isdisjoint(block) and [key for key in rooms if self.busy[key].isdisjoint(block)]
                if free:
                    found.append(Placement(start, (self.chance.choice(free),)))
                    break
        return found


def _block(start, length):
    return {Slot(start.day, start.period + step) for step in range(length)}


def _audiences(stream, form):
    """Who is taught together in this form, as the groups to name and the halves that they are made of."""
    if form is LECTURE:
        return [(tuple(stream.halves), [half for both in stream.halves.values() for half in both])]
    if form is SEMINAR:
        return [((group,), both) for group, both in stream.halves.items()]
    return [((half,), (half,)) for both in stream.halves.values() for half in both]


def describe(school):
    counts = map(len, (school.teachers, school.classes, school.rooms, school.lessons))
    return "{:,} teachers, {:,} groups, {:,} rooms, {:,} lessons".format(*counts)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("output", type=Path, help="a .fet or .weekloom file")
    parser.add_argument("--share", type=float, default=1.0, help="of the full size")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--shape", choices=SHAPES, default="faculties")
    parser.add_argument("--placed", action="store_true", help="keep the planted timetable")
    options = parser.parse_args()
    plan = institute(options.share, options.seed, options.shape)
    formats.write(plan if options.placed else Plan(plan.school), options.output)
    print(describe(plan.school))


if __name__ == "__main__":
    main()
