"""What a search is asked, what it reports on the way and what it returns."""

from collections.abc import Callable
from dataclasses import dataclass

from solver.model import Plan, Problem, School, Timetable
from solver.search.core.snapshot import Snapshot
from solver.words import N_

WORKERS_LOST = N_("Part of the search broke off, perhaps for lack of memory. The best result was kept.")


@dataclass(frozen=True, kw_only=True)
class Request:
    """What Fill or Improve is asked to do."""

    seconds: float | None = 60.0
    """When to stop at the latest."""
    steps: int | None = None
    """A limit on each worker's steps. With one worker and no `seconds`, a seed always gives one result."""
    first: bool = False
    """Stop at the first complete timetable, and do not go on to improve it."""
    seed: int = 0
    workers: int | None = None
    """How many processes search side by side. `None` is one for each core, and 0 searches in this one."""
    only: frozenset[int] | None = None
    """The lessons to place or to improve, where not all. Other lessons in the tray stay there."""
    method: str = "ejection"
    """A key of `solver.search.fill.METHODS`."""
    polish: float | None = None
    """For how many seconds at most a fill improves its timetable once that is complete."""
    most_moves: int | None = None
    """For Improve: how many lessons may end with another start or other rooms than they had."""
    keep: int = 1
    """For Improve: how many different good timetables to look for."""
    choose_doubles: bool = False
    """Whether to join and split lessons where a rule allows it. Take the result with `Outcome.applied`.

    Improve never does so with `most_moves`, or to keep several.
    """
    ask_peers: Callable[[], Snapshot | None] | None = None
    """Set within a worker, never by a caller. It gives the best timetable that any worker has reported."""


@dataclass(frozen=True, slots=True)
class Progress:
    """The figures of the best timetable that Fill, Improve or a repair has so far."""

    placed: int
    lessons: int
    cost: float | None
    """The cost of its broken wishes, once it is complete. A repair gives none."""
    seconds: float
    minor_cost: float | None = None
    """The cost of the aims that come after the wishes, once those are being pursued."""
    moved: int = 0
    """For a repair: how many lessons have another start."""

    @property
    def waiting(self) -> int:
        """How many lessons have no place yet."""
        return self.lessons - self.placed


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """The result of Fill, Improve or a repair."""

    timetable: Timetable
    complete: bool
    """Whether every lesson asked for has its start and its rooms. A repair must also break no must."""
    problems: tuple[Problem, ...]
    """The plain check of the result, with a reason for each lesson that was left in the tray."""
    suspects: tuple[int, ...] = ()
    """Where it is unfinished, the lessons that the search found hardest to place, the hardest first."""
    others: tuple[Timetable, ...] = ()
    """Where `Request.keep` asks for more than one, the next best that differ enough, the better first."""
    workers_lost: int = 0
    """How many searching processes broke off. The result is what the rest had found."""
    moved: tuple[int, ...] = ()
    """For a repair: the lessons that now start at another time."""
    least: bool = False
    """Whether it is certain that no repair moves fewer. False says only that this was not shown."""
    pins_in_the_way: tuple[int, ...] = ()
    with_pins_moved: Timetable | None = None
    """Where pins are in the way: a complete repair that moves those and no other pins, if one was found."""
    school: School | None = None
    """The school that the timetables belong to, where the search made choices that its records hold."""

    def applied(self, plan: Plan) -> Plan:
        """The result, given the plan that was searched."""
        return Plan(self.school or plan.school, self.timetable)
