"""What a search reports to its caller, which makes the public `Progress` and `Outcome` from it."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from time import monotonic

from solver.model import Plan, Problem, School, Timetable
from solver.search.core.snapshot import Snapshot

REPORT_SECONDS = 0.25


@dataclass(frozen=True)
class Found:
    """The best timetable of a search so far."""

    timetable: Timetable
    missing: int
    """How many lessons that were asked for are not placed. One that lost its place weighs more."""
    cost: float
    proof: tuple[Problem, ...] = ()
    """Why the week cannot be completed, where that was shown."""
    stuck: Problem | None = None
    """Where the search got stuck, if it ended with lessons left."""
    suspects: tuple[int, ...] = ()
    """Once the search has stalled with no proof, the lessons that were hardest to place, hardest first."""
    last: bool = False
    """Whether the search has ended."""
    minor_cost: float | None = None
    """The cost of the minor aims, once they are pursued."""
    workers_lost: int = 0
    school: School | None = None
    """The school that the timetable belongs to, where the search has changed its records."""
    snapshot: Snapshot | None = None
    """The timetable as another worker's annealing can take it over."""

    def applied(self, plan: Plan) -> Plan:
        """The result, given the plan that was searched."""
        return Plan(self.school or plan.school, self.timetable)

    @property
    def rank(self) -> tuple[int, float, float]:
        return self.missing, round(self.cost, 6), inf if self.minor_cost is None else self.minor_cost


Show = Callable[[Found], None]


class ProgressReporter:
    """A throttle on `show`: a few reports a second, and fewer where a report takes long to make."""

    def __init__(self, show: Show | None) -> None:
        self._show, self._next = show, monotonic() + REPORT_SECONDS
        self._told: object = None

    def report_now(self, found: Found) -> None:
        if self._show:
            self._show(found)

    def report(self, news: object, make: Callable[[], Found]) -> None:
        """`news` is any value that changes when there is something new to tell."""
        began = monotonic()
        if self._show and began >= self._next and news != self._told:
            self._show(make())
            self._told = news
            self._next = monotonic() + max(REPORT_SECONDS, 20 * (monotonic() - began))
