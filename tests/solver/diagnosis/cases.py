"""Impossible schools with known causes, alone and buried in a school of 600 lessons."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from resources.examples import example
from solver.model import Group, Slot, Teacher
from solver.rules.scope import Selection
from solver.rules.spread import DaysApart
from tests.schools import Sketch

DAYS, PERIODS = 6, 7
SUBJECTS = ("English", "Science", "History", "French", "Music", "Art")


def only(sketch, slots):
    """What is unavailable to someone who has only these slots."""
    return frozenset(sketch.school.week.slots()) - set(slots)


def block(days, periods):
    return [Slot(day, period) for day in range(days) for period in range(periods)]


def short_saturday(sketch):
    for name in ("Ben", "Cy"):
        sketch.named(Teacher, name, unavailable=only(sketch, block(5, len(sketch.school.week.periods))))
    for group in ("7A", "7B"):
        sketch.named(Group, group, unavailable=only(sketch, block(6, 2)))
        for teacher in ("Ada", "Ben", "Cy"):
            sketch.course(group, teacher, (1,) * 4)


def triangle(sketch):
    for group, teachers in (("7A", "Ada Ben"), ("7B", "Ben Cy"), ("7C", "Cy Ada")):
        sketch.named(Group, group, unavailable=only(sketch, block(1, 2)))
        sketch.course(group, teachers)


def pinned_sport(sketch):
    for group, coach, pattern in (("7A", "Ben", (1, 1, 1)), ("7B", "Cy", (1, 1))):
        sketch.named(Group, group, unavailable=only(sketch, block(1, 5)))
        sketch.place(sketch.course(group, coach, subject="PE")[0], 0, 0, pinned=True)
        sketch.course(group, "Ada", pattern)


def six_days(sketch):
    sketch.named(Group, "7A", unavailable=only(sketch, block(5, len(sketch.school.week.periods))))
    sketch.add(DaysApart, lessons=Selection(lessons=sketch.course("7A", "Ada", (1,) * 6)))


def craigmore(sketch):
    plan = example("impossible-day").load()
    school = plan.school
    for teacher in school.teachers.values():
        sketch.named(Teacher, teacher.name, unavailable=teacher.unavailable)
    for group in school.groups.values():
        sketch.named(Group, group.name, unavailable=only(sketch, block(1, 7)))
    for key, course in school.courses.items():
        own = school.course_lessons[key]
        made = sketch.course(
            " ".join(school.names(course.groups)), "", [lesson.length for lesson in own], school.title(course)
        )
        teachers = tuple(sketch.named(Teacher, name) for name in school.names(course.teachers))
        sketch.school = sketch.school.put([replace(sketch.school.course_of(made[0]), teachers=teachers)])
        if where := plan.timetable.placements.get(own[0].id):
            sketch.place(made[0], *where.start, pinned=True)


class Case(NamedTuple):
    add: Callable
    week: tuple[int, int]
    """The days and periods of the school that has nothing else."""
    words: tuple[str, ...]
    """What the one finding must say."""

    def alone(self):
        sketch = Sketch(*self.week)
        self.add(sketch)
        return sketch.plan

    def buried(self):
        sketch = Sketch(DAYS, PERIODS)
        self.add(sketch)
        return surrounded(sketch).plan


def surrounded(sketch):
    """Adds 600 lessons for 20 classes. The first teachers who are there already each take a course."""
    known = [teacher.id for teacher in sketch.school.teachers.values()][:3]
    for number in range(20):
        for turn, subject in enumerate(SUBJECTS):
            lessons = sketch.course(f"C{number}", f"{subject}{(number + turn) % 20 // 4}", (1,) * 5, subject)
            sketch.add(DaysApart, lessons=Selection(lessons=lessons))
            if known and not turn:
                course = sketch.school.course_of(lessons[0])
                sketch.school = sketch.school.put([replace(course, teachers=(known.pop(),))])
    return sketch


CASES = {
    "short Saturday": Case(
        short_saturday, (6, 2), ("Saturday 1–2", "7A and 7B", "4 periods", "Ada can give only 2")
    ),
    "triangle": Case(triangle, (1, 2), ("Maths (7A", "Maths (7B", "Maths (7C", "need 3 slots", "only 2")),
    "pinned sport": Case(pinned_sport, (1, 5), ("pinned", "Ada must fit 5 periods", "4 usable slots")),
    "six days": Case(six_days, (5, 6), ("on different days", "only 5 lessons out of 6")),
    "Craigmore": Case(
        craigmore,
        (1, 7),
        ("Activity 53-54", "every lesson of 301, 302, 303 and 311", "need 9 slots", "only 7"),
    ),
}
