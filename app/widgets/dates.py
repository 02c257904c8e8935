"""The field for a date."""

import re
from datetime import date
from typing import cast

from PySide6.QtCore import QDate, QLocale, QPoint, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QValidator
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QCalendarWidget,
    QLineEdit,
    QMenu,
    QToolTip,
    QWidget,
    QWidgetAction,
)

from app import icons, theme
from solver.model import InputError
from solver.words import _

_FORMS = ("yyyy M d", "d M yyyy", "d MMM yyyy", "d MMMM yyyy", "MMM d yyyy", "MMMM d yyyy")
_YEARS = range(1900, 2200)


def read_date(text: str, locale: QLocale) -> QDate | None:
    """`22 Feb 2027`, `February 22nd, 2027`, `2027-02-22` or `22/2/2027`. A weekday before it is ignored."""
    words = re.findall(r"[^\s,./-]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))
    if len(words) == 4 and words[0].isalpha():
        del words[0]
    for language in (locale, QLocale.c()):
        for form in _FORMS:
            if (found := language.toDate(" ".join(words), form)).isValid() and found.year() in _YEARS:
                return found
    return None


class DateEdit(QAbstractSpinBox):
    """A date that is typed as free text, stepped with the arrow keys or picked from a calendar.

    A `QDateEdit` takes text only part by part, and silently drops any other.
    """

    dateChanged = Signal(QDate)

    def __init__(self, value: QDate) -> None:
        super().__init__()
        self._date, self._minimum = value, QDate(1, 1, 1)
        self.setButtonSymbols(QAbstractSpinBox.ButtonSymbols.NoButtons)
        self.picker = self.lineEdit().addAction(
            icons.icon("down", "muted"), QLineEdit.ActionPosition.TrailingPosition
        )
        self.picker.setText(_("Choose from a calendar"))
        self.picker.triggered.connect(self._pick)
        self.lineEdit().textEdited.connect(self._follow_typing)
        self.editingFinished.connect(self._finish)
        self._show()

    def date(self) -> QDate:
        """The last good date that it had."""
        return self._date

    def setDate(self, value: QDate) -> None:
        self._take(value)
        self._show()

    def setMinimumDate(self, value: QDate) -> None:
        self._minimum = value
        if self._date < value:
            self.setDate(value)

    def typed(self) -> QDate:
        """What the text says. Raises `InputError` if that is no date, or too early a one."""
        if self.text() == self._text(self._date):
            return self._date
        if (found := read_date(self.text(), self.locale())) is None:
            text = _("“{text}” is not a date. Type one with its year, such as {example}.")
            raise InputError(
                text.format(text=self.text(), example=self.locale().toString(self._date, "d MMM yyyy"))
            )
        if found < self._minimum:
            text = _("{date} is too early. Choose {first} or later.")
            raise InputError(text.format(date=self._text(found), first=self._text(self._minimum)))
        return found

    def sizeHint(self) -> QSize:
        width = self.fontMetrics().horizontalAdvance(self._text(QDate(2000, 11, 29)))
        return QSize(width + 58, super().sizeHint().height())

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        return QValidator.State.Acceptable, text, position

    def stepEnabled(self) -> QAbstractSpinBox.StepEnabledFlag:
        return self.StepEnabledFlag.StepUpEnabled | self.StepEnabledFlag.StepDownEnabled

    def stepBy(self, steps: int) -> None:
        self.setDate(self._date.addDays(steps))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        with_alt = event.modifiers() & Qt.KeyboardModifier.AltModifier
        if event.key() == Qt.Key.Key_F4 or (with_alt and event.key() == Qt.Key.Key_Down):
            self._pick()
        else:
            super().keyPressEvent(event)

    def _text(self, value: QDate) -> str:
        return self.locale().toString(value, _("ddd d MMM yyyy"))

    def _show(self) -> None:
        self.lineEdit().setText(self._text(self._date))
        self._complain("")

    def _take(self, value: QDate) -> None:
        if (value := max(value, self._minimum)) != self._date:
            self._date = value
            self.dateChanged.emit(value)

    def _follow_typing(self) -> None:
        self._complain("")
        found = read_date(self.text(), self.locale())
        if self.keyboardTracking() and found is not None and found >= self._minimum:
            self._take(found)

    def _finish(self) -> None:
        try:
            self.setDate(self.typed())
        except InputError as error:
            self._complain(str(error))
            if self.isVisible():
                QToolTip.showText(self.mapToGlobal(QPoint(0, self.height() // 2)), self.toolTip(), self)

    def _complain(self, text: str) -> None:
        self.setToolTip(theme.tooltip(text))
        self.setAccessibleDescription(text)
        self.lineEdit().setStyleSheet(f"color: {theme.colours().danger.name()}" if text else "")

    def _pick(self) -> None:
        menu, calendar = QMenu(self), QCalendarWidget()
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        calendar.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
        calendar.setMinimumDate(self._minimum)
        calendar.setSelectedDate(self._date)
        # Its own hint leaves out the padding that the style sheet gives to each of its rows.
        line = self.fontMetrics().height() + 12
        calendar.setMinimumSize(10 * line, 8 * line + 8)
        for chosen in (calendar.clicked, calendar.activated):
            chosen.connect(self.setDate)
            chosen.connect(menu.close)
        holder = QWidgetAction(menu)
        holder.setDefaultWidget(calendar)
        menu.addAction(holder)
        menu.popup(self.mapToGlobal(QPoint(0, self.height())))
        calendar.setFocus()


def date_edit(value: date, name: str) -> DateEdit:
    """`name` is what a screen reader calls it."""
    edit = DateEdit(QDate(value.year, value.month, value.day))
    edit.setAccessibleName(name)
    return edit


def date_of(edit: DateEdit) -> date:
    return cast(date, edit.date().toPython())


def take_dates(form: QWidget) -> None:
    """Have a form's date fields take what is typed in them. Raises `InputError` if one cannot."""
    for edit in form.findChildren(DateEdit):
        if edit.isEnabled():
            edit.setDate(edit.typed())
