"""The parts of the annealing: previews, stress, rebuilding, sharing between workers, and when it ends."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from solver.bounds.least import LowerBound
from solver.budget import Budget
from solver.model import Plan, Teacher, Timetable
from solver.rules.check import check
from solver.rules.load import MostDays
from solver.rules.scope import Who
from solver.search.constructing.rebuilding import broken_weights, build_with_musts
from solver.search.core.found import Found, ProgressReporter
from solver.search.core.given_rooms import is_given_by_hand
from solver.search.core.score import IncrementalScore
from solver.search.core.snapshot import Snapshot
from solver.search.core.task import Task
from solver.search.fill import fill
from solver.search.improving import annealing
from solver.search.improving.annealing import Annealing
from solver.search.improving.improver import Improver
from solver.search.improving.monitor_index import MonitorIndex
from solver.search.job import Request
from solver.search.running.launch import launch
from tests.schools import Sketch, random_placements, random_school, solver_school
from tests.solver.availability.brute_force import time_for
from tests.solver.search.test_improve import costs, faults, first_timetable, gappy, improved


def improver_of(plan, seed=0, minor=False, previews=True):
    task = Task(plan, plan.placed().keys(), seed, minor)
    improver = Improver(task.ejector, task.asked_units(), IncrementalScore(task.evaluator), task.pools)
    if previews:
        improver.use_previews(MonitorIndex(task.evaluator))
    return improver, task


def annealing_of(plan, steps, **request):
    budget = Budget(steps=steps)
    return Annealing(
        plan, plan.timetable, set(plan.placed()), Request(**request), budget, ProgressReporter(None)
    )


def test_a_preview_refuses_no_exchange_that_would_be_taken_and_stress_leaves_the_costs_true():
    walked = 0
    for seed in range(80):
        school = random_school(seed, rules=10, courses=6, must_share=0.25)
        plan = Plan(
            school, fill(Plan(school), Request(seconds=None, steps=200, first=True, workers=0)).timetable
        )
        if not plan.placed():
            continue
        ends = []
        for previews in (False, True):
            improver, task = improver_of(plan, seed, minor=seed % 3 > 0, previews=previews)
            improver.keeps_wishes, improver.stress, improver.stress_pace = seed % 3 == 1, 5.0, 0.2
            improver.run(3000, 0.3)
            ends.append((list(task.state.start), np.array(task.state.rooms).tolist()))
            fresh = IncrementalScore(task.evaluator)
            assert (improver.score.cost, improver.score.minor) == pytest.approx(
                (fresh.cost, fresh.minor), abs=1e-6
            )
        assert ends[0] == ends[1], seed
        walked += task.timetable(task.state.start, task.state.rooms) != plan.timetable
    assert walked > 40


def part_timer(weight=50.0):
    """Ada would like three days. She has five lessons on each of four, and no one move frees a day."""
    sketch = Sketch(days=4, periods=7)
    for day, period in product(range(4), range(5)):
        sketch.place(sketch.course(f"C{day}{period}", "Ada")[0], day, period)
    sketch.add(MostDays, weight=weight, who=Who(ids=sketch.ids(Teacher, "Ada")), most=3)
    return sketch.plan


@pytest.mark.parametrize(("stress", "cost"), [(0.0, 0.5), (10.0, 0.0)])
def test_stress_leads_to_a_free_day_that_chance_alone_does_not_find(stress, cost):
    improver, _task = improver_of(part_timer())
    improver.stress, improver.stress_pace = stress, 0.5
    improver.run(3000, 0.05)
    assert improver.least == cost


def test_rebuilding_keeps_a_broken_wish_and_completes_the_week_where_that_cannot_be():
    plan = part_timer()
    assert broken_weights(improver_of(plan)[1].evaluator) == [50.0]
    assert not check(Plan(plan.school, build_with_musts(plan, 50.0, Request(), Budget(), 2000)))
    hopeless = plan.school.put(replace(rule, most=2) for rule in plan.school.rules.values())
    rebuilt = Plan(
        hopeless, build_with_musts(Plan(hopeless, plan.timetable), 50.0, Request(), Budget(), 2000)
    )
    assert not rebuilt.unplaced()
    assert {problem.kind for problem in check(rebuilt)} == {"most_days"}


def test_rebuilding_keeps_pins_musts_rooms_and_the_tray_in_random_schools(monkeypatch):
    monkeypatch.setattr(annealing, "FIRST_SWEEPS", 1)
    monkeypatch.setattr(Annealing, "_lower_bound", lambda *_: LowerBound())
    built = []
    monkeypatch.setattr(
        annealing, "build_with_musts", lambda *given: built.append(build_with_musts(*given)) or built[-1]
    )
    for seed in range(40):
        school = solver_school(seed, rules=9, courses=6, must_share=0.3, time=time_for(seed))
        placements = random_placements(seed, school, share=0.4)
        plan = Plan(
            school, Timetable({key: replace(at, pinned=key % 3 == 0) for key, at in placements.items()})
        )
        if seed % 4:
            plan = Plan(school, fill(plan, Request(seconds=None, steps=300, first=True, workers=0)).timetable)
        after = improved(plan, steps=1500, seed=seed, choose_doubles=True).applied(plan)
        assert faults(after) <= faults(plan), seed
        assert len(after.unplaced()) == len(plan.unplaced()), seed
        assert all(after.placed()[key].start == pin.start for key, pin in plan.pins().items()), seed
        for key, where in plan.placed().items():
            if is_given_by_hand(school, key, where) and key in after.school.lessons:
                assert after.placed()[key].rooms[0] == where.rooms[0], seed
    assert sum(map(bool, built)) > 10


def test_a_worker_takes_over_a_better_timetable_unless_it_is_for_other_pins():
    plan = gappy()
    perfect = annealing_of(plan, 200_000).run()
    assert costs(plan.school, perfect.timetable) == (0, 0)
    alone = annealing_of(plan, 20).run()
    assert costs(plan.school, alone.timetable) > (0, 0)
    helped = annealing_of(plan, 20, ask_peers=lambda: perfect.snapshot).run()
    assert costs(plan.school, helped.timetable) == (0, 0)
    key, where = next(iter(plan.placed().items()))
    pinned = plan.moved({key: replace(where, pinned=True)})
    assert costs(
        plan.school, annealing_of(pinned, 20, ask_peers=lambda: perfect.snapshot).run().timetable
    ) > (0, 0)


def _tell_or_ask(plan, request, budget, show):
    """The first worker reports a snapshot, and the second ends with what it is told of that."""
    if request.seed == 0:
        show(Found(plan.timetable, 0, 5.0, snapshot=Snapshot(5.0, 0.0, 5.0, None, None, 77)))
    while not budget.over():
        if request.seed and (best := request.ask_peers()):
            return Found(plan.timetable, 0, 1.0, suspects=(best.key,))
    return Found(plan.timetable, 0, 9.0)


def test_workers_hear_of_the_best_that_any_has_reported():
    found = launch(_tell_or_ask, Sketch().plan, Request(workers=2), Budget.lasting(60), lambda found: None)
    assert found.suspects == (77,)


def test_the_search_ends_at_the_lower_bound_and_otherwise_uses_all_its_steps(monkeypatch):
    plan = part_timer()
    plan = first_timetable(
        Plan(plan.school.put(replace(rule, most=2) for rule in plan.school.rules.values()))
    )
    (bounded := annealing_of(plan, 3_000_000)).run()
    assert bounded.best.cost == 0.5
    assert bounded.budget.steps_left > 2_000_000
    monkeypatch.setattr(Annealing, "_lower_bound", lambda *_: LowerBound())
    (unbounded := annealing_of(plan, 400_000)).run()
    assert unbounded.budget.steps_left == 0
