"""Cover where the staff differs from version to version."""

from datetime import timedelta

import pytest

from resources.examples import example
from solver.cover import choices, editing
from solver.cover.counts import counts
from solver.cover.meetings import title
from solver.editing.staff_changes import join, leave
from solver.model import Placement, Slot, Term
from solver.model.cover import NOBODY
from solver.model.history import with_info
from storage import formats
from storage.cover_days import CoverDays
from storage.formats.cover_notice import staff_table, student_table
from storage.versions import adopted
from tests.schools import Sketch
from tests.solver.cover.diary import MONDAY, Diary

WEEK = timedelta(7)


def school():
    sketch = Sketch()
    sketch.place(*sketch.course("7A", "Ada"), 0, 0)
    sketch.place(*sketch.course("7A", "", subject="Lunch"), 0, 1)
    sketch.place(*sketch.course("8A", "Bo", subject="Art"), 0, 2)
    return sketch.plan


def without(plan, name, when):
    return adopted(plan, leave(plan, Diary(plan, when).id(name)).plan, when)


def test_a_leaver_s_lessons_need_cover_in_every_later_version_and_lunch_never_does(tmp_path):
    plan = without(school(), "Ada", MONDAY)
    plan = adopted(plan, plan, MONDAY + WEEK)
    assert Diary(plan, MONDAY - WEEK).lines() == []
    for when in (MONDAY, MONDAY + WEEK):
        diary = Diary(plan, when)
        assert diary.lines() == ["0 Maths (7A): No teacher yet."]
        assert diary.propose().lines() == ["0 Maths (7A): Bo covers."]
    formats.write(diary.plan, path := tmp_path / "school.weekloom")
    diary = Diary(formats.read(path).plan, when)
    assert staff_table(diary.day).rows == [("1", "Bo", "7A", "Maths", "", "", "")]
    assert student_table(diary.day).rows[0][-1] == "Bo covers."
    assert [one[1:] for one in counts(diary.plan.school)] == [("Bo", 1, 0, 0, 0)]
    assert diary.absent("Bo", 0).lines() == ["0 Maths (7A): No teacher yet."]


def test_any_lesson_without_a_teacher_can_be_given_a_substitute():
    diary = Diary(school())
    lunch = next(one for one in diary.day.meetings if not one.usual_teachers)
    diary.take(editing.arrange(diary.day, choices.substitutes(diary.day, lunch, NOBODY)[0].entries))
    assert diary.lines() == ["1 Lunch (7A): Ada covers."]


def test_a_teacher_who_is_entered_today_can_cover_before_the_latest_version_starts():
    plan = join(adopted(school(), school(), MONDAY + WEEK), "Sue").plan
    diary = Diary(plan).absent("Ada").absent("Bo", 0, 1).absent("Sue", 3).propose()
    assert diary.lines() == ["0 Maths (7A): Sue covers."]
    assert Diary(without(diary.plan, "Sue", MONDAY + 2 * WEEK)).lines() == diary.lines()


def test_a_teacher_whose_courses_start_later_can_be_chosen_but_is_not_proposed():
    sketch = Sketch()
    sketch.place(*sketch.course("7A", "Ada"), 0, 0)
    before = sketch.plan
    sketch.course("7A", "Sue", subject="Art")
    diary = Diary(adopted(before, sketch.plan, MONDAY + WEEK)).absent("Ada").propose()
    assert diary.lines() == ["0 Maths (7A): No teacher yet."]
    assert diary.choose(choices.substitutes, "Ada", 0, "Sue").lines() == ["0 Maths (7A): Sue covers."]


def test_a_substitute_in_an_option_block_is_told_the_subject_and_the_room():
    plan = example("riverside").load()
    block = next(one for one in plan.school.courses.values() if plan.school.title(one) == "Option B")
    lesson = next(one.id for one in plan.school.lessons.values() if one.course == block.id)
    plan = plan.moved({lesson: Placement(Slot(0, 2), tuple(need[0] for need in block.room_needs))})
    musician = block.teachers[2]
    diary = Diary(plan)
    away = editing.new_absence(plan.school, musician, MONDAY, MONDAY, [2])
    diary.take(editing.with_absences(CoverDays(plan).on, plan.school.cover, [away])).propose()
    assert [row[3:5] for row in staff_table(diary.day).rows] == [("Music", "Music room")]
    left = Diary(adopted(plan, leave(plan, musician).plan, MONDAY)).day
    assert {title(left.school, one) for one in left.meetings if one.open} - {"Form time"} == {"Music"}


@pytest.mark.parametrize(
    ("days", "why"),
    [
        (-7, "begin on 2026-11-02"),
        (35, "end on 2026-11-30"),
        (8, "holiday from 2026-11-09"),
        (5, "of the week"),
    ],
)
def test_a_day_without_school_says_why(days, why):
    term = Term(first_day=MONDAY, last_day=MONDAY + 4 * WEEK, holidays=((MONDAY + WEEK, MONDAY + 2 * WEEK),))
    assert why in CoverDays(with_info(school(), term=term)).why_no_school(MONDAY + timedelta(days))
