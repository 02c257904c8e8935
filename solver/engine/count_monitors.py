"""Monitors that count lessons, tags or used windows, where no one track tells the answer."""

import cython
import numpy as np

from solver.engine.monitor import Monitor
from solver.engine.packed import Ints
from solver.engine.state import Rows
from solver.engine.window_table import WindowTable

if not cython.compiled:
    from solver.engine.bits import block, lowest, popcount


class UsedRunsMonitor(Monitor):
    """A monitor of how many runs of windows hold a lesson in each window. Every window lies within a day."""

    def __init__(self, windows: WindowTable, length: int, step: int, most: int) -> None:
        self.windows, self.length, self.step, self.most = windows, length, step, most
        self.in_full_run = np.zeros(windows.count, np.int32)
        self.bundled = True

    def excess(self) -> int:
        full = run = 0
        for window in range(self.windows.count):
            run = run + 1 if self._is_used(window) else 0
            full += run >= self.length and (window + 1 - self.length) % self.step == 0
        return max(0, full - self.most)

    def around(self, lesson: int) -> int:
        """It also notes the windows of the full runs, for `bundle`."""
        excess = self.excess()
        run = 0
        for window in range(self.windows.count if excess else 0):
            self.in_full_run[window] = 0
            run = run + 1 if self._is_used(window) else 0
            if run >= self.length and (window + 1 - self.length) % self.step == 0:
                for earlier in range(window + 1 - self.length, window + 1):
                    self.in_full_run[earlier] = 1
        return excess

    def _is_used(self, window: int) -> bool:
        return self.state.busy[self.track, self.windows.day[window]] & self.windows.mask[window] != 0

    def bundle(self, lesson: int, other: int) -> int:
        window = self.windows.of_slot[self.state.start[other]]
        return window if window >= 0 and self.in_full_run[window] else -1

    def busy_days(self) -> int:
        return self.windows.days


class AtOnceMonitor(Monitor):
    """A monitor of the most lessons in each of the slots of some windows."""

    def __init__(self, windows: WindowTable, most: int) -> None:
        self.windows, self.most = windows, most
        self.bundled = True

    def _over(self, day: int, periods: int) -> int:
        over = 0
        periods &= ~self.windows.outside[day]
        while periods:
            over += max(
                0, self.state.count[self.track, day * self.state.periods + lowest(periods)] - self.most
            )
            periods &= periods - 1
        return over

    def excess(self) -> int:
        excess = 0
        for day in range(self.state.days):
            excess += self._over(day, self.state.busy[self.track, day])
        return excess

    def bundle(self, lesson: int, other: int) -> int:
        return other if self._over(self.state.day[other], self.state.covers[other]) else -1


class AllOrNoneMonitor(Monitor):
    """A monitor of the slots that hold some lessons, but fewer than `least`."""

    def __init__(self, windows: WindowTable, least: int) -> None:
        self.windows, self.least = windows, least

    def excess(self) -> int:
        slots = missing = 0
        for day in range(self.state.days):
            periods = self.state.busy[self.track, day] & ~self.windows.outside[day]
            while periods:
                short = self.least - self.state.count[self.track, day * self.state.periods + lowest(periods)]
                if short > 0:
                    slots += 1
                    missing += short
                periods &= periods - 1
        waiting = self.state.waiting[self.track]
        return max(1, slots - waiting) if missing > waiting else 0


class CountMonitor(Monitor):
    """The base of the monitors that go through their lessons' meetings and count distinct items.

    `things` is how many different items there can be, such as slots or tags. `listed` says of every room
    whether lessons in it count. It is empty where rooms do not matter.
    """

    def __init__(self, windows: WindowTable, listed: Ints, most: int, things: int) -> None:
        self.windows, self.listed, self.most = windows, listed, most
        self.counts = np.zeros(max(1, windows.count), np.int32)
        self.stamps = np.zeros(things, np.longlong)
        self.stamp = self.meeting = 0
        self.by_room, self.bundled = len(listed) > 0, True

    def note(self, lesson: int, window: int, slot: int) -> None:
        """Count what a lesson brings to a slot of a window."""

    def is_new(self, thing: int, stamp: int) -> bool:
        if self.stamps[thing] == stamp:
            return False
        self.stamps[thing] = stamp
        return True

    def is_counted(self, lesson: int) -> bool:
        room = self.state.rooms[lesson, 0]
        return not self.by_room or (room >= 0 and self.listed[room] != 0)

    def recount(self) -> None:
        self.stamp += 1
        for window in range(self.counts.shape[0]):
            self.counts[window] = 0
        for at in range(self.lessons.shape[0]):
            lesson = self.lessons[at]
            if self.state.start[lesson] < 0 or not self.is_counted(lesson):
                continue
            self.meeting += 1
            for slot in range(self.state.start[lesson], self.state.start[lesson] + self.state.length[lesson]):
                if self.windows.of_slot[slot] >= 0:
                    self.note(lesson, self.windows.of_slot[slot], slot)

    def excess(self) -> int:
        self.recount()
        excess = 0
        for window in range(self.counts.shape[0]):
            excess += max(0, self.counts[window] - self.most)
        return excess

    def around(self, lesson: int) -> int:
        return self.excess() if self.is_counted(lesson) else 0

    def crowded(self, other: int, anywhere: bool) -> int:
        """A slot that a placed lesson takes in a window that was over the limit at the last count, or -1."""
        for slot in range(self.state.start[other], self.state.start[other] + self.state.length[other]):
            window = self.windows.of_slot[slot]
            if window >= 0 and (anywhere or self.counts[window] > self.most) and self.is_counted(other):
                return slot
        return -1

    def bundle(self, lesson: int, other: int) -> int:
        return self.crowded(other, False)

    def reads_only_starts(self) -> bool:
        return not self.by_room


