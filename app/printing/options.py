"""The print dialog's form: what to print, for whom, and how."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from PySide6.QtCore import Qt, Signal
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

from app import theme
from app.printing.audience import Chosen
from app.printing.pdf import LISTS, WEEKS
from app.widgets.dates import date_edit, date_of
from app.widgets.parts import column, push_button, row
from solver.model import PrintSettings, School
from solver.model.publishing import Direction, Paper, Printout
from solver.words import N_, _
from storage.versions import Version

_CHOICES: dict[str, tuple[str, dict[object, str]]] = {
    "printout": (
        N_("&What"),
        {
            Printout.CLASSES: N_("Class timetables"),
            Printout.TEACHERS: N_("Teacher timetables"),
            Printout.ROOMS: N_("Room timetables"),
            Printout.STUDENTS: N_("Student timetables"),
            Printout.SETS: N_("Set lists"),
            Printout.MASTER_CLASSES: N_("Master sheet of classes"),
            Printout.MASTER_TEACHERS: N_("Master sheet of teachers"),
            Printout.MASTER_ROOMS: N_("Master sheet of rooms"),
            Printout.LOADS: N_("List of loads"),
            Printout.FREE_TEACHERS: N_("List of free teachers"),
        },
    ),
    "paper": (N_("P&aper"), {Paper.A4: N_("A4"), Paper.A3: N_("A3"), Paper.LETTER: N_("Letter")}),
    "landscape": (N_("&Orientation"), {True: N_("Landscape"), False: N_("Portrait")}),
    "days_across": (N_("&Days"), {True: N_("Across the top"), False: N_("Down the side")}),
    "per_page": (
        N_("To a pa&ge"),
        {1: N_("One timetable"), 2: N_("Two"), 4: N_("Four"), 6: N_("Six"), 9: N_("Nine")},
    ),
    "colour": (N_("&Ink"), {True: N_("Colour"), False: N_("Grey, for the photocopier")}),
    "direction": (
        N_("Di&rection"),
        {
            Direction.AUTOMATIC: N_("As the names are written"),
            Direction.LEFT_TO_RIGHT: N_("Left to right"),
            Direction.RIGHT_TO_LEFT: N_("Right to left"),
        },
    ),
}
"""For each field of `PrintSettings` that is chosen from a list: its label, and the name of each value."""

_TICKS = {
    "show_teachers": N_("Teachers"),
    "show_groups": N_("Groups"),
    "show_rooms": N_("Rooms"),
    "show_tags": N_("Tags"),
    "show_times": N_("Clock times"),
    "short_names": N_("Short names"),
}
_HEADING_TICKS = {"show_class_teachers": N_("Class teacher"), "mark_draft": N_("DRAFT stamp")}
_LONGEST_LINE = 200
_NOTICE = "notice"


class SettingsForm(QWidget):
    """A form with a control for each field of `PrintSettings`. It hides what the school has no use for."""

    changed = Signal()

    def __init__(self, school: School, versions: Sequence[Version] = ()) -> None:
        """With the titles of several `versions`, a choice among them takes the place of the date."""
        super().__init__()
        self._given = settings = school.info.printing
        self._values = {name: dict(names) for name, (_label, names) in _CHOICES.items()}
        if not school.named_students:
            del self._values["printout"][Printout.SETS]
            if settings.printout is Printout.SETS:
                self._given = replace(settings, printout=Printout.CLASSES)
        self.choices = {name: self._choice(name) for name in _CHOICES}
        self.ticks = {name: QCheckBox(_(text)) for name, text in (_TICKS | _HEADING_TICKS).items()}
        self.ticks["mark_draft"].setToolTip(
            _("Mark the pages while a lesson is not placed or there is a clash")
        )
        self.heading_line = QLineEdit(settings.heading_line, placeholderText=_("A line of your own"))
        self.heading_line.setMaxLength(max(_LONGEST_LINE, len(settings.heading_line)))
        self.heading_line.setAccessibleName(_("A line of your own in the heading"))
        self.heading_line.textChanged.connect(self._edited)
        self.dated = QCheckBox(_("&Valid from"))
        self.date = date_edit(settings.valid_from or date.today(), _("Valid from"))
        self.dated.setChecked(settings.valid_from is not None)
        self.rows = QFormLayout(self)
        self.rows.setContentsMargins(0, 0, 0, 0)
        for name, box in self.choices.items():
            self.rows.addRow(_(_CHOICES[name][0]), box)
        for name, tick in self.ticks.items():
            tick.setChecked(getattr(settings, name))
            tick.toggled.connect(self._edited)
        grid = QGridLayout()
        for place, name in enumerate(_TICKS):
            grid.addWidget(self.ticks[name], *divmod(place, 2))
        self.rows.addRow(_("Cells show"), grid)
        heading = row(self.ticks["mark_draft"], self.ticks["show_class_teachers"])
        self.rows.addRow(_("Heading"), heading)
        self.rows.addRow("", self.heading_line)
        self.ticks["show_class_teachers"].setVisible(any(group.teachers for group in school.groups.values()))
        self.dated.setMinimumHeight(self.date.sizeHint().height())
        self.rows.addRow(self.dated, self.date)
        self.version = QComboBox(minimumContentsLength=10, maxVisibleItems=20)
        self.version.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        # The list is too narrow for a name, so that goes below it.
        self.version_name = theme.label("", "muted", wrap=True)
        self.version.currentIndexChanged.connect(lambda at: self.version_name.setText(versions[at].name))
        self.version.addItems([one.dates for one in versions])
        title = theme.label(_("&Version") if versions else "")
        title.setBuddy(self.version)
        self.rows.insertRow(0, title, column(self.version, self.version_name, spacing=2))
        self.rows.setRowVisible(0, bool(versions))
        self.rows.setRowVisible(self.date, not versions)
        self.version.currentIndexChanged.connect(self._edited)
        self.dated.toggled.connect(self._edited)
        self.date.dateChanged.connect(self._edited)
        self._enable()

    def offer_notice(self) -> None:
        """Add the notice of changes to what can be printed. It is no setting, so it is not remembered."""
        if _NOTICE not in self._values["printout"]:
            self._values["printout"][_NOTICE] = N_("Notice of changes")
            self.choices["printout"].addItem(_("Notice of changes"))

    def choose_notice(self) -> None:
        self.offer_notice()
        self.choices["printout"].setCurrentIndex(list(self._values["printout"]).index(_NOTICE))

    @property
    def wants_notice(self) -> bool:
        return list(self._values["printout"])[self.choices["printout"].currentIndex()] == _NOTICE

    def settings(self) -> PrintSettings:
        values: dict[str, Any] = {name: tick.isChecked() for name, tick in self.ticks.items()}
        for name, box in self.choices.items():
            if box.currentIndex() >= 0:
                values[name] = list(self._values[name])[box.currentIndex()]
        if self.wants_notice:
            del values["printout"]
        values["heading_line"] = self.heading_line.text().strip()
        return replace(
            self._given, valid_from=date_of(self.date) if self.dated.isChecked() else None, **values
        )

    def _choice(self, name: str) -> QComboBox:
        box, names = QComboBox(), self._values[name]
        box.addItems([_(text) for text in names.values()])
        value = getattr(self._given, name)
        box.setCurrentIndex(list(names).index(value) if value in names else -1)
        box.currentIndexChanged.connect(self._edited)
        return box

    def _edited(self) -> None:
        self._enable()
        self.changed.emit()

    def _enable(self) -> None:
        printout = Printout.CLASSES if self.wants_notice else self.settings().printout
        for name in "days_across", "per_page":
            self.choices[name].setEnabled(printout in WEEKS)
        for name in _TICKS:
            self.ticks[name].setEnabled(printout not in LISTS)
        self.ticks["show_class_teachers"].setEnabled(printout in (Printout.CLASSES, Printout.STUDENTS))
        self.date.setEnabled(self.dated.isChecked())


class Chooser(QWidget):
    """A list in which to tick whose timetables are printed. Typing narrows it."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._offered: dict[Chosen, str] = {}
        self.search = QLineEdit(placeholderText=_("Find"), clearButtonEnabled=True)
        self.list = QListWidget()
        self.list.setAccessibleName(_("Whom to print"))
        self.all = push_button(_("All"), lambda: self._tick_shown(Qt.CheckState.Checked))
        self.none = push_button(_("None"), lambda: self._tick_shown(Qt.CheckState.Unchecked))
        top = row((self.search, 1), theme.styled(self.all, "flat"), theme.styled(self.none, "flat"))
        self.affected = QCheckBox(_("Only those a&ffected"))
        self.affected.setToolTip(_("Those whose week differs from before. Their changed lessons are marked."))
        self.affected.hide()
        self.setLayout(column(top, self.list, self.affected))
        self.affected.toggled.connect(self.changed)
        self.search.textChanged.connect(self._narrow)
        self.list.itemChanged.connect(self.changed)

    def offer(self, names: dict[Chosen, str]) -> None:
        """List these, all ticked. The ticks stay if they are the ones already listed."""
        if names != self._offered:
            self._offered = names
            self.search.clear()
            self.list.clear()
            for name in names.values():
                item = QListWidgetItem(name)
                item.setCheckState(Qt.CheckState.Checked)
                self.list.addItem(item)

    def chosen(self) -> list[Chosen] | None:
        """Those who are ticked, or None for all."""
        ticked = [
            one
            for row, one in enumerate(self._offered)
            if self.list.item(row).checkState() is Qt.CheckState.Checked
        ]
        return None if len(ticked) == len(self._offered) else ticked

    def _narrow(self, text: str) -> None:
        for position, name in enumerate(self._offered.values()):
            self.list.setRowHidden(position, text.casefold() not in name.casefold())

    def _tick_shown(self, state: Qt.CheckState) -> None:
        self.list.blockSignals(True)
        for position in range(self.list.count()):
            if not self.list.isRowHidden(position):
                self.list.item(position).setCheckState(state)
        self.list.blockSignals(False)
        self.changed.emit()
