"""Completes a tight timetable by passing through broken musts.

Ejection keeps every must and leaves lessons out. This does the opposite: it places every lesson, lets the
musts about teachers' and classes' days be broken, and anneals those faults away. Each finishes schools that
the other does not, so they take turns.
"""

from dataclasses import replace
from math import inf
from typing import NamedTuple

from solver.budget import ENDLESS, Budget
from solver.model import MUST, Plan, School, Timetable
from solver.rules.check import bindings
from solver.rules.growth import Growth
from solver.rules.musts import primitives_of
from solver.rules.primitives import RoomList
from solver.rules.rule import rules_of
from solver.search.constructing.ejection import Ejection
from solver.search.core.score import IncrementalScore
from solver.search.core.task import Task
from solver.search.improving.improver import Improver
from solver.search.improving.monitor_index import MonitorIndex
from solver.search.job import Request

WEIGHT = 50.0
"""That of each softened must."""
LEAST_OBJECTIONS = 0.03
"""Softening is of no use unless its musts are in the way in this share of the building's steps."""
SWEEPS_A_SETTING = 3000


class Setting(NamedTuple):
    """The annealer's temperature, in faults, and the other settings of its `Improver`."""

    heat: float
    stress: float
    stress_pace: float
    violating_share: float


SETTINGS = (
    Setting(0.2, 30.0, 0.003, 0.8),
    Setting(0.2, 30.0, 0.001, 0.4),
    Setting(0.25, 20.0, 0.002, 0.9),
    Setting(0.2, 100.0, 0.0004, 0.6),
)
"""They take turns."""


def musts_to_soften(task: Task, steps: int) -> set[int]:
    """The ids of the musts about one person's time, or none if they have hardly hindered so many steps."""
    school = task.plan.school
    cases = bindings(school)
    listing_rooms = {
        cases[at].rule.id
        for at, own in enumerate(primitives_of(school))
        if any(isinstance(one, RoomList) for one in own)
    }
    found = {
        rule.id for rule, case in cases if rule.must and case.personal and rule.id in school.rules
    } - listing_rooms
    musts = (one for one in task.evaluator.monitors if one.must and cases[one.binding].rule.id in found)
    return found if sum(one.objections for one in musts) > LEAST_OBJECTIONS * steps else set()


def softened(school: School, musts: set[int]) -> School:
    """The school with these musts as its only wishes. Others get weight 0, which keeps their firm parts."""
    rules = [
        replace(rule, weight=WEIGHT, growth=Growth.STEADY) if rule.id in musts else replace(rule, weight=0.0)
        for rule in rules_of(school).values()
        if rule.id in musts or rule.weight < MUST
    ]
    return school.put(
        [*rules, *(replace(one, avoided=frozenset()) for one in school.resources.values() if one.avoided)]
    )


class Softening:
    """The search in a `softened` school. It first places every lesson, and then anneals the faults."""

    def __init__(self, plan: Plan, request: Request, budget: Budget) -> None:
        self._task = Task(plan, request.only, request.seed)
        self._task.ejector.learn_neighbours()
        self._ejection = Ejection(self._task, request.seed, budget)
        self._improver: Improver | None = None
        self.faults = inf
        """The fewest that a complete timetable has had."""

    def run(self, budget: Budget, moves_a_step: int) -> Timetable | None:
        """Go on until a budget is over or no fault is left. Gives the best timetable if that is a new one."""
        if not (improver := self._improver or self._placed(budget)):
            return None
        moves_a_setting = SWEEPS_A_SETTING * len(self._task.units)
        for steps in budget.slices(ENDLESS if improver.least else 0):
            setting = SETTINGS[improver.steps // moves_a_setting % len(SETTINGS)]
            improver.stress, improver.stress_pace, improver.violating_share = setting[1:]
            improver.run(moves_a_step * steps, setting.heat * WEIGHT / MUST)
            if not improver.least:
                break
        if (faults := improver.least / (WEIGHT / MUST)) >= self.faults:
            return None
        self.faults = faults
        return self._task.timetable(improver.best_start, improver.best_rooms)

    def _placed(self, budget: Budget) -> Improver | None:
        """The annealer, once every lesson is placed."""
        task, ejection = self._task, self._ejection
        ejection.budget = budget
        while ejection.builder.waiting and not budget.over():
            ejection.take_turn()
        if ejection.builder.waiting or task.unplaceable:
            return None
        ejection.settle()
        task.require_given_rooms(False)
        self._improver = Improver(
            task.ejector, range(len(task.units)), IncrementalScore(task.evaluator), task.pools
        )
        if task.state.simple:
            self._improver.use_previews(MonitorIndex(task.evaluator))
        return self._improver