class SlotsInRoomsMonitor(CountMonitor):
    """A monitor of the most slots that are taken in each window. Its items are the slots."""

    def note(self, lesson: int, window: int, slot: int) -> None:
        self.counts[window] += self.is_new(slot, self.stamp)


class WindowsInRoomsMonitor(CountMonitor):
    """A monitor of the most windows that hold a lesson. Its items are the windows."""

    def note(self, lesson: int, window: int, slot: int) -> None:
        self.counts[0] += self.is_new(window, self.stamp)

    def bundle(self, lesson: int, other: int) -> int:
        slot = self.crowded(other, True)
        return self.windows.of_slot[slot] if slot >= 0 else -1


class MostLessonsMonitor(CountMonitor):
    """A monitor of the most meetings in each window. It has an item for each window."""

    def note(self, lesson: int, window: int, slot: int) -> None:
        self.counts[window] += self.is_new(window, self.meeting)

    def bundle(self, lesson: int, other: int) -> int:
        return other if self.crowded(other, False) >= 0 else -1


class LeastLessonsMonitor(MostLessonsMonitor):
    """A monitor of the least meetings in each window, as far as the unplaced lessons cannot make them up."""

    def __init__(self, windows: WindowTable, least: int, may_be_empty: bool, by_starts: bool) -> None:
        super().__init__(windows, np.zeros(0, np.int32), 0, windows.count)
        self.least, self.may_be_empty, self.by_starts = least, may_be_empty, by_starts
        self.bundled = False

    def note(self, lesson: int, window: int, slot: int) -> None:
        if not self.by_starts or slot == self.state.start[lesson]:
            self.counts[window] += self.is_new(window, self.meeting)

    def excess(self) -> int:
        self.recount()
        short = 0
        for window in range(self.windows.count):
            if self.counts[window] or not self.may_be_empty:
                short += max(0, self.least - self.counts[window])
        return max(0, short - self.state.waiting[self.track])

    def bundle(self, lesson: int, other: int) -> int:
        return other


class TagsMonitor(CountMonitor):
    """A monitor of the most different tags in each window.

    `tags` gives each lesson's, numbered below `width`.
    """

    def __init__(self, windows: WindowTable, listed: Ints, most: int, tags: Rows, width: int) -> None:
        super().__init__(windows, listed, most, windows.count * width)
        self.tags, self.width = tags, width

    def note(self, lesson: int, window: int, slot: int) -> None:
        for at in range(self.tags.at[lesson], self.tags.at[lesson + 1]):
            self.counts[window] += self.is_new(window * self.width + self.tags.items[at], self.stamp)

    def bundle(self, lesson: int, other: int) -> int:
        """The first tag of `other` that the lesson lacks."""
        if self.crowded(other, False) < 0:
            return -1
        for at in range(self.tags.at[other], self.tags.at[other + 1]):
            own = self.tags.at[lesson]
            while own < self.tags.at[lesson + 1] and self.tags.items[own] != self.tags.items[at]:
                own += 1
            if own == self.tags.at[lesson + 1]:
                return self.tags.items[at] % self.state.lessons
        return -1


class FirstOrLastMonitor(Monitor):
    """A monitor of whether the first listed lesson has nothing before it in its window, or none after."""

    def __init__(self, windows: WindowTable) -> None:
        self.windows = windows
        self.bundled = self.by_lesson = True

    def _window(self, lesson: int) -> int:
        return self.windows.of_slot[self.state.start[lesson]] if self.state.start[lesson] >= 0 else -1

    def excess(self) -> int:
        own = self.lessons[0]
        window = self._window(own)
        if window < 0:
            return 0
        others = self.state.busy[self.track, self.windows.day[window]] & self.windows.mask[window]
        others &= ~self.state.covers[own]
        before = popcount(others & block(0, self.state.first[own] + 1))
        return min(before, popcount(others) - before)

    def bundle(self, lesson: int, other: int) -> int:
        own = self.lessons[0]
        if self._window(other) != self._window(own):
            return -1
        return 0 if other == own else 1 if self.state.first[other] < self.state.first[own] else 2


class DoublesMonitor(Monitor):
    """A monitor of how many of a course's lessons are doubles."""

    def __init__(self, least: int, most: int, periods: int) -> None:
        self.least, self.most, self.periods = least, most, periods

    def excess(self) -> int:
        singles = doubles = 0
        for at in range(self.lessons.shape[0]):
            if self.state.start[self.lessons[at]] >= 0:
                singles += self.state.length[self.lessons[at]] == 1
                doubles += self.state.length[self.lessons[at]] == 2
        return max(0, doubles - self.most) + max(0, self.least - (self.periods - singles) // 2)
