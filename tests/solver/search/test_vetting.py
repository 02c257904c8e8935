import random
from dataclasses import replace

import pytest

from solver.model import Placement, Plan, Slot, Teacher, Timetable
from solver.rules.check import check
from solver.rules.load import MostPeriodsADay
from solver.rules.scope import Selection, Who
from solver.rules.spread import DaysApart
from solver.search import fill as filling
from solver.search import improve as improving
from solver.search.core.found import Found
from solver.search.job import Request
from solver.search.repair import RepairRequest, repair
from solver.search.vetting import SearchError, vet
from tests.schools import Sketch, broken, random_placements, solver_school
from tests.solver.availability.brute_force import time_for


def is_refused(given, moves):
    result = given.moved(moves)
    try:
        vet(given, result, check(result))
    except SearchError:
        return True
    return False


def at(day, period, *rooms):
    return Placement(Slot(day, period), rooms)


def clashing_pins():
    sketch = Sketch()
    pins = [sketch.course(group, "Ada")[0] for group in ("7A", "7B")]
    for pin in pins:
        sketch.place(pin, 0, 0, pinned=True)
    return sketch, pins


def test_a_clash_among_the_pins_excuses_no_other_clash():
    sketch, _pins = clashing_pins()
    one, other = sketch.course("7C", "Ada", (1, 1))
    assert not is_refused(sketch.plan, {one: at(1, 0), other: at(1, 1)})
    assert is_refused(sketch.plan, {one: at(1, 0), other: at(1, 0)})
    assert is_refused(sketch.plan, {one: at(0, 0)})


def test_pins_that_clash_may_get_rooms_but_not_the_same_one():
    sketch, (one, other) = clashing_pins()
    sketch.course("7C", "Bob", rooms=["R1 R2"])
    first, second = sketch.school.rooms
    assert not is_refused(sketch.plan, {one: at(0, 0, first), other: at(0, 0, second)})
    assert is_refused(sketch.plan, {one: at(0, 0, first), other: at(0, 0, first)})


def test_a_pin_in_an_unavailable_period_excuses_no_other_lesson():
    sketch = Sketch()
    pin, other = sketch.course("7A", "Ada", (1, 1))
    sketch.named(Teacher, "Ada", unavailable=frozenset({Slot(0, 0), Slot(0, 1)}))
    sketch.place(pin, 0, 0, pinned=True)
    assert not is_refused(sketch.plan, {other: at(0, 2)})
    assert is_refused(sketch.plan, {other: at(0, 1)})


def test_a_must_that_the_pins_break_may_not_get_worse_or_be_broken_for_another_teacher():
    sketch = Sketch()
    ada, bob = sketch.course("7A", "Ada", (1, 1, 1)), sketch.course("7B", "Bob", (1, 1))
    sketch.add(MostPeriodsADay, who=Who(), most=1, weight=100.0)
    for period in (0, 1):
        sketch.place(ada[period], 0, period, pinned=True)
    assert not is_refused(sketch.plan, {ada[2]: at(1, 0), bob[0]: at(0, 0), bob[1]: at(1, 0)})
    assert is_refused(sketch.plan, {ada[2]: at(0, 2)})
    assert is_refused(sketch.plan, {bob[0]: at(0, 0), bob[1]: at(0, 1)})


def test_of_a_wish_only_the_part_that_is_a_must_counts():
    sketch = Sketch()
    lessons = sketch.course("7A", "Ada", (1, 1, 1, 1))
    sketch.add(DaysApart, lessons=Selection(lessons=lessons), least=1, touch=True, weight=50.0)
    sketch.place(lessons[0], 0, 0, pinned=True)
    sketch.place(lessons[1], 0, 2, pinned=True)
    assert broken(sketch.plan)
    assert not is_refused(sketch.plan, {lessons[2]: at(1, 0), lessons[3]: at(1, 1)})
    assert is_refused(sketch.plan, {lessons[2]: at(1, 0), lessons[3]: at(1, 2)})


def test_fill_and_improve_refuse_a_faulty_search(monkeypatch):
    sketch, _pins = clashing_pins()
    one, other = sketch.course("7C", "Bob", (1, 1))
    plan = sketch.plan.moved({one: at(1, 0), other: at(2, 0)})
    faulty = Found(plan.moved({other: at(1, 0)}).timetable, 0, 0.0)
    for module, search in ((filling, filling.fill), (improving, improving.improve)):
        monkeypatch.setattr(module, "launch", lambda *_arguments: faulty)
        with pytest.raises(SearchError, match="Bob"):
            search(plan, Request(seconds=None, steps=100, workers=0))


def with_random_pins(seed):
    school = solver_school(seed, rules=6, courses=6, time=time_for(seed))
    placed = random_placements(seed, school, share=0.5)
    return Plan(school, Timetable({key: replace(where, pinned=key % 4 > 0) for key, where in placed.items()}))


def test_no_true_result_is_refused_in_random_schools_whose_pins_clash():
    methods, clashing, refused = list(filling.METHODS), 0, 0
    for seed in range(60):
        plan = with_random_pins(seed)
        pins = Plan(plan.school, Timetable(plan.pins()))
        faults = broken(pins)
        clashing += any(problem.kind == "clash" for problem in faults)
        method = methods[seed // 2 % len(methods)] if seed % 2 else "ejection"
        request = Request(seconds=None, steps=500, workers=0, seed=seed)
        result = plan.timetable
        if method != "exact":  # It would start a prover for each school.
            result = filling.fill(plan, replace(request, method=method)).timetable
        improving.improve(Plan(plan.school, result), request)
        repair(plan, RepairRequest(seconds=None, steps=300, seed=seed))

        # One more lesson is refused if it adds a clash or breaks a further rule, and not if it adds nothing.
        rng = random.Random(seed)
        for lesson in pins.unplaced():
            length, week = plan.school.lessons[lesson].length, plan.school.week
            move = {lesson: Placement(rng.choice([one for one in week.slots() if week.holds(one, length)]))}
            new = [problem for problem in broken(pins.moved(move)) if problem not in faults]
            known_rules = {problem.rule for problem in faults} - {None}
            if not new:
                assert not is_refused(pins, move), seed
            elif any(problem.rule not in known_rules for problem in new):
                assert is_refused(pins, move), seed
                refused += 1
    assert clashing > 10
    assert refused > 50


def test_a_clash_of_two_pins_is_not_new_where_other_bells_make_it_reach_another_row():
    school = solver_school(815, rules=6, courses=7, must_share=0.7, time=time_for(815))
    placements = random_placements(815, school, share=0.6)
    pins = Plan(
        school, Timetable({key: replace(at, pinned=True) for key, at in placements.items() if key % 4 == 0})
    )
    after = filling.fill(pins, Request(seconds=None, steps=1500, first=True, workers=0)).applied(pins)
    before, now = ([one.slots for one in check(plan) if one.kind == "clash"] for plan in (pins, after))
    assert len(before) == len(now) == 1
    assert set(before[0]) < set(now[0])
