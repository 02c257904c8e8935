"""Versions in the window: adopting from a date, and all that can be done with the earlier one afterwards."""

from datetime import date

import pytest
from PySide6.QtCore import QDate
from PySide6.QtWidgets import QPushButton

from app.document import Document
from app.printing.dialog import PrintDialog
from app.staffing.adopt_dialog import AdoptDialog
from app.staffing.compare_view import title_of
from app.staffing.scenarios import FutureVersionLine
from app.staffing.versions_dialog import VersionsDialog
from solver.editing.staff_changes import leave, replace_teacher
from solver.model import InputError
from solver.model.history import with_info
from storage import formats, versions
from storage.school_file import SchoolFile
from tests.app.staffing.department import answer, department
from tests.pdf_geometry import page_texts

START = department().plan
ADA, BO = (one.id for one in START.school.teachers.values() if one.name in ("Ada", "Bo"))
LATER = replace_teacher(START, ADA, "Zed").plan
DAY = date(2040, 11, 5)
BOTH = versions.adopted(START, LATER, DAY, "Ada leaves")


def pages(qtbot, dialog):
    qtbot.waitUntil(lambda: dialog.printed is not None, timeout=30_000)
    return [" ".join(text.split()) for text in page_texts(dialog.printed.data)]


def test_the_earlier_timetable_and_its_notice_are_there_after_closing(user, tmp_path):
    formats.write(START, path := tmp_path / "school.weekloom")
    window = user.start().window
    window.files.open(path)
    user.settle()
    assert not window.commands["versions"].isVisible() and window.chooser.list.currentText() == "Original"
    user.session.document.branch("Ada leaves")
    user.session.document.edit("Replace", LATER)
    answer(user, window.commands["adopt"].trigger, "Adopt", lambda dialog: dialog.date.setDate(QDate(DAY)))
    window.files.close_school()
    window.files.open(path)
    user.settle()
    chooser, document = window.chooser.list, user.session.document
    assert [chooser.itemText(row) for row in range(2)] == ["Until 2040-11-04", "From 2040-11-05 · Ada leaves"]
    assert [who.name for who in user.space.comparer.comparison.teachers] == ["Ada", "Zed"]

    chooser.activated.emit(0)
    assert document.school.teachers == START.school.teachers and "Until 2040-11-04" in window.windowTitle()
    assert [window.commands[key].isEnabled() for key in ("fill", "undo", "print")] == [False, False, True]
    assert not user.session.edit("Clear", lambda plan: plan.moved(dict.fromkeys(plan.placed())))
    printed = []
    answer(
        user,
        window.commands["change-list"].trigger,
        "Close",
        lambda one: printed.extend(pages(user.qtbot, one)),
    )
    assert "Changes from 2040-11-05" in printed[0] and "with Zed instead of Ada" in printed[0]
    user.click(user.session.banners.shown["version"].buttons[1])
    assert document.plan == formats.read(path).plan == BOTH and "version" not in user.session.banners.shown


def test_print_offers_each_version_and_only_those_affected(qtbot):
    document = Document.in_memory(BOTH)
    qtbot.addWidget(dialog := PrintDialog(document))
    dialog.form.choices["printout"].setCurrentIndex(1)
    dialog.chooser.affected.setChecked(True)
    (week,) = pages(qtbot, dialog)
    assert (dialog.form.version.currentText(), dialog.form.version_name.text()) == (
        "From 2040-11-05",
        "Ada leaves",
    )
    assert week.startswith("Zed") and "Valid from 2040-11-05" in week and "Changed" in week
    dialog.form.version.setCurrentIndex(0)
    first, *others = pages(qtbot, dialog)
    assert first.startswith("Ada") and "Valid until 2040-11-04" in first and others
    document.look_at(0)
    dialog.reject()
    kept = document.original.school.info.printing
    assert (kept.printout.value, kept.valid_from, kept.valid_until) == ("teacher", None, None)
    assert document.position == 0


