"""Settings for the `Builder`. No one regime suits all schools, so they take turns."""

from random import Random
from typing import NamedTuple


class Regime(NamedTuple):
    """One setting of the `Builder`.

    Prices are in the weight of a plain single lesson. A sweep is as many steps as there are units.
    """

    gain: float
    """What a unit's weight gains each time that it has to eject or to wait."""
    repeat_price: float
    """What an option costs more for each time that it was tried."""
    memory: float
    """After how many sweeps the gains and counts have faded to a third."""
    newest_share: float
    """How often the unit ejected last is taken next, rather than one at random."""
    heat: float
    """How much more than its own weight a unit may typically eject. 0 sets no limit."""
    stir: float
    """The share of steps that move a placed unit to another free option."""
    by_length: float
    """The power of a unit's periods in its weight."""
    by_width: float
    """The power in its weight of how many busy resources it takes."""
    by_conflicts: float
    """The power in its weight of how often it has had to eject or to wait since the search began."""


REGIMES = (
    Regime(0.11, 0.03, 3.3, 0.3, 0.6, 0.0, 0.4, 0.5, 0.0),
    Regime(0.09, 0.007, 3.2, 0.0, 0.11, 0.0, 0.5, 1.0, 0.0),
    Regime(0.087, 0.15, 1.3, 0.7, 0.18, 0.3, 0.5, 1.0, 0.3),
    Regime(0.03, 0.015, 3.0, 0.6, 0.5, 0.2, 0.5, 0.7, 0.7),
    Regime(0.013, 0.01, 3.0, 0.0, 0.5, 0.2, 0.5, 0.5, 0.0),
    Regime(0.19, 0.05, 7.6, 0.0, 0.0, 0.0, 0.8, 0.0, 0.0),
    Regime(0.036, 0.011, 12.0, 0.0, 0.38, 0.5, 0.5, 1.0, 0.3),
    Regime(0.012, 0.015, 1.5, 0.6, 0.45, 0.2, 0.5, 0.7, 0.5),
    Regime(0.008, 0.008, 3.0, 0.0, 0.8, 0.2, 0.5, 0.7, 0.3),
)
EXPLORE = 0.4
"""The share of turns that go to a regime drawn at random."""


class Resplitting(NamedTuple):
    """How often a unit that was ejected is split or joined, where its course allows that."""

    trial: float
    back: float
    """Where that leads back to the split of the best timetable. Without this the splits would drift."""
    crowded: float
    """For a single that had to make way for another lesson of its own course."""


RESPLITTINGS = (Resplitting(0.001, 0.1, 0.1), Resplitting(0.02, 0.2, 0.3), Resplitting(0.1, 0.2, 0.5))
"""They take turns. A good split is best left nearly alone, and a bad one needs many changes."""


class RegimeSelector:
    """An epsilon-greedy choice: each regime once, then mostly the one that has lately left least out."""

    def __init__(self, seed: int) -> None:
        self._random = Random(seed)
        # Every other worker tries them the other way round, so that one of two soon meets the one that suits.
        self._order = (REGIMES[0], *REGIMES[:0:-1]) if (seed >> 32) % 2 else REGIMES
        self._left: dict[Regime, float] = {}

    def choose(self) -> Regime:
        if len(self._left) < len(REGIMES):
            return self._order[len(self._left)]
        if self._random.random() < EXPLORE:
            return self._random.choice(REGIMES)
        return min(self._left, key=self._left.__getitem__)

    def record(self, regime: Regime, left: int) -> None:
        self._left[regime] = 0.5 * (self._left.get(regime, left) + left)
