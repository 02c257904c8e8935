from dataclasses import fields, replace
from datetime import date
from pathlib import Path

import pytest
from PIL import Image
from PySide6.QtCore import QDate, QStandardPaths, Qt
from PySide6.QtGui import QPageRanges
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import QFileDialog, QMessageBox

from app.document import Document
from app.printing.dialog import PrintDialog
from app.printing.preview import printer_for, send
from solver.model import InputError, PrintSettings
from solver.model.publishing import Paper, Printout
from solver.model.records import Student
from storage.formats import read
from tests.pdf_geometry import page_texts
from tests.schools import Sketch


@pytest.fixture
def document(qapp):
    sketch = Sketch()
    sketch.place(sketch.course("7A", "Ada")[0], 0, 0)
    sketch.place(sketch.course("7B", "<b>Bo</b>", (1, 1), "Art")[0], 1, 2)
    document = Document.create(sketch.plan)
    yield document
    document.close()


@pytest.fixture
def dialog(qtbot, document):
    dialog = PrintDialog(document)
    qtbot.addWidget(dialog)
    dialog.show()
    made(qtbot, dialog)
    yield dialog
    dialog.reject()


def made(qtbot, dialog):
    qtbot.waitUntil(lambda: dialog.printed is not None, timeout=30_000)
    return page_texts(dialog.printed.data)


def test_every_setting_has_a_control(dialog):
    assert {*dialog.form.choices, *dialog.form.ticks, "valid_from", "valid_until", "heading_line"} == {
        part.name for part in fields(PrintSettings)
    }


@pytest.mark.parametrize("named", [False, True])
def test_a_pdf_is_offered_a_folder_that_exists(dialog, document, tmp_path, monkeypatch, named):
    offered = []
    monkeypatch.setattr(QStandardPaths, "writableLocation", lambda _kind: str(tmp_path / "no documents"))
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *given: offered.append(given[2]) or ("", ""))
    if named:
        document.save_as(tmp_path / "school.weekloom")
    dialog.save_button.click()
    assert Path(*offered).parent == (tmp_path if named else Path.home())


def test_what_is_saved_is_what_was_chosen_and_previewed(qtbot, dialog, tmp_path):
    before = dialog.preview.grab().toImage()
    dialog.form.choices["printout"].setCurrentText("Teacher timetables")
    dialog.chooser.list.item(1).setCheckState(Qt.CheckState.Unchecked)
    assert not dialog.save_button.isEnabled()
    (page,) = made(qtbot, dialog)
    assert all(words in page for words in ("Ada", "DRAFT", "Teacher timetable"))
    assert dialog.preview.grab().toImage() != before
    assert "1 lesson is not placed" in dialog.notice.text()
    dialog.save(tmp_path / "week.pdf")
    assert (tmp_path / "week.pdf").read_bytes() == dialog.printed.data


def test_a_file_that_cannot_be_written_is_said_so(dialog, tmp_path):
    (tmp_path / "file").touch()
    dialog.save(tmp_path / "file" / "week.pdf")
    assert "week.pdf" in dialog.notice.text()
    assert "Saved" not in dialog.notice.text()


def test_settings_and_logo_stay_with_the_school_as_one_undo_step(dialog, document, tmp_path):
    Image.new("RGBA", (8, 8), "blue").save(tmp_path / "logo.png")
    dialog.set_logo(tmp_path / "logo.png")
    dialog.form.choices["printout"].setCurrentText("Master sheet of teachers")
    dialog.form.choices["paper"].setCurrentText("A3")
    dialog.form.dated.setChecked(True)
    dialog.form.date.setDate(QDate(2027, 1, 11))
    dialog.reject()
    assert document.undo_stack.count() == 1
    document.save_as(tmp_path / "school.weekloom")
    info = read(tmp_path / "school.weekloom").plan.school.info
    assert info.printing == PrintSettings(
        printout=Printout.MASTER_TEACHERS, paper=Paper.A3, valid_from=date(2027, 1, 11)
    )
    assert info.logo.startswith(b"\x89PNG")


