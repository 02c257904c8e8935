"""What the dialogs of the one-step changes share: the scenario to try it in, the repair, the suggestions."""

from collections.abc import Callable, Collection, Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QWidget,
)

from app import theme
from app.session.session import Session
from app.widgets.form_dialog import FormDialog
from app.widgets.parts import column, row
from solver.editing import Edited
from solver.model import InputError
from solver.model.records import Named
from solver.rules.validation import validate_plan
from solver.search.job import Outcome
from solver.words import _


def tick_box(text: str, *, checked: bool, enabled: bool = True) -> QCheckBox:
    made = QCheckBox(text)
    made.setChecked(checked)
    made.setEnabled(enabled)
    return made


class NameDialog(FormDialog):
    """A dialog that asks for one name."""

    def __init__(
        self, parent: QWidget, title: str, advice: str, name: str, use: Callable[[str], None]
    ) -> None:
        super().__init__(parent, title, _("OK"))
        self._use = use
        self.name = QLineEdit(name, maxLength=80)
        self.name.selectAll()
        form = QFormLayout()
        form.addRow(_("&Name"), self.name)
        if advice:
            form.addRow(theme.label(advice, "muted", wrap=True))
        self.lay_out(form)
        self.setMinimumWidth(460)
        self.name.setFocus()

    def submit(self) -> bool:
        self._use(self.name.text())
        return True


class ChangeDialog(FormDialog):
    """The base of a one-step change's dialog. A subclass fills `form`, and then calls `finish`."""

    def __init__(self, parent: QWidget, session: Session, title: str) -> None:
        super().__init__(parent, title, _("Make the change"))
        self.document, self.plan, self.school = session.document, session.plan, session.school
        self._chosen = session.chosen
        self.notes: tuple[str, ...] = ()
        """What else the change did."""
        self.repaired: Outcome | None = None
        """A complete repair of the change, where the dialog has found one already."""
        self.form = QFormLayout()
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)

    def label(self) -> str:
        """The change in a few words. It names the undo step and the scenario."""
        raise NotImplementedError

    def change(self) -> Edited:
        raise NotImplementedError

    def finish(self, height: int = 0) -> None:
        # Whoever is in a scenario already is adding one change to another.
        self.in_scenario = tick_box(_("Try it in a new &scenario"), checked=self.document.scenario is None)
        self.name = QLineEdit(maxLength=80)
        self.name.setEnabled(self.in_scenario.isChecked())
        self.name.setAccessibleName(_("The name of the scenario"))
        self.in_scenario.toggled.connect(self.name.setEnabled)
        pins = [where.pinned for where in self.plan.placed().values()]
        self.repairs = tick_box(_("Then &repair the timetable"), checked=bool(pins), enabled=bool(pins))
        self.moves_pins = tick_box(
            _("&Pinned lessons may move"), checked=any(pins) and all(pins), enabled=any(pins)
        )
        self.repairs.toggled.connect(lambda on: self.moves_pins.setEnabled(on and any(pins)))
        options = row(self.in_scenario, self.name), row(self.repairs, self.moves_pins, None, spacing=18)
        self.lay_out(column((self.form, 1), *options, spacing=10))
        self.end_tabs_at(self.moves_pins)
        self.resize(660, height)
        self.refresh()
        if (first := self.form.itemAt(0, QFormLayout.ItemRole.FieldRole)) and (field := first.widget()):
            field.setFocus()

    def refresh(self) -> None:
        """Follow what has been entered."""
        self.notice.tell("")
        self.name.setPlaceholderText(self.document.free_name(" ".join(self.label().split())))

    def chooser(self, title: str, records: Iterable[Named]) -> QComboBox:
        """A row of the form. It starts at whoever is chosen in the window."""
        made = QComboBox(maxVisibleItems=18)
        for record in sorted(records, key=lambda record: record.name.casefold()):
            made.addItem(record.name, record.id)
        made.setCurrentIndex(max(0, made.findData(self._chosen)))
        made.activated.connect(lambda _position: self.refresh())
        self.form.addRow(title, made)
        return made

    def submit(self) -> bool:
        edited = self.change()
        if edited.plan == self.plan:
            raise InputError(_("That would change nothing."))
        validate_plan(edited.plan)
        if self.in_scenario.isChecked():
            self.document.branch(self.name.text().strip() or self.name.placeholderText())
        self.document.edit(self.label(), edited.plan)
        self.notes = edited.notes
        return True


class TickList(QListWidget):
    """A list of entries that can be ticked."""

    def __init__(self, name: str, entries: Iterable[tuple[int, str]] = ()) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.show_entries(entries)

    def show_entries(self, entries: Iterable[tuple[int, str]]) -> None:
        """Show these entries, each an id and its text."""
        self.clear()
        for key, text in entries:
            item = QListWidgetItem(text, self)
            item.setData(Qt.ItemDataRole.UserRole, key)
            item.setCheckState(Qt.CheckState.Unchecked)

    def tick(self, keys: Collection[int | None]) -> None:
        """Tick these, and scroll to the first."""
        for item in map(self.item, reversed(range(self.count()))):
            if item.data(Qt.ItemDataRole.UserRole) in keys:
                item.setCheckState(Qt.CheckState.Checked)
                self.scrollToItem(item)

    def ticked(self) -> list[int]:
        items = map(self.item, range(self.count()))
        return [
            one.data(Qt.ItemDataRole.UserRole) for one in items if one.checkState() is Qt.CheckState.Checked
        ]
