"""Completing by way of broken musts."""

from solver.budget import Budget
from solver.model import Plan
from solver.search.constructing.ejection import Ejection
from solver.search.constructing.softening import Softening, musts_to_soften, softened
from solver.search.core.task import Task
from solver.search.job import Request
from tests.schools import broken, is_valid, solver_school
from tests.solver.availability.brute_force import time_for


def test_a_softened_school_has_no_fault_just_where_the_real_one_breaks_no_must():
    ends = []
    for seed in range(150):
        plan = Plan(solver_school(seed, rules=5, courses=5, must_share=0.7, time=time_for(seed)))
        task = Task(plan, None, seed)
        if task.unplaceable or broken(plan) or not (musts := musts_to_soften(task, -1)):
            continue
        softening = Softening(Plan(softened(plan.school, musts)), Request(seed=seed), Budget(steps=0))
        if not (timetable := softening.run(Budget(steps=400), 10)):
            continue
        after = Plan(plan.school, timetable)
        assert not after.unplaced(), seed
        assert {one.rule for one in broken(after)} <= musts, seed
        ends.append(softening.faults == 0)
        assert is_valid(after) == ends[-1], seed
        # Ejection takes over what is valid of it, and all of it where there is no fault.
        ejection = Ejection(task, seed, Budget(steps=0))
        before = ejection.builder.fewest
        ejection.go_on_from(timetable)
        ejection.settle()
        taken = Plan(plan.school, task.timetable(task.state.start, task.state.rooms))
        assert not broken(taken), seed
        assert len(taken.unplaced()) == ejection.builder.fewest <= (0 if ends[-1] else before), seed
    assert ends.count(True) > 10
    assert ends.count(False) > 3
