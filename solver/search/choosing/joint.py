"""Anneals times and teachers together. Every lesson keeps a place, and only chosen teachers may clash.

A *fault* is such a clash, or a teacher beyond their contract. Faults that last get dearer (the breakout
method), and their prices fall back once they are mended.
"""

from collections.abc import Sequence

import cython
import numpy as np

from solver.engine.packed import Masks, ints
from solver.engine.state import Rows
from solver.search.choosing.dealing import Dealer
from solver.search.core.ejector import Ejector
from solver.search.improving.moves import Moves

if not cython.compiled:
    from math import log

EPSILON = cython.declare(cython.double, 1e-6)
REVIEW = cython.declare(cython.int, 100)
GAIN = cython.declare(cython.double, 0.1)
FADE = cython.declare(cython.double, 0.999)
"""Every `REVIEW` steps, a fault's price rises by `GAIN`, and `FADE` of all earlier rises is left."""
FOCUS = cython.declare(cython.double, 0.5)
"""The share of the steps that start from a fault."""
TIME_SHARE = cython.declare(cython.double, 0.35)
CHAIN_SHARE = cython.declare(cython.double, 0.3)
"""The share of the steps that move lessons, and the share of those that are ejection chains."""
MENDABLE = cython.declare(cython.double, 6.0)
"""A move of lessons that costs this much too much is given up without trying other teachers."""


