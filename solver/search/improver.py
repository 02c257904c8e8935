"""Lowers the cost of a timetable by simulated annealing over ejection chains.

A move puts one unit somewhere else. Each unit that it ejects goes where it ejects fewest, and so on, until
all are placed again or the chain is too long and is rolled back. So every timetable on the way keeps the
musts and has the same lessons placed.
"""

from collections.abc import Sequence

import cython
import numpy as np

from solver.engine.packed import ODDS_BEYOND_URGENCY, Masks, ints
from solver.search.ejector import Ejector

if not cython.compiled:
    from math import log

    from solver.search.ejector import NEVER

AWAY = cython.declare(cython.double, 1e4)
"""The cost of a lesson that is not in one of its `homes`: more than any wish."""
LONGEST_CHAIN = cython.declare(cython.int, 8)
"""How many units one move may shift."""
STRONG = cython.declare(cython.double, 0.9)
"""The cost from which a wish is a strong one."""
BEYOND = cython.declare(cython.double, ODDS_BEYOND_URGENCY)
GLARING = cython.declare(cython.double, 6.5)
"""A lesson glares where its broken strong wishes have longer odds: three of 95, two of 99 or one of 99.9."""


class Improver:
    """`movable` lists the placed units to start moves from. `homes` holds, by lesson and day, the starts that
    are no disturbance.

    The cost is a sum of *terms*: one for each lesson by itself, then one for each monitor. Wishes count by
    their `urgency` in `cost` and `least`. `plain_cost` is the best timetable's cost as the user sees it.
    """

    def __init__(self, ejector: Ejector, movable: Sequence[int], homes: Masks) -> None:
        self.ejector, self.watch, self.state, self.dice = ejector, ejector.watch, ejector.state, ejector.dice
        self.movable, self.homes = ints(movable), homes
        self.cost, self.steps = 0.0, 0
        weights = np.asarray(ejector.weight)
        weights[: ejector.units] = 2.0
        weights[np.asarray(self.movable)] = 1.0
        self._weights = weights.copy()
        terms = self.state.lessons + len(self.watch.monitors)
        self.value, self._fresh, self._seen = np.zeros(terms), np.zeros(terms), np.zeros(terms, np.longlong)
        self._touched, self._sore = np.zeros(terms, np.int32), np.zeros(terms, np.int32)
        self._pending, self._moved = (
            np.zeros(ejector.units + 1, np.int32),
            np.zeros(ejector.units + 1, np.int32),
        )
        self._visit = 1
        for term in range(self.value.shape[0]):
            if term < self.state.lessons or not self.watch.monitor(term - self.state.lessons).must:
                self.cost += self._revalue(term)
        self.value[:] = self._fresh
        self.least, self.plain_cost = self.cost, self.watch.cost()
        self.best_start, self.best_rooms = np.array(self.state.start), np.array(self.state.rooms)

    def run(self, steps: int, temperature: float) -> None:
        """Try this many moves. One that costs `temperature` more is taken with a chance of 1 in e."""
        for step in range(steps):
            if self.least < 1e-9:
                return
            if step % 1024 == 0:
                self._find_sore()
            self._try(self._pick(2), temperature)

    def mend(self, steps: int, temperature: float) -> bool:
        """Like `run`, but from the lessons that glare. Stops once none does, and says whether that is so."""
        for step in range(steps):
            if step % 256 == 0:
                self._find_glaring()
                if self._sores == 0:
                    self._keep_best()
                    return True
            self._try(self._pick(8), temperature)
        return False

    def _try(self, unit: int, temperature: float) -> None:
        self.steps += 1
        lesson = self.ejector.members.items[self.ejector.members.at[unit]]
        rooms_only = self.ejector.anchored[unit] or (self.state.main_list[lesson] and self.dice.below(5) == 0)
        if self._change_room(lesson) if rooms_only else self._shift(unit):
            difference = self._difference()
            if difference <= 1e-9 or difference < -temperature * log(self.dice.fraction() + 1e-12):
                self._accept(difference)
        self.state.roll_back(0)

    def _find_glaring(self) -> None:
        self._sores = 0
        for lesson in range(self.state.lessons):
            if self._weights[self.ejector.unit_of[lesson]] != 1.0 or self.state.start[lesson] < 0:
                continue
            glare = self.value[lesson] + BEYOND if STRONG <= self.value[lesson] < AWAY else 0.0
            for at in range(self.watch.wishes.at[lesson], self.watch.wishes.at[lesson + 1]):
                index = self.watch.wishes.items[at]
                if self.value[self.state.lessons + index] > 0 and self.watch.urgency[index] >= STRONG:
                    glare += (self.watch.urgency[index] + BEYOND) * self.watch.monitor(index).around(lesson)
            if glare > GLARING:
                self._sore[self._sores] = lesson
                self._sores += 1

    def _find_sore(self) -> None:
        self._sores = 0
        for term in range(self.value.shape[0]):
            if self.value[term] > 0:
                self._sore[self._sores] = term
                self._sores += 1

    def _pick(self, odds: int) -> int:
        """A unit that has a part in a sore term, except one time in `odds`."""
        if self._sores and self.dice.below(odds):
            lesson = self._sore[self.dice.below(self._sores)]
            if lesson >= self.state.lessons:
                monitor = self.watch.monitor(lesson - self.state.lessons)
                lesson = monitor.lessons[self.dice.below(monitor.lessons.shape[0])]
            if self._weights[self.ejector.unit_of[lesson]] == 1.0:
                return self.ejector.unit_of[lesson]
        return self.movable[self.dice.below(self.movable.shape[0])]

    def _shift(self, unit: int) -> bool:
        ejector = self.ejector
        option = self.dice.below(ejector.options[unit])
        if ejector.clash_price(unit, option) > 2.5 * (
            ejector.members.at[unit + 1] - ejector.members.at[unit]
        ):
            return False
        ejector.take_off(unit)
        self._chain = pending = 0
        while (
            option >= 0 and ejector.settle(unit, option, LONGEST_CHAIN - self._chain - pending - 0.5) < NEVER
        ):
            ejector.weight[unit] = NEVER
            self._moved[self._chain] = unit
            self._chain += 1
            for at in range(ejector.ejected):
                self._pending[pending] = ejector.victims[at]
                pending += 1
            unit = -1
            if pending == 0:
                break
            pending -= 1
            unit = self._pending[pending]
            option = self._cheapest(unit)
        for at in range(self._chain):
            moved = self._moved[at]
            ejector.weight[moved] = self._weights[moved]
            for member in range(ejector.members.at[moved], ejector.members.at[moved + 1]):
                lesson = ejector.members.items[member]
                if unit < 0 and self.state.main_list[lesson] and self.state.rooms[lesson, 0] < 0:
                    self.watch.house_best(lesson)
        return unit < 0

    def _cheapest(self, unit: int) -> int:
        options = self.ejector.options[unit]
        turn = self.dice.below(options)
        best, least = -1, NEVER
        self.ejector.price_options(unit)
        for step in range(options):
            option = turn + step if turn + step < options else turn + step - options
            if self.ejector.prices[option] < least:
                price = self.ejector.full_price(unit, option)
                if price == 0:
                    return option
                if price < least:
                    best, least = option, price
        return best

    def _change_room(self, lesson: int) -> bool:
        """Take a room of the lesson's list at random. Whoever has it then takes the best that is free."""
        state, lists, row = self.state, self.state.room_lists, self.state.main_list[lesson]
        if lists.at[row] == lists.at[row + 1]:
            return False
        room = lists.items[lists.at[row] + self.dice.below(lists.at[row + 1] - lists.at[row])]
        state.unhouse(lesson)
        pending = 0
        for slot in range(state.start[lesson], state.start[lesson] + state.length[lesson]):
            if state.count[room, slot]:
                other = state.owner[room, slot]
                if state.count[room, slot] > 1 or self.ejector.unit_of[other] == self.ejector.units:
                    return False
                state.unhouse(other)
                self._touched[pending] = other
                pending += 1
        if not self.watch.house_in(lesson, room):
            return False
        for at in range(pending):
            if not self.watch.house_best(self._touched[at]) or not self._keeps_room_musts(self._touched[at]):
                return False
        return self._keeps_room_musts(lesson)

    def _keeps_room_musts(self, lesson: int) -> bool:
        for at in range(self.watch.musts.at[lesson], self.watch.musts.at[lesson + 1]):
            monitor = self.watch.monitor(self.watch.musts.items[at])
            if monitor.by_room and monitor.around(lesson) > monitor.tolerated:
                return False
        return True

    def _own(self, lesson: int) -> float:
        start = self.state.start[lesson]
        if start < 0:
            return 0.0
        at_home = self.homes[lesson, self.state.day[lesson]] >> self.state.first[lesson] & 1
        cost = self.watch.own_cost(lesson) + self.watch.start_surcharge[self.watch.start_kind[lesson], start]
        return cost if at_home else cost + AWAY

    def _difference(self) -> float:
        """What the moves in the journal add to the cost."""
        self._visit += 1
        self._changes = 0
        difference = 0.0
        for entry in range(self.state.mark):
            lesson = self.state.journal[entry, 0]
            if self._seen[lesson] != self._visit:
                difference += self._revalue(lesson)
                for at in range(self.watch.wishes.at[lesson], self.watch.wishes.at[lesson + 1]):
                    difference += self._revalue(self.state.lessons + self.watch.wishes.items[at])
        return difference

    def _revalue(self, term: int) -> float:
        """By how much a term has changed, the first time that it is asked for after a move."""
        if self._seen[term] == self._visit:
            return 0.0
        self._seen[term] = self._visit
        self._touched[self._changes] = term
        self._changes += 1
        if term < self.state.lessons:
            self._fresh[term] = self._own(term)
        else:
            index = term - self.state.lessons
            self._fresh[term] = self.watch.urgency[index] * self.watch.monitor(index).excess()
        return self._fresh[term] - self.value[term]

    def _accept(self, difference: float) -> None:
        for at in range(self._changes):
            self.value[self._touched[at]] = self._fresh[self._touched[at]]
        self.state.commit()
        self.cost += difference
        if self.cost < self.least - 1e-6:
            self._keep_best()

    def _keep_best(self) -> None:
        self.least = self.cost if self.cost > 1e-6 else 0.0
        self.best_start[:] = self.state.start
        self.best_rooms[:, :] = self.state.rooms
        self.plain_cost = self.watch.cost()
