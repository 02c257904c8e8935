import pytest

from solver.availability.hints import Hint, SlotState
from solver.availability.live import Availability
from solver.model import Group, Lesson, Room, Severity, Slot, Teacher
from solver.rules.load import MostInARow
from solver.rules.relations import SameStart
from solver.rules.rooms import AllowedRooms, HomeRooms
from solver.rules.scope import People, Selection, Who
from solver.rules.spread import DaysApart
from tests.schools import Sketch


def picture(hints):
    """A letter to a slot: free, dead end, breaks a must, clash or unavailable."""
    return "".join("fdmcu"[hint.state] for _slot, hint in sorted(hints.items()))


def slots(*periods):
    return frozenset(Slot(0, period) for period in periods)


def messages(live, lesson, day, period):
    return [problem.message for problem in live.explain(lesson, Slot(day, period))]


def test_case_10_a_lesson_with_two_legal_slots_shows_exactly_those_as_free():
    sketch = Sketch(2, 3)
    sketch.named(Teacher, "Ada", unavailable=slots(0, 1))
    sketch.place(sketch.course("7A", "Ben")[0], 1, 0)
    sketch.place(sketch.course("7B", "Ada")[0], 1, 2)
    [lesson] = sketch.course("7A", "Ada")
    live = Availability(sketch.plan)
    assert picture(live.hints(lesson) | dict(live.look_ahead(lesson))) == "uufcfc"
    assert (live.places(lesson), live.count(lesson)) == ([Slot(0, 2), Slot(1, 1)], 2)


@pytest.fixture
def five_states():
    sketch = Sketch(2, 4)
    sketch.named(Teacher, "Ada", unavailable=slots(0), avoided=slots(3))
    sketch.named(Teacher, "Cy", unavailable=frozenset(sketch.school.week.slots()) - slots(1))
    sketch.course("7A", "Cy", subject="Art")
    lesson, other = sketch.course("7A", "Ada", (1, 1))
    sketch.add(DaysApart, lessons=Selection(lessons=(lesson, other)))
    sketch.place(other, 1, 0)
    return Availability(sketch.plan), lesson


def test_the_five_states(five_states):
    live, lesson = five_states
    hints = live.hints(lesson)
    assert picture(hints) == "udffcmmm"
    assert (hints[Slot(0, 2)].cost, hints[Slot(0, 3)].cost) == (0, 0.5)


def test_each_state_has_its_reason_in_the_schools_own_names(five_states):
    live, lesson = five_states
    assert messages(live, lesson, 0, 0) == ["Maths (7A, Ada), Monday 1: Ada is unavailable."]
    assert messages(live, lesson, 0, 1) == [
        "With the lesson here: Art (7A, Cy) has no place: 1 start clashes with a lesson of 7A."
    ]
    assert messages(live, lesson, 0, 2) == []
    assert "rather not" in messages(live, lesson, 0, 3)[0]
    assert messages(live, lesson, 1, 0)[0].startswith("Ada and 7A, Tuesday 1: wanted by")
    assert messages(live, lesson, 1, 1) == [
        "The lessons of Maths (7A, Ada): on different days. But: two on Tuesday."
    ]


def test_a_lesson_in_the_grid_is_not_in_its_own_way_and_changes_no_count():
    sketch = Sketch(1, 3)
    double, single = sketch.course("7A", "Ada", (2, 1))
    sketch.place(double, 0, 0)
    live = Availability(sketch.plan)
    assert picture(live.hints(double)) == "ffu"
    assert (live.places(double), live.places(single)) == ([Slot(0, 0)], [Slot(0, 2)])
    assert "past the end of the day" in messages(live, double, 0, 2)[0]


def test_look_ahead_finds_what_reduction_alone_does_not():
    sketch = Sketch(1, 4)
    sketch.course("7A", "Ada", (2,))
    sketch.course("7A", "Ben", (1,))
    [lesson] = sketch.course("7B", "Ada")
    sketch.add(MostInARow, who=Who(), most=2)
    live = Availability(sketch.plan)
    assert picture(live.hints(lesson)) == "ffff"
    assert picture(dict(live.look_ahead(lesson))) == "fddf"
    [reason] = live.explain(lesson, Slot(0, 1))
    assert reason.severity is Severity.IMPOSSIBLE
    assert "at most 2 periods in a row" in reason.message


