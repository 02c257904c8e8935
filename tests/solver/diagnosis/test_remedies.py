"""Remedies are as small as will do, and after each of these Fill completes the week."""

import pytest

from solver.diagnosis.checks import diagnose
from solver.diagnosis.remedies import remedies
from solver.model import Placement, Room, Subject, Teacher
from solver.rules.load import MostPeriodsADay
from solver.rules.scope import Who
from solver.search.fill import fill
from solver.search.job import Request
from tests.schools import Sketch
from tests.solver.diagnosis.cases import CASES, block, only


def offered(plan, **options):
    [finding] = diagnose(plan).findings
    return {remedy.label: remedy.plan for remedy in remedies(plan, finding, **options) if remedy}


def completes(plan):
    return fill(plan, Request(seconds=None, steps=20_000, first=True, workers=0)).complete


@pytest.mark.parametrize(
    ("name", "label"),
    [
        ("short Saturday", "Make Ben available in Saturday 1–2"),
        ("triangle", "Teach Maths (7A) without Ada"),
        ("pinned sport", "Send the pinned PE (7A) on Monday 1 to the tray"),
        ("six days", "Make the rule “The lessons of Maths (7A, Ada): on different days” only a wish"),
    ],
)
def test_the_first_remedy_of_each_case(name, label):
    found = offered(CASES[name].alone())
    assert next(iter(found)) == label
    assert all(map(completes, found.values()))


def test_a_limit_is_raised_by_as_little_as_will_do():
    sketch = Sketch(2, 6)
    sketch.course("7A", "Ada", (1,) * 7)
    sketch.add(MostPeriodsADay, who=Who(), most=2)
    found = offered(sketch.plan)
    assert completes(found["Change the rule to “Every teacher: at most 4 periods a day”"])
    assert completes(found["Switch off 3 periods of Maths (7A)"])


def overloaded(classes, contract=None):
    sketch = Sketch(1, 4)
    for group in classes.split():
        sketch.course(group, "Ada", (1, 1))
    sketch.named(Teacher, "Ben", subjects=sketch.ids(Subject, "Maths"), contract=contract)
    sketch.named(Teacher, "Cy", subjects=sketch.ids(Subject, "Art"))
    return sketch


def test_a_course_goes_only_to_a_qualified_colleague_who_has_the_hours():
    found = offered(overloaded("7A 7B 7C").plan)
    assert completes(found["Give Maths (7A) to Ben in place of Ada"]) and "Cy" not in " ".join(found)
    assert "Give" not in " ".join(offered(overloaded("7A 7B 7C", contract=1).plan))


def test_two_courses_are_given_away_where_one_is_too_little():
    [label] = [label for label in offered(overloaded("7A 7B 7C 7D").plan) if label.startswith("Give")]
    assert label == "Give Maths (7A) to Ben in place of Ada. Give Maths (7B) to Ben in place of Ada"


def test_a_placed_lesson_that_the_colleague_cannot_take_goes_to_the_tray():
    sketch = overloaded("7A 7B 7C")
    lesson = next(iter(sketch.school.lessons))
    sketch.place(lesson, 0, 0)
    sketch.place(sketch.course("8A", "Ben")[0], 0, 0)
    plan = offered(sketch.plan)["Give Maths (7A) to Ben in place of Ada, and send 1 lesson to the tray"]
    assert lesson in plan.unplaced()


def test_another_room_and_a_split_block():
    sketch = Sketch(1, 2)
    sketch.named(Room, "Cupboard", capacity=3)
    sketch.named(Room, "Hall")
    for index in range(3):
        sketch.course(f"C{index}", f"t{index}", rooms=["Lab"], size=20)
    assert [label for label in offered(sketch.plan) if "Allow" in label] == ["Allow Hall for Maths (C0)"]
    sketch = Sketch(2, 2)
    sketch.named(Teacher, "Ada", unavailable=only(sketch, block(2, 1)))
    sketch.course("7A", "Ada", (2,))
    assert completes(offered(sketch.plan)["Split Maths (7A) into single periods"])


def test_a_longer_day_does_not_call_anyone_in_on_a_day_off():
    sketch = Sketch(2, 2)
    sketch.named(Teacher, "Ada", unavailable=only(sketch, block(1, 2)))
    sketch.course("7A", "Ada", (1,) * 4)
    assert "Add a period to every day" not in offered(sketch.plan)


def test_a_dead_end_is_mended_in_the_timetable_alone():
    plan = CASES["pinned sport"].alone()
    plan = plan.moved({key: Placement(where.start) for key, where in plan.placed().items()})
    assert list(offered(plan)) == ["Send PE (7A) on Monday 1 to the tray"]


def test_nothing_is_offered_that_the_judge_refuses_or_was_stopped_over():
    plan = CASES["triangle"].alone()
    assert offered(plan, lifted=lambda _plan: False) == offered(plan, stop=lambda: True) == {}
