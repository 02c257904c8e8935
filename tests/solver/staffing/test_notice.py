"""What classes and teachers are told of a new timetable."""

import random
from dataclasses import replace
from datetime import time

import pytest

from solver.editing.staff_changes import replace_teacher
from solver.model import Day, Period, Plan, Teacher, Timetable, Week
from solver.staffing.notice import Notice
from tests.schools import Sketch, random_placements, random_school


def told(before, after):
    notice = Notice(before, after)
    return {one.resource.name: one.lines for one in (*notice.classes, *notice.teachers, *notice.rooms)}


@pytest.fixture
def sketch():
    made = Sketch()
    made.maths = made.course("7A", "Ada", (1, 1, 2))
    for day, lesson in enumerate(made.maths):
        made.place(lesson, day, 0, "R1")
    made.place(*made.course("7B", "Ben", subject="Art"), 0, 0)
    return made


def test_a_leavers_course_is_one_line_for_each_who_is_concerned(sketch):
    after = replace_teacher(sketch.plan, sketch.named(Teacher, "Ada"), sketch.named(Teacher, "Ben")).plan
    assert told(sketch.plan, after) == {
        "7A": ("Maths: with Ben instead of Ada",),
        "Ben": ("Maths (7A): new, on Monday 1, Tuesday 1 and Wednesday 1–2",),
        "Ada": ("No more lessons",),
        "R1": ("Maths (7A): with Ben instead of Ada",),
    }


def test_times_and_rooms_are_named_only_for_the_lessons_that_change(sketch):
    before = sketch.plan
    sketch.place(sketch.maths[1], 1, 0, "R2")
    sketch.place(sketch.maths[2], 4, 2, "R3")
    assert told(before, sketch.plan)["7A"] == (
        "Maths: in R2 on Tuesday 1; Wednesday 1–2 moves to Friday 3–4, in R3",
    )
    assert Notice(before, sketch.plan).classes[0].lessons == set(sketch.maths[1:])


def test_a_double_in_periods_that_are_named_by_their_starts_is_given_its_real_end():
    periods = tuple(Period(f"{hour}:00", time(hour), time(hour, 50)) for hour in (8, 9))
    sketch = Sketch(week=Week((Day("Monday"),), periods))
    (double,), before = sketch.course("7A", "Ada", (2,)), sketch.plan
    sketch.place(double, 0, 0)
    assert told(before, sketch.plan)["7A"] == ("Maths: new, on Monday 08:00–09:50",)


def test_lessons_that_trade_places_unseen_are_no_news(sketch):
    before = sketch.plan
    sketch.place(sketch.maths[0], 1, 0, "R1")
    sketch.place(sketch.maths[1], 0, 0, "R1", pinned=True)
    assert told(before, sketch.plan) == {}


@pytest.mark.parametrize(("groups", "teachers"), [("7B", "Ada Ben Cy Di Ed Flo"), ("", "Ada Ben")])
def test_a_crowd_or_a_meeting_is_not_told_that_one_of_it_has_left(sketch, groups, teachers):
    (meeting,) = sketch.course(groups, teachers, subject="Assembly")
    sketch.place(meeting, 4, 0)
    course = sketch.school.course_of(meeting)
    after = Plan(sketch.school.put([replace(course, teachers=course.teachers[1:])]), sketch.plan.timetable)
    name = "Assembly (7B)" if groups else "Assembly"
    assert told(sketch.plan, after) == {"Ada": (f"{name}: no longer on Friday 1",)}


@pytest.mark.parametrize("seed", range(12))
def test_whoever_is_busy_at_another_time_is_told_and_has_that_lesson_marked(seed):
    school = random_school(seed, rules=0, time=("weeks",) if seed % 2 else ())
    before = Plan(school).moved(random_placements(seed, school, 1))
    others = random_placements(seed + 100, school, 1)
    moves = {key: others[key] for key in random.Random(seed).sample(sorted(others), 2)}
    after = Plan(school, Timetable(before.timetable.placements)).moved(moves)
    notice = Notice(before, after)
    news = {one.resource.id: one for one in (*notice.classes, *notice.teachers)}

    def busy(plan, who):
        return {
            (slot.day, slot.period + step): key
            for key in plan.lessons_of(who)
            if key in plan.placed()
            for slot in school.meetings(key, plan.placed()[key].start)
            for step in range(school.lessons[key].length)
        }

    for who in (*school.teachers, *(group.id for group in school.classes)):
        old, new = busy(before, who), busy(after, who)
        if old.keys() != new.keys():
            assert news[who].lessons >= {new[slot] for slot in new.keys() - old.keys()}
        if moves.keys().isdisjoint(school.lessons_of(who)):
            assert who not in news
