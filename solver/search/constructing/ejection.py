"""Runs the `Builder` in turns, which change its regime and give up more and more of what is only wished."""

from collections.abc import Callable

import numpy as np

from solver.budget import Budget
from solver.model import Plan, Timetable
from solver.search.constructing.builder import Builder
from solver.search.constructing.regimes import REGIMES, RESPLITTINGS, RegimeSelector
from solver.search.core.spare_lessons import open_pools
from solver.search.core.task import Task

SWEEPS_A_TURN = 40
"""A sweep is as many steps as there are units."""
TURNS_KEEPING_PLACES = 3
"""After so many turns, placed lessons are as easy to move as any, and may lose a room that was given by hand.

Both are undone afterwards where they can be.
"""
STEER, STEER_FADE, LEAST_STEER = 0.2, 0.75, 0.005
"""Wishes steer the building at first, less with each turn that fails, and at last not at all."""


class Ejection:
    """The turns of a task's `builder`. `report` is called with it after each slice of work."""

    def __init__(
        self, task: Task, seed: int, budget: Budget, report: Callable[[Builder], None] | None = None
    ) -> None:
        self.task, self.budget, self._report = task, budget, report
        self.builder, self._selector = task.builder(), RegimeSelector(seed)
        self.turns = self.earlier_steps = 0
        self.builder.steer = STEER
        self.builder.follow(REGIMES[0], task.floor(REGIMES[0]))
        # One sweep is taken however short the time, so that there is always something to show.
        self.builder.run(self.builder.waiting)

    @property
    def steps(self) -> int:
        return self.earlier_steps + self.builder.steps

    def take_turn(self) -> None:
        if self.turns:
            self._loosen()
        self._run(SWEEPS_A_TURN * (1 + self.turns // len(REGIMES)))
        self.turns += 1

    def _loosen(self) -> None:
        """After a turn that has failed, care less for wishes, for the given doubles and for old places."""
        builder = self.builder
        builder.steer = builder.steer * STEER_FADE if builder.steer > LEAST_STEER else 0.0
        if open_pools(self.task.plan.school):
            builder.resplit(RESPLITTINGS[(self.turns - 1) % len(RESPLITTINGS)])
        if self.turns == TURNS_KEEPING_PLACES:
            builder.forget_old_options()
            self.task.require_given_rooms(False)
        waiting = set(builder.queue[: builder.waiting])
        for units in self.task.loose_sets():
            # One by one, such lessons could never move to another day or period together.
            for unit in units if waiting.intersection(units) else ():
                builder.send_back(unit)

    def go_on_from(self, timetable: Timetable) -> None:
        """Take the part of a timetable that breaks no must, if that is fuller than the best so far."""
        task, old = self.task, self.builder
        lessons = {task.packed.lesson_ids[lesson] for unit in task.units for lesson in unit.members}
        trial = Task(Plan(task.plan.school, timetable), lessons, 0)
        left = {task.ejector.unit_of[trial.units[unit].members[0]] for unit in trial.off}
        if trial.unplaceable or sum(map(task.worth, left)) >= old.fewest:
            return
        task.load(trial.timetable(trial.state.start, trial.state.rooms))
        task.off = sorted(left)
        self.earlier_steps += old.steps
        self.builder = task.builder()
        self.builder.forget_old_options()
        np.asarray(self.builder.conflicts)[:] = old.conflicts

    def _run(self, sweeps: int) -> None:
        builder, regime = self.builder, self._selector.choose()
        builder.follow(regime, self.task.floor(regime))
        for _half in range(2):
            # The first half is for settling into the regime, so only the second counts towards its record.
            builder.forget_lately()
            for steps in self.budget.slices(sweeps * max(50, len(self.task.units)) // 2):
                builder.run(steps)
                if self._report:
                    self._report(builder)
                if not builder.waiting:
                    return
        self._selector.record(regime, builder.fewest_lately)

    def settle(self) -> None:
        """Bring the task's state to the fullest timetable that was found."""
        self.task.restore(self.builder.best_start, self.builder.best_rooms)
        self.task.assign_optional_rooms()
