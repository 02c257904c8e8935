"""Simulated annealing in rounds: the wishes alone, then the minor aims at no cost to the wishes."""

from collections.abc import Collection
from dataclasses import replace
from functools import cached_property
from time import monotonic

import numpy as np

from solver.bounds.least import LowerBound, lower_bound
from solver.budget import Budget
from solver.engine.packed import Masks
from solver.model import Plan, Timetable
from solver.search.constructing.rebuilding import broken_weights, build_with_musts
from solver.search.core.found import Found, ProgressReporter
from solver.search.core.score import IncrementalScore
from solver.search.core.snapshot import EPSILON, Snapshot
from solver.search.core.spare_lessons import unused_lessons
from solver.search.core.task import Task
from solver.search.improving.improver import Improver
from solver.search.improving.monitor_index import MonitorIndex
from solver.search.improving.stages import AIMS, STYLES, Stage, fault_weights
from solver.search.job import Request

FIRST_SWEEPS, GROWTH = 50, 5
"""The first round tries so many moves for each unit, and each round after it so many times more."""
IDLE_ROUNDS = 3
"""With no limit on time or steps, the search ends after so many rounds without gain."""
WISHES_SHARE, IDLE_WISHES_SHARE = 0.5, 0.15
"""Where minor aims follow, the wishes get at most this share of what is left, or less after `IDLE_ROUNDS`."""
REBUILDING_SHARE = 0.3
"""The most that one rebuilding takes of what is left. It is less after each that has failed."""
BOUNDING_SHARE = 0.1
"""The most for the lower bound, which CP-SAT tightens once, after two rounds without gain."""
MOVES_A_PLACEMENT = 20
"""A step of the building takes about as long as so many moves."""
PARTING_SECONDS = 0.2
MEETINGS = (0.6, 0.75, 0.9)
"""At these shares of a round, a worker that is behind goes on from the best timetable of all."""


