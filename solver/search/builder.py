"""Completes a timetable by weighted ejection.

Each step takes a unit that is off and puts it where the ejected units weigh least, counting also how often
that option was tried. A unit gains weight whenever it has to eject, so the hard ones come to stay and the
easy ones make way. Weights and counts fade, so that old fights are forgotten.
"""

from collections.abc import Sequence
from itertools import accumulate

import cython
import numpy as np

from solver.engine.packed import ints
from solver.search.ejector import Ejector

if not cython.compiled:
    from solver.search.ejector import NEVER


class Builder:
    """`queue` starts with the units that are off, the last to be placed first.

    `worth` is what it costs to leave each unit out, and `home` the option that it had before, or -1.
    """

    def __init__(
        self, ejector: Ejector, queue: Sequence[int], worth: Sequence[int], home: Sequence[int]
    ) -> None:
        self.ejector, self.state, self.dice = ejector, ejector.state, ejector.dice
        self.worth, self.home = ints(worth), ints(home)
        self.waiting = len(queue)
        self.queue = ints([*queue, *[0] * (ejector.units - len(queue))])
        self.missing = self.fewest = sum([worth[unit] for unit in queue])
        options = np.asarray(ejector.options).tolist()
        self.tried_at = ints(accumulate(options, initial=0))
        self.tried = np.zeros(sum(options))
        self.floor = np.where(np.asarray(self.home) >= 0, 3.0, 1.0)
        np.asarray(ejector.weight)[: ejector.units] = self.floor
        self.fought = np.zeros(ejector.units, np.int32)
        most = max(options, default=0)
        self._price, self._extra, self._stage = np.zeros(most), np.zeros(most), np.zeros(most, np.int32)
        self.best_start, self.best_rooms = np.array(self.state.start), np.array(self.state.rooms)
        self.decay, self.repeat_price, self.newest_share, self.decay_every, self.raise_by = (
            0.9,
            1.0,
            0.0,
            1000,
            1.0,
        )

    def run(self, steps: int) -> None:
        """Take this many steps, or fewer where nothing is left to place."""
        for _ in range(steps):
            if self.waiting == 0:
                break
            self._step()
            self.steps += 1
            self._since_decay += 1
            if self._since_decay >= self.decay_every:
                self._fade()
        self.keep_best()

    def keep_best(self) -> None:
        """Bring `best_start` and `best_rooms` up to date."""
        if self._unsaved:
            self.best_start[:] = self.state.start
            self.best_rooms[:, :] = self.state.rooms
            self._unsaved = False

    def _next(self) -> int:
        at = self.waiting - 1
        if self.steps >= self.ejector.units and self.dice.fraction() >= self.newest_share:
            at = self.dice.below(self.waiting)
            for _ in range(self.pick):
                other = self.dice.below(self.waiting)
                if self.ejector.weight[self.queue[other]] > self.ejector.weight[self.queue[at]]:
                    at = other
        unit = self.queue[at]
        self.waiting -= 1
        self.queue[at] = self.queue[self.waiting]
        return unit

    def _step(self) -> None:
        unit = self._next()
        option = self._place(unit)
        if option < 0:
            self.ejector.ejected = 1
            self.ejector.victims[0] = unit
        elif self.ejector.ejected:
            self.tried[self.tried_at[unit] + option] += 1
        if self.ejector.ejected:
            self.ejector.weight[unit] += self.raise_by
            self.fought[unit] += 1
        self.state.commit()
        self.missing -= self.worth[unit]
        for at in range(self.ejector.ejected):
            victim = self.ejector.victims[at]
            self.missing += self.worth[victim]
            self.ejector.weight[victim] += self.victim_raise
            self.queue[self.waiting] = victim
            if self.steps < self.ejector.units:
                self.queue[self.waiting] = self.queue[0]
                self.queue[0] = victim
            self.waiting += 1
        if self.missing < self.fewest:
            self.fewest, self._unsaved = self.missing, True
            if self.steps >= self.ejector.units:
                self.keep_best()

    def _place(self, unit: int) -> int:
        """Settle a unit at its cheapest option and return that, or -1 where none can be had.

        Each option's price starts as a lower bound, and only the lowest is worked out further.
        """
        options = self.ejector.options[unit]
        for option in range(options):
            extra = self.repeat_price * self.tried[self.tried_at[unit] + option] + 0.01 * self.dice.fraction()
            if self.home[unit] >= 0 and option != self.home[unit]:
                extra += 0.5
            price = self.ejector.clash_price(unit, option)
            self._extra[option], self._stage[option] = extra, 0
            self._price[option] = price + extra if price > 0 else 0.001 * extra
        exact = NEVER
        while True:
            best, least, second = -1, NEVER, NEVER
            for option in range(options):
                if self._price[option] < least:
                    best, least, second = option, self._price[option], least
                elif self._price[option] < second:
                    second = self._price[option]
            if best < 0:
                return -1
            extra = self._extra[best]
            if self._stage[best] == 0:
                price = self.ejector.full_price(unit, best)
                self._stage[best] = 1
                self._price[best] = price + extra if price > 0 else 0.001 * extra
                if self._price[best] > second:
                    continue
            final = self._stage[best] == 2
            price = self.ejector.settle(unit, best, NEVER if final else min(NEVER, max(0.5, exact - extra)))
            price = price + extra if price > 0 else 0.0
            if price < NEVER and (final or price <= second):
                if self.ejector.ejected and self._unsaved:
                    self.state.roll_back(0)
                    self.keep_best()
                    self._stage[best] = 2
                    continue
                return best
            self.state.roll_back(0)
            self._stage[best], self._price[best] = 2, price
            exact = min(exact, price)

    def _fade(self) -> None:
        self._since_decay = 0
        for unit in range(self.ejector.units):
            self.ejector.weight[unit] = (
                self.floor[unit] + (self.ejector.weight[unit] - self.floor[unit]) * self.decay
            )
        for at in range(self.tried.shape[0]):
            self.tried[at] *= self.decay
