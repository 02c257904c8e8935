"""What the grid paints while a card is held."""

from dataclasses import dataclass
from enum import IntEnum


class SlotState(IntEnum):
    """Best first. Where several apply, the last one shows."""

    FREE = 0
    DEAD_END = 1
    """Free, but something else could then no longer be placed."""
    BREAKS_MUST = 2
    CLASH = 3
    UNAVAILABLE = 4


@dataclass(frozen=True, slots=True)
class Hint:
    """What it would mean to start the held lesson in one slot."""

    state: SlotState
    cost: float = 0.0
    """What the lesson would cost in wishes there."""
    rooms: tuple[int, ...] = ()
    """The rooms that it would take, as in `Placement.rooms`."""
