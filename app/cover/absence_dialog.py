"""The dialog that enters absences for some periods or several days, or changes one."""

from collections.abc import Collection
from dataclasses import replace

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QGridLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QWidget,
)

from app import icons, theme
from app.cover.diary import Diary
from app.widgets.dates import date_edit, date_of
from app.widgets.form_dialog import FormDialog
from app.widgets.parts import column, push_button, row, toggle
from solver.cover.editing import new_absence
from solver.cover.meetings import name_of, period_of
from solver.model import InputError, School
from solver.model.cover import Absence
from solver.words import _, listed

_PERIODS_ACROSS = 12
_KEY = Qt.ItemDataRole.UserRole


def absentees(school: School) -> dict[str, int]:
    """Whoever and whatever can be absent, by name. A name that is taken already gets its kind."""
    found: dict[str, int] = {}
    rooms = [one for one in school.rooms.values() if not one.parts]
    for text, records in (
        ("{name}", sorted(school.teachers.values(), key=lambda one: one.name.casefold())),
        (_("{name} (class)"), school.groups.values()),
        (_("{name} (room)"), rooms),
    ):
        for one in records:
            found[text.format(name=one.name) if one.name in found else one.name] = one.id
    return found


def fitting(names: Collection[str], typed: str) -> list[str]:
    """The names with a word that begins like this. Failing any, those that hold it anywhere."""
    key = typed.strip().casefold()
    begun = [name for name in names if f" {key}" in f" {name.casefold()}"]
    return begun or [name for name in names if key in name.casefold()]


def icon_of(school: School, key: int) -> str:
    return "class" if key in school.groups else "room" if key in school.rooms else "teacher"


class AbsenceDialog(FormDialog):
    """A form for one absence, or for the same absence of several, as on a trip."""

    def __init__(self, parent: QWidget | None, diary: Diary, old: Absence | None = None) -> None:
        super().__init__(parent, _("Absence"), _("Change") if old else _("Add"))
        self._diary, self._old, self._school = diary, old, diary.day.school
        school = self._school
        self.search = QLineEdit(placeholderText=_("Teacher, class or room"), clearButtonEnabled=True)
        self.tick_all = push_button(_("Tick all shown"), self._tick_shown)
        self.names = QListWidget()
        self.names.setAccessibleName(_("Who is away"))
        self.names.setIconSize(QSize(16, 16))
        self._ticked = theme.label("", "muted", wrap=True)
        for name, key in () if old else absentees(school).items():
            item = QListWidgetItem(icons.icon(icon_of(school, key), "muted"), name, self.names)
            item.setData(_KEY, key)
            item.setCheckState(Qt.CheckState.Unchecked)
        self.first = date_edit(old.first_day if old else diary.date, _("First day"))
        self.last = date_edit(old.last_day if old else diary.date, _("Last day"))
        self.last.setMinimumDate(self.first.date())
        self.first.dateChanged.connect(self.last.setMinimumDate)
        self.all_day = QCheckBox(_("&All day"))
        self.periods = [toggle(one.name.replace("&", "&&")) for one in school.week.periods]
        chosen = {period_of(school.week, one) for one in old.periods} if old else set()
        grid = QGridLayout()
        grid.setSpacing(2)
        grid.setColumnStretch(_PERIODS_ACROSS, 1)
        for at, button in enumerate(self.periods):
            button.setChecked(at in chosen)
            button.toggled.connect(self._follow_periods)
            grid.addWidget(button, *divmod(at, _PERIODS_ACROSS))
        self._follow_periods()
        self.reason = QComboBox(editable=True)
        used = (one.reason for one in diary.day.cover.absences.values())
        self.reason.addItems(list(filter(None, dict.fromkeys([_("Ill"), _("Training"), _("Trip"), *used]))))
        self.reason.setCurrentText(old.reason if old else "")
        self._lay_out(grid)
        self.all_day.clicked.connect(self._clear_periods)
        self.search.textChanged.connect(self._narrow)
        self.names.itemChanged.connect(self._list_ticked)

    def _lay_out(self, grid: QGridLayout) -> None:
        form = QFormLayout()
        if self._old:
            form.addRow(_("Who"), theme.label(name_of(self._school, self._old.who), "heading"))
        else:
            form.addRow(_("Who"), column(row(self.search, self.tick_all), self.names, self._ticked))
        form.addRow(_("From"), row((self.first, 1), theme.label(_("to")), (self.last, 1)))
        form.addRow(_("Periods"), column(self.all_day, grid))
        form.addRow(_("&Reason"), self.reason)
        self.notice.hint(_("The reason is never printed."))
        self.lay_out(form)
        self.setMinimumWidth(520)
        (self.last if self._old else self.search).setFocus()

    def items(self) -> list[QListWidgetItem]:
        return [self.names.item(at) for at in range(self.names.count())]

    def _chosen(self) -> list[QListWidgetItem]:
        """The ticked, or else the only one that the search leaves. A class stands for its parts."""
        ticked = [one for one in self.items() if one.checkState() is Qt.CheckState.Checked]
        shown = [one for one in self.items() if not one.isHidden()]
        groups = {one.data(_KEY) for one in ticked} & self._school.groups.keys()
        within = {key for key in groups if len(self._school.students.above(key) & groups) > 1}
        return [one for one in ticked if one.data(_KEY) not in within] or (shown if len(shown) == 1 else [])

    def _narrow(self, text: str) -> None:
        shown = set(fitting([item.text() for item in self.items()], text))
        for item in self.items():
            item.setHidden(item.text() not in shown)
        self._list_ticked()

    def _tick_shown(self) -> None:
        with QSignalBlocker(self.names):
            for item in self.items():
                if not item.isHidden():
                    item.setCheckState(Qt.CheckState.Checked)
        self._list_ticked()

    def _list_ticked(self) -> None:
        self._ticked.setText(listed((one.text() for one in self._chosen()), 8))

    def _follow_periods(self) -> None:
        self.all_day.setChecked(not any(one.isChecked() for one in self.periods))

    def _clear_periods(self, all_day: bool) -> None:
        for button in self.periods if all_day else ():
            button.setChecked(False)

    def submit(self) -> bool:
        old, periods = self._old, [at for at, one in enumerate(self.periods) if one.isChecked()]
        if not (periods or self.all_day.isChecked()):
            raise InputError(_("Choose the periods, or tick “All day”."))
        keys = [old.who.id] if old else [one.data(_KEY) for one in self._chosen()]
        if not keys:
            raise InputError(_("Tick who is away."))
        if not self._school.resources.keys() >= set(keys):
            raise InputError(_("{name} is no longer in the school.").format(name=old and old.who.name))
        dates, reason = (date_of(self.first), date_of(self.last)), self.reason.currentText()
        new = [new_absence(self._school, key, *dates, periods, reason) for key in keys]
        if old and replace(new[0], id=old.id) == old:
            return True
        label = _("Change the absence of {names}") if old else _("Enter the absence of {names}")
        self._diary.set_absences(
            label.format(names=listed(self._school.names(keys))), new, [old] if old else []
        )
        return True
