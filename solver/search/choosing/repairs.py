"""Repair with teachers to choose. It changes a teacher only where moving lessons is not enough."""

from collections.abc import Callable, Collection
from dataclasses import replace

from solver.budget import Budget
from solver.model import Plan, Severity
from solver.rules.choices import awaiting_teacher, choice_problems
from solver.search.choosing.rounds import KEEP
from solver.search.choosing.trials import Trial, Trials
from solver.search.core.quick_proof import quick_proof
from solver.search.job import Outcome

FIRMLY = 100.0
"""The price of another teacher in the first round: more than any clashes that a change of times can mend."""
MOST_ROUNDS = 12


def repair_choosing(
    repair: Callable[[Plan, Budget], Outcome], plan: Plan, asked: Collection[int], seed: int, budget: Budget
) -> Outcome:
    """The first complete repair over some choices of teachers for these lessons, or else the best."""
    trials = Trials(plan, asked, seed, FIRMLY)
    chooser, starts = trials.chooser, {key: where.start for key, where in plan.placed().items()}
    tried: list[Outcome] = []
    for number in range(MOST_ROUNDS):
        choice = chooser.propose(starts, budget)
        trial = trials.of(choice)
        proofs, left_out = trial.faults, list[int]()
        if not (proofs and tried):
            harmless = trials.harmless(trial)
            part = budget.share(0.5).with_steps(budget.steps_left)
            outcome = repair(Plan(harmless.plain, plan.timetable), part)
            proofs += tuple(one for one in outcome.problems if one.severity is Severity.IMPOSSIBLE)
            left_out = [key for key in asked if key not in outcome.timetable.placements]
            tried.append(_judged(outcome, harmless, asked))
        if tried[-1].complete or budget.over():
            break
        chooser.learn(choice, left_out, proofs)
        chooser.keep = KEEP / (1 + number)
        if chooser.exhausted or chooser.unpackable:
            break
    best = min(tried, key=lambda one: _rank(one.applied(plan), one))
    proof = () if best.complete else quick_proof(plan, budget.with_steps(None))
    return replace(best, problems=(*proof, *best.problems))


def _judged(outcome: Outcome, trial: Trial, asked: Collection[int]) -> Outcome:
    """A repair's result as one for the whole plan. What it has proved holds only for that choice."""
    school = trial.restored(outcome.school)
    problems = [one for one in outcome.problems if one.severity is not Severity.IMPOSSIBLE]
    return replace(
        outcome,
        school=school,
        complete=outcome.complete and not any(key in asked for key in awaiting_teacher(school)),
        problems=tuple(sorted([*problems, *choice_problems(school)], key=lambda one: one.severity)),
        least=outcome.least and not outcome.moved,
    )


def _rank(result: Plan, outcome: Outcome) -> tuple[bool, int, int]:
    lacking = len(result.unplaced()) + len(awaiting_teacher(result.school))
    return not outcome.complete, lacking, len(outcome.moved)