class Annealing:
    """The rounds that improve `start`, a timetable for `plan` whose `free` lessons break no must.

    Only those move, or get a room where they are pinned without one.
    """

    def __init__(
        self,
        plan: Plan,
        start: Timetable,
        free: Collection[int],
        request: Request,
        budget: Budget,
        reporter: ProgressReporter,
    ) -> None:
        self.start, self.free, self.request = start, free, request
        self.budget, self._reporter = budget, reporter
        held = Plan(plan.school, start).placed().items()
        self.plan = plan.moved({key: replace(where, pinned=True) for key, where in held if key not in free})
        self.task = self._task(minor=True)
        self.task.load(start)
        self.movable = self.task.asked_units() + self.task.unused_units()
        self.given = self.best = self._measured()
        self._indexes: dict[Task, MonitorIndex] = {}
        self._style = STYLES[(request.seed >> 32) % len(STYLES)]
        self._bound, self._is_tight = LowerBound(), False
        self._first_steps = FIRST_SWEEPS * len(self.movable)
        self._idle_wishes = self._rebuildings = self._failed_rebuildings = 0

    def _task(self, minor: bool) -> Task:
        task = Task(self.plan, self.free, self.request.seed, minor)
        task.ejector.learn_neighbours()
        return task

    @cached_property
    def _plain_task(self) -> Task:
        """The same units without the minor aims, whose tracks would slow every move."""
        return self._task(minor=False) if len(self.task.evaluator.minors.items) else self.task

    @cached_property
    def _key(self) -> int:
        """The same for the searches that can take over each other's timetables."""
        school, state = self.plan.school, self.task.state
        pins = [(key, where.start, where.rooms) for key, where in sorted(self.plan.pins().items())]
        teachers = [tuple(school.course_of(key).teachers) for key in self.task.packed.lesson_ids]
        return hash((*self.task.packed.lesson_ids, *sorted(self.free), *pins, *teachers, state.most_rooms))

    def run(self, afresh: bool = False) -> Found:
        """With `afresh`, it starts with a random walk, and the result need only be as good for the wishes."""
        if afresh and self.movable:
            self._random_walk()
        steps, took, idle = self._first_steps, 0.0, 0
        endless = self.budget.deadline is None and self.budget.steps_left is None
        while steps and not (self._is_best() or self.budget.over() or (endless and idle >= IDLE_ROUNDS)):
            began, before = monotonic(), self.best
            # A round that could not be followed by a longer one takes all that is left.
            last = not self.budget.allows(2 * GROWTH * steps, took * GROWTH * GROWTH)
            if not self._meets_wishes():
                self._improve_wishes(steps, last)
            if not self._meets_aims() and not self.budget.over():
                self._round(self.best, self._suited(AIMS, steps), self.budget, None if last else steps)
            elif not self._meets_aims() and self.best is not before and self.budget.steps_left is None:
                # Stopped after a gain for the wishes, which paid the aims no heed.
                self._round(self.best, AIMS.cooled(), Budget.lasting(PARTING_SECONDS), steps)
            idle = 0 if self.best.beats(before) else idle + 1
            if (idle > 1 or steps == self._first_steps) and not self._is_tight:
                self._raise_bound(tight=idle > 1)
            steps, took = steps * GROWTH, monotonic() - began
        return replace(self._found(), last=True)

    def _suited(self, stage: Stage, steps: int) -> Stage:
        """The first round is too short to win back what heat would cost."""
        return stage.cooled() if steps == self._first_steps else stage

    def _improve_wishes(self, steps: int, last: bool) -> None:
        share = WISHES_SHARE if self._idle_wishes < IDLE_ROUNDS else IDLE_WISHES_SHARE
        before, budget = self.best, self.budget if self._meets_aims() else self.budget.share(share)
        if steps > self._first_steps * (1 if last else GROWTH):
            share = REBUILDING_SHARE / (1 + self._failed_rebuildings)
            self._rebuild(steps // GROWTH, budget.share(share), last)
        self._round(self.best, self._suited(self._style, steps), budget, None if last else steps)
        self._idle_wishes = 0 if self.best.cost < before.cost - EPSILON else self._idle_wishes + 1

    def _raise_bound(self, tight: bool) -> None:
        if not (self._is_best() or self.budget.over()):
            self._bound = self._lower_bound(self.budget.share(BOUNDING_SHARE) if tight else None)
            self._is_tight = tight

    def _lower_bound(self, budget: Budget | None) -> LowerBound:
        """By counting alone, or with a budget by CP-SAT too."""
        school = self.plan.school
        present = self.task.timetable(self.best.starts, self.best.rooms)
        placed = Plan(school, present).placed()
        tray = school.active_lessons.keys() - placed.keys() - unused_lessons(school, placed)
        return lower_bound(
            self.plan, (), budget, tray=tray, present=present, choose_doubles=False, choose_teachers=False
        )

    def _meets_wishes(self) -> bool:
        return self.best.cost < self._bound.urgent + EPSILON

    def _meets_aims(self) -> bool:
        return self.best.minor < self._bound.minor + EPSILON

    def _is_best(self) -> bool:
        return self._meets_wishes() and self._meets_aims()

    def _rebuild(self, moves: int, budget: Budget, last: bool) -> None:
        """Ruin and recreate: build again with the heaviest broken wishes as musts, and anneal for `moves`.

        After each failure the next lighter ones are musts too, and after the lightest it starts again.
        """
        self.task.restore(self.best.starts, self.best.rooms)
        weights = broken_weights(self.task.evaluator)
        if not weights or self.request.most_moves is not None:
            return
        before, self._rebuildings = self.best, self._rebuildings + 1
        request = replace(self.request, only=frozenset(self.free), seed=self.request.seed + self._rebuildings)
        plan = Plan(self.plan.school, self.task.timetable(before.starts, before.rooms))
        steps = moves * GROWTH * (3 if last else 1) // MOVES_A_PLACEMENT
        weight = weights[self._failed_rebuildings % len(weights)]
        if rebuilt := build_with_musts(plan, weight, request, budget.share(0.5), steps):
            self.task.load(rebuilt)
            if self.task.has_given_rooms():
                self._round(self._measured(), self._style, budget, moves)
        self._failed_rebuildings += self.best.cost >= before.cost - EPSILON

    def _random_walk(self) -> None:
        improver = self._improver(self.best, True)
        for size in self.budget.share(0.1).slices(300 * len(self.movable)):
            improver.run(size, 1e3)
        if improver.score.plain <= self.given.plain + EPSILON:
            self.best = self._measured()

    def _round(self, start: Snapshot, stage: Stage, budget: Budget, steps: int | None) -> None:
        """Anneal from a timetable for so many steps, or for all that is left."""
        improver = self._improver(start, stage.minor)
        limited, meetings, weighed = self.request.most_moves is not None, list(MEETINGS), 0.0

        def news() -> Found:
            self._adopt(improver)
            return self._found()

        for size, done in budget.schedule(steps):
            if weighed <= min(done, 0.5):
                faults, weighed = fault_weights(improver.score, stage.minor), done + 0.1
            if meetings and done > meetings[0]:
                meetings.pop(0)
                improver = self._caught_up(improver, stage) if steps is None else improver
            temperature = stage.temperature(faults, done)
            improver.stress, improver.stress_pace = stage.stress_at(done), stage.stress_pace
            improver.violating_share = stage.violating_share
            if limited:
                # The price settles where the limit is just reached, so that only the best moves are worth it.
                factor = 1.2 if improver.score.away > 0.8 * improver.most_away - 1 else 0.8
                price = improver.away_price * factor or temperature
                improver.away_price = min(1e3, max(0.1 * stage.temperature(faults, 1), price))
            improver.run(size, temperature)
            self._reporter.report((improver.least, improver.least_minor), news)
            if improver.least < self._bound.urgent + EPSILON and (
                not stage.minor or improver.least_minor < self._bound.minor + EPSILON
            ):
                break
        self._adopt(improver)
        self._catch_up()

    def _caught_up(self, improver: Improver, stage: Stage) -> Improver:
        self._adopt(improver)
        return self._improver(self.best, stage.minor) if self._catch_up() else improver

    def _catch_up(self) -> bool:
        """Take the best timetable of all the workers, if it is better."""
        other = self.request.ask_peers and self.request.ask_peers()
        if not (other and other.key == self._key and other.beats(self.best)):
            return False
        self.best = other
        return True

    def _improver(self, start: Snapshot, minor: bool) -> Improver:
        task, most = self.task if minor else self._plain_task, self.request.most_moves
        task.restore(start.starts, start.rooms)
        origin = () if most is None else (self._homes, self.given.rooms)
        improver = Improver(task.ejector, self.movable, IncrementalScore(task.evaluator, *origin), task.pools)
        improver.ceiling, improver.most_away = self.given.plain, task.state.lessons if most is None else most
        improver.keeps_wishes = minor
        if task.state.simple:
            if task not in self._indexes:
                self._indexes[task] = MonitorIndex(task.evaluator)
            improver.use_previews(self._indexes[task])
        return improver

    @cached_property
    def _homes(self) -> Masks:
        """Each lesson's given start, as masks by day."""
        starts, packed = self.given.starts, self.task.packed
        homes, placed = np.zeros_like(packed.allowed), np.flatnonzero(starts >= 0)
        days, periods = np.divmod(starts[placed], packed.periods)
        homes[placed, days] = np.uint64(1) << periods.astype(np.uint64)
        return homes

    def _adopt(self, improver: Improver) -> None:
        starts, rooms = np.array(improver.best_start), np.array(improver.best_rooms)
        if improver.keeps_wishes or self._plain_task is self.task:
            found = Snapshot(
                improver.least, improver.least_minor, improver.least_plain, starts, rooms, self._key
            )
        else:
            self.task.restore(starts, rooms)
            found = self._measured()
        if found.beats(self.best) and found.plain <= self.given.plain + EPSILON:
            self.best = found

    def _measured(self) -> Snapshot:
        state, score = self.task.state, IncrementalScore(self.task.evaluator)
        starts, rooms = np.array(state.start), np.array(state.rooms)
        return Snapshot(score.cost, score.minor, score.plain, starts, rooms, self._key)

    def _found(self) -> Found:
        timetable = self.start
        if self.best is not self.given:
            placements = self.task.timetable(self.best.starts, self.best.rooms).placements
            timetable = timetable.moved({key: placements.get(key) for key in self.free})
        return Found(timetable, 0, self.best.plain, minor_cost=self.best.minor, snapshot=self.best)
