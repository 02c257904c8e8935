"""Drops, swaps, the list of rooms, and chains that make room."""

from solver.availability.hints import SlotState
from solver.availability.live import Availability
from solver.model import Group, Placement, Room, Slot, Teacher
from solver.rules.load import MostDays, MostPeriodsADay
from solver.rules.relations import SameStart
from solver.rules.scope import People, Selection, Who
from solver.rules.spread import DaysApart
from tests.schools import Sketch


def starts(moves):
    return {lesson: tuple(where.start) for lesson, where in moves.items()}


def dropped(sketch, lesson, day, period, **options):
    return Availability(sketch.plan).drop(lesson, Slot(day, period), **{"pin": False, **options})


def placed(sketch, groups, teachers, day, period, length=1, room="", needs=(), pinned=False):
    [lesson] = sketch.course(groups, teachers, (length,), rooms=needs)
    sketch.place(lesson, day, period, room, pinned)
    return lesson


def only(sketch, teacher, *periods):
    free = {Slot(0, period) for period in periods}
    sketch.named(Teacher, teacher, unavailable=frozenset(sketch.school.week.slots()) - free)


def test_a_drop_takes_the_best_free_room_and_pins():
    sketch = Sketch()
    placed(sketch, "7B", "Ben", 0, 0, room="R1")
    [lesson] = sketch.course("7A", "Ada", rooms=["R1 R2 R3"])
    assert dropped(sketch, lesson, 0, 0, pin=True) == {
        lesson: Placement(Slot(0, 0), sketch.ids(Room, "R2"), True)
    }


def test_a_drop_spares_the_room_that_a_lesson_in_the_tray_cannot_do_without():
    sketch = Sketch()
    only(sketch, "Ben", 0)
    sketch.course("7B", "Ben", rooms=["Lab"])
    [lesson] = sketch.course("7A", "Ada", rooms=["Lab R1"])
    assert [dropped(sketch, lesson, 0, period)[lesson].rooms for period in (0, 1)] == [
        sketch.ids(Room, "R1"),
        sketch.ids(Room, "Lab"),
    ]


def test_a_moved_lesson_keeps_the_room_that_was_chosen_for_it():
    sketch = Sketch()
    for group, needs in (("7A", ["R1 R2"]), ("7B", [])):
        lesson = placed(sketch, group, "", len(needs), 0, room="R2", needs=needs)
        assert dropped(sketch, lesson, 3, 1)[lesson].rooms == sketch.ids(Room, "R2")


def test_a_room_that_is_too_small_is_given_up_or_flagged():
    sketch = Sketch()
    sketch.named(Group, "7A", size=30)
    sketch.named(Room, "Small", capacity=10)
    choosy = placed(sketch, "7A", "Ada", 0, 0, room="Small", needs=["Small R1"])
    assert dropped(sketch, choosy, 1, 0)[choosy].rooms == sketch.ids(Room, "R1")
    by_hand = placed(sketch, "7A", "Ada", 0, 1, room="Small")
    assert Availability(sketch.plan).hints(by_hand)[Slot(1, 0)].state is SlotState.BREAKS_MUST


def test_a_block_cannot_be_dropped_past_the_end_of_the_day():
    sketch = Sketch(1, 3)
    assert dropped(sketch, sketch.course("7A", "Ada", (2,))[0], 0, 2) == {}


def test_a_clean_swap_leaves_the_other_lesson_its_pin():
    sketch = Sketch()
    one, other = placed(sketch, "7A", "Ada", 0, 0), placed(sketch, "7A", "Ben", 1, 2, pinned=True)
    assert dropped(sketch, one, 1, 2) == {
        one: Placement(Slot(1, 2)),
        other: Placement(Slot(0, 0), pinned=True),
    }


