"""Monitors that count within windows. Most read the busy masks of one track."""

import cython
import numpy as np

from solver.engine.monitor import Monitor
from solver.engine.packed import Masks
from solver.engine.window_table import WindowTable

if not cython.compiled:
    from solver.engine.bits import block, highest, lowest, popcount

UNLIMITED = 1 << 20


class DayShapeMonitor(Monitor):
    """A monitor of gaps, late starts, and too few periods or windows, where each window lies within a day.

    Its excess is the periods still needed to mend those, less the periods that are not placed. With one limit
    set, that is the plain amount of the one rule. A search sets all of a resource's limits on one monitor,
    since the same unplaced periods cannot mend a gap here and a short day there. "Day" stands for a window.
    """

    def __init__(self, windows: WindowTable, open_periods: Masks) -> None:
        self.windows, self.open = windows, open_periods
        self.gaps_a_week = self.gaps_a_day = UNLIMITED
        self.late_days = -1  # No limit on late starts.
        self.least_a_day = self.least_on_free_day = self.least_days = 0
        self.one_of_two = False  # Whether one of the two windows of each day must have lessons.

    def excess(self) -> int:
        needed = gaps = late = loose = shared = used = 0
        for window in range(self.windows.count):
            day = self.windows.day[window]
            busy = self.state.busy[self.track, day] & self.windows.mask[window]
            if not busy:
                needed += self.least_on_free_day
                if self.one_of_two and self.least_on_free_day == 0 and self._ends_a_free_day(window):
                    needed += self.least_a_day
                    used += 1
                continue
            used += 1
            idle = self.open[day] & self.windows.mask[window] & ~busy & block(0, highest(busy) + 1)
            before = popcount(idle & block(0, lowest(busy) + 1))
            inside = popcount(idle) - before
            forced = either = 0
            if self.late_days >= 0 and before > 1:
                # One period put first mends the start, and turns the rest into gaps. Where late starts
                # are allowed, the very first period is either one of those or one more gap.
                forced, either = 1, min(1, self.late_days)
                inside += before - 1 - either
            # A day's last gaps and a start one period late may stay, if the week's allowance covers them.
            kept_gaps, kept_late = (
                min(inside, self.gaps_a_day),
                1 if self.late_days >= 0 and before == 1 else 0,
            )
            forced += inside - kept_gaps
            short = max(0, self.least_a_day - popcount(busy) - forced)
            needed += forced + short
            gaps += kept_gaps
            late += kept_late
            loose += either
            shared += min(short, kept_gaps + kept_late + either)
        gaps -= self.gaps_a_week
        late -= max(0, self.late_days)
        over = max(max(0, gaps) + max(0, late), gaps + late + loose)
        needed += max(0, over - shared)
        if self.least_on_free_day == 0:
            needed += max(0, self.least_days - used) * max(1, self.least_a_day)
        return max(0, needed - self.state.waiting[self.track])

    def _ends_a_free_day(self, window: int) -> bool:
        return window % 2 == 1 and self.state.busy[self.track, self.windows.day[window]] == 0

    def busy_days(self) -> int:
        return self.windows.days


class SlotsMonitor(Monitor):
    """A monitor of the most slots that are taken in each window."""

    def __init__(self, windows: WindowTable, most: int) -> None:
        self.windows, self.most = windows, most

    def excess(self) -> int:
        excess = 0
        for window in range(self.windows.count):
            taken = 0
            for piece in range(self.windows.at[window], self.windows.at[window + 1]):
                taken += popcount(
                    self.state.busy[self.track, self.windows.day[piece]] & self.windows.mask[piece]
                )
            excess += max(0, taken - self.most)
        return excess

    def bundle(self, lesson: int, other: int) -> int:
        day = self.state.day[other]
        inside = self.state.covers[other] & ~self.windows.outside[day]
        return day * self.state.periods + lowest(inside) if inside else -1

    def busy_days(self) -> int:
        return self.windows.days


class PeriodsMonitor(Monitor):
    """A monitor of the least and the most periods in each window.

    It counts a slot once if `distinct`, and otherwise once for each lesson in it. Periods that are missing
    count only as far as the unplaced lessons cannot make them up.
    """

    def __init__(
        self, windows: WindowTable, least: int, most: int, may_be_empty: bool, distinct: bool
    ) -> None:
        self.windows, self.least, self.most = windows, least, most
        self.may_be_empty, self.distinct = may_be_empty, distinct

    def excess(self) -> int:
        over = short = 0
        for window in range(self.windows.count):
            there = 0
            for piece in range(self.windows.at[window], self.windows.at[window + 1]):
                day = self.windows.day[piece]
                periods = self.state.busy[self.track, day] & self.windows.mask[piece]
                while periods:
                    slot = day * self.state.periods + lowest(periods)
                    there += 1 if self.distinct else self.state.count[self.track, slot]
                    periods &= periods - 1
            if there or not self.may_be_empty:
                over += max(0, there - self.most)
                short += max(0, self.least - there)
        return over + max(0, short - self.state.waiting[self.track])

    def busy_days(self) -> int:
        return self.windows.days if self.distinct else 0


