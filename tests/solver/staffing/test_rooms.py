from dataclasses import replace

import pytest

from solver.model import Plan, Room, Slot
from solver.rules.check import check
from solver.rules.room_needs import is_complete
from solver.rules.rooms import AllowedRooms
from solver.rules.scope import Selection
from solver.search.fill import fill
from solver.search.job import Request
from solver.staffing.rooms import assign_rooms
from tests.schools import Sketch, random_school


def at_once(*needs):
    sketch = Sketch()
    for number, rooms in enumerate(needs):
        sketch.place(*sketch.course(f"7{number}", f"T{number}", rooms=rooms), 0, 0)
    return sketch


def rooms_of(plan):
    return [" ".join(plan.school.names(where.rooms)) for _key, where in sorted(plan.placed().items())]


def test_a_first_choice_gives_way_so_that_all_have_a_room():
    edited = assign_rooms(at_once(["A B"], ["B C", "D C"], ["A"], ["E F"]).plan)
    assert rooms_of(edited.plan) == ["B", "C D", "A", "E"]
    assert edited.notes == ("4 lessons have new rooms.",)


def test_small_and_unavailable_rooms_are_passed_over():
    sketch = Sketch()
    sketch.place(*sketch.course("7A", "Ada", (2,), rooms=["A B C"], size=30), 0, 0)
    sketch.named(Room, "A", capacity=29)
    sketch.named(Room, "B", unavailable=frozenset({Slot(0, 1)}))
    assert rooms_of(assign_rooms(sketch.plan).plan) == ["C"]


def test_a_block_leaves_a_room_to_a_later_lesson_that_has_no_other():
    sketch = Sketch()
    sketch.place(*sketch.course("7A", "Ada", (2,), rooms=["A B"]), 0, 0)
    sketch.place(*sketch.course("7B", "Ben", rooms=["A"]), 0, 1)
    assert rooms_of(assign_rooms(sketch.plan).plan) == ["B", "A"]


def test_the_stronger_wish_gets_the_room():
    sketch = at_once([], [])
    for lesson, weight in zip(sketch.placements, (30, 80), strict=True):
        sketch.add(
            AllowedRooms, lessons=Selection(lessons=(lesson,)), rooms=sketch.ids(Room, "A"), weight=weight
        )
    assert rooms_of(assign_rooms(sketch.plan).plan) == ["", "A"]


def test_rooms_that_were_chosen_stay_unless_they_may_change():
    sketch = at_once(["A B"], ["A"])
    first = min(sketch.placements)
    sketch.place(first, 0, 0, "A")
    edited = assign_rooms(sketch.plan)
    assert rooms_of(edited.plan) == ["A", ""]
    assert edited.notes == ("No suitable room was found free for 1 lesson: Maths (71, T1), Monday 1.",)
    assert rooms_of(assign_rooms(sketch.plan, keep=False).plan) == ["B", "A"]
    sketch.place(first, 0, 0, "A", pinned=True)
    assert rooms_of(assign_rooms(sketch.plan, keep=False).plan) == ["A", ""]


@pytest.mark.parametrize("seed", range(30))
def test_a_timetable_that_had_rooms_gets_rooms_again(seed):
    school = random_school(seed, rules=3)
    found = fill(Plan(school), Request(seconds=None, steps=2000, first=True, workers=0)).timetable
    bare = Plan(school, found).moved({key: replace(at, rooms=()) for key, at in found.placements.items()})
    plan = assign_rooms(bare).plan
    assert {key: at.start for key, at in plan.placed().items()} == {
        key: at.start for key, at in bare.placed().items()
    }
    assert is_complete(plan) == is_complete(Plan(school, found))
    kinds = {problem.kind for problem in check(plan) if problem.severity.breaks_must}
    assert kinds <= {problem.kind for problem in check(Plan(school, found)) if problem.severity.breaks_must}


def test_a_block_leaves_a_room_to_later_lessons_that_need_it_between_them():
    sketch = Sketch()
    sketch.place(*sketch.course("7A", "Ada", (2,), rooms=["A B"]), 0, 0)
    sketch.place(*sketch.course("7B", "Ben", rooms=["A C"]), 0, 1)
    sketch.place(*sketch.course("7C", "Cy", rooms=["C A"]), 0, 1)
    first, *others = rooms_of(assign_rooms(sketch.plan).plan)
    assert (first, sorted(others)) == ("B", ["A", "C"])