def test_a_double_swaps_with_two_singles_and_steps_over_one():
    sketch = Sketch()
    double = placed(sketch, "7A", "Ada", 0, 0, length=2)
    first, second = placed(sketch, "7A", "Ben", 0, 2), placed(sketch, "7A", "Cy", 0, 3)
    assert starts(dropped(sketch, double, 0, 2)) == {double: (0, 2), first: (0, 0), second: (0, 1)}
    assert starts(dropped(sketch, double, 0, 1)) == {double: (0, 1), first: (0, 0)}


def test_a_swap_that_is_not_clean_becomes_a_clash():
    sketch = Sketch()
    one = placed(sketch, "7A", "Ada", 0, 0)
    placed(sketch, "7A", "Ben", 1, 2)
    placed(sketch, "7B", "Ben", 0, 0)
    assert starts(dropped(sketch, one, 1, 2)) == {one: (1, 2)}


def test_no_swap_with_a_card_that_is_out_of_sight():
    sketch = Sketch()
    one, other = placed(sketch, "7A", "Ada", 0, 0), placed(sketch, "7B", "Ada", 1, 2)
    assert set(dropped(sketch, one, 1, 2, viewer=sketch.named(Group, "7A"))) == {one}
    assert set(dropped(sketch, one, 1, 2, viewer=sketch.named(Teacher, "Ada"))) == {one, other}


def test_lessons_that_start_together_go_along_each_to_its_own_room():
    sketch = Sketch()
    lessons = sketch.course("7A", "Ada", rooms=["R1 R2"]) + sketch.course("7B", "Ben", rooms=["R1 R2"])
    sketch.add(SameStart, lessons=Selection(lessons=lessons))
    moves = dropped(sketch, lessons[0], 2, 1)
    assert [moves[key] for key in lessons] == [
        Placement(Slot(2, 1), (room,)) for room in sketch.ids(Room, "R1 R2")
    ]


def test_the_rooms_are_listed_free_and_suitable_first():
    sketch = Sketch()
    sketch.named(Group, "7A", size=30)
    sketch.named(Room, "Gym")
    sketch.named(Room, "Small", capacity=10)
    placed(sketch, "7B", "Ben", 0, 1, room="R1")
    lesson = placed(sketch, "7A", "Ada", 0, 0, length=2, room="R2", needs=["R1 R2 Small"])
    assert [
        (sketch.school.rooms[choice.room].name, choice.suitable, choice.free, choice.reason)
        for choice in Availability(sketch.plan).rooms(lesson)
    ] == [
        ("R2", True, True, ""),
        ("R1", True, False, "taken by Maths (7B, Ben)"),
        ("Gym", False, True, "not one of this lesson's rooms"),
        ("Small", False, True, "seats 10 of 30"),
    ]


def test_another_main_room_leaves_a_lesson_its_further_rooms():
    sketch = Sketch()
    placed(sketch, "7B", "Ben", 0, 0, room="R1")
    lesson = placed(sketch, "7A", "Ada", 0, 0, room="R2 Store2", needs=["R1 R2 R3", "Store1 Store2"])
    choices = Availability(sketch.plan).rooms(lesson)[:3]
    assert [" ".join(sketch.school.names(one.rooms)) for one in choices] == [
        "R2 Store2",
        "R3 Store2",
        "R1 Store2",
    ]


def chains(sketch, lesson, day, period):
    return list(Availability(sketch.plan).chains(lesson, Slot(day, period)))


def domino(count, pinned=None):
    """Lessons in a row, each of which can only move on by one period, and one more for the first period."""
    sketch = Sketch(1, count + 1)
    row = []
    for period in range(count):
        only(sketch, f"t{period}", period, period + 1)
        row.append(placed(sketch, "7A", f"t{period}", 0, period, pinned=period == pinned))
    return sketch, sketch.course("7A", "Ada")[0], row


def test_a_chain_may_be_five_lessons_deep_and_no_deeper():
    sketch, lesson, row = domino(5)
    [chain] = chains(sketch, lesson, 0, 0)
    assert chain.others == 5
    assert list(starts(chain.moves).items()) == [(key, (0, at)) for at, key in enumerate([lesson, *row])]
    sketch, lesson, _row = domino(6)
    assert chains(sketch, lesson, 0, 0) == []


