"""One worker's Fill: build by ejection, mend the strong wishes, then improve by simulated annealing."""

from collections.abc import Collection
from dataclasses import replace
from math import inf, nextafter

from solver.budget import Budget
from solver.editing.pools import pools
from solver.engine.packed import Masks
from solver.model import MUST, Plan, Timetable
from solver.search.constructing.completion import Completion
from solver.search.constructing.rebuilding import build_with_musts
from solver.search.constructing.stuck import where_stuck
from solver.search.core.found import Found, Show
from solver.search.core.score import IncrementalScore
from solver.search.core.spare_lessons import OpenSplit, open_lessons
from solver.search.improving.improver import Improver
from solver.search.job import Request

NEAR_MUST = 95.0
"""A wish of more than this weight is nearly a must."""
NEAR_MUST_SWEEPS = 400
"""The fewest sweeps that a build with the near-musts as musts is given."""
HARD_REBUILDING_SHARE = 0.25
LEAST_MENDING = 10_000
"""The fewest steps in a round of mending."""
GRAVE, SPARE_MENDINGS = 1.5, 15
"""While a lesson is so many times severe, a hard school gets so many rounds of mending without gain."""
AWAY = 1e4
"""What it costs that a lesson which was placed before has moved: more than any wish."""


class FillSearch(Completion):
    """One search from start to end."""

    def run(self) -> Found:
        task = self.task
        nothing_to_place = not task.off and not task.unplaceable
        found = self.complete()
        if found.missing or (nothing_to_place and self.request.first):
            return found
        movable = (
            task.asked_units() if nothing_to_place else task.new_units() + task.moved_units(task.old_starts())
        )
        if not nothing_to_place:
            self._keep_strong_wishes(movable)
            found = self._found(task.state.start, task.state.rooms, 0, task.evaluator.cost())
        if self.request.first or not movable or self.budget.over():
            return replace(found, last=True)
        self._reporter.report_now(replace(found, last=False))  # A Stop may come before the next report.
        free = {task.packed.lesson_ids[lesson] for unit in movable for lesson in task.units[unit].members}
        placed, before = found.timetable.placements, self.plan.timetable.placements
        free.update(key for key in open_lessons(self.plan.school) if key not in placed or key not in before)
        from solver.search.improving.annealing import Annealing  # Slow to load, and `first` does without.

        budget = self.budget.within(self.request.polish)
        return Annealing(self.plan, found.timetable, free, self.request, budget, self._reporter).run()

    def complete(self) -> Found:
        """Place what can be placed, with no more regard for wishes than the building has."""
        task = self.task
        builder = self.build()
        task.require_given_rooms(True)
        self._move_back()
        found = self._found(
            task.state.start, task.state.rooms, builder.fewest + task.unplaceable_worth, task.evaluator.cost()
        )
        stuck = where_stuck(task, builder) if builder.fewest and not self.proof else None
        return replace(found, stuck=stuck, last=True)

    def _improver(self, movable: list[int], old_starts: Masks) -> Improver:
        improver = Improver(
            self.task.ejector, movable, IncrementalScore(self.task.evaluator, old_starts), self.task.pools
        )
        improver.away_first, improver.away_price = True, AWAY
        return improver

    def _move_back(self) -> None:
        """Undo as much as can be of what the building did to lessons that were placed before."""
        old_starts = self.task.old_starts()
        if moved := self.task.moved_units(old_starts):
            improver = self._improver(moved + self.task.new_units(), old_starts)
            for steps in self.budget.slices(2000 * len(moved)):
                improver.run(steps, 0.1)
                if not improver.least_away:
                    break
            improver.go_back()

    def _keep_strong_wishes(self, movable: list[int]) -> None:
        task = self.task
        old_starts = task.old_starts()
        if all(task.units[unit].anchored for unit in movable):
            return
        improver = self._improver(movable, old_starts)
        mended = self._mend(improver, len(movable))
        improver.go_back()
        # Only near-musts count for more than their cost.
        if not mended and improver.least > improver.least_plain + 1 and (other := self._rebuilt(improver)):
            task.load(other)
            rival = self._improver(movable, old_starts)
            self._mend(rival, len(movable))
            rival.go_back()
            if rival.least_severity < improver.least_severity:
                improver = rival
            else:
                task.restore(improver.best_start, improver.best_rooms)
        if improver.worst_severity > GRAVE and self._was_hard():
            self._mend(improver, len(movable), SPARE_MENDINGS)
            improver.go_back()

    def _rebuilt(self, improver: Improver) -> Timetable | None:
        """A timetable built with the near-musts as musts. A hard school gets one only for a grave lesson."""
        hard = self._was_hard()
        if (hard and improver.worst_severity <= GRAVE) or len(self.plan.placed()) > len(self.plan.pins()):
            return None
        budget = self.budget.share(HARD_REBUILDING_SHARE) if hard else self.budget
        steps = max(2 * self._steps, NEAR_MUST_SWEEPS * len(self.task.units))
        return build_with_musts(self.plan, nextafter(NEAR_MUST, MUST), self.request, budget, steps)

    def _was_hard(self) -> bool:
        """Whether building took so long that it is unlikely to succeed with further musts."""
        return 3 * self._steps > NEAR_MUST_SWEEPS * len(self.task.units) or self._softening is not None

    def _mend(self, improver: Improver, units: int, spare: int = 0) -> bool:
        """Even a first timetable should keep strong wishes. Goes on while each round gains a fifth."""
        before = inf
        while improver.least_severity < 0.8 * before or (
            improver.worst_severity > GRAVE and (spare := spare - 1) > 0
        ):
            before = improver.least_severity
            self._report(improver.best_start, improver.best_rooms, 0, improver.least_plain)
            steps = max(LEAST_MENDING, 20 * units, self._steps)
            if any(improver.run_on_severe(size, 0.2) for size in self.budget.slices(steps)):
                return True
        return False


def fill_search(plan: Plan, request: Request, budget: Budget, show: Show) -> Found:
    """`FillSearch` as a function that can be sent to a worker. It also chooses the doubles."""
    if not (request.choose_doubles and pools(plan, request.only)):
        return FillSearch(plan, request, budget, show).run()
    return fill_with_doubles(plan, request.only, request, budget, show)


def fill_with_doubles(
    plan: Plan, among: Collection[int] | None, request: Request, budget: Budget, show: Show
) -> Found:
    """A search that may join and split these lessons, or any."""
    split = OpenSplit(plan, among)
    request = replace(request, only=split.widened(request.only))
    search = FillSearch(split.plan, request, budget, lambda found: show(split.found(found)), split.fitted)
    return split.found(search.run())