def test_looking_changes_nothing_and_a_bad_logo_is_refused(dialog, document, tmp_path):
    (tmp_path / "logo.png").write_text("no image")
    dialog.set_logo(tmp_path / "logo.png")
    assert "not a PNG or JPEG" in dialog.notice.text()
    dialog.reject()
    assert document.undo_stack.count() == 0


def test_cancel_stops_and_the_pages_can_be_made_after_all(qtbot, dialog):
    dialog.form.ticks["show_teachers"].click()
    dialog.cancel_button.click()
    assert not dialog.save_button.isEnabled()
    assert not dialog.progress.isVisible()
    dialog.again_button.click()
    assert "Ada" not in made(qtbot, dialog)[0]


def test_choosing_nobody_leaves_nothing_to_save(qtbot, dialog):
    dialog.chooser.none.click()
    qtbot.waitUntil(lambda: not dialog.progress.isVisible(), timeout=30_000)
    assert not dialog.print_button.isEnabled()
    dialog.chooser.search.setText("7b")
    dialog.chooser.all.click()
    assert "7B" in made(qtbot, dialog)[0]


def test_the_printer_gets_the_pages_asked_for(dialog, tmp_path):
    printer = printer_for(dialog.printed)
    printer.setOutputFileName(str(tmp_path / "printer.pdf"))
    printer.setPageRanges(QPageRanges.fromString("2"))
    send(dialog.printed, printer, lambda _done, _count: True)
    assert len(page_texts((tmp_path / "printer.pdf").read_bytes())) == 1
    printer.setPageRanges(QPageRanges.fromString("9"))
    with pytest.raises(InputError, match="the last is page 3"):
        send(dialog.printed, printer, lambda _done, _count: True)


def test_every_page_of_a_scenario_names_it(qtbot, document):
    document.branch("Bo leaves")
    qtbot.addWidget(dialog := PrintDialog(document))
    dialog.show()
    assert {"Scenario “Bo leaves”" in page for page in made(qtbot, dialog)} == {True}
    dialog.reject()


def test_the_heading_and_the_stamp_are_kept_and_unused_choices_are_hidden(qtbot, dialog, document):
    assert dialog.form.choices["printout"].findText("Set lists") < 0
    assert not dialog.form.ticks["show_class_teachers"].isVisible()
    dialog.form.ticks["mark_draft"].click()
    qtbot.keyClicks(dialog.form.heading_line, "Spring term")
    assert [("DRAFT" in page, "Spring term" in page) for page in made(qtbot, dialog)] == [(False, True)] * 2
    dialog.reject()
    assert document.school.info.printing == PrintSettings(mark_draft=False, heading_line="Spring term")


def test_named_students_are_chosen_one_by_one(qtbot, document):
    first, second = document.school.groups
    students = [
        Student(id=key, name="Sam Lee", groups=(group,)) for key, group in ((second, first), (first, second))
    ]
    document.edit("Enrol", replace(document.plan, school=document.school.put(students)))
    qtbot.addWidget(dialog := PrintDialog(document))
    dialog.show()
    assert dialog.form.choices["printout"].findText("Set lists") >= 0
    dialog.form.choices["printout"].setCurrentText("Student timetables")
    dialog.chooser.search.setText("7B")
    dialog.chooser.none.click()
    (page,) = made(qtbot, dialog)
    assert all(words in page for words in ("Sam Lee", "7A", "Maths"))
    dialog.reject()


@pytest.mark.parametrize("answer", ["Cancel", "&Go on"])
def test_many_pages_are_announced_and_asked_about_before_printing(qtbot, dialog, monkeypatch, answer):
    def run(asking):
        asked.append(type(asking))
        if isinstance(asking, QMessageBox):
            next(button for button in asking.buttons() if button.text().endswith(answer)).click()

    asked = []
    monkeypatch.setattr("app.printing.pdf.MANY_PAGES", 2)
    monkeypatch.setattr("app.printing.preview.run_dialog", run)
    dialog.refresh()
    made(qtbot, dialog)
    assert dialog.notice.text().startswith("This printout has 3 pages.")
    dialog.print_button.click()
    assert asked == [QMessageBox] + [QPrintDialog] * (answer != "Cancel")
