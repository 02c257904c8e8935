"""Builds with heavy wishes as musts. Building is far better than annealing at keeping a hard rule."""

from dataclasses import replace

from solver.budget import Budget
from solver.engine.evaluator import Evaluator
from solver.model import MUST, Plan, RuleRecord, School, Timetable
from solver.rules.aim import Aim
from solver.rules.check import bindings
from solver.rules.doubles import Doubles
from solver.search.constructing.completion import Completion
from solver.search.job import Request

TIER = 2.5
"""Weights that differ by less than this factor count as one."""


def _can_be_must(rule: RuleRecord, school: School) -> bool:
    """A must for doubles would change which spare lessons the school has."""
    return (
        rule.id in school.rules and rule.active and rule.weight < MUST and not isinstance(rule, Aim | Doubles)
    )


def broken_weights(evaluator: Evaluator) -> list[float]:
    """The weights of the broken wishes, the heaviest first. Of those within a `TIER`, only the lightest."""
    school = evaluator.state.packed.school
    cases = bindings(school)
    rules = (
        cases[one.binding].rule for one in evaluator.monitors if not (one.must or one.minor) and one.cost()
    )
    found, top = list[float](), 0.0
    for weight in sorted({rule.weight for rule in rules if _can_be_must(rule, school)}, reverse=True):
        if weight * TIER > top > 0:
            found[-1] = weight
        else:
            found.append(top := weight)
    return found


def build_with_musts(
    plan: Plan, weight: float, request: Request, budget: Budget, steps: int
) -> Timetable | None:
    """A complete timetable, built with the wishes of at least this weight as musts, or `None`.

    A wish may be impossible to keep, so a second build places what the first has left, with the wishes as
    wishes again. Each gets only `steps`.
    """
    school, timetable = plan.school, plan.timetable
    heavy = [rule for rule in school.rules.values() if _can_be_must(rule, school) and rule.weight >= weight]
    if not heavy or budget.over():
        return None
    for version, share in ((school.put(replace(rule, weight=MUST) for rule in heavy), 2 / 3), (school, 1)):
        own = Budget(budget.share(share).deadline, steps, budget.over)
        completion = Completion(Plan(version, timetable), request, own, None)
        task, left = completion.task, completion.build().fewest
        timetable = task.timetable(task.state.start, task.state.rooms)
        if not left and not task.unplaceable:
            return timetable
    return None
