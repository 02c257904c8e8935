"""What a search is asked, what it reports on the way and what it returns."""

from dataclasses import dataclass

from solver.model import Problem, Timetable
from solver.words import N_

WORKERS_LOST = N_("Part of the search broke off, perhaps for lack of memory. The best result was kept.")


@dataclass(frozen=True, kw_only=True)
class Request:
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


@dataclass(frozen=True, slots=True)
class Progress:
    """The best timetable so far."""

    placed: int
    lessons: int
    cost: float | None
    """The cost of its broken wishes, once it is complete."""
    seconds: float
    minor_cost: float | None = None
    """The cost of the aims that come after the wishes, once those are being pursued."""


@dataclass(frozen=True, kw_only=True)
class Outcome:
    timetable: Timetable
    complete: bool
    """Whether every lesson asked for has its start and its rooms."""
    problems: tuple[Problem, ...]
    """The plain check of the result, with a reason for each lesson that was left in the tray."""
    suspects: tuple[int, ...] = ()
    """Where it is unfinished, the lessons that the search fought most, the hardest first."""
    others: tuple[Timetable, ...] = ()
    """Where `Request.keep` asks for more than one, the next best that differ enough, the better first."""
    workers_lost: int = 0
    """How many searching processes ended without a last word. The result is what the rest had found."""
