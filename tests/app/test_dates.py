"""The field for a date."""

from datetime import date

import pytest
from PySide6.QtCore import QDate, Qt
from PySide6.QtWidgets import QCalendarWidget, QTableView

from app import theme
from app.widgets.dates import date_edit, date_of
from app.widgets.form_dialog import FormDialog
from app.widgets.parts import row

START = date(2026, 12, 28)


class Asking(FormDialog):
    def __init__(self):
        super().__init__(None, "When", "Go")
        self.date, self.answer = date_edit(START, "Day"), None
        self.date.setMinimumDate(QDate(2026, 9, 1))
        self.lay_out(row(self.date))

    def submit(self):
        self.answer = date_of(self.date)
        return True


def typed(qtbot, text):
    qtbot.addWidget(dialog := Asking())
    dialog.date.selectAll()
    qtbot.keyClicks(dialog.date, text)
    dialog.accept()
    return dialog


@pytest.mark.parametrize(
    "text",
    ["22 Feb 2027", "22 february 2027", "Feb 22nd, 2027", "2027-02-22", "22.2.2027", "Fri 22 Feb 2027"],
)
def test_a_date_is_typed_in_any_usual_way(qtbot, text):
    dialog = typed(qtbot, text)
    assert (dialog.answer, dialog.date.text()) == (date(2027, 2, 22), "Mon 22 Feb 2027")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("30 Feb 2027", "“30 Feb 2027” is not a date"),
        ("22/2/27", "with its year"),
        ("1 Jan 2026", "too early"),
    ],
)
def test_a_form_refuses_what_is_no_date(qtbot, text, words):
    dialog = typed(qtbot, text)
    assert dialog.answer is None and words in dialog.notice.text()


def test_the_calendar_shows_its_last_row_and_sets_the_date(qtbot):
    theme.apply(theme.Mode.LIGHT)
    qtbot.addWidget(edit := date_edit(START, "Day"))
    edit.show()
    qtbot.keyClick(edit, Qt.Key.Key_F4)
    view = edit.findChild(QCalendarWidget).findChild(QTableView)
    last = view.visualRect(view.model().index(6, 6))
    assert view.viewport().rect().contains(last)
    qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=last.center())
    assert date_of(edit) > date(2027, 1, 1)
