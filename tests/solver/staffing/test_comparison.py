from dataclasses import replace

import pytest

from solver.editing import staff_changes
from solver.model import Period, Placement, Plan, Room, Slot, Teacher, Week
from solver.rules.day_shape import MostGapsAWeek
from solver.staffing.comparison import WeekTotals, compare
from tests.schools import Sketch


@pytest.fixture
def sketch():
    sketch = Sketch()
    sketch.single, sketch.double = sketch.course("7A", "Ada", (1, 2), rooms=["R1 R2"])
    (sketch.art,) = sketch.course("7B", "Ben", subject="Art")
    sketch.place(sketch.single, 0, 0, "R1")
    sketch.place(sketch.double, 0, 1, "R1")
    sketch.place(sketch.art, 1, 0)
    sketch.add(MostGapsAWeek, weight=50)
    return sketch


def test_pinning_is_no_difference(sketch):
    comparison = compare(sketch.plan, sketch.plan.moved({sketch.art: Placement(Slot(1, 0), pinned=True)}))
    assert not (comparison.differences or comparison.teachers or comparison.classes)


def test_a_move_shows_for_its_teacher_and_class_with_gaps_and_wishes(sketch):
    after = sketch.plan.moved({sketch.double: Placement(Slot(0, 3), sketch.ids(Room, "R2"))})
    comparison = compare(sketch.plan, after)
    (ada,), (group,) = comparison.teachers, comparison.classes
    assert (ada.name, ada.before, ada.after) == ("Ada", WeekTotals(3, 0, 1, 0), WeekTotals(3, 2, 1, 1))
    assert (group.name, group.after) == ("7A", WeekTotals(3, 2, 1, 0))
    assert comparison.summary() == [
        "Teachers' gaps: 0 → 2",
        "Classes' gaps: 0 → 2",
        "Broken wishes: 0 → 1, costing 0 → 1",
    ]
    assert [problem.kind for problem in comparison.newly_broken] == ["most_gaps_a_week"]
    assert compare(after, sketch.plan).mended == comparison.newly_broken
    assert comparison.row(*ada.differences) == ("Maths (7A)", "Monday 2–3", "Monday 4–5", "Ada", "R1 → R2")
    assert comparison.sentence(*comparison.moved) == "Maths (7A): Monday 2–3 → Monday 4–5; Ada; R1 → R2"


def test_a_leaver_is_affected(sketch):
    ada, ben = sketch.ids(Teacher, "Ada Ben")
    comparison = compare(sketch.plan, staff_changes.replace_teacher(sketch.plan, ben, ada).plan)
    assert [(who.name, who.summary) for who in comparison.teachers] == [
        ("Ada", "periods 3 → 4, gaps 0, days 1 → 2, broken wishes 0"),
        ("Ben", "leaves"),
    ]
    assert not comparison.moved
    assert comparison.row(*comparison.classes[0].differences) == (
        "Art (7B)",
        "Tuesday 1",
        "same time",
        "Ben → Ada",
        "",
    )


def test_lessons_that_lose_their_place_their_room_or_are_switched_off(sketch):
    school = sketch.school.put([replace(sketch.school.lessons[sketch.art], active=False)])
    moves = {sketch.single: None, sketch.double: Placement(Slot(0, 1), sketch.ids(Room, "R2"))}
    comparison = compare(sketch.plan, Plan(school, sketch.plan.timetable).moved(moves))
    found = comparison.differences.values()
    assert [(one.moved, one.to_tray, one.rehoused) for one in found] == [
        (False, True, False),
        (False, False, True),
        (False, False, False),
    ]
    assert [comparison.row(one)[2] for one in found] == ["not placed", "same time", "–"]


def test_a_double_of_periods_named_by_their_starts_does_not_read_as_one_hour():
    sketch = Sketch(week=Week(Week.plain().days, (Period("17:00"), Period("18:00"))))
    (double,) = sketch.course("7A", "Ada", (2,))
    sketch.place(double, 0, 0)
    found = compare(sketch.plan, sketch.plan.moved({double: None}))
    assert found.row(found.differences[double])[1] == "Monday 17:00 + 18:00"