def test_a_date_is_corrected_and_a_version_removed_saved_and_undone(user, tmp_path):
    document = user.start(BOTH).session.document
    document.save_as(path := tmp_path / "school.weekloom")
    user.qtbot.addWidget(dialog := VersionsDialog(user.window, user.session))
    answer(user, dialog.redate.click, "Change", lambda asked: asked.date.setDate(QDate(2040, 11, 12)))
    assert versions.versions(formats.read(path).plan)[0].last_day == date(2040, 11, 11)
    dialog.remove.click()
    assert formats.read(path).plan.school.teachers == START.school.teachers and not dialog.remove.isEnabled()
    document.undo_stack.undo()
    document.undo_stack.undo()
    assert formats.read(path).plan == BOTH


@pytest.mark.parametrize("dated", [True, False])
def test_the_version_in_force_is_changed_through_a_scenario_while_the_next_waits(qtbot, tmp_path, dated):
    document = Document(SchoolFile.create(BOTH, tmp_path / "school.weekloom"))
    document.look_at(0)
    with pytest.raises(InputError, match="make a scenario"):
        document.edit("Note", with_info(document.plan, note="Mended"))
    document.branch("Mended")
    document.edit("Note", with_info(document.plan, note="Mended"))
    qtbot.addWidget(dialog := AdoptDialog(None, document, document.scenario))
    dialog.date.setDate(QDate(2040, 11, 6))
    assert "another version" in dialog.notice.text()
    dialog.date.setDate(QDate(2040, 10, 1))
    assert "holds until 2040-11-04" in dialog.effect.text() and not dialog.notice.text()
    (dialog.dated if dated else dialog.instead).click()
    dialog.accept()
    notes = [one.plan.school.info.note for one in versions.versions(formats.read(document.path).plan)]
    assert notes == ["", "Mended", ""][not dated :] and document.school.teachers == LATER.school.teachers
    document.close()


def test_a_school_that_is_still_planning_is_offered_to_replace(qtbot):
    for plan, dated in ((START, True), (START.moved({min(START.placed()): None}), False)):
        document = Document.in_memory(plan)
        document.branch("Plan B")
        qtbot.addWidget(dialog := AdoptDialog(None, document, document.scenario))
        assert (dialog.day is not None) == dated


@pytest.mark.parametrize(
    ("plan", "warning"),
    [
        (LATER, ""),
        (leave(START, ADA).plan, "Maths (7A) and Maths (7B) have no teacher."),
        (START.moved({min(START.placed()): None}), "1 lesson is still in the tray."),
        (replace_teacher(START, ADA, BO).plan, "There is 1 clash or broken must."),
    ],
)
def test_adopt_warns_of_a_timetable_that_cannot_be_taught(qtbot, plan, warning):
    document = Document.in_memory(START)
    document.branch("Ada leaves")
    document.edit("Change", plan)
    qtbot.addWidget(dialog := AdoptDialog(None, document, document.scenario))
    assert dialog.notice.text() == warning
    assert any(one.text() == "Adopt anyway" for one in dialog.findChildren(QPushButton)) == bool(warning)


def test_the_editors_say_that_they_change_a_version_which_has_not_started(user):
    document = user.start(BOTH).session.document
    chooser = user.window.chooser.list
    assert chooser.sizeHint().width() > chooser.fontMetrics().horizontalAdvance(chooser.currentText()) + 40
    user.space.show_tab("school-data")
    line = user.space.tabs.currentWidget().findChild(FutureVersionLine)
    assert line.isVisible() and "holds from 2040-11-05" in line.label.text()
    user.click(line.buttons[0])
    assert document.position == 0 and not line.isVisible()
    document.switch(None)
    assert line.isVisible()
    dialog = VersionsDialog(user.window, user.session)
    answer(user, dialog.redate.click, "Change", lambda asked: asked.date.setDate(QDate(2020, 11, 2)))
    assert not line.isVisible()


@pytest.mark.parametrize("position", [0, 1])
def test_compare_goes_from_the_earlier_version_to_the_later_whichever_is_shown(user, position):
    user.start(BOTH).session.document.look_at(position)
    user.space.show_tab("compare")
    view = user.space.pages["compare"]
    user.qtbot.waitUntil(lambda: bool(view.affected.rows), timeout=30_000)
    assert [title_of(who) for who in view.affected.rows[:2]] == ["Ada (leaves)", "Zed (joins)"]
    for row in range(len(view.affected.rows)):
        view.table.selectRow(row)
        view.grid.grab()
        assert view.grid.grid_geometry.resources
