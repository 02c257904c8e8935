"""Completes a timetable: by ejection, and once that has stalled by softening too, in turns."""

from time import monotonic

from solver.budget import Budget
from solver.engine.packed import Ints
from solver.model import Plan, Problem, Timetable
from solver.search.constructing.builder import Builder
from solver.search.constructing.ejection import TURNS_KEEPING_PLACES, Ejection
from solver.search.constructing.softening import Softening, musts_to_soften, softened
from solver.search.constructing.stuck import hardest_lessons
from solver.search.core.found import Found, ProgressReporter, Show
from solver.search.core.quick_proof import quick_proof
from solver.search.core.spare_lessons import open_pools
from solver.search.core.task import Task
from solver.search.job import Request

TURNS_WHEN_IMPOSSIBLE = 7
MOVES_A_STEP = 10
"""Without a deadline, one step of ejection is taken to last as long as so many moves of annealing."""
SOFTENING_TIMES = (1.0, 4.0)
"""The softening's time for each second of ejection. Every other worker takes the second."""
HOPELESS = 4
"""With so many faults for each unit that ejection leaves out, the softening gets a quarter of that time."""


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
        self._softening: Softening | None = None

    def build(self) -> Builder:
        """Bring the task's state to the fullest timetable that is found."""
        ejection, turns = Ejection(self.task, self.request.seed, self.budget, self._report_builder), None
        while True:
            began, steps = monotonic(), ejection.steps
            ejection.take_turn()
            stalled = ejection.builder.waiting or self.task.unplaceable
            if ejection.turns == 1 and stalled and not self.budget.over():
                self._reduce()
                turns = TURNS_WHEN_IMPOSSIBLE if self.proof and self.request.only is None else None
            self._suspects = (
                hardest_lessons(self.task, ejection.builder) if stalled and not self.proof else ()
            )
            if self._suspects and ejection.turns >= TURNS_KEEPING_PLACES and not self.task.unplaceable:
                self._soften(ejection, monotonic() - began, ejection.steps - steps)
            if not ejection.builder.waiting or self.budget.over() or ejection.turns == turns:
                break
        self._steps = ejection.steps
        ejection.settle()
        return ejection.builder

    def _soften(self, ejection: Ejection, seconds: float, steps: int) -> None:
        """Give the softening its turn, after one of ejection that took so many seconds and steps."""
        if self.budget.over():
            return
        builder, task = ejection.builder, self.task
        if self._softening is None:
            if not (musts := musts_to_soften(task, ejection.steps)):
                return
            start = task.timetable(builder.best_start, builder.best_rooms)
            self._softening = Softening(
                Plan(softened(self.plan.school, musts), start), self.request, self.budget
            )
        times = SOFTENING_TIMES[(self.request.seed >> 32) % len(SOFTENING_TIMES)]
        if self._softening.faults > HOPELESS * max(1, builder.waiting):
            times /= 4
        if self.budget.deadline is None:
            with self.budget.lending(int(times * steps)) as part:
                found = self._softening.run(part, MOVES_A_STEP)
        else:
            found = self._softening.run(self.budget.within(times * seconds), MOVES_A_STEP)
        if found and self._softening.faults <= HOPELESS * builder.waiting:
            ejection.go_on_from(found)

    def _report_builder(self, builder: Builder) -> None:
        if missing := builder.fewest + self.task.unplaceable_worth:
            self._report(builder.best_start, builder.best_rooms, missing, 0.0)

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
