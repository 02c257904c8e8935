"""Lower bounds against schools whose best timetable is known, and against brute force."""

from dataclasses import replace

import pytest

from solver.bounds.least import lower_bound
from solver.budget import Budget
from solver.engine.packed import urgency
from solver.model import Plan, Slot, Teacher, TeacherChoice
from solver.model.choices import with_choices
from solver.rules.aims import CourseSpread, RoomDays, TeacherGaps
from solver.rules.doubles import Doubles
from solver.rules.gaps import MostGapsAWeek
from solver.rules.growth import Growth
from solver.rules.load import MostDays, MostPeriodsADay
from solver.rules.scope import Selection
from solver.rules.spread import DaysApart
from solver.rules.times import AllowedSlots, KeepFree
from solver.search.core.spare_lessons import OpenSplit
from tests.schools import Sketch
from tests.solver.bounds.brute_force import CHOICES, tally


def solved(plan, **options):
    return lower_bound(plan, budget=Budget(), in_detail=True, **options)


def long_lunch(periods=6):
    """Ada has three days of four periods, and must keep the second and third of each free."""
    sketch = Sketch(days=3, periods=4)
    lessons = sketch.course("7A", "Ada", (1,) * periods)
    sketch.add(KeepFree, slots=frozenset(Slot(day, period) for day in range(3) for period in (1, 2)))
    return sketch, lessons


@pytest.mark.parametrize("choice", CHOICES)
def test_no_timetable_costs_less_than_the_bound(choice):
    met = tally(choice, schools=5, most=40)
    assert met["raised"] and met["costly"] >= 3


def test_counting_alone_finds_the_days_that_a_load_needs():
    sketch = Sketch(days=5, periods=4)
    sketch.course("7A", "Ada", (1,) * 9)
    rule = sketch.add(MostDays, most=2, weight=99.0)
    bound = lower_bound(sketch.plan)
    assert (bound.wishes, bound.rules, bound.cases) == (0.99, {rule: 0.99}, {0: 0.99})
    assert bound.urgent == pytest.approx(urgency(0.99))


def test_counting_finds_the_periods_that_must_go_to_slots_marked_rather_not():
    sketch = Sketch(days=1, periods=4)
    sketch.course("7A", "Ada", (1, 1))
    sketch.course("7B", "Ada", (2,))
    sketch.named(Teacher, "Ada", avoided=frozenset({Slot(0, 0), Slot(0, 3)}))
    assert lower_bound(sketch.plan).wishes == 1.0


def test_counting_finds_the_room_days():
    sketch = Sketch(days=5, periods=4)
    sketch.course("7A", "Ada", (1,) * 5, rooms=["Lab"])
    sketch.course("7B", "Ben", (1,), rooms=["Gym Hall"])
    sketch.add(RoomDays)
    assert lower_bound(sketch.plan, in_detail=True).figures == {RoomDays: 3}


@pytest.mark.parametrize(("growth", "units"), [(Growth.STEADY, 4), (Growth.SQUARE, 16), (Growth.ONCE, 1)])
def test_the_gaps_that_musts_force_are_found_and_grow_as_the_aim_says(growth, units):
    sketch, _lessons = long_lunch(5)
    sketch.add(TeacherGaps, weight=50.0, growth=growth)
    assert not lower_bound(sketch.plan).wishes
    bound = solved(sketch.plan)
    assert bound.figures[TeacherGaps] == pytest.approx(4)
    assert bound.wishes == bound.aims[TeacherGaps] == pytest.approx(0.5 * units)


def test_wishes_that_can_each_be_met_but_not_together_raise_only_the_total():
    sketch, _lessons = long_lunch(2)
    sketch.add(MostDays, most=1, weight=90.0)
    sketch.add(MostGapsAWeek, weight=20.0)
    bound = solved(sketch.plan)
    assert (bound.wishes, bound.rules) == (pytest.approx(0.4), {})


def test_teachers_who_want_the_same_periods_of_one_class_are_bounded_together():
    sketch = Sketch(days=1, periods=4)
    for name in ("Ada", "Ben"):
        sketch.course("7A", name, (1, 1), subject=name)
    sketch.add(KeepFree, slots=frozenset({Slot(0, 3)}), weight=50.0)
    assert solved(sketch.plan).wishes == pytest.approx(0.5)


