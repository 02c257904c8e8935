"""Runs the `Builder` in turns, under changing regimes, until the timetable is complete or the time is up."""

from itertools import count

from solver.budget import Budget
from solver.engine.packed import Ints
from solver.model import Plan, Problem, Timetable
from solver.search.constructing.builder import Builder
from solver.search.constructing.regimes import REGIMES, RESPLITTINGS, RegimeSelector
from solver.search.constructing.stuck import hardest_lessons
from solver.search.core.found import Found, ProgressReporter, Show
from solver.search.core.spare_lessons import open_pools
from solver.search.core.task import Task
from solver.search.job import Request
from solver.search.running.proof_monitor import quick_proof

SWEEPS_A_TURN = 40
"""A sweep is as many steps as there are units."""
TURNS_WHEN_IMPOSSIBLE = 6
TURNS_KEEPING_PLACES = 2
"""After this turn, placed lessons are as easy to move as any, and may lose a room that was given by hand.

Both are undone afterwards where they can be.
"""
STEER, STEER_FADE, LEAST_STEER = 0.2, 0.75, 0.005
"""Wishes steer the building at first, less with each turn that fails, and at last not at all."""


class Completion:
    """The building of one timetable. `report` hears of better ones, a few times a second at most.

    Where the plan has spare lessons, `fitted` is the one without them.
    """

    def __init__(
        self, plan: Plan, request: Request, budget: Budget, report: Show | None, fitted: Plan | None = None
    ) -> None:
        self._fitted = fitted or (None if open_pools(plan.school) else plan)
        self.plan, self.request, self.budget, self._reporter = plan, request, budget, ProgressReporter(report)
        self.task = Task(plan, request.only, request.seed)
        self.proof: tuple[Problem, ...] = ()
        self._suspects: tuple[int, ...] = ()
        self._steps = 0

    def build(self) -> Builder:
        """Bring the task's state to the fullest timetable that is found."""
        builder = self._build()
        self._steps = builder.steps
        self.task.restore(builder.best_start, builder.best_rooms)
        self.task.assign_optional_rooms()
        return builder

    def _build(self) -> Builder:
        builder, selector = self.task.builder(), RegimeSelector(self.request.seed)
        builder.steer = STEER
        builder.follow(REGIMES[0], self.task.floor(REGIMES[0]))
        # One sweep is taken however short the time, so that there is always something to show.
        builder.run(builder.waiting)
        turns = None
        for turn in count():
            self._take_turn(builder, selector, SWEEPS_A_TURN * (1 + turn // len(REGIMES)))
            if turn == 0 and (builder.waiting or self.task.unplaceable) and not self.budget.over():
                self._reduce()
                if self.proof and self.request.only is None:
                    turns = TURNS_WHEN_IMPOSSIBLE
            stalled = (builder.waiting or self.task.unplaceable) and not self.proof
            self._suspects = hardest_lessons(self.task, builder) if stalled else ()
            if not builder.waiting or self.budget.over() or turn == turns:
                break
            builder.steer = builder.steer * STEER_FADE if builder.steer > LEAST_STEER else 0.0
            if open_pools(self.plan.school):  # The given split has had the first turn to itself.
                builder.resplit(RESPLITTINGS[turn % len(RESPLITTINGS)])
            if turn == TURNS_KEEPING_PLACES:
                builder.forget_old_options()
                self.task.require_given_rooms(False)
            waiting = set(builder.queue[: builder.waiting])
            for units in self.task.loose_sets():
                # One by one, such lessons could never move to another day or period together.
                for unit in units if waiting.intersection(units) else ():
                    builder.send_back(unit)
        return builder

    def _take_turn(self, builder: Builder, selector: RegimeSelector, sweeps: int) -> None:
        regime = selector.choose()
        builder.follow(regime, self.task.floor(regime))
        for _half in range(2):
            # The first half is for settling into the regime, so only the second counts towards its record.
            builder.forget_lately()
            for steps in self.budget.slices(sweeps * max(50, len(self.task.units)) // 2):
                builder.run(steps)
                if missing := builder.fewest + self.task.unplaceable_worth:
                    self._report(builder.best_start, builder.best_rooms, missing, 0.0)
                if not builder.waiting:
                    return
        selector.record(regime, builder.fewest_lately)

    def _reduce(self) -> None:
        """Look for a proof of impossibility, and failing that drop the options that reduction rules out.

        Most schools are done before this would pay, so it waits until the first turn has failed.
        """
        from solver.availability.live import Availability

        self.proof = quick_proof(self._fitted, self.budget) if self._fitted else ()
        # Reduction takes it that every lesson is to be placed.
        if not (self.proof or open_pools(self.plan.school)) and not self.budget.over():
            pinned = Plan(self.plan.school, Timetable(self.plan.pins()))
            self.task.narrow(Availability(pinned).start_masks())
            self.task.ejector.learn_neighbours()

    def _report(self, starts: Ints, rooms: Ints, missing: int, cost: float) -> None:
        self._reporter.report(
            (missing, cost, self._suspects), lambda: self._found(starts, rooms, missing, cost)
        )

    def _found(self, starts: Ints, rooms: Ints, missing: int, cost: float) -> Found:
        timetable = self.task.timetable(starts, rooms)
        return Found(timetable, missing, cost, self.proof, suspects=self._suspects if missing else ())
