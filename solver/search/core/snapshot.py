"""A timetable in the engine's own terms, which the annealing keeps and the workers share."""

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from solver.engine.packed import Ints

EPSILON = 1e-5
"""Sums of costs that differ by less are equal."""


class Snapshot(NamedTuple):
    """A copy of the engine's starts and rooms, with their costs."""

    cost: float
    """Of the wishes, by their urgency."""
    minor: float
    plain: float
    starts: "Ints"
    rooms: "Ints"
    key: int
    """It stands for the lessons, teachers and pins. The arrays mean the same only under the same key."""

    def beats(self, other: "Snapshot") -> bool:
        if abs(self.cost - other.cost) > EPSILON:
            return self.cost < other.cost
        return self.minor < other.minor - EPSILON
