"""What every monitor provides. A monitor evaluates one case of a rule on the engine's state."""

import cython

from solver.engine.packed import Ints
from solver.engine.state import State
from solver.rules.growth import Growth

GROWTHS = {Growth.STEADY: 0, Growth.SQUARE: 1, Growth.ONCE: 2}
"""The values of `Monitor.growth`."""


class Monitor:
    """The incremental evaluation of one primitive or one aim, for one case.

    A subclass's constructor takes the primitive's values. The factory then sets the attributes below.
    """

    state: State
    lessons: Ints
    track: int
    """The track that counts exactly `lessons`, or -1 where the monitor needs none."""
    binding: int
    """The case's position in `solver.rules.check.bindings`."""
    must: bool
    minor: bool
    """Whether it is of a minor aim. `binding` is then a position in `solver.rules.check.minor_bindings`."""
    weight: float
    """For a wish, the cost of one unit of excess."""
    growth: int
    """For a wish, how its cost grows with the excess: see `GROWTHS`."""
    tolerated: int
    """The excess that a search cannot help, because the pins alone cause it."""
    objections: int
    """How often a search found this must in its way."""
    by_room: bool
    """Whether the choice of rooms matters."""
    bundled: bool
    """Whether the excess falls only when a whole bundle of lessons is taken off."""
    by_lesson: bool
    """For a monitor with a track: whether it matters which lesson takes some periods."""

    def excess(self) -> int:
        """The sum of the amounts that the rule's plain evaluation reports for the case."""
        return 0

    def grown(self, excess: int) -> float:
        """How many times its weight a wish costs at this excess."""
        if self.growth == 0:
            return excess
        return 1.0 * excess * excess if self.growth == 1 else min(excess, 1)

    def cost(self) -> float:
        excess = self.excess()
        return self.weight * (self.grown(excess) if self.growth else excess)

    def around(self, lesson: int) -> int:
        """The part of the excess that a placed lesson can have a hand in."""
        return self.excess()

    def busy_days(self) -> int:
        """If it reads only the track's busy masks, the days that it reads, as bits modulo 64. Else 0."""
        return 0

    def reads_only_starts(self) -> bool:
        """Whether a move matters only through the lessons' starts."""
        return self.track < 0 and not self.by_room

    def remoteness(self, excess: int) -> float:
        """About how many faults' worth of moves it takes to end an excess that no one move lowers."""
        return 0.0

    def tolerate(self) -> None:
        """Take the present excess as what cannot be helped."""
        self.tolerated = self.excess()

    def without(self, lesson: int, other: int) -> int:
        """`around(lesson)` as it would be with the placed lesson `other` taken off."""
        start = self.state.start[other]
        if self.track >= 0:
            self.state.leave(other, self.track)
        self.state.start[other] = -1
        excess = self.around(lesson)
        self.state.start[other] = start
        if self.track >= 0:
            self.state.enter(other, self.track)
        return excess

    def rest(self, lesson: int) -> int:
        """The part of `around(lesson)` that would be left with the lesson itself taken off."""
        return self.without(lesson, lesson)

    def bundle(self, lesson: int, other: int) -> int:
        """A number shared by the lessons that must go together with `other` to make way for `lesson`.

        It is -1 where taking `other` off is of no use, and always less than the number of lessons, of
        slots, or of days times rooms.
        """
        return other


class PairMonitor(Monitor):
    """A monitor whose excess is a sum over pairs of placed lessons."""

    def between(self, lesson: int, day: int, first: int, other: int) -> int:
        """The excess of the pair if `lesson` started there. `other` is placed."""
        return 0

    def rest(self, lesson: int) -> int:
        return 0

    def reach(self, lesson: int) -> int:
        """How many of `lessons`, from the first on, can be at odds with this one."""
        return self.lessons.shape[0]

    def tolerate(self) -> None:
        """`around` leaves out the pairs that a lesson is no part of, so nothing need be tolerated."""

    def around(self, lesson: int) -> int:
        day, first = self.state.day[lesson], self.state.first[lesson]
        excess = 0
        for at in range(self.reach(lesson)):
            other = self.lessons[at]
            if other != lesson and self.state.start[other] >= 0:
                excess += self.between(lesson, day, first, other)
        return excess

    def excess(self) -> int:
        excess = 0
        for at in range(1, self.lessons.shape[0]):
            lesson = self.lessons[at]
            if self.state.start[lesson] >= 0:
                day, first = self.state.day[lesson], self.state.first[lesson]
                for before in range(min(at, self.reach(lesson))):
                    if self.state.start[self.lessons[before]] >= 0:
                        excess += self.between(lesson, day, first, self.lessons[before])
        return excess


class SumMonitor(Monitor):
    """A monitor of all the primitives of one case, for a wish whose cost grows with their sum."""

    def __init__(self, parts: list[Monitor]) -> None:
        self.parts, first = parts, parts[0]
        self.lessons, self.binding, self.track = first.lessons, first.binding, -1
        self.weight, self.growth = first.weight, first.growth
        self.by_room = any([part.by_room for part in parts])  # noqa: C419

    def excess(self) -> int:
        excess = 0
        for part in self.parts:
            excess += cython.cast(Monitor, part).excess()
        return excess

    def around(self, lesson: int) -> int:
        excess = 0
        for part in self.parts:
            excess += cython.cast(Monitor, part).around(lesson)
        return excess

    def without(self, lesson: int, other: int) -> int:
        excess = 0
        for part in self.parts:
            excess += cython.cast(Monitor, part).without(lesson, other)
        return excess