def test_look_ahead_bears_other_calls_between_its_steps_and_ends_with_an_update():
    sketch = Sketch(1, 4)
    first, second = sketch.course("7A", "Ada", (1, 2))
    sketch.place(first, 0, 0)
    live = Availability(sketch.plan)
    steps, seen = live.look_ahead(first), {}
    for slot, hint in steps:
        live.hints(second)
        seen[slot] = hint
    assert seen == dict(live.look_ahead(first))
    steps = live.look_ahead(first)
    next(steps)
    live.update(sketch.plan.moved({first: None}))
    assert list(steps) == []


def test_lessons_that_start_together_are_judged_together():
    sketch = Sketch(1, 3)
    sketch.named(Teacher, "Ben", unavailable=slots(0))
    lessons = sketch.course("7A", "Ada") + sketch.course("7B", "Ben", subject="Art")
    sketch.add(SameStart, lessons=Selection(lessons=lessons))
    for lesson in lessons:
        sketch.place(lesson, 0, 1)
    live = Availability(sketch.plan)
    assert picture(live.hints(lessons[0])) == "uff"
    assert messages(live, lessons[0], 0, 0) == ["Art (7B, Ben), Monday 1: Ben is unavailable."]


@pytest.mark.parametrize("kind", [AllowedRooms, HomeRooms])
def test_rules_that_name_rooms_choose_the_room_and_block_the_slots_without_one(kind):
    sketch = Sketch(1, 3)
    [lesson] = sketch.course("7A", "Ada")
    rooms, group = sketch.ids(Room, "R1 R2"), sketch.named(Group, "7A")
    scope = (
        {"who": Who(People.GROUPS, (group,))} if kind is HomeRooms else {"lessons": Selection(group=group)}
    )
    sketch.add(kind, rooms=rooms, **scope)
    for period, group, room in ((1, "7B", "R1"), (2, "7B", "R1"), (2, "7C", "R2")):
        sketch.place(sketch.course(group, "")[0], 0, period, room)
    live = Availability(sketch.plan)
    assert list(live.hints(lesson).values()) == [
        Hint(SlotState.FREE, rooms=rooms[:1]),
        Hint(SlotState.FREE, rooms=rooms[1:]),
        Hint(SlotState.CLASH, rooms=rooms[:1]),
    ]
    assert "Maths (7A, Ada): none of R1 and R2 is free then." in messages(live, lesson, 0, 2)


def test_a_change_of_the_school_is_followed():
    sketch = Sketch(1, 3)
    [lesson] = sketch.course("7A", "Ada")
    live = Availability(sketch.plan)
    sketch.named(Teacher, "Ada", unavailable=slots(0))
    live.update(sketch.plan)
    assert live.count(lesson) == 2


def test_a_lesson_that_is_switched_off_takes_no_slot():
    sketch = Sketch(1, 2)
    [lesson] = sketch.course("7A", "Ada")
    off = sketch.add(Lesson, course=sketch.school.lessons[lesson].course, active=False)
    sketch.place(off, 0, 0)
    assert Availability(sketch.plan).count(lesson) == 2


def test_a_school_without_lessons():
    assert Availability(Sketch().plan).problems() == []


@pytest.mark.parametrize(("days", "periods"), [(2, 64), (64, 3), (7, 21)])
def test_weeks_that_fill_or_span_machine_words(days, periods):
    sketch = Sketch(days, periods)
    last = Slot(days - 1, periods - 1)
    sketch.named(Teacher, "Ben", unavailable=frozenset(sketch.school.week.slots()) - {last})
    sketch.course("7A", "Ben")
    [double] = sketch.course("7A", "Ada", (2,), rooms=["R1 R2"])
    live = Availability(sketch.plan)
    assert live.count(double) == days * (periods - 1) - 1
    assert picture(live.hints(double))[-3:] == "fdu"
