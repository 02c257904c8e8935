"""What the published methods work on: a task whose units are placed where they fit, and the best so far."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import takewhile
from time import monotonic
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.budget import Budget
from solver.engine.packed import Floats, Ints, ints
from solver.model import Plan, Problem
from solver.search.core.found import Found, ProgressReporter, Show
from solver.search.core.quick_proof import quick_proof
from solver.search.core.task import Task
from solver.search.job import Request
from solver.search.methods.fitter import Fitter

Flags = NDArray[np.bool]

PATIENCE = 5000
"""A method that makes many timetables ends after so many without gain, or as many as led to the best."""
PATIENCE_WHEN_IMPOSSIBLE = 100


class ConstructionRank(NamedTuple):
    """The quality of a timetable, for comparing. The least is the best."""

    left: int
    """The lessons that were asked for and lack a start or a room."""
    cost: float
    minor_cost: float


class Construction:
    """The timetable that a method builds. Placed lessons that break no must stay. A step places one unit."""

    def __init__(self, plan: Plan, request: Request, budget: Budget, show: Show | None = None) -> None:
        self.plan, self.request, self.budget, self._reporter = plan, request, budget, ProgressReporter(show)
        self.task = task = Task(plan, request.only, request.seed, minor=True)
        self.state, self.packed, self.fitter = task.state, task.packed, Fitter(task.ejector)
        self.rng = np.random.default_rng(request.seed)
        self.roomless_pins = [unit for unit in task.off if task.units[unit].anchored]
        """The pinned lessons that came without the rooms that they need."""
        has_rooms = [self.fitter.place(unit, 0) for unit in reversed(self.roomless_pins)]
        self.state.commit()
        self.units = sorted(set(task.off).difference(self.roomless_pins))
        """Those to place, in the order of the school's lessons."""
        self.lessons = ints(lesson for unit in self.units for lesson in self.members(unit))
        self._heads = ints(self.members(unit)[0] for unit in self.units)
        self._given_up = has_rooms.count(False) + sum(len(unit.members) for unit in task.unplaceable)
        self._cells: dict[int, list[Ints]] = {}
        self.best: ConstructionRank | None = None
        self._best_start, self._best_rooms = np.array(self.state.start), np.array(self.state.rooms)
        self._made = self._best_at = 0

    def members(self, unit: int) -> tuple[int, ...]:
        return self.task.units[unit].members

    def length(self, unit: int) -> int:
        """A unit's length in periods, all of its lessons together."""
        return sum(self.state.length[lesson] for lesson in self.members(unit))

    def tracks(self, unit: int) -> list[int]:
        """A unit's teachers, equipment and cohorts."""
        resources = self.packed.lesson_resources
        return sorted({track for lesson in self.members(unit) for track in resources[lesson]})

    def cells(self, unit: int) -> list[Ints]:
        """For each of a unit's lessons, the slots that it takes: a row for each option."""
        members, starts, likeness, _anchored = self.task.units[unit]
        if likeness not in self._cells:
            columns = ints(starts).reshape(-1, len(members)).T
            self._cells[likeness] = [
                column[:, None] + np.arange(self.state.length[lesson], dtype=np.int32)
                for lesson, column in zip(members, columns, strict=True)
            ]
        return self._cells[likeness]

    def fitting(self, unit: int) -> Ints:
        """The options where a unit that is off fits."""
        possible = np.ones(self.task.ejector.options[unit], np.int32)
        self.fitter.sift(unit, possible)
        return np.flatnonzero(possible).astype(np.int32)

    def place_earliest(self, unit: int) -> bool:
        return self.fitter.place_first(unit, np.arange(self.task.ejector.options[unit], dtype=np.int32)) >= 0

    def place_cheapest(self, unit: int, prices: Floats) -> bool:
        """Place a unit at the cheapest option that fits. The seed breaks ties."""
        order = np.lexsort((self.rng.random(len(prices)), prices.round(9)))
        return self.fitter.place_first(unit, order.astype(np.int32)) >= 0

    def clear(self) -> None:
        """Take off all that the method has placed."""
        self.state.roll_back(0)

    def afford(self, steps: int = 1) -> int:
        """Take this many steps, or those that are left. It is 0 once the search is over."""
        self._reporter.report(monotonic(), self.found)  # Report the time even without a gain.
        return self.budget.take(steps)

    def affordable(self, units: Iterable[int]) -> Iterator[int]:
        """These units, at a step each, until the search is over."""
        return takewhile(lambda _unit: self.afford(), units)

    def off(self) -> Flags:
        """For each of `units`, whether it is in the tray."""
        return np.asarray(self.state.start)[self._heads] < 0

    def left(self) -> int:
        return self._given_up + int(np.count_nonzero(np.asarray(self.state.start)[self.lessons] < 0))

    def judge(self) -> ConstructionRank:
        """Finish the timetable as it stands with the rooms that are only wished for. The best is kept."""
        self.fitter.move_each(self.lessons, np.full(len(self.lessons), -1, np.int32))
        evaluator = self.task.evaluator
        rank = ConstructionRank(self.left(), round(evaluator.cost(), 9), round(evaluator.minor_cost(), 9))
        self._made += 1
        if self.best is None or rank < self.best:
            self.best, self._best_at = rank, self._made
            self._best_start, self._best_rooms = np.array(self.state.start), np.array(self.state.rooms)
            if not rank.left:
                self.budget = self.budget.within(self.request.polish)
        return rank

    def wants_more(self) -> bool:
        """Whether it is worth making another timetable."""
        if self.best is None:
            return True
        if self.budget.over() or not self.units:
            return False
        if not self.best.left and (self.request.first or not any(self.best)):
            return False
        impossible = self.best.left and self.request.only is None and self.proof
        patience = PATIENCE_WHEN_IMPOSSIBLE if impossible else max(PATIENCE, self._best_at)
        return self._made - self._best_at < patience

    @cached_property
    def proof(self) -> tuple[Problem, ...]:
        return quick_proof(self.plan, self.budget)

    def found(self) -> Found:
        """The best timetable that was judged, or else the one in the making."""
        if self.best is None:
            return Found(self.task.timetable(self.state.start, self.state.rooms), self.left(), 0.0)
        timetable = self.task.timetable(self._best_start, self._best_rooms)
        left, cost, minor_cost = self.best
        return Found(timetable, left, cost, minor_cost=None if left else minor_cost)
