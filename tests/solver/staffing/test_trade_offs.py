from itertools import permutations

from solver.budget import Budget
from solver.editing.staff_changes import lose_slots
from solver.model import Placement, Plan, Slot, Teacher, Timetable
from solver.rules.check import check
from solver.search.repair import RepairRequest, repair
from solver.staffing.trade_offs import trade_offs
from tests.schools import Sketch, is_valid


def dilemma(pinned=False):
    """7A's day is full. If Ada loses period 1, one swap breaks Bo's wish, and a ring of three breaks none."""
    sketch = Sketch(days=1, periods=3)
    for period, teacher in enumerate(["Ada", "Bo", "Cy"]):
        sketch.place(*sketch.course("7A", teacher, subject=teacher), 0, period, pinned=pinned)
    sketch.named(Teacher, "Ada", unavailable=frozenset({Slot(0, 2)}))
    sketch.named(Teacher, "Bo", avoided=frozenset({Slot(0, 0)}))
    return sketch


def offered_for(sketch, slot, pins=frozenset()):
    changed = lose_slots(sketch.plan, sketch.named(Teacher, "Ada"), [slot]).plan
    repaired = repair(changed, RepairRequest(seconds=None, steps=2000, movable_pins=pins))
    return changed, trade_offs(sketch.plan, changed, repaired, Budget(), pins)


def test_the_price_is_said_and_the_front_is_that_of_all_timetables():
    sketch = dilemma()
    changed, offered = offered_for(sketch, Slot(0, 0))
    assert offered[0].price() == ["Broken wishes go from 0 to 1."]
    assert [one.label() for one in offered] == [
        "2 moves, 1 more wish broken",
        "3 moves, no worse than before",
    ]
    every = []
    for order in permutations(sketch.school.lessons):
        plan = Plan(changed.school, Timetable({key: Placement(Slot(0, at)) for at, key in enumerate(order)}))
        if is_valid(plan):
            every.append((sum(map(int.__ne__, order, sketch.school.lessons)), len(check(plan))))
    assert [(one.moves, len(check(one.outcome.applied(changed)))) for one in offered] == sorted(every)


def test_pins_move_for_a_better_timetable_only_if_they_may_and_stay_pinned():
    sketch = dilemma(pinned=True)
    *others, last = sketch.school.lessons
    assert len(offered_for(sketch, Slot(0, 0), frozenset(others))[1]) == 1
    _changed, (_fewest, better) = offered_for(sketch, Slot(0, 0), frozenset([*others, last]))
    assert all(where.pinned for where in better.outcome.timetable.placements.values())


def test_a_repair_that_does_no_harm_has_no_rival_even_where_old_faults_could_be_mended():
    sketch = dilemma()
    sketch.named(Teacher, "Cy", avoided=frozenset({Slot(0, 2)}))
    (only,) = offered_for(sketch, Slot(0, 2))[1]
    assert (only.moves, only.price()) == (0, [])
