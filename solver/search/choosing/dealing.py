"""Deals parts of courses to teachers by simulated annealing, while the lessons stay where they are.

Parts and teachers are numbered from 0. A move gives a part to another candidate, who may pass one or two of
theirs on, so that loads which fill the contracts exactly can still change.
"""

from collections.abc import Sequence

import cython
import numpy as np

from solver.engine.packed import Masks, ints
from solver.engine.rng import Rng
from solver.engine.state import Rows

if not cython.compiled:
    from math import log

    from solver.engine.bits import popcount

ROUNDING = 1e-6
NEVER = 1e7
"""The price of a teacher who is no candidate."""
MOST_MOVED = 256
LONGEST_CHAIN, MOST_ASKED = 5, 8
"""How many parts one chain passes on, and how many candidates it prices for each."""


class Dealer:
    """The annealing of who has each part. `teacher` is the present choice.

    The caller fills these, and may change them between runs:

    - `own`: by part and teacher, what the pair costs whoever has the other parts.
    - `weight`: by part. Two of one teacher pay the mean of their weights for each period in which they meet.
    - `rival_price`: for two `rivals` with one teacher. `split_price`: by part, for each teacher of its post.
    - `hours` and `time`: what each teacher has left for `workload` and for `periods`. Each period beyond
      costs their `over_price`. `strain` is the price of filling all of their time, and falls with each
      spare period.
    """

    def __init__(
        self,
        candidates: Sequence[Sequence[int]],
        rivals: Sequence[Sequence[int]],
        post: Sequence[int],
        teachers: int,
        seed: int,
    ) -> None:
        self.parts, self.rng = len(candidates), Rng(seed)
        self.candidates, self.rivals, self.post = Rows(candidates), Rows(rivals), ints(post)
        self.own = np.full((self.parts, teachers), NEVER)
        self.workload, self.periods, self.split_price = np.zeros((3, self.parts))
        self.hours, self.time, self.over_price, self.strain = np.ones((4, teachers))
        self.rival_price, self.weight = 0.0, np.ones(self.parts)
        self.teacher, self._position = np.full((2, self.parts), -1, np.int32)
        self._members = np.zeros((teachers, self.parts), np.int32)
        self._count = np.zeros(teachers, np.int32)
        self.load, self._busy = np.zeros((2, teachers))
        self._moved, self._came_from = np.zeros((2, MOST_MOVED), np.int32)
        self._moves = 0
        self.set_times(*np.zeros((2, self.parts, 1), np.uint64))

    def set_times(self, takes: Masks, blocks: Masks) -> None:
        """Each part's footprint, in words."""
        self._takes, self._blocks = takes, blocks

    def give(self, part: int, teacher: int) -> None:
        old = self.teacher[part]
        if old >= 0:
            self._count[old] -= 1
            last = self._members[old, self._count[old]]
            self._members[old, self._position[part]], self._position[last] = last, self._position[part]
            self.load[old] -= self.workload[part]
            self._busy[old] -= self.periods[part]
        self.teacher[part] = teacher
        if teacher >= 0:
            self._members[teacher, self._count[teacher]], self._position[part] = part, self._count[teacher]
            self._count[teacher] += 1
            self.load[teacher] += self.workload[part]
            self._busy[teacher] += self.periods[part]

    def give_the_rest(self) -> None:
        """Give each part that has no teacher to its cheapest candidate."""
        for part in range(self.parts):
            if self.teacher[part] < 0:
                self.give(part, self._taker(part, self.hours.shape[0]))

    def price(self, part: int, teacher: int) -> float:
        """What it adds to give a teacher a part that nobody has."""
        cost, first = self.own[part, teacher] + self.clash_price(part, teacher), True
        other = part - 1
        while other >= 0 and self.post[other] == self.post[part]:
            other -= 1
        other += 1
        while other < self.parts and self.post[other] == self.post[part]:
            first = first and self.teacher[other] != teacher
            other += 1
        for at in range(self.rivals.at[part], self.rivals.at[part + 1]):
            if self.teacher[self.rivals.items[at]] == teacher:
                cost += self.rival_price
        load, busy = self.load[teacher], self._busy[teacher]
        cost += self._load_price(teacher, load + self.workload[part], busy + self.periods[part])
        return cost - self._load_price(teacher, load, busy) + first * self.split_price[part]

    def clash_price(self, part: int, teacher: int) -> float:
        """What a part pays for meeting a teacher's other parts."""
        cost = 0.0
        for at in range(self._count[teacher]):
            other = self._members[teacher, at]
            met = self.met(part, other)
            if met and other != part:
                cost += 0.25 * met * (self.weight[part] + self.weight[other])
        return cost

    def met(self, part: int, other: int) -> int:
        """Twice the periods in which two parts meet."""
        found = 0
        for word in range(self._takes.shape[1]):
            found += popcount(self._takes[part, word] & self._blocks[other, word])
            found += popcount(self._blocks[part, word] & self._takes[other, word])
        return found

    def is_over(self, teacher: int) -> bool:
        """Whether a teacher has more than their hours."""
        return self.load[teacher] > self.hours[teacher] + ROUNDING

    def _load_price(self, teacher: int, load: float, busy: float) -> float:
        over = max(0.0, load - self.hours[teacher]) + max(0.0, busy - self.time[teacher])
        spare = max(0.0, self.time[teacher] - busy)
        return self.over_price[teacher] * over + self.strain[teacher] / (1.0 + 0.25 * spare)

    def run(self, steps: int, heat: float) -> None:
        """Take so many steps at one temperature. Every part must have a teacher."""
        for _ in range(steps):
            self._moves = 0
            if self._try() > -heat * log(self.rng.fraction() + 1e-12):
                self.undo(0)

    def undo(self, mark: int) -> None:
        """Take back the hand-overs since `_moves` had this value."""
        while self._moves > mark:
            self._moves -= 1
            self.give(self._moved[self._moves], self._came_from[self._moves])

    def pass_on(self, part: int, limit: float) -> float:
        """An ejection chain: another teacher takes a part, and passes on one that is then in their way.

        It ends as soon as it has added less than `limit` to the cost, and returns how much. Failing that, it
        is undone.
        """
        mark, cost = self._moves, 0.0
        for link in range(LONGEST_CHAIN):
            taker = self._taker(part, 1 if link == 0 and self.rng.below(2) else MOST_ASKED)
            if taker < 0:
                break
            cost += self._hand_over(part, taker, False)
            if cost < limit:
                return cost
            part = self._in_the_way(part, taker)
            if part < 0:
                break
        self.undo(mark)
        return 0.0

    def _taker(self, part: int, asked: int) -> int:
        """The cheapest of so many other candidates, or -1."""
        begin, size = self.candidates.at[part], self.candidates.at[part + 1] - self.candidates.at[part]
        best, least, turn = -1, 0.0, self.rng.below(size)
        for step in range(size):
            teacher = self.candidates.items[begin + (turn + step) % size]
            if teacher != self.teacher[part] and asked:
                asked -= 1
                price = self.price(part, teacher)
                if best < 0 or price < least:
                    best, least = teacher, price
        return best

    def _in_the_way(self, part: int, teacher: int) -> int:
        """One of a teacher's other parts that meets this one, or else any if they have too many, or -1."""
        size, found = self._count[teacher], -1
        turn, over = self.rng.below(size), self.is_over(teacher)
        for step in range(size):
            other = self._members[teacher, turn + step if turn + step < size else turn + step - size]
            if other != part and self.candidates.at[other + 1] - self.candidates.at[other] > 1:
                if self.met(part, other):
                    return other
                if over and found < 0 and self.workload[other] > 0:
                    found = other
        return found

    def _try(self) -> float:
        """Make a random move, and return what it adds to the cost."""
        part = self.rng.below(self.parts)
        giver, taker = self.teacher[part], self._any_candidate(part)
        if giver == taker:
            return 0.0
        whole, back = self.rng.below(4) > 0, self.rng.below(4)
        cost = self._hand_over(part, taker, whole)
        for _ in range(2 if back == 3 else min(1, back)):
            other = self._members[taker, self.rng.below(self._count[taker])]
            heir = (
                giver if self.own[other, giver] < NEVER and self.rng.below(8) else self._any_candidate(other)
            )
            if heir != taker and other != part:
                cost += self._hand_over(other, heir, whole)
            if not self._count[taker]:
                break
        return cost

    def _any_candidate(self, part: int) -> int:
        begin = self.candidates.at[part]
        return self.candidates.items[begin + self.rng.below(self.candidates.at[part + 1] - begin)]

    def _hand_over(self, part: int, taker: int, whole: bool) -> float:
        """Move a part, or with `whole` all that its teacher has of its post. Those are numbered in a row."""
        giver, first, last, cost = self.teacher[part], part, part, 0.0
        while whole and first > 0 and self.post[first - 1] == self.post[part]:
            first -= 1
        while whole and last + 1 < self.parts and self.post[last + 1] == self.post[part]:
            last += 1
        for one in range(first, last + 1):
            if self.teacher[one] == giver and self.own[one, taker] < NEVER and self._moves < MOST_MOVED:
                self._moved[self._moves], self._came_from[self._moves] = one, giver
                self._moves += 1
                self.give(one, -1)
                cost += self.price(one, taker) - self.price(one, giver)
                self.give(one, taker)
        return cost
