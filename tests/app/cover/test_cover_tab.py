from dataclasses import replace
from datetime import date, timedelta

from PySide6.QtCore import QDate, Qt
from PySide6.QtTest import QTest

from app.cover.absence_dialog import AbsenceDialog
from app.cover.counts_dialog import CountsDialog
from app.document import Document
from app.exchange.term import TermDialog
from solver.model import Day, Placement, Slot, Teacher, Term
from solver.model.history import with_info
from storage import formats
from storage.versions import adopted
from tests.schools import Sketch
from tests.solver.cover.diary import Diary

MONDAY = date.today() + timedelta(7 - date.today().weekday())
"""It lies ahead, since only cover that is still to come is watched."""


def school():
    sketch = Sketch()
    sketch.place(*sketch.course("7A", "Ada", [2]), 0, 1)
    sketch.place(*sketch.course("9A", "Bo", subject="Art"), 0, 1)
    sketch.named(Teacher, "<b>Cy")
    return sketch


def opened(user, plan):
    user.start(plan).space.show_cover(MONDAY)
    user.settle()
    return user.space.pages["cover"]


def outcomes(view):
    return [row[-1] for row in view.table.listing("").rows]


def enter(user, view, name):
    view.absences.name.setFocus()
    QTest.keyClicks(view.absences.name, name)
    QTest.keyClick(view.absences.name, Qt.Key.Key_Return)


def test_a_morning_from_the_first_name_to_the_counts(user):
    view = opened(user, plan := school().plan)
    checked = user.session.report
    enter(user, view, "x")
    assert "no teacher, class or room “x”" in view.notice.text() and user.steps == 0
    enter(user, view, "ad")
    enter(user, view, "9a")
    assert outcomes(view) == ["No teacher yet.", "No teacher yet.", "The class is away."]
    assert view.choices.list.rows.rows[0].text.startswith("Freed from Art (9A)")
    user.click(view.choices.choose)
    assert view.choices.title.text() == "Maths (7A), period 3"
    user.click(view.propose)
    assert outcomes(view)[:2] == ["Bo covers.", "Bo covers."]
    enter(user, view, "Bo")
    assert view.notice.text().startswith("2 entries were taken back.")
    user.click(view.choices.cancel)
    user.click(view.propose)
    assert outcomes(view)[:2] == ["Cancelled.", "<b>Cy covers."]
    counted = CountsDialog(view, view.diary).table.listing("").rows
    assert [row[:2] for row in counted] == [["<b>Cy", 1], ["Ada", 0], ["Bo", 0]]
    user.session.document.undo_stack.setIndex(0)
    assert user.session.plan == plan and outcomes(view) == []
    assert user.session.report is checked


def test_a_trip_is_entered_for_several_at_once_and_then_changed(user):
    view = opened(user, school().plan)
    dialog = AbsenceDialog(view, view.diary)
    dialog.accept()
    assert dialog.notice.text() == "Tick who is away."
    for item in dialog.items():
        item.setCheckState(Qt.CheckState.Checked if item.text() in ("Ada", "9A") else Qt.CheckState.Unchecked)
    dialog.periods[2].click()
    dialog.last.setDate(QDate(MONDAY + timedelta(1)))
    dialog.reason.setCurrentText("Zoo")
    dialog.accept()
    assert view.absences.list.rows.rows[1].text == f"In period 3 · {MONDAY} to {MONDAY + timedelta(1)} · Zoo"
    view.diary.propose()
    dialog = AbsenceDialog(view, view.diary, view.diary.day.absences[0])
    dialog.all_day.click()
    dialog.accept()
    assert (outcomes(view), user.steps) == (["No teacher yet.", "Bo covers."], 3)


def test_an_edit_of_the_timetable_that_overtakes_cover_is_said(user, qtbot):
    plan = Diary(school().plan, MONDAY).absent("Ada", 1).propose().plan
    banners = user.start(plan).session.banners
    user.session.edit("Move", lambda plan: plan.moved({min(plan.placed()): Placement(Slot(1, 1))}))
    qtbot.waitUntil(lambda: "cover" in banners.shown)
    user.click(banners.shown["cover"].buttons[0])
    view = user.space.pages["cover"]
    assert outcomes(view) == ["No longer fits: <b>Cy was to cover."]
    user.click(view.choices.back)
    qtbot.waitUntil(lambda: "cover" not in banners.shown)


def test_the_tab_says_what_it_needs_first(user):
    sketch = school()
    days = tuple(Day(name, week) for week in "AB" for name in ("Monday", "Tuesday"))
    sketch.school = replace(sketch.school, week=replace(sketch.school.week, days=days))
    view = opened(user, sketch.plan.moved(dict.fromkeys(sketch.placements)))
    assert "Make the timetable first" in view.obstacle.text()
    user.session.edit("Place", lambda _plan: sketch.plan)
    user.session.document.branch("Trial")
    assert "not to a scenario" in view.obstacle.text()
    user.click(view.remedy)
    user.in_next_dialog("OK")
    user.click(view.remedy)
    assert view.table.isVisible() and view.heading.text().startswith("Week ")


def test_cover_is_saved_at_once_and_no_other_edit_takes_it_back(qapp, tmp_path):
    formats.write(plan := school().plan, path := tmp_path / "school.weekloom")
    document = Document.open(path)
    document.branch("Trial")
    cover = Diary(plan).absent("Ada").propose().plan.school.cover
    document.edit_cover("Cover", cover)
    assert not document.is_overtaken(1)
    document.edit("A plan from before", plan.moved({min(plan.placed()): None}))
    document.adopt(1, date(2026, 12, 1))
    assert formats.read(path).plan.school.cover == cover
    document.undo_stack.setIndex(0)
    assert formats.read(path).plan == plan
    document.close()


def test_the_tab_names_its_version_prints_its_day_and_mends_its_dates(user, monkeypatch):
    plan = with_info(
        school().plan, term=Term(first_day=MONDAY + timedelta(7), last_day=MONDAY + timedelta(70))
    )
    view = opened(user, adopted(plan, plan, MONDAY + timedelta(14)))
    assert view.version.text().endswith(f"Until {MONDAY + timedelta(13)}")
    assert f"begin on {MONDAY + timedelta(7)}" in view.summary.text() and view.change_dates.isVisible()
    user.session.document.look_at(0)
    shown = []

    def answer(dialog):
        shown.append(type(dialog).__name__)
        if isinstance(dialog, TermDialog):
            dialog.first_day.setDate(QDate(MONDAY))
        return True

    monkeypatch.setattr("app.cover.view.run_dialog", answer)
    user.click(view.change_dates)
    assert view.summary.text() == "No lesson needs cover." and user.session.document.earlier_version
    user.press("Ctrl+P")
    assert shown == ["TermDialog", "ListingsDialog"]
