from datetime import time

import pytest

from app.editors.new_school import NewSchoolDialog
from app.editors.period_model import END, GAP, NAME, PAUSE, parse_clock
from app.editors.week_dialog import WeekDialog
from solver.model import InputError
from solver.rules.check import check
from solver.rules.relations import SameStart
from solver.rules.scope import Selection
from solver.rules.validation import validate_plan
from tests.schools import Sketch


def test_a_new_school_with_two_weeks_from_sunday(show, keys, qtmodeltester):
    dialog = show(NewSchoolDialog())
    qtmodeltester.check(dialog.model)
    keys("Hill School")
    dialog.first_day.setCurrentText("Sunday")
    dialog.cycle.setCurrentIndex(1)
    dialog.periods.setValue(8)
    assert dialog.model.write({(5, PAUSE): "Tea", (5, GAP): "15"})
    keys("\n")
    plan = dialog.plan()
    validate_plan(plan)
    week = plan.school.week
    assert (dialog.result(), plan.school.info.name, len(plan.school.rules)) == (1, "Hill School", 6)
    assert [week.days[day].label for day in (0, -1)] == ["Sunday A", "Thursday B"]
    assert [period.joins_next for period in week.periods[:7]] == [True, False] * 3 + [True]
    assert (week.periods[5].end, week.periods[6].start) == (time(14, 25), time(14, 40))


def test_what_would_be_lost_is_said_beforehand(show):
    sketch = Sketch()
    sketch.place(*sketch.course("7A", "Ada"), 4, 0)
    dialog = show(WeekDialog(None, sketch.plan, "Week", "Apply"))
    dialog.days.setValue(4)
    assert "goes to the tray: Maths (7A, Ada)" in dialog.notice.text()
    dialog.days.setValue(5)
    assert dialog.edited().plan == sketch.plan


def test_a_second_week_repeats_the_lessons_unless_told_not_to(show):
    sketch = Sketch()
    (french, _waiting), (german,) = sketch.course("7A", "Ada", (1, 2)), sketch.course("7B", "Bo")
    sketch.add(SameStart, lessons=Selection(lessons=(french, german)))
    for lesson in (french, german):
        sketch.place(lesson, 1, 3, pinned=True)
    dialog = show(WeekDialog(None, sketch.plan, "Week", "Apply"))
    assert not dialog.repeat.isVisible()
    dialog.cycle.setCurrentIndex(1)
    assert dialog.repeat.isVisible() and "3 lessons are added" in dialog.notice.text()
    plan = dialog.edited().plan
    validate_plan(plan)
    assert sorted(where.start for where in plan.placed().values()) == [(1, 3), (1, 3), (6, 3), (6, 3)]
    assert (len(plan.unplaced()), len(plan.school.rules), check(plan)) == (2, 2, [])
    dialog.repeat.click()
    assert dialog.edited().plan.school.lessons == sketch.school.lessons


@pytest.mark.parametrize(
    ("cell", "text", "cause"), [((1, NAME), "1", "Two periods"), ((0, END), "7", "must end after")]
)
def test_a_week_that_makes_no_sense_is_not_accepted(show, cell, text, cause):
    dialog = show(NewSchoolDialog())
    dialog.model.write({cell: text})
    dialog.accept()
    assert dialog.isVisible()
    assert cause in dialog.notice.text()


def test_clock_times():
    assert {parse_clock(text) for text in ("13:05", "13.05", "1305", "1:05 PM", "13:05:00")} == {time(13, 5)}
    with pytest.raises(InputError, match="time of day"):
        parse_clock("25:00")