def test_no_chain_moves_a_pin_and_a_free_slot_needs_none():
    sketch, lesson, _row = domino(3, pinned=2)
    assert chains(sketch, lesson, 0, 0) == chains(sketch, lesson, 0, 3) == []


def test_five_offers_the_best_for_wishes_first():
    sketch = Sketch(1, 8)
    sketch.named(Teacher, "Ben", avoided=frozenset(Slot(0, period) for period in range(6)))
    blocker = placed(sketch, "7A", "Ben", 0, 0)
    offers = chains(sketch, sketch.course("7A", "Ada")[0], 0, 0)
    assert [(chain.moves[blocker].start.period, chain.cost) for chain in offers] == [
        (6, -0.5),
        (7, -0.5),
        (1, 0),
        (2, 0),
        (3, 0),
    ]


def test_a_chain_may_only_change_another_lessons_room():
    sketch = Sketch(1, 1)
    other = placed(sketch, "7B", "Ben", 0, 0, room="Lab", needs=["Lab R1"])
    [chain] = chains(sketch, sketch.course("7A", "Ada", rooms=["Lab"])[0], 0, 0)
    assert chain.moves[other] == Placement(Slot(0, 0), sketch.ids(Room, "R1"))


def test_a_chain_frees_whichever_room_can_be_freed():
    sketch = Sketch(1, 2)
    only(sketch, "Ben", 0)
    placed(sketch, "7B", "Ben", 0, 0, room="Lab1", needs=["Lab1"])
    movable = placed(sketch, "7C", "Cy", 0, 0, room="Lab2", needs=["Lab2"])
    [lesson] = sketch.course("7A", "Ada", rooms=["Lab1 Lab2"])
    [chain] = chains(sketch, lesson, 0, 0)
    assert starts(chain.moves) == {lesson: (0, 0), movable: (0, 1)}


def test_a_chain_lightens_a_full_day_by_whichever_lesson_can_go():
    sketch = Sketch(2, 3)
    sketch.named(Group, "7B", unavailable=frozenset(Slot(1, period) for period in range(3)))
    placed(sketch, "7B", "Ada", 0, 0)
    movable = placed(sketch, "7C", "Ada", 0, 1)
    sketch.add(MostPeriodsADay, who=Who(People.TEACHERS), most=2)
    best = chains(sketch, sketch.course("7A", "Ada")[0], 0, 2)[0]
    assert (best.others, best.moves[movable].start.day) == (1, 1)


def test_a_chain_moves_what_a_must_objects_to():
    sketch = Sketch(2, 2)
    lesson, sibling = sketch.course("7A", "Ada", (1, 1))
    sketch.add(DaysApart, lessons=Selection(lessons=(lesson, sibling)))
    sketch.place(sibling, 0, 0)
    assert [chain.moves[sibling].start for chain in chains(sketch, lesson, 0, 1)] == [Slot(1, 0), Slot(1, 1)]


def test_a_chain_moves_a_part_timers_whole_day():
    sketch = Sketch(2, 3)
    others = placed(sketch, "7A", "Ada", 0, 0), placed(sketch, "7B", "Ada", 0, 1)
    sketch.add(MostDays, who=Who(People.TEACHERS), most=1)
    best = chains(sketch, sketch.course("7C", "Ada")[0], 1, 0)[0]
    assert [best.moves[key].start.day for key in others] == [1, 1]


def test_a_chain_moves_lessons_that_start_together_as_one():
    sketch = Sketch(1, 2)
    pair = placed(sketch, "7A", "Ben", 0, 0), placed(sketch, "7B", "Cy", 0, 0)
    sketch.add(SameStart, lessons=Selection(lessons=pair))
    [chain] = chains(sketch, sketch.course("7A", "Ada")[0], 0, 0)
    assert [chain.moves[key].start for key in pair] == [Slot(0, 1)] * 2