class JointAnnealer:
    """The search on an ejector's state, which lacks the chosen teachers, and a dealer, which has them.

    The first parts are Fill's to give, and `sharing` has what each further teacher of their posts costs. The
    rest stand for what the teachers have anyway.

    `lessons` has each part's lessons. A lesson's footprint at a start is at `[kind[lesson], start]` in
    `takes` and `blocks`. A part without lessons keeps the footprint that it has in the dealer.

    The best state since `forget` has the `fewest` faults, and among those its sharing costs `least`.
    """

    def __init__(
        self,
        ejector: Ejector,
        movable: Sequence[int],
        dealer: Dealer,
        sharing: Sequence[float],
        lessons: Sequence[Sequence[int]],
        kind: Sequence[int],
        takes: Masks,
        blocks: Masks,
    ) -> None:
        self.ejector, self.state, self.rng = ejector, ejector.state, ejector.rng
        self.moves, self.dealer = Moves(ejector, movable), dealer
        self.sharing = np.array(sharing, np.float64)
        self.kind, self.takes, self.blocks = ints(kind), takes, blocks
        parts: list[list[int]] = [[] for _lesson in kind]
        for part, own in enumerate(lessons):
            for lesson in own:
                parts[lesson].append(part)
        self.lessons, self.parts = Rows(lessons), Rows(parts)
        self._faulty, self._shifted = np.zeros((2, dealer.parts), np.int32)
        self._seen = np.zeros(dealer.parts, np.longlong)
        self._faults = self._steps = 0
        self.forget()
        self.best_start, self.best_rooms = np.array(self.state.start), np.array(self.state.rooms)
        self.best_teacher = np.array(dealer.teacher)
        for part in range(dealer.parts):
            self._locate(part)

    def forget(self) -> None:
        self.fewest, self.least = 1 << 30, 0.0

    def run(self, steps: int, heat: float) -> None:
        """Take so many steps at one temperature. Every part must have a teacher."""
        for _ in range(steps):
            if self._steps % REVIEW == 0:
                self._review()
            self._steps += 1
            self.dealer._moves, limit = 0, -heat * log(self.rng.fraction() + 1e-12)
            focused = self._faults > 0 and self.rng.fraction() < FOCUS
            part = (
                self._faulty[self.rng.below(self._faults)] if focused else self.rng.below(self.dealer.parts)
            )
            if self.rng.fraction() < TIME_SHARE:
                self._move_in_time(part, limit)
            elif focused or self.rng.below(2):
                self.dealer.pass_on(part, limit)
            elif self.dealer._try() > limit:
                self.dealer.undo(0)

    def _move_in_time(self, part: int, limit: float) -> None:
        """Move one of a part's lessons with whatever must make way, and pass on the parts that then clash."""
        dealer, cost = self.dealer, 0.0
        size = self.lessons.at[part + 1] - self.lessons.at[part]
        if not (size and self._move(self.lessons.items[self.lessons.at[part] + self.rng.below(size)])):
            self.state.roll_back(0)
            return
        count = self._list_shifted()
        for at in range(count):
            part = self._shifted[at]
            cost -= dealer.clash_price(part, dealer.teacher[part])
            self._locate(part)
            cost += dealer.clash_price(part, dealer.teacher[part])
        for at in range(count):
            part = self._shifted[at]
            if limit <= cost < limit + MENDABLE and dealer.clash_price(part, dealer.teacher[part]) > 0:
                cost += dealer.pass_on(part, -EPSILON)
        if cost < limit:
            self.state.commit()
            return
        dealer.undo(0)
        self.state.roll_back(0)
        for at in range(count):
            self._locate(self._shifted[at])

    def _move(self, lesson: int) -> bool:
        ejector = self.ejector
        unit = ejector.unit_of[lesson]
        if unit == ejector.units or ejector.anchored[unit]:
            return False
        option = self.rng.below(ejector.options[unit])
        if self.rng.fraction() < CHAIN_SHARE:
            return self.moves.shift(unit, option)
        first = ejector.members.items[ejector.members.at[unit]]
        return self.moves.exchange(unit, ejector.start_of(unit, option, 0) - self.state.start[first])

    def _list_shifted(self) -> int:
        """List the parts of the lessons in the state's journal, and return how many there are."""
        count = 0
        for entry in range(self.state.mark):
            lesson = self.state.journal[entry, 0]
            for at in range(self.parts.at[lesson], self.parts.at[lesson + 1]):
                part = self.parts.items[at]
                if self._seen[part] != self._steps:
                    self._seen[part], self._shifted[count] = self._steps, part
                    count += 1
        return count

    def _locate(self, part: int) -> None:
        """Give the dealer the footprint that a part has in the state."""
        if self.lessons.at[part] == self.lessons.at[part + 1]:
            return
        for word in range(self.takes.shape[2]):
            takes = blocks = 0
            for at in range(self.lessons.at[part], self.lessons.at[part + 1]):
                lesson = self.lessons.items[at]
                takes |= self.takes[self.kind[lesson], self.state.start[lesson], word]
                blocks |= self.blocks[self.kind[lesson], self.state.start[lesson], word]
            self.dealer._takes[part, word], self.dealer._blocks[part, word] = takes, blocks

    def _review(self) -> None:
        """List the parts that have a fault, adjust the prices, and keep the state if it is the best."""
        dealer, faults = self.dealer, 0
        self._faults = 0
        for part in range(dealer.parts):
            teacher = dealer.teacher[part]
            clashes = dealer.clash_price(part, teacher) > 0
            dealer.weight[part] = 1 + FADE * (dealer.weight[part] - 1) + GAIN * clashes
            faults += clashes and part < self.sharing.shape[0]
            if clashes or (dealer.is_over(teacher) and self.rng.below(4) == 0):
                self._faulty[self._faults] = part
                self._faults += 1
        for teacher in range(dealer.hours.shape[0]):
            over = dealer.is_over(teacher)
            dealer.over_price[teacher] = 1 + FADE * (dealer.over_price[teacher] - 1) + GAIN * over
            faults += over
        if faults <= self.fewest:
            shared = self._shared()
            if faults < self.fewest or shared < self.least - EPSILON:
                self.fewest, self.least = faults, shared
                self.best_start[:] = self.state.start
                self.best_rooms[:, :] = self.state.rooms
                self.best_teacher[:] = dealer.teacher

    def _shared(self) -> float:
        """What the further teachers of the posts cost."""
        dealer, found, first = self.dealer, 0.0, 0
        for part in range(self.sharing.shape[0]):
            if dealer.post[part] != dealer.post[first]:
                first = part
            other = first
            while dealer.teacher[other] != dealer.teacher[part]:
                other += 1
            if other == part and part != first:
                found += self.sharing[part]
        return found
