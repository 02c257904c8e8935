import random
from dataclasses import replace
from datetime import time

import pytest

from solver.editing import Draft, change_week
from solver.editing.courses import add_course
from solver.editing.week_setup import WeekSetup, day_names, more_days
from solver.model import Course, Group, InputError, Plan, Slot, Teacher, Timetable, Week
from solver.rules.check import check
from solver.rules.load import FreePeriod
from solver.rules.times import AllowedStarts, KeepFree
from solver.rules.validation import validate_plan
from tests.schools import Sketch, random_placements, random_school


def changed(plan, setup):
    edited = change_week(plan, setup.week, setup.day_origins, setup.period_origins)
    validate_plan(edited.plan)
    return edited


def test_case_7_grid_and_pins_survive_a_new_teacher_course_and_period():
    sketch = Sketch()
    lessons = sketch.course("7A", "Ada", (2, 1, 1, 1))
    for lesson, (day, period) in zip(lessons, [(0, 0), (0, 5), (1, 0), (4, 5)], strict=True):
        sketch.place(lesson, day, period, pinned=day == 0)
    ada = sketch.named(Teacher, "Ada", unavailable=frozenset({Slot(2, 1)}))
    rule = sketch.add(KeepFree, slots=frozenset({Slot(3, 5)}))
    draft = Draft(sketch.plan)
    add_course(
        draft,
        Course(id=0, teachers=(draft.obtain(Teacher, "Bo").id,), groups=sketch.ids(Group, "7A")),
        (1, 1),
    )
    edited = change_week(draft.finish().plan, Week.plain(5, 7))
    assert edited.plan.timetable == sketch.plan.timetable
    assert edited.plan.school.teachers[ada].unavailable == {(2, 1)}
    assert edited.plan.school.rules[rule].slots == {(3, 5)}
    assert (len(edited.plan.unplaced()), edited.notes) == (2, ())


def test_everything_follows_its_period_when_one_is_inserted():
    sketch = Sketch()
    cut, later = sketch.course("7A", "Ada", (2, 1))
    sketch.place(cut, 0, 1)
    sketch.place(later, 1, 3, pinned=True)
    ada = sketch.named(Teacher, "Ada", avoided=frozenset({Slot(2, 0), Slot(2, 4)}))
    lunch = sketch.add(FreePeriod, first=3, last=4)
    edited = changed(sketch.plan, WeekSetup.of(sketch.school.week).with_period_at(2))
    school = edited.plan.school
    assert edited.plan.timetable.placements == {later: replace(sketch.placements[later], start=Slot(1, 4))}
    assert school.teachers[ada].avoided == {(2, 0), (2, 5)}
    assert (school.rules[lunch].first, school.rules[lunch].last) == (4, 5)
    assert edited.notes == ("1 lesson no longer fits and goes to the tray: Maths (7A, Ada).",)


def test_a_dropped_day_is_known_by_name_and_takes_its_rules_along():
    sketch = Sketch()
    monday, friday = sketch.course("7A", "Ada", (1, 1))
    sketch.place(monday, 0, 0)
    sketch.place(friday, 4, 0)
    sketch.add(AllowedStarts, slots=frozenset({Slot(4, 0)}))
    edited = changed(sketch.plan, WeekSetup.of(sketch.school.week).with_days(more_days(["Sunday"], 5), 1))
    assert edited.plan.timetable.placements[monday].start == (1, 0)
    assert (edited.to_tray, edited.plan.school.rules) == ((friday,), {})
    assert "1 rule is deleted" in edited.notes[1]


def test_renamed_days_keep_their_lessons_and_week_b_copies_availability():
    sketch = Sketch(days=2)
    sketch.place(*sketch.course("7A", "Ada"), 1, 0)
    ada = sketch.named(Teacher, "Ada", unavailable=frozenset({Slot(0, 3)}))
    plan = changed(sketch.plan, WeekSetup.of(sketch.school.week).with_days(["Mo", "Di"], 2)).plan
    assert [day.label for day in plan.school.week.days] == ["Mo A", "Di A", "Mo B", "Di B"]
    assert plan.timetable == sketch.plan.timetable
    assert plan.school.teachers[ada].unavailable == {(0, 3), (2, 3)}


def test_a_new_recess_sends_a_double_across_it_to_the_tray():
    sketch = Sketch(periods=2)
    (double,) = sketch.course("7A", "Ada", (2,))
    sketch.place(double, 0, 0)
    edited = changed(sketch.plan, WeekSetup.of(sketch.school.week).with_recess(0, "Lunch"))
    assert edited.to_tray == (double,)
    assert "longer than any stretch" in edited.notes[1]


def test_fewer_periods_and_then_as_many_again_loses_nothing():
    sketch = Sketch()
    sketch.place(*sketch.course("7A", "Ada"), 0, 5)
    setup = WeekSetup.of(sketch.school.week).with_period_count(3).with_period_count(6)
    assert changed(sketch.plan, setup).plan == sketch.plan


def test_clock_times_follow_from_lengths_and_recesses():
    setup = WeekSetup.usual().with_times(time(8), 50, 0).with_period_count(8)
    starts = [f"{period.start:%H%M}" for period in setup.week.periods]
    assert starts == ["0800", "0850", "1000", "1050", "1230", "1320", "1410", "1500"]
    with pytest.raises(InputError, match="midnight"):
        setup.with_times(time(20), 50, 0)


@pytest.mark.parametrize("seed", range(30))
def test_any_change_of_the_week_leaves_a_valid_plan(seed):
    school, rng = random_school(seed, rules=12), random.Random(seed)
    plan = Plan(school, Timetable(random_placements(seed, school)))
    setup = WeekSetup.of(school.week)
    assert changed(plan, setup).plan == plan
    setup = setup.without_period(rng.randrange(3)).with_period_at(rng.randrange(3))
    edited = changed(
        plan, setup.with_days(more_days(day_names(school.week), rng.randint(1, 4)), rng.randint(1, 3))
    )
    check(edited.plan)
    assert {*edited.plan.timetable.placements, *edited.to_tray} == set(plan.timetable.placements)
