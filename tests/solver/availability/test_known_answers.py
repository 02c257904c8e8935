"""Reductions whose results are known, most of them from Hemmerling's thesis (Adelaide, 1973)."""

import pytest

from solver.availability.live import Availability
from solver.model import Equipment, Group, Slot, Teacher
from solver.rules.load import MostDays, MostPeriodsADay
from solver.rules.relations import Consecutive, NotOverlapping, Ordered, SameDay, SameStart
from solver.rules.scope import Selection, Who
from solver.rules.spread import DaysApart, SpreadCourses
from tests.schools import Sketch
from tests.solver.availability.brute_force import candidates, completions


def away(vector):
    """The slots marked 0 in a vector such as `101`, or `101 110` for two days."""
    days = enumerate(vector.split())
    return frozenset(Slot(day, period) for day, row in days for period, free in enumerate(row) if free == "0")


def vectors(sketch, lessons):
    live, week = Availability(sketch.plan), sketch.school.week
    assert live.problems() == []
    return "/".join(
        " ".join(
            "".join("01"[(day, period) in live.places(lesson)] for period in range(len(week.periods)))
            for day in range(len(week.days))
        )
        for lesson in lessons
    )


def one_teacher(matrix):
    """A lesson for each row, with a class that is free as the row says."""
    rows = matrix.split("/")
    sketch = Sketch(len(rows[0].split()), len(rows[0].split()[0]))
    for index, row in enumerate(rows):
        sketch.named(Group, f"C{index}", unavailable=away(row))
    return sketch, [sketch.course(f"C{index}", "Ada")[0] for index in range(len(rows))]


@pytest.mark.parametrize(
    ("matrix", "reduced"),
    [
        ("101/110/101", "101/010/101"),
        ("101/110/001", "100/010/001"),
        ("1001/0111/1101/0101", "1001/0010/1101/0101"),
        ("11111/10100/10100/00111/10011", "01000/10100/10100/00011/00011"),
        ("1100/1010/1110/0111", "1100/1010/1110/0001"),
    ],
)
def test_critical_blocks(matrix, reduced):
    assert vectors(*one_teacher(matrix)) == reduced


def test_what_is_left_is_what_the_four_completions_use():
    sketch, lessons = one_teacher("11111/10100/10100/00111/10011")
    school, live = sketch.school, Availability(sketch.plan)
    found = list(completions(school, {}, {key: candidates(school, key) for key in lessons}))
    assert len(found) == 4
    for lesson in lessons:
        assert set(live.places(lesson)) == {completion[lesson].start for completion in found}


def shared_teacher(second_pattern):
    sketch = Sketch(1, 5)
    sketch.named(Teacher, "Ada", unavailable=away("11101"))
    sketch.named(Group, "7A", unavailable=away("10110"))
    sketch.named(Group, "7B", unavailable=away("11011"))
    return sketch, sketch.course("7A", "Ada", (1, 1)) + sketch.course("7B", "Ada", second_pattern)


def test_two_classes_divide_a_teachers_week():
    assert vectors(*shared_teacher((1, 1))) == "10100/10100/01001/01001"


def test_a_fifth_lesson_does_not_fit():
    sketch, lessons = shared_teacher((1, 1, 1))
    [problem] = Availability(sketch.plan).problems()
    assert problem.lessons == lessons
    assert "Ada must fit 5 periods" in problem.message
    assert "4 usable slots" in problem.message


def example_6_2():
    sketch = Sketch(1, 4)
    for name, free in (("t2", "1100"), ("t6", "1100"), ("t5", "1110")):
        sketch.named(Teacher, name, unavailable=away(free))

    def lesson(groups, teachers, equipment=""):
        return sketch.course(groups, teachers, equipment=sketch.ids(Equipment, equipment))[0]

    joint = lesson("C1 C2", "t1 t2")
    first = [joint, lesson("C1", "t1", "e4"), lesson("C1", "t4", "e4"), lesson("C1", "t3", "e2")]
    second = [joint, lesson("C2", "t6", "e2"), lesson("C2", "t5", "e2"), lesson("C2", "t1", "e4")]
    third = [lesson("C3", "t3", "e2"), lesson("C3", "t2"), lesson("C3", "t3", "o5"), lesson("C3", "t4")]
    sketch.place(third[1], 0, 1, pinned=True)
    return sketch, first, second, third


def test_example_6_2_leaves_the_set_one_period():
    sketch, first, _second, _third = example_6_2()
    assert vectors(sketch, first[:1]) == "1000"


def test_example_6_2_is_settled_once_the_first_class_is_placed():
    sketch, first, second, third = example_6_2()
    for period, lesson in enumerate(first):
        sketch.place(lesson, 0, period)
    assert vectors(sketch, second) == vectors(sketch, third) == "1000/0100/0010/0001"


