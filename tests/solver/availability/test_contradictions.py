import re

from resources.examples import EXAMPLES, IMPOSSIBLE_DAY
from solver.availability.hints import SlotState
from solver.availability.live import Availability
from solver.availability.reduction import Reduction
from solver.model import Group, Level, Placement, Room, Severity, Slot, Teacher
from solver.rules.load import MostDays, MostPeriodsADay
from solver.rules.relations import SameStart
from solver.rules.scope import Selection, Who
from solver.rules.spread import DaysApart
from solver.rules.times import AllowedStarts
from tests.schools import Sketch

ALWAYS = "The week cannot be made, wherever lessons are placed: "


def only_problem(sketch):
    [problem] = Availability(sketch.plan).problems()
    assert problem.severity is Severity.IMPOSSIBLE
    return problem


def on_day(sketch, day):
    return frozenset(slot for slot in sketch.school.week.slots() if slot.day == day)


def test_case_1_names_the_day_that_the_staff_cannot_cover():
    sketch = Sketch(6, 2)
    for name in ("Ben", "Cy"):
        sketch.named(Teacher, name, unavailable=on_day(sketch, 5))
    for group in ("7A", "7B"):
        for teacher in ("Ada", "Ben", "Cy"):
            sketch.course(group, teacher, (1,) * 4)
    assert only_problem(sketch).message == (
        ALWAYS + "in Saturday 1–2, 7A and 7B must be busy for 4 periods, but Ada can give only 2 periods."
    )


def test_case_3_names_the_teacher_and_blames_the_pins():
    sketch = Sketch(1, 5)
    for group, coach in (("7A", "Ben"), ("7B", "Cy")):
        sketch.place(sketch.course(group, coach, subject="PE")[0], 0, 0, pinned=True)
    lessons = sketch.course("7A", "Ada", (1, 1, 1)) + sketch.course("7B", "Ada", (1, 1))
    problem = only_problem(sketch)
    assert problem.message == (
        "With the pinned lessons where they are, the week cannot be completed: Ada must fit 5 periods of "
        "Maths (7A, Ada) and Maths (7B, Ada) into 4 usable slots (Monday 2–5)."
    )
    assert (problem.lessons, problem.resources) == (lessons, sketch.ids(Teacher, "Ada"))
    assert problem.slots == tuple(Slot(0, period) for period in range(1, 5))


def test_case_4_names_the_rule():
    sketch = Sketch(5, 6)
    rule = sketch.add(DaysApart, lessons=Selection(lessons=sketch.course("7A", "Ada", (1,) * 6)))
    problem = only_problem(sketch)
    assert (problem.kind, problem.rule) == ("days_apart", rule)
    assert problem.message.endswith("on different days” leaves room for only 5 lessons out of 6 lessons.")


def test_a_load_that_the_daily_limit_or_the_days_cannot_hold():
    for kind, most, room in ((MostPeriodsADay, 1, 3), (MostDays, 2, 4)):
        sketch = Sketch(3, 2)
        sketch.course("7A", "Ada", (1,) * 5)
        sketch.add(kind, who=Who(), most=most)
        assert re.search(
            f"for Ada, the rule .* only {room} periods out of 5 periods", only_problem(sketch).message
        )


def test_too_few_rooms():
    sketch = Sketch(1, 2)
    for index in range(5):
        sketch.course(f"C{index}", f"t{index}", rooms=["Lab1 Lab2"])
    problem = only_problem(sketch)
    assert problem.resources == sketch.ids(Room, "Lab1 Lab2")
    assert problem.message.startswith(ALWAYS + "5 periods of ")
    assert problem.message.endswith("must be held in Lab1 or Lab2, with room for only 4 periods.")


def test_lessons_that_must_start_together_but_never_can():
    sketch = Sketch(2, 2)
    for day, name in enumerate(("Ada", "Ben")):
        sketch.named(Teacher, name, unavailable=on_day(sketch, day))
    rule = sketch.add(
        SameStart, lessons=Selection(lessons=sketch.course("7A", "Ada") + sketch.course("7B", "Ben"))
    )
    problem = only_problem(sketch)
    assert problem.rule == rule
    assert "start together" in problem.message


def test_a_lesson_without_a_place_says_what_took_each():
    sketch = Sketch(1, 4)
    [lesson] = sketch.course("7A", "Ada", rooms=["Lab"])
    sketch.add(AllowedStarts, lessons=Selection(lessons=(lesson,)), slots=on_day(sketch, 0) - {Slot(0, 3)})
    for period, (group, teacher, room) in enumerate(
        (("7A", "Ben", ""), ("7B", "Ada", ""), ("7B", "Ben", "Lab"))
    ):
        sketch.place(sketch.course(group, teacher, subject="Art")[0], 0, period, room)
    assert only_problem(sketch).message.startswith(
        "With the lessons placed so far, the week cannot be completed: Maths (7A, Ada) has no place: "
        "2 starts clash with lessons of Ada and 7A; 1 start finds no free room among Lab; "
        "1 start breaks the rule"
    )


def test_an_overloaded_class_is_named_once_whatever_its_parts():
    sketch = Sketch(1, 3)
    parent = sketch.named(Group, "7A")
    for name in ("French", "German"):
        sketch.named(Group, name, level=Level.PART, parents=(parent,))
        sketch.course(name, name)
    sketch.course("7A", "Ada", (1, 1))
    sketch.course("7A", "Ben")
    assert only_problem(sketch).message.startswith(ALWAYS + "7A must fit 4 periods")


def test_what_no_placement_can_mend_is_not_blamed_on_placements():
    sketch = Sketch(1, 2)
    lessons = sketch.course("7A", "Ada", (1, 1)) + sketch.course("7B", "Ada")
    sketch.place(lessons[0], 0, 0)
    assert only_problem(sketch).message.startswith(ALWAYS + "Ada must fit 3 periods")


def test_a_contradiction_and_a_clash_spoil_no_other_count():
    sketch = Sketch(1, 3)
    crowded = sketch.course("7A", "Ada", (1, 1)) + sketch.course("7B", "Ada", (1, 1))
    for lesson in sketch.course("8A", "Di", (1, 1)):
        sketch.place(lesson, 0, 0)
    sketch.named(Teacher, "Ben", unavailable=on_day(sketch, 0) - {Slot(0, 0)})
    sketch.course("7C", "Ben")
    [other] = sketch.course("7C", "Cy")
    live = Availability(sketch.plan)
    assert [problem.lessons for problem in live.problems()] == [crowded]
    assert [live.count(lesson) for lesson in (*crowded, other)] == [3, 3, 3, 3, 2]
    assert [hint.state for _slot, hint in live.look_ahead(other)] == [SlotState.FREE] * 2


def test_a_move_reaches_only_the_lessons_that_share_something_with_it():
    sketch = Sketch()
    near = sketch.course("7A", "Ada", (1, 1)) + sketch.course("7B", "Ada")
    sketch.course("7C", "Ben", (1, 1, 1))
    reduction = Reduction(sketch.school)
    reduction.show({})
    for placements in ({near[0]: Placement(Slot(0, 0))}, {}):
        reduction.show(placements)
        assert reduction.reached == len(near)


def test_craigmores_impossible_day_is_caught_and_the_examples_are_not():
    assert Availability(IMPOSSIBLE_DAY.load()).problems()
    assert [Availability(example.load()).problems() for example in EXAMPLES] == [[], []]
