"""The week: days x periods."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import time
from typing import NamedTuple


class Slot(NamedTuple):
    """One period of one day, both counted from 0."""

    day: int
    period: int


@dataclass(frozen=True, slots=True)
class Day:
    name: str
    week: str = ""
    """In a cycle of several weeks, the label of this day's week, such as `A`."""

    @property
    def label(self) -> str:
        """The name that tells this day from all others of the cycle."""
        return f"{self.name} {self.week}" if self.week else self.name


@dataclass(frozen=True, slots=True)
class Period:
    name: str
    start: time | None = None
    end: time | None = None
    joins_next: bool = True
    """Whether a block may run on from this period into the next."""
    pause: str = ""
    """The name of a recess that follows this period and takes no slot, such as `Lunch`."""


@dataclass(frozen=True, slots=True)
class Week:
    days: tuple[Day, ...]
    periods: tuple[Period, ...]
    breaks: frozenset[Slot] = frozenset()
    """Slots in which nobody is taught."""

    @classmethod
    def plain(cls, days: int = 5, periods: int = 8) -> "Week":
        """Days from Monday on, and periods numbered from 1."""
        names = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
        return cls(
            tuple(Day(names[day] if days <= len(names) else f"Day {day + 1}") for day in range(days)),
            tuple(Period(str(period + 1)) for period in range(periods)),
        )

    def slots(self) -> Iterator[Slot]:
        """Every slot, day by day."""
        return (Slot(day, period) for day in range(len(self.days)) for period in range(len(self.periods)))

    def holds(self, start: Slot, length: int = 1) -> bool:
        """Whether a block lies inside the grid."""
        return 0 <= start.day < len(self.days) and 0 <= start.period <= len(self.periods) - length

    def allows(self, start: Slot, length: int) -> bool:
        """Whether a block may start here: inside one day, on no break and across no recess."""
        if length == 1:
            return self.holds(start) and start not in self.breaks
        return (
            self.holds(start, length)
            and all(period.joins_next for period in self.periods[start.period : start.period + length - 1])
            and self.breaks.isdisjoint(covered(start, length))
        )

    def weekday(self, day: int) -> int:
        """The position of a day among the days that carry its week label."""
        return sum(other.week == self.days[day].week for other in self.days[:day])

    def label(self, slot: Slot) -> str:
        """`Monday 3`."""
        return f"{self.days[slot.day].label} {self.periods[slot.period].name}"


def covered(start: Slot, length: int) -> list[Slot]:
    """The slots that a block takes."""
    return [start] if length == 1 else [Slot(start.day, start.period + step) for step in range(length)]