def test_a_latin_square_of_two_with_both_diagonal_lessons_apart_is_impossible():
    sketch = Sketch(1, 2)
    lessons = {(t, c): sketch.course(f"C{c}", f"t{t}")[0] for t in (1, 2) for c in (1, 2)}
    sketch.place(lessons[1, 1], 0, 0, pinned=True)
    sketch.place(lessons[2, 2], 0, 1, pinned=True)
    assert {problem.lessons for problem in Availability(sketch.plan).problems()} == {
        (lessons[1, 2],),
        (lessons[2, 1],),
    }


def test_a_set_has_the_slots_common_to_its_classes():
    sketch = Sketch(1, 4)
    sketch.named(Group, "7A", unavailable=away("1110"))
    sketch.named(Group, "7B", unavailable=away("0111"))
    assert vectors(sketch, sketch.course("7A 7B", "Ada Ben")) == "0110"


def test_the_middle_of_a_double_is_taken_wherever_it_starts():
    sketch = Sketch(1, 5)
    sketch.named(Group, "7A", unavailable=away("11100"))
    lessons = sketch.course("7A", "Ada", (2,)) + sketch.course("7B", "Ada")
    assert vectors(sketch, lessons) == "11000/10111"


def test_two_labs_are_used_up_by_four_lessons_in_two_slots():
    sketch = Sketch(1, 3)
    for index in range(4):
        sketch.named(Group, f"C{index}", unavailable=away("110"))
        sketch.course(f"C{index}", f"t{index}", rooms=["Lab1 Lab2"])
    assert vectors(sketch, sketch.course("7A", "Ada", rooms=["Lab1 Lab2"])) == "001"


def test_a_placed_lesson_without_a_room_still_needs_one():
    sketch = Sketch(1, 2)
    sketch.place(sketch.course("7A", "Ada", rooms=["Lab"])[0], 0, 0)
    assert vectors(sketch, sketch.course("7B", "Ben", rooms=["Lab"])) == "01"


def test_full_classes_need_their_only_teachers_in_a_slot():
    """7A and 7B must both be taught in period 1, and only Ada and Ben can do it: 7C cannot have Ada then."""
    sketch = Sketch(1, 4)
    for name, free in (("7A", "1110"), ("7B", "1011"), ("Cy", "0111"), ("Di", "0111")):
        sketch.named(Group if name[0] == "7" else Teacher, name, unavailable=away(free))
    for group, third in (("7A", "Cy"), ("7B", "Di")):
        for teacher in ("Ada", "Ben", third):
            sketch.course(group, teacher)
    assert vectors(sketch, sketch.course("7C", "Ada")) == "0111"


@pytest.mark.parametrize(
    ("free", "kind", "values", "reduced"),
    [
        ("110 111/011 110", SameStart, {}, "010 110/010 110"),
        ("100 000/111 111", SameDay, {}, "100 000/111 000"),
        ("100 000/111 111", NotOverlapping, {}, "100 000/011 111"),
        ("11 00 00/11 11 11", DaysApart, {}, "11 00 00/00 11 11"),
        ("11 11 11/11 11 11", DaysApart, {"least": 2}, "11 00 11/11 00 11"),
        ("111 101/011 001", Consecutive, {}, "110 000/011 000"),
        ("011 111/111 100", Ordered, {}, "011 000/001 100"),
    ],
)
def test_musts_prune_between_lessons_in_the_tray(free, kind, values, reduced):
    rows = free.split("/")
    sketch = Sketch(len(rows[0].split()), len(rows[0].split()[0]))
    for index, row in enumerate(rows):
        sketch.named(Group, f"C{index}", unavailable=away(row))
    lessons = sketch.course("C0", "Ada") + sketch.course("C1", "Ben")
    sketch.add(
        kind, lessons=lessons if kind in (Consecutive, Ordered) else Selection(lessons=lessons), **values
    )
    assert vectors(sketch, lessons) == reduced


def test_a_course_held_to_one_a_day_leaves_its_single_the_day_without_a_double():
    sketch = Sketch(2, 3)
    double, single = sketch.course("7A", "Ada", (2, 1))
    sketch.named(Group, "7A", unavailable=away("111 101"))
    sketch.add(SpreadCourses)
    assert vectors(sketch, [double, single]) == "110 000/000 101"


def test_a_teachers_last_free_day_stays_free():
    sketch, lessons = one_teacher("11 00 00/00 11 00/11 11 11")
    sketch.add(MostDays, who=Who(), most=2)
    assert vectors(sketch, lessons[2:]) == "11 11 00"


def test_a_day_too_short_for_a_part_timer_is_closed():
    sketch = Sketch(2, 3)
    sketch.named(Teacher, "Ada", unavailable=away("111 100"))
    lessons = sketch.course("7A", "Ada", (1, 1))
    sketch.add(MostDays, who=Who(), most=1)
    assert vectors(sketch, lessons[:1]) == "111 000"


def test_a_daily_limit_is_used_up_by_lessons_that_have_no_other_day():
    sketch, lessons = one_teacher("111 000/111 000/111 111")
    sketch.add(MostPeriodsADay, who=Who(), most=2)
    assert vectors(sketch, lessons[2:]) == "000 111"
