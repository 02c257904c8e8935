"""The monitors of the aims. They count as the lessons stand, with no allowance for those in the tray."""

import cython
import numpy as np

from solver.engine.monitor import Monitor
from solver.engine.packed import Ints, Masks

if not cython.compiled:
    from solver.engine.bits import block, highest, lowest, popcount


class GapsMonitor(Monitor):
    """A monitor of all gaps of one track."""

    def __init__(self, open_periods: Masks) -> None:
        self.open = open_periods

    def excess(self) -> int:
        gaps = 0
        for day in range(self.state.days):
            busy = self.state.busy[self.track, day]
            if busy:
                # `busy ^ (busy - 1)` is the periods up to the first lesson.
                gaps += popcount(self.open[day] & block(0, highest(busy) + 1) & ~(busy | (busy ^ (busy - 1))))
        return gaps

    def busy_days(self) -> int:
        return block(0, 64)


class ClockGapsMonitor(GapsMonitor):
    """A monitor of gaps where periods overlap. `meets` gives, by day and period, the periods that meet it."""

    def __init__(self, open_periods: Masks, meets: Masks) -> None:
        self.open, self.meets = open_periods, meets

    def excess(self) -> int:
        gaps = 0
        for day in range(self.state.days):
            busy = self.state.busy[self.track, day]
            idle = self.open[day] & block(lowest(busy), highest(busy) + 1 - lowest(busy)) if busy else 0
            while busy:
                idle &= ~self.meets[day, lowest(busy)]
                busy &= busy - 1
            gaps += popcount(idle)
        return gaps


class DailySumMonitor(Monitor):
    """A monitor whose excess is a sum over the days of one track."""

    def on(self, day: int) -> int:
        return 0

    def excess(self) -> int:
        excess = 0
        for day in range(self.state.days):
            excess += self.on(day)
        return excess

    def around(self, lesson: int) -> int:
        return self.on(self.state.day[lesson])


class RoomChangesMonitor(DailySumMonitor):
    """A monitor of the changes of main room between a track's consecutive lessons."""

    def __init__(self) -> None:
        self.by_room = True

    def on(self, day: int) -> int:
        followed = self.state.busy[self.track, day] & self.state.busy[self.track, day] >> 1
        changes = 0
        while followed:
            slot = day * self.state.periods + lowest(followed)
            followed &= followed - 1
            if self.state.count[self.track, slot] + self.state.count[self.track, slot + 1] == 2:
                here = self.state.rooms[self.state.owner[self.track, slot], 0]
                there = self.state.rooms[self.state.owner[self.track, slot + 1], 0]
                if here != there and here >= 0 and there >= 0:
                    changes += 1
        return changes


class SubjectOrderMonitor(DailySumMonitor):
    """A monitor of the points for subjects that follow each other.

    `subject` gives each lesson's row and column in `points`. Those of the day's edge are 0.
    """

    def __init__(self, subject: Ints, points: Ints) -> None:
        self.subject, self.points = subject, points

    def on(self, day: int) -> int:
        periods = self.state.busy[self.track, day]
        last = last_slot = -1
        points = 0
        while periods:
            slot = day * self.state.periods + lowest(periods)
            periods &= periods - 1
            if self.state.count[self.track, slot] == 1:
                lesson = self.state.owner[self.track, slot]
                if last < 0:
                    points += self.points[0, self.subject[lesson]]
                elif lesson != last and slot == last_slot + 1:
                    points += self.points[self.subject[last], self.subject[lesson]]
                last, last_slot = lesson, slot
        return points if last < 0 else points + self.points[self.subject[last], 0]


class EvenPeriodsMonitor(Monitor):
    """A monitor of the loads of some `days`.

    `least` is the least sum of squares for each number of periods.
    """

    def __init__(self, least: Ints, days: Ints) -> None:
        self.least, self.days = least, days

    def excess(self) -> int:
        squares = placed = 0
        for at in range(self.days.shape[0]):
            load = popcount(self.state.busy[self.track, self.days[at]])
            squares += load * load
            placed += load
        return max(0, squares - self.least[placed])

    def busy_days(self) -> int:
        return block(0, 64)


class EvenLessonsMonitor(Monitor):
    """A monitor of how evenly some lessons lie over the days.

    `least` is the least sum of squares for each number of lessons placed.
    """

    def __init__(self, least: Ints, days: int) -> None:
        self.least, self.loads = least, np.zeros(days, np.int32)

    def excess(self) -> int:
        squares = placed = 0
        for at in range(self.lessons.shape[0]):
            if self.state.start[self.lessons[at]] >= 0:
                day = self.state.day[self.lessons[at]]
                squares += 2 * self.loads[day] + 1
                self.loads[day] += 1
                placed += 1
        for at in range(self.lessons.shape[0]):
            self.loads[self.state.day[self.lessons[at]]] = 0
        return max(0, squares - self.least[placed])


class RoomDaysMonitor(Monitor):
    """A monitor of the days on which rooms are used, summed over all rooms."""

    def __init__(self) -> None:
        self.by_room = True

    def excess(self) -> int:
        return self.state.room_days

    def around(self, lesson: int) -> int:
        """The rooms that the lesson has to itself, counted on each of its days."""
        alone = 0
        for position in range(self.state.most_rooms if self.state.start[lesson] >= 0 else 0):
            room = self.state.rooms[lesson, position]
            if room >= 0:
                alone += self.state.days_with(lesson, room, self.state.covers[lesson])
        return alone


class RoomRanksMonitor(Monitor):
    """A monitor of how far down their lists one lesson's rooms are.

    `ranks` gives, for each position of its rooms, every room's place in the list.
    """

    def __init__(self, ranks: Ints, meetings: int) -> None:
        self.ranks, self.meetings = ranks, meetings
        self.by_room = True

    def excess(self) -> int:
        lesson = self.lessons[0]
        places = 0
        for position in range(self.ranks.shape[0] if self.state.start[lesson] >= 0 else 0):
            if self.state.rooms[lesson, position] >= 0:
                places += self.ranks[position, self.state.rooms[lesson, position]]
        return places * self.meetings