def test_a_wish_on_each_of_several_alike_lessons_is_not_counted_twice():
    sketch = Sketch(days=1, periods=3)
    sketch.course("7A", "Ada", (1, 1, 1))
    for growth in Growth:
        sketch.add(AllowedSlots, slots=frozenset({Slot(0, 0), Slot(0, 1)}), weight=50.0, growth=growth)
    assert solved(sketch.plan).wishes == pytest.approx(1.5)


def test_held_lessons_count_and_lessons_in_the_tray_void_their_cases():
    sketch = Sketch(days=1, periods=5)
    first, second, third = sketch.course("7A", "Ada", (1, 1, 1))
    sketch.place(first, 0, 0, pinned=True)
    sketch.place(second, 0, 4)
    assert not solved(sketch.plan).figures
    assert lower_bound(sketch.plan, [second], in_detail=True).figures[TeacherGaps] == 2
    assert not lower_bound(sketch.plan, [second], tray=[third], in_detail=True).figures


def test_doubles_that_fill_may_choose_lower_the_bound():
    sketch = Sketch(days=2, periods=3)
    sketch.add(DaysApart, lessons=Selection(lessons=sketch.course("7A", "Ada", (1, 1, 1, 1))), weight=90.0)
    sketch.add(Doubles, most=2)
    sketch.add(Doubles, most=1, weight=30.0)
    assert solved(sketch.plan, choose_doubles=False).wishes == pytest.approx(1.8)
    assert solved(sketch.plan).wishes == pytest.approx(0.3)
    searched = OpenSplit(sketch.plan, None).plan
    spares = searched.school.lessons.keys() - sketch.school.lessons.keys()
    assert solved(searched, tray=spares).wishes == pytest.approx(0.3)


def test_a_course_that_fill_may_give_to_a_teacher_may_fill_her_gaps_but_not_shorten_her_days():
    sketch, lessons = long_lunch()
    sketch.school = sketch.school.put(replace(one, weight=10.0) for one in sketch.school.rules.values())
    long_days = sketch.add(MostPeriodsADay, most=1, weight=50.0)
    ends = frozenset(Slot(day, period) for day in range(3) for period in (0, 3))
    sketch.add(AllowedSlots, lessons=Selection(lessons=lessons), slots=ends)
    double, *_others = sketch.course("7B", "Ben", (2, 2, 2))
    course = sketch.school.course_of(double)
    choice = TeacherChoice(among=sketch.ids(Teacher, "Ada Ben"), teacher=course.teachers[0])
    plan = Plan(sketch.school.put([with_choices(course, [choice], ())]))
    assert solved(plan, choose_teachers=False).figures[TeacherGaps] == pytest.approx(6)
    bound = solved(plan)
    assert TeacherGaps not in bound.figures
    assert bound.rules[long_days] == pytest.approx(1.5)


def test_a_must_that_the_present_timetable_breaks_is_not_relied_on():
    sketch = Sketch(days=2, periods=3)
    lessons = sketch.course("7A", "Ada", (1, 1))
    sketch.add(MostDays, most=1)
    assert solved(sketch.plan).aims[CourseSpread] > 0
    for day, lesson in enumerate(lessons):
        sketch.place(lesson, day, 0)
    sketch.add(MostPeriodsADay, most=1, weight=50.0)
    sketch.add(KeepFree, slots=frozenset({Slot(0, 0)}), weight=50.0)
    assert not solved(sketch.plan).wishes


def test_it_keeps_to_its_steps_and_takes_none_for_what_is_reached():
    sketch, lessons = long_lunch(3)
    for day, lesson in enumerate(lessons):
        sketch.place(lesson, day, 0)
    lower_bound(sketch.plan, budget=(budget := Budget(steps=5)), in_detail=True)
    assert budget.steps_left == 5
    plan = long_lunch()[0].plan
    bound = lower_bound(plan, budget=(budget := Budget(steps=1)), in_detail=True)
    assert budget.steps_left == 0
    assert bound.minor > 0 and not bound.figures
