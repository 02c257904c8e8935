"""Which kind of move the annealer tries next. A kind that mends lasting faults gets more of the time."""

from collections.abc import Collection

import numpy as np

from solver.engine.rng import Rng

EXCHANGE = 0
LONG_EXCHANGE = 1
DAY_EXCHANGE = 2
ROTATION = 3
CHAIN = 4
ROOM = 5
RESPLIT = 6
EFFORT = np.array([1.0, 5.0, 1.2, 1.0, 8.0, 2.0, 2.0])
"""About how long a move of each kind takes. The clock is not asked, so that a seed gives one result."""
LEAST_TIME = np.array([0.2, 0.1, 0.03, 0.02, 0.2, 0.02, 0.1])
"""Each kind's claim on the time even if it gains nothing. All the gains together have a claim of 1."""
MEMORY = 0.97
"""What is left of the counts after each `adapt`."""
DRAWS = 256


class MoveMix:
    """The chances of some `kinds` of move. The annealer counts in `tried` and `gained` how each has done."""

    def __init__(self, kinds: Collection[int], rng: Rng) -> None:
        self.rng, self._in_use = rng, np.isin(np.arange(len(EFFORT)), list(kinds))
        self.tried, self.gained = np.zeros((2, len(EFFORT)))
        self.adapt()

    def draw(self) -> int:
        return self._kinds[self.rng.below(self._kinds.shape[0])]

    def adapt(self) -> None:
        tried, gained = np.asarray(self.tried), np.asarray(self.gained)
        rates = self._in_use * (gained + 1e-9) / (tried + 100) / EFFORT
        chances = self._in_use * (LEAST_TIME + rates / rates.sum()) / EFFORT
        counts = np.ceil(DRAWS * chances / chances.sum()).astype(int)
        self._kinds = np.arange(len(EFFORT), dtype=np.int32).repeat(counts)
        tried *= MEMORY
        gained *= MEMORY
