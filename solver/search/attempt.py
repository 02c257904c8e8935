"""One search from start to end: complete the timetable, then improve it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import count
from math import inf
from time import monotonic

import numpy as np

from solver.engine.packed import Ints, Masks
from solver.model import MUST, Plan, Problem, Timetable
from solver.search.builder import Builder
from solver.search.improver import Improver
from solver.search.job import Request
from solver.search.pacing import Pacer
from solver.search.regimes import REGIMES, Rota
from solver.search.stuck import most_fought, where_stuck
from solver.search.task import Task

SWEEPS_A_TURN = 40
"""A sweep is as many steps as there are units."""
TURNS_WHEN_IMPOSSIBLE = 6
TURNS_NEAR_HOME = 2
"""After this turn, placed lessons are as easy to move as any. They are brought home afterwards."""
STEER, STEER_FADE, LEAST_STEER = 0.2, 0.75, 0.005
"""Wishes steer the building at first, less with each turn that fails, and at last not at all."""
NEAR_MUST = 95.0
"""A wish of more than this weight is nearly a must."""
INSISTING_SWEEPS = 400
LEAST_MENDING = 10_000
"""The fewest steps in a round of mending."""
REPORT_SECONDS = 0.25
FRUITLESS_ROUNDS = 3
"""Annealing ends after this many rounds without gain, each twice as long as the one before."""


@dataclass(frozen=True)
class Found:
    """The best timetable of an attempt so far."""

    timetable: Timetable
    missing: int
    """The worth of what was asked for and is not placed."""
    cost: float
    proof: tuple[Problem, ...] = ()
    """Why the week cannot be completed, where that was shown."""
    stuck: Problem | None = None
    """What the search fought most, where it ended with lessons left."""
    fought: tuple[int, ...] = ()
    """Once the search has stalled with no proof, the lessons that it fought most over, the hardest first."""
    last: bool = False
    """Whether the attempt has ended."""

    @property
    def rank(self) -> tuple[int, float]:
        return self.missing, self.cost


class Attempt:
    """`report` hears of better timetables, a few times a second at most."""

    def __init__(
        self, plan: Plan, request: Request, pacer: Pacer, report: Callable[[Found], None] | None
    ) -> None:
        self.plan, self.request, self.pacer, self._report = plan, request, pacer, report
        self.task = Task(plan, request.only, request.seed)
        self.proof: tuple[Problem, ...] = ()
        self._fought: tuple[int, ...] = ()
        self._steps, self._may_insist = 0, True
        self._reported: tuple[int, float] | None = None
        self._next_report = monotonic() + REPORT_SECONDS

    def run(self) -> Found:
        nothing_to_place = not self.task.off and not self.task.hopeless
        builder = self._build()
        self._steps = builder.steps
        self.task.restore(builder.best_start, builder.best_rooms)
        missing = builder.fewest + self.task.given_up
        self.task.house_optional()
        if not nothing_to_place:
            self._return_home()
        if not missing and not (nothing_to_place and self.request.first):
            self._improve(everything=nothing_to_place)
        state = self.task.state
        stuck = where_stuck(self.task, builder) if builder.fewest and not self.proof else None
        timetable = self.task.timetable(state.start, state.rooms)
        return Found(timetable, missing, self.task.watch.cost(), self.proof, stuck, self._fought, last=True)

    def _build(self) -> Builder:
        builder, rota = self.task.builder(), Rota(self.request.seed)
        builder.steer = STEER
        builder.follow(REGIMES[0], self.task.floor(REGIMES[0]))
        # One sweep is taken however short the time, so that there is always something to show.
        builder.run(builder.waiting)
        turns = None
        for turn in count():
            self._take_turn(builder, rota, SWEEPS_A_TURN * (1 + turn // len(REGIMES)))
            if turn == 0 and (builder.waiting or self.task.hopeless) and not self.pacer.over():
                self._reduce()
                if self.proof and self.request.only is None:
                    turns = TURNS_WHEN_IMPOSSIBLE
            stalled = (builder.waiting or self.task.hopeless) and not self.proof
            self._fought = most_fought(self.task, builder) if stalled else ()
            if not builder.waiting or self.pacer.over() or turn == turns:
                break
            self._reported = None  # What is fought over has changed, even if the best has not.
            builder.steer = builder.steer * STEER_FADE if builder.steer > LEAST_STEER else 0.0
            if turn == TURNS_NEAR_HOME:
                builder.forget_homes()
            waiting = set(builder.queue[: builder.waiting])
            for units in self.task.loose_sets():
                # One by one, such lessons could never move to another day or period together.
                for unit in units if waiting.intersection(units) else ():
                    builder.send_back(unit)
        return builder

    def _take_turn(self, builder: Builder, rota: Rota, sweeps: int) -> None:
        regime = rota.choose()
        builder.follow(regime, self.task.floor(regime))
        for _half in range(2):
            # The first half is for settling into the regime, so only the second counts towards its record.
            builder.forget_lately()
            for steps in self.pacer.slices(sweeps * max(50, len(self.task.units)) // 2):
                builder.run(steps)
                self._tell(builder.best_start, builder.best_rooms, builder.fewest + self.task.given_up, 0.0)
                if not builder.waiting:
                    return
        rota.record(regime, builder.fewest_lately)

    def _reduce(self) -> None:
        """Look for a proof of impossibility, and failing that drop the options that reduction rules out.

        Most schools are done before this would pay, so it waits until the first turn has failed.
        """
        from solver.availability.live import Availability
        from solver.diagnosis.checks import diagnose

        pinned = Plan(self.plan.school, Timetable(self.plan.pins()))
        self.proof = diagnose(pinned, self.pacer.over).findings
        if not self.proof and not self.pacer.over():
            self.task.narrow(Availability(pinned).start_masks())
            self.task.ejector.learn_neighbours()

    def _return_home(self) -> None:
        """Undo as much as can be of what the building did to lessons that were placed before."""
        homes = self.task.homes()
        if strays := self.task.strays(homes):
            improver = Improver(self.task.ejector, strays + self.task.newcomers(), homes)
            for steps in self.pacer.slices(2000 * len(strays)):
                improver.run(steps, 0.1)
            self.task.restore(improver.best_start, improver.best_rooms)

    def _improve(self, everything: bool) -> None:
        task = self.task
        homes = task.homes()
        movable = task.newcomers() + task.strays(homes)
        if everything:
            movable = task.asked_units()
            homes = task.homes(freed=movable)
        if all(task.units[unit].anchored for unit in movable):
            return
        improver = Improver(task.ejector, movable, homes)
        given = improver.plain_cost, np.array(improver.best_start), np.array(improver.best_rooms)
        mended = self._mend(improver, len(movable))
        flouted = improver.least > improver.plain_cost + 1  # Only near-musts count for more than their cost.
        if not mended and flouted and (other := self._insist()):
            improver = self._better_of(improver, other, movable, homes)
        if not self.request.first:
            task.ejector.learn_neighbours()
            self._anneal(improver, 100 * len(movable))
        if everything and improver.plain_cost > given[0]:
            task.restore(*given[1:])
        else:
            task.restore(improver.best_start, improver.best_rooms)

    def _better_of(self, improver: Improver, other: Timetable, movable: list[int], homes: Masks) -> Improver:
        self.task.load(other)
        rival = Improver(self.task.ejector, movable, homes)
        if rival.least < improver.least:
            return rival
        self.task.restore(improver.best_start, improver.best_rooms)
        return Improver(self.task.ejector, movable, homes)

    def _mend(self, improver: Improver, units: int) -> bool:
        """Even a first timetable should not flout strong wishes. Goes on while each round gains a tenth."""
        before = inf
        while improver.least < 0.9 * before:
            before = improver.least
            self._tell(improver.best_start, improver.best_rooms, 0, improver.plain_cost)
            steps = max(LEAST_MENDING, 20 * units, self._steps // 3)
            if any(improver.mend(size, 0.2) for size in self.pacer.slices(steps)):
                return True
        return False

    def _insist(self) -> Timetable | None:
        """A timetable built with the wishes that are nearly musts as musts, then completed without.

        Building is far better than annealing at keeping a hard rule, but may spend long on one that cannot
        be kept. So this comes second, with a limit, and only where nothing but pins was placed.
        """
        school = self.plan.school
        near = [rule for rule in school.rules.values() if rule.active and NEAR_MUST < rule.weight < MUST]
        if not near or self.task.before or not self._may_insist or self.pacer.over():
            return None
        timetable, request = self.plan.timetable, replace(self.request, first=True)
        steps = max(self._steps * 4, INSISTING_SWEEPS * len(self.task.units))
        for version in (school.put(replace(rule, weight=MUST) for rule in near), school):
            pacer = Pacer(self.pacer.deadline, steps, self.pacer.over)
            attempt = Attempt(Plan(version, timetable), request, pacer, None)
            attempt._may_insist = False
            found = attempt.run()
            timetable = found.timetable
        return None if found.missing else timetable

    def _anneal(self, improver: Improver, steps: int) -> None:
        scale, fruitless = self.task.typical_weight(), 0
        while improver.least and fruitless < FRUITLESS_ROUNDS and not self.pacer.over():
            before, length, done = improver.least, self.pacer.affordable(steps), 0
            for size in self.pacer.slices(length):
                improver.run(size, scale * 0.3 * 0.1 ** (done / length))
                done += size
                self._tell(improver.best_start, improver.best_rooms, 0, improver.plain_cost)
                if not improver.least:
                    return
            fruitless = fruitless + 1 if improver.least == before else 0
            steps *= 2

    def _tell(self, starts: Ints, rooms: Ints, missing: int, cost: float) -> None:
        began = monotonic()
        if (
            self._report
            and began >= self._next_report
            and (missing, cost) != self._reported
            and (missing or cost)
        ):
            timetable, fought = self.task.timetable(starts, rooms), self._fought if missing else ()
            self._report(Found(timetable, missing, cost, self.proof, fought=fought))
            self._reported = missing, cost
            self._next_report = monotonic() + max(REPORT_SECONDS, 20 * (monotonic() - began))
