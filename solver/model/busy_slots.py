"""Which lessons would be held at once, by bit masks over all weeks and terms and by the clock."""

from collections.abc import Container, Iterable
from typing import NamedTuple

from solver.model.timetable import Plan
from solver.model.week import Slot


class Footprint(NamedTuple):
    """The time of one lesson. It meets another where its `takes` shares a bit with the other's `blocks`."""

    takes: int = 0
    """Its own slots, under its own bells."""
    blocks: int = 0
    """The slots that it overlaps, under all bells."""


class BusySlots:
    """The time that a plan's lessons and teachers take, as one bit for each slot under each set of bells."""

    def __init__(self, plan: Plan) -> None:
        self.school = school = plan.school
        self._placements = plan.timetable.placements
        self._width, self._days = len(school.week.periods), len(school.week.days)
        self._schedules = range(1 if school.clock.plain else len(school.clock.schedules))

    def _bits(self, schedule: int, day: int, periods: int) -> int:
        return periods << (schedule * self._days + day) * self._width

    def at(self, lesson: int, start: Slot) -> Footprint:
        """The footprint that a lesson would have with this start."""
        school, clock, length = self.school, self.school.clock, self.school.lessons[lesson].length
        own = 0 if clock.plain else clock.schedule(school.course_of(lesson).groups)
        takes = blocks = 0
        for day, first in school.meetings(lesson, start):
            takes |= self._bits(own, day, (1 << length) - 1 << first)
            for other in () if clock.plain else self._schedules:
                for met in clock.meets(own, other)[day][first : first + length]:
                    blocks |= self._bits(other, day, met)
        return Footprint(takes, blocks or takes)

    def of_lesson(self, key: int) -> Footprint:
        where = self._placements.get(key)
        return self.at(key, where.start) if where and self.school.lessons[key].active else Footprint()

    def blocked_by(self, slots: Iterable[Slot]) -> int:
        """These slots, under all bells."""
        return sum(self._bits(one, day, 1 << period) for day, period in slots for one in self._schedules)

    def taken(self, teacher: int, but: Container[int] = ()) -> int:
        """Where a teacher is unavailable or teaches, the lessons in `but` aside."""
        slots = self.blocked_by(self.school.teachers[teacher].unavailable)
        for lesson in self.school.lessons_of(teacher):
            if lesson not in but:
                slots |= self.of_lesson(lesson).blocks
        return slots
