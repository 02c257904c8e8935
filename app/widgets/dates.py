"""The field for a date."""

from datetime import date
from typing import cast

from PySide6.QtCore import QDate
from PySide6.QtWidgets import QDateEdit

from solver.words import _


def date_edit(value: date, name: str) -> QDateEdit:
    """`name` is what a screen reader calls it."""
    edit = QDateEdit(QDate(value.year, value.month, value.day))
    edit.setCalendarPopup(True)
    edit.setDisplayFormat(_("ddd d MMM yyyy"))
    edit.setMinimumWidth(edit.sizeHint().width() + 12)  # The style sheet's arrow would cover the last digit.
    edit.setAccessibleName(name)
    return edit


def date_of(edit: QDateEdit) -> date:
    return cast(date, edit.date().toPython())
