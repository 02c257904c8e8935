"""Seeded days with absent teachers, and the best cover for them by trying every way."""

import random
from collections import Counter
from dataclasses import replace
from datetime import time
from itertools import product

from solver.model import Bells, Group, Period, Slot, Teacher, Week
from tests.schools import Sketch
from tests.solver.cover.diary import Diary

LESSON_MINUTES = 50


def _clock(minutes):
    return time(8 + minutes // 60, minutes % 60)


class RandomDay:
    """A Monday without clashes. With `shifts`, each class's bells are late by one of so many minutes.

    What the referee needs is kept here as plain lists, so that it owes nothing to the code under test.
    """

    def __init__(self, seed, teachers=6, classes=4, periods=3, away=2, shifts=(0,), trips=1, fill=0.9):
        rng, self.periods = random.Random(seed), periods
        self.teachers = [f"T{number}" for number in range(teachers)]
        self.shift = {f"C{number}": rng.choice(shifts) for number in range(classes)}
        self.off = {(name, at) for name in self.teachers for at in range(periods) if rng.random() < 0.08}
        self.lessons = []
        for at, group in product(range(periods), self.shift):
            busy = {one[0] for one in self.lessons if self.meet(one[1:], (group, at))}
            free = [name for name in self.teachers if name not in busy and (name, at) not in self.off]
            if free and rng.random() < fill:
                self.lessons.append((rng.choice(free), group, at))
        self.absent, self.on_trip = rng.sample(self.teachers, away), rng.sample([*self.shift], trips)
        self.diary = Diary(self._plan(rng)).absent(" ".join(self.absent + self.on_trip))

    def _plan(self, rng):
        def spans(late):
            starts = [late + at * LESSON_MINUTES for at in range(self.periods)]
            return tuple((_clock(start), _clock(start + LESSON_MINUTES)) for start in starts)

        sketch = Sketch(periods=self.periods)
        for name in self.teachers:
            sketch.named(
                Teacher, name, unavailable=frozenset(Slot(0, at) for who, at in self.off if who == name)
            )
        ids = {name: sketch.named(Group, name) for name in self.shift}
        for teacher, group, at in self.lessons:
            sketch.place(*sketch.course(group, teacher, subject=rng.choice(["Art", "Maths", "Sport"])), 0, at)
        bells = tuple(
            Bells(str(late), spans(late), groups=tuple(ids[name] for name in ids if self.shift[name] == late))
            for late in sorted(set(self.shift.values()) - {0})
        )
        periods = tuple(Period(str(at + 1), *span) for at, span in enumerate(spans(0)))
        sketch.school = replace(sketch.school, week=Week(sketch.school.week.days, periods, bells=bells))
        return sketch.plan

    def meet(self, one, other):
        """Each is a class and a period."""
        starts = [self.shift[group] + at * LESSON_MINUTES for group, at in (one, other)]
        return abs(starts[0] - starts[1]) < LESSON_MINUTES

    def needs(self):
        return [one[1:] for one in self.lessons if one[0] in self.absent and one[1] not in self.on_trip]

    def _own(self, teacher, need):
        return [one[1] for one in self.lessons if one[0] == teacher and self.meet(one[1:], need)]

    def may_take(self, teacher, need):
        there = teacher not in self.absent and (teacher, need[1]) not in self.off
        return there and set(self._own(teacher, need)) <= set(self.on_trip)

    def score(self, chosen):
        """Periods uncovered, and the sum of the squares of free periods lost. `None` if it cannot be."""
        given = [(teacher, need) for need, teacher in chosen.items() if teacher]
        for at, (teacher, need) in enumerate(given):
            twice = any(teacher == other and self.meet(need, theirs) for other, theirs in given[:at])
            if twice or not self.may_take(teacher, need):
                return None
        lost = Counter(teacher for teacher, need in given if not self._own(teacher, need))
        return len(chosen) - len(given), sum(count * count for count in lost.values())

    def optimum(self):
        needs = self.needs()
        takers = [[None, *(name for name in self.teachers if self.may_take(name, need))] for need in needs]
        return min(filter(None, (self.score(dict(zip(needs, way, strict=True))) for way in product(*takers))))

    def proposed(self):
        """Each need's substitute in the diary."""
        day = self.diary.day
        names = day.school.names
        return {
            (names(one.groups)[0], one.period): next(iter(names(one.substitutes)), None)
            for one in day.meetings
            if one.uncovered or one.substitutes
        }