class StartsMonitor(Monitor):
    """A monitor of the most lessons that start in each window. It needs no track."""

    def __init__(self, windows: WindowTable, most: int) -> None:
        self.windows, self.most = windows, most
        self.started = np.zeros(windows.count, np.int32)

    def excess(self) -> int:
        excess = 0
        for window in range(self.windows.count):
            self.started[window] = 0
        for at in range(self.lessons.shape[0]):
            start = self.state.start[self.lessons[at]]
            if start >= 0 and self.windows.of_slot[start] >= 0:
                self.started[self.windows.of_slot[start]] += 1
                excess += self.started[self.windows.of_slot[start]] > self.most
        return excess


class WindowsUsedMonitor(Monitor):
    """A monitor of the least and the most windows that hold a lesson."""

    def __init__(self, windows: WindowTable, least: int, most: int) -> None:
        self.windows, self.least, self.most = windows, least, most
        self.bundled = least == 0

    def excess(self) -> int:
        used = 0
        for window in range(self.windows.count):
            for piece in range(self.windows.at[window], self.windows.at[window + 1]):
                if self.state.busy[self.track, self.windows.day[piece]] & self.windows.mask[piece]:
                    used += 1
                    break
        return max(0, used - self.most, self.least - used - self.state.waiting[self.track])

    def bundle(self, lesson: int, other: int) -> int:
        day = self.state.day[other]
        inside = self.state.covers[other] & ~self.windows.outside[day]
        return self.windows.of_slot[day * self.state.periods + lowest(inside)] if inside else -1

    def busy_days(self) -> int:
        return self.windows.days

    def remoteness(self, excess: int) -> float:
        """It grows with the periods in the emptiest window that is used."""
        fewest = 64
        for window in range(self.windows.count if self.least == 0 else 0):
            taken = 0
            for piece in range(self.windows.at[window], self.windows.at[window + 1]):
                taken += popcount(
                    self.state.busy[self.track, self.windows.day[piece]] & self.windows.mask[piece]
                )
            if 0 < taken < fewest:
                fewest = taken
        return 0.0 if fewest == 64 else excess - 1 + min(1.0, (fewest - 1) / 5.0)


class RunMonitor(Monitor):
    """A monitor of the most periods in a row."""

    def __init__(self, windows: WindowTable, most: int) -> None:
        self.windows, self.most = windows, most

    def excess(self) -> int:
        excess = 0
        for window in range(self.windows.count):
            beyond = self.state.busy[self.track, self.windows.day[window]] & self.windows.mask[window]
            for _ in range(min(self.most, 64)):
                beyond &= beyond << 1
            excess += popcount(beyond)
        return excess

    def busy_days(self) -> int:
        return self.windows.days


class SpanMonitor(Monitor):
    """A monitor of the most periods from the first lesson of a window to its last."""

    def __init__(self, windows: WindowTable, most: int, spare: int) -> None:
        self.windows, self.most, self.spare = windows, most, spare

    def excess(self) -> int:
        excess = 0
        for window in range(self.windows.count):
            busy = self.state.busy[self.track, self.windows.day[window]] & self.windows.mask[window]
            if busy:
                excess += max(0, highest(busy) + 1 - lowest(busy) - self.most)
        return max(0, excess - self.spare)

    def busy_days(self) -> int:
        return self.windows.days


class RestMonitor(Monitor):
    """A monitor of the least periods between the lessons of two windows."""

    def __init__(self, before: WindowTable, after: WindowTable, least: int) -> None:
        self.before, self.after, self.least = before, after, least

    def excess(self) -> int:
        excess = 0
        for window in range(self.before.count):
            day, next_day = self.before.day[window], self.after.day[window]
            earlier = self.state.busy[self.track, day] & self.before.mask[window]
            later = self.state.busy[self.track, next_day] & self.after.mask[window]
            if earlier and later:
                rest = lowest(later) - highest(earlier) - 1
                if day != next_day or self.after.mask[window] <= self.before.mask[window]:
                    rest += self.state.periods
                excess += max(0, self.least - rest)
        return excess

    def busy_days(self) -> int:
        return self.before.days | self.after.days
