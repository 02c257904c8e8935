"""Incremental evaluation: updates a timetable's costs from the moves in the state's journal."""

import cython
import numpy as np

from solver.engine.evaluator import Evaluator
from solver.engine.monitor import Monitor
from solver.engine.packed import Floats, Ints, Masks, ints

GUIDANCE = cython.declare(cython.double, 3.0)
"""Under stress, how many faults' worth it is that a fault is remote from being mended."""


class IncrementalScore:
    """A timetable's costs, as sums of *terms*: one for each lesson by itself, then one for each monitor.

    `cost` counts wishes by their urgency, and `plain` as the user sees them. `minor` is the cost of the minor
    aims. `away` counts the lessons that are not at one of their `old_starts`, given as masks by day, or not
    in their `old_rooms`. Where one of those is not given, any start or any rooms will do.

    A term's `value` is what the annealer goes by. It is its cost, raised by its `stress`: see `restress`.

    After a move, `weigh` and then `weigh_minor` give what it would add, and `accept` makes that so.
    """

    def __init__(
        self, evaluator: Evaluator, old_starts: Masks | None = None, old_rooms: Ints | None = None
    ) -> None:
        self.evaluator, self.state = evaluator, evaluator.state
        lessons = self.state.lessons
        self.old_starts = (
            ~np.zeros((lessons, self.state.days), np.uint64) if old_starts is None else old_starts
        )
        self.old_rooms = np.zeros((lessons, 0), np.int32) if old_rooms is None else old_rooms
        self.wishes, self.minors = self.evaluator.wishes, self.evaluator.minors
        terms = lessons + len(self.evaluator.monitors)
        self.value, self.term_cost, self._plain, self.stress, self._age = np.zeros((5, terms))
        self._fresh = np.zeros((terms, 3))
        self._weight = np.array([one.weight for one in self.evaluator.monitors], np.float64)
        self._is_minor = ints([0] * lessons + [one.minor for one in self.evaluator.monitors])
        self._seen, self._touched = np.zeros(terms, np.longlong), np.zeros(terms, np.int32)
        self.moved, self._away, self._fresh_away = np.zeros((3, lessons), np.int32)
        self.cost = self.plain = self.minor = 0.0
        self.away = self._visit = 0
        self._begin()
        for lesson in range(lessons):
            self._weigh_lesson(lesson)
        self.weigh_minor()
        self.accept()

    def weigh(self) -> None:
        """Set `more_value`, `more_cost`, `more_plain` and `more_away`, and list the lessons in `moved`."""
        self._begin()
        for entry in range(self.state.mark):
            if self._seen[self.state.journal[entry, 0]] != self._visit:
                self._weigh_lesson(self.state.journal[entry, 0])

    def weigh_minor(self) -> None:
        """Set `more_minor`, and add the minor aims to `more_value`."""
        for position in range(self.moves):
            lesson = self.moved[position]
            for at in range(self.minors.at[lesson], self.minors.at[lesson + 1]):
                term = self.state.lessons + self.minors.items[at]
                if self._seen[term] != self._visit:
                    value = self.value_of(self.minors.items[at])
                    cost = self._weight[self.minors.items[at]] * self._units
                    self._note(term, value, cost, 0.0)
                    self.more_minor += cost - self.term_cost[term]

    def accept(self) -> None:
        """It also sets `mended`: the costs that have gone, each times its age in calls of `restress`."""
        self.mended = 0.0
        for at in range(self._changes):
            term = self._touched[at]
            if self._fresh[at, 1] < self.term_cost[term]:
                self.mended += self._age[term] * (self.term_cost[term] - self._fresh[at, 1])
                self._age[term] = 0
            self.value[term], self.term_cost[term] = self._fresh[at, 0], self._fresh[at, 1]
            self._plain[term] = self._fresh[at, 2]
        for at in range(self.moves):
            self._away[self.moved[at]] = self._fresh_away[self.moved[at]]
        self.cost += self.more_cost
        self.plain += self.more_plain
        self.minor += self.more_minor
        self.away += self.more_away

    def restress(self, goal: float, share: float, minor: bool) -> None:
        """Move the stress of the broken wishes, or `minor` aims, this share of the way to `goal`.

        All other stress fades. A fault that stays comes to outweigh the new ones that mending it would
        cause, so the search goes on where it would otherwise freeze.
        """
        for term in range(self.stress.shape[0]):
            if self.term_cost[term] > 0 and self._is_minor[term] == minor:
                self._age[term] += 1
                self.add_stress(term, share * (goal - self.stress[term]))
            elif self.stress[term] > 0:
                self.stress[term] = max(0.0, self.stress[term] * (1 - share) - 1e-4)

    def add_stress(self, term: int, amount: float) -> None:
        self.stress[term] += amount
        if term < self.state.lessons:
            self.value[term] = (1 + self.stress[term]) * self.term_cost[term]
        else:
            self.value[term] = self.value_of(term - self.state.lessons)

    def value_of(self, index: int) -> float:
        """A monitor's value as the state now stands."""
        monitor = cython.cast(Monitor, self.evaluator.monitors[index])
        excess = monitor.excess()
        if excess == 0:
            self._units = 0.0
            return 0.0
        units = self._units = monitor.grown(excess) if monitor.growth else excess
        stress = self.stress[self.state.lessons + index]
        if stress > 0:
            units += stress * (units + GUIDANCE * monitor.remoteness(excess))
        return self.evaluator.urgency[index] * units

    def faults(self, minor: bool) -> tuple[Floats, Floats]:
        """For each broken wish, or `minor` aim: its cost, and what one unit of it costs."""
        costs, lessons = np.asarray(self.term_cost), self.state.lessons
        units = np.concatenate((costs[:lessons] / self.state.packed.length, self.evaluator.urgency))
        broken = (costs > 0) & (np.asarray(self._is_minor) == minor)
        return costs[broken], units[broken]

    def is_away(self, lesson: int) -> bool:
        if self.state.start[lesson] < 0:
            return False
        for position in range(self.old_rooms.shape[1]):
            if self.old_rooms[lesson, position] != self.state.rooms[lesson, position]:
                return True
        return not self.old_starts[lesson, self.state.day[lesson]] >> self.state.first[lesson] & 1

    def _begin(self) -> None:
        self._visit += 1
        self._changes = self.moves = self.more_away = 0
        self.more_value = self.more_cost = self.more_plain = self.more_minor = 0.0

    def _weigh_lesson(self, lesson: int) -> None:
        self.moved[self.moves] = lesson
        self.moves += 1
        self._fresh_away[lesson] = self.is_away(lesson)
        self.more_away += self._fresh_away[lesson] - self._away[lesson]
        start, plain = self.state.start[lesson], self.evaluator.own_cost(lesson)
        surcharge = (
            self.evaluator.start_surcharge[self.evaluator.start_kind[lesson], start] if start >= 0 else 0.0
        )
        self._note_wish(lesson, (1 + self.stress[lesson]) * (plain + surcharge), plain + surcharge, plain)
        for at in range(self.wishes.at[lesson], self.wishes.at[lesson + 1]):
            index = self.wishes.items[at]
            if self._seen[self.state.lessons + index] != self._visit:
                value = self.value_of(index)
                cost = self.evaluator.urgency[index] * self._units
                self._note_wish(self.state.lessons + index, value, cost, self._weight[index] * self._units)

    def _note_wish(self, term: int, value: float, cost: float, plain: float) -> None:
        self._note(term, value, cost, plain)
        self.more_cost += cost - self.term_cost[term]
        self.more_plain += plain - self._plain[term]

    def _note(self, term: int, value: float, cost: float, plain: float) -> None:
        at = self._changes
        self._seen[term], self._touched[at] = self._visit, term
        self._fresh[at, 0], self._fresh[at, 1], self._fresh[at, 2] = value, cost, plain
        self.more_value += value - self.value[term]
        self._changes += 1
