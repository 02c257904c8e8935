"""The dates to which the timetable applies, asked for before calendars are written."""

from datetime import date, timedelta
from zoneinfo import available_timezones

from PySide6.QtCore import Qt, QTimeZone
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from app import icons, theme
from app.widgets.dates import date_edit, date_of, take_dates
from app.widgets.parts import icon_button, row
from solver.model import InputError, School, Term
from solver.words import _

_USUAL_TERM = timedelta(weeks=13)
_WEEKS_A_YEAR = 42


class _TermDates(QWidget):
    """The first and last day of one named term."""

    def __init__(self, name: str, first: date, last: date) -> None:
        super().__init__()
        self.first = date_edit(first, _("First day of {term}").format(term=name))
        self.last = date_edit(last, _("Last day of {term}").format(term=name))
        self.setLayout(row((self.first, 1), theme.label(_("to")), (self.last, 1)))


class _Holiday(QWidget):
    """The first and last day of one holiday."""

    def __init__(self, first: date, last: date) -> None:
        super().__init__()
        self.first, self.last = date_edit(first, _("First day off")), date_edit(last, _("Last day off"))
        self.last.setMinimumDate(self.first.date())
        self.first.dateChanged.connect(self.last.setMinimumDate)
        self.remove = icon_button("delete", _("Remove this holiday"))
        self.setLayout(row((self.first, 1), theme.label(_("to")), (self.last, 1), self.remove))


class TermDialog(QDialog):
    """The dialog that asks for the dates of the term or terms, the time zone and holidays."""

    def __init__(self, parent: QWidget | None, school: School) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Term dates"))
        self.setMinimumWidth(520)
        term, today = school.info.term, date.today()
        first = term.first_day or school.info.printing.valid_from or today + timedelta(-today.weekday() % 7)
        self._names = school.cycle.terms
        self.terms: dict[str, _TermDates] = {}
        self._form = QFormLayout()
        if len(self._names) > 1:
            self._ask_each_term(term, first)
        else:
            self.first_day = date_edit(first, _("First day"))
            self.last_day = date_edit(term.last_day or first + _USUAL_TERM - timedelta(3), _("Last day"))
            self._form.addRow(_("&First day"), self.first_day)
            self._form.addRow(_("&Last day"), self.last_day)
        self.pause = QCheckBox(_("&Pause the rotation in weeks without school"))
        self.pause.setChecked(term.pause_rotation)
        self.zone = QComboBox()
        self.zone.setEditable(True)
        self.zone.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.zone.addItems(zones := sorted(available_timezones()))
        if completer := self.zone.completer():
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            completer.setCompletionMode(completer.CompletionMode.PopupCompletion)
        here = QTimeZone.systemTimeZoneId().toStdString()
        self.zone.setCurrentText(term.time_zone or (here if here in zones else ""))
        self.holidays: list[_Holiday] = []
        self.add = QPushButton(icons.icon("add"), _("Add a &holiday"))
        self.add.setAutoDefault(False)
        self.add.clicked.connect(self._add_next)
        self.error = theme.label("", "error", wrap=True)
        self._rows = QVBoxLayout()
        self._rows.addWidget(self.add, alignment=Qt.AlignmentFlag.AlignLeading)
        self._lay_out(school.cycle.rotation)
        for holiday in term.holidays:
            self._add(*holiday)

    def _ask_each_term(self, term: Term, first: date) -> None:
        """A term without dates is offered an equal share of the year, after the one before it."""
        known = {name: (a, b) for name, a, b in term.term_dates}
        length = timedelta(weeks=max(_WEEKS_A_YEAR // len(self._names), 1), days=-3)
        for name in self._names:
            first, last = known.get(name, (first, first + length))
            self.terms[name] = _TermDates(name, first, last)
            self._form.addRow(theme.label(name), self.terms[name])
            first = last + timedelta(7 - last.weekday())
        self.first_day, self.last_day = self.terms[self._names[0]].first, self.terms[self._names[-1]].last

    def term(self) -> Term:
        return Term(
            first_day=None if self.terms else date_of(self.first_day),
            last_day=None if self.terms else date_of(self.last_day),
            term_dates=tuple(
                (name, date_of(one.first), date_of(one.last)) for name, one in self.terms.items()
            ),
            pause_rotation=self.pause.isChecked(),
            time_zone=self.zone.currentText().strip(),
            holidays=tuple((date_of(holiday.first), date_of(holiday.last)) for holiday in self.holidays),
        )

    def accept(self) -> None:
        from storage.formats.calendars import check_term

        try:
            take_dates(self)
            check_term(self.term(), self._names)
        except InputError as error:
            self.error.setText(str(error))
        else:
            super().accept()

    def _lay_out(self, rotation: tuple[str, ...]) -> None:
        form = self._form
        form.addRow(_("Time &zone"), self.zone)
        form.addRow(_("Holidays"), self._rows)
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addLayout(form)
        if len(rotation) > 1:
            text = _(
                "The first day is in week {label}, and the weeks take turns from there. "
                "With a pause, the week after a holiday follows on from the week before it."
            )
            layout.addWidget(self.pause)
            layout.addWidget(theme.label(text.format(label=rotation[0]), "muted", wrap=True))
        kept = _("These dates are kept with the school. Calendars and cover have no lessons outside them.")
        layout.addWidget(theme.label(kept, "muted", wrap=True))
        layout.addWidget(self.error)
        layout.addStretch()
        layout.addWidget(buttons)

    def _add_next(self) -> None:
        day = date_of(self.holidays[-1].last if self.holidays else self.first_day) + timedelta(1)
        self._add(day, day)
        self.holidays[-1].first.setFocus()

    def _add(self, first: date, last: date) -> None:
        holiday = _Holiday(first, last)
        holiday.remove.clicked.connect(self._remove)
        self._rows.insertWidget(len(self.holidays), holiday)
        self.holidays.append(holiday)
        # A layout with wrapped text does not grow its window by itself.
        if self.isVisible():
            self.resize(self.width(), self.height() + holiday.sizeHint().height() + self._rows.spacing())

    def _remove(self) -> None:
        holiday = next(holiday for holiday in self.holidays if holiday.remove is self.sender())
        self.holidays.remove(holiday)
        holiday.deleteLater()
