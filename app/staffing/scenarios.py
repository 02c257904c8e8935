"""What the window does with scenarios: make, rename, adopt and discard, and the chooser in the toolbar."""

import weakref
from collections.abc import Callable, Mapping
from datetime import date
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QMessageBox, QWidget

from app import icons, theme
from app.document import Document
from app.session.session import Session
from app.staffing.comparer import Comparer
from app.widgets.messages import Banner, Choice, box
from app.widgets.parts import finish_typing, row, run_dialog, tool
from solver.words import _
from storage.versions import position_on, stem_of, versions


class _Entry(NamedTuple):
    """A version or a scenario that can be switched to."""

    title: str
    icon: str
    scenario: int | None = None
    position: int = -1
    """Of a version."""


class ScenarioChooser(QWidget):
    """The toolbar's list of versions and scenarios. In a scenario it also has the buttons that end one."""

    def __init__(self, commands: Mapping[str, QAction]) -> None:
        super().__init__()
        self._new = commands["new-scenario"]
        self._listed: list[_Entry] = []
        self._document: Callable[[], Document | None] = lambda: None
        """Weak, since the toolbar outlives the school."""
        self._position = 0
        self.list = QComboBox(minimumContentsLength=20, maxVisibleItems=20)
        self.list.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.list.setMaximumWidth(520)
        self.list.setAccessibleName(_("Scenario"))
        self.list.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.list.activated.connect(self._choose)
        self._label = theme.label(_("Scenario"), "muted")
        self._badge = theme.label(_("In a scenario"), "badge")
        self._badge.setToolTip(_("The original stays as it is until you adopt this scenario."))
        self._buttons = [tool(commands[key], text=True) for key in ("compare", "adopt", "discard")]
        # A toolbar hides what it cannot shrink.
        self.list.setMinimumWidth(130)
        for button in self._buttons:
            button.setMinimumWidth(32)
        self.setLayout(row(self._label, self._badge, self.list, *self._buttons, margins=(4, 0, 2, 0)))

    def show_state(self, document: Document, at_rest: bool) -> None:
        scenario, wanted, self._document = document.scenario, _entries(document), weakref.ref(document)
        if wanted != self._listed:
            self._listed = wanted
            self.list.clear()
            for entry in wanted:
                self.list.addItem(icons.icon(entry.icon), entry.title, entry.scenario)
            self.list.addItem(icons.icon("add"), _("New scenario…"))
            self.list.view().setMinimumWidth(min(520, self.list.view().sizeHintForColumn(0) + 24))
            self._label.setText(_("Version") if wanted[0].icon == "history" else _("Scenario"))
        self._position = self.list.findData(scenario.id) if scenario else document.position
        self.list.setCurrentIndex(self._position)
        self.list.setToolTip(theme.tooltip(self.list.currentText()))
        # While a search runs, its progress needs the room.
        self.list.setVisible(at_rest)
        self._label.setVisible(scenario is None and at_rest)
        self._badge.setVisible(scenario is not None)
        for button in self._buttons:
            button.setVisible(scenario is not None and at_rest)

    def _choose(self, position: int) -> None:
        self.list.setCurrentIndex(self._position)
        if position == len(self._listed):
            self._new.trigger()
        elif document := self._document():
            _switch(self.window(), document, self._listed[position])


def _switch(parent: QWidget, document: Document, entry: _Entry) -> None:
    finish_typing(parent)
    if entry.scenario is None:
        document.look_at(entry.position)
    else:
        document.switch(entry.scenario)


def choices(parent: QWidget, document: Document) -> list[Choice]:
    """The entries of the menu that switches."""
    return [(entry.title, partial(_switch, parent, document, entry)) for entry in _entries(document)]


def _entries(document: Document) -> list[_Entry]:
    known = versions(document.original)
    return [
        *(_Entry(one.title, "history", None, position) for position, one in enumerate(known[:-1])),
        _Entry(known[-1].title if known[1:] else _("Original"), "school"),
        *(_Entry(one.name, "scenario", one.id) for one in document.scenarios),
    ]


def explain_version(session: Session) -> None:
    """Keep a banner up for as long as an earlier version is shown."""
    document = session.document
    session.banners.remove("version")
    if version := document.earlier_version:
        session.banners.remove("search")
        text = _("This is an earlier version, in force until {date}. It can be compared and printed.")
        session.banners.put(
            "version",
            text.format(date=version.last_day),
            (_("Change it in a scenario…"), session.commands["new-scenario"].trigger),
            (_("Back to the latest"), lambda: document.switch(None)),
            icon="history",
            closable=False,
        )


class FutureVersionLine(Banner):
    """The line above the editors while the version that they change has not started."""

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__("", "history", [(_("Show today's version"), self._show_today)], closable=False)
        self.setParent(parent)
        self._document = document
        document.changed.connect(self.refresh)
        document.scenarios_changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        document = self._document
        steps = document.original.school.info.changeovers
        waiting = bool(steps) and steps[-1].day > date.today()
        if waiting:
            text = _("What you change here holds from {date}. The timetable before that day stays as it is.")
            self.label.setText(text.format(date=steps[-1].day))
        self.setVisible(waiting and not document.scenario and not document.earlier_version)

    def _show_today(self) -> None:
        if not self._document.held:
            finish_typing(self.window())
            self._document.look_at(position_on(self._document.original, date.today()))


def new(parent: QWidget, document: Document) -> None:
    advice = _("It starts as a copy of what you see now. The original stays as it is until you adopt it.")
    _ask_name(parent, _("New scenario"), advice, document.free_name(_("Alternative")), document.branch)


def rename(parent: QWidget, document: Document) -> None:
    if scenario := document.scenario:
        key = scenario.id
        _ask_name(parent, _("Rename scenario"), "", scenario.name, lambda name: document.rename(key, name))


def adopt(parent: QWidget, comparer: Comparer) -> None:
    from app.staffing.adopt_dialog import AdoptDialog

    session, document = comparer.session, comparer.session.document
    if (scenario := document.scenario) is None:
        return
    before, dialog = document.original, AdoptDialog(parent, document, scenario)
    if not run_dialog(dialog):
        return
    day = dialog.day
    position = position_on(document.original, day) if day else stem_of(before, scenario.plan)
    document.look_at(position)
    text = _("“{name}” is in force from {date}. Undo takes it back.")
    if day is None:
        text = _("“{name}” is now the original. Undo takes it back.")
        if not document.earlier_version:
            comparer.note_adoption(scenario.name, before)
        if before.school.info.changeovers:
            text = _("“{name}” has replaced the version that it was made from. Undo takes it back.")
    if document.earlier_version:
        text = _("“{name}” is now this version. To undo that, first go back to the latest.")
    printing = _("Print the notice…"), session.commands["change-list"].trigger
    session.banners.put("search", text.format(name=scenario.name, date=day), printing, icon="done")


def discard(parent: QWidget, document: Document) -> None:
    if scenario := document.scenario:
        text = _("Discard the scenario “{name}” with all its changes? Undo cannot bring it back.")
        if not document.back_up():
            text = _("No backup could be made. Discard the scenario “{name}” and all its changes for good?")
        if _agrees(parent, text.format(name=scenario.name), _("Discard")):
            document.discard(scenario.id)


def _agrees(parent: QWidget, text: str, verb: str) -> bool:
    question = box(parent, text)
    go = question.addButton(verb, QMessageBox.ButtonRole.DestructiveRole)
    question.setDefaultButton(question.addButton(QMessageBox.StandardButton.Cancel))
    question.exec()
    question.deleteLater()
    return question.clickedButton() is go


def _ask_name(parent: QWidget, title: str, advice: str, name: str, use: Callable[[str], None]) -> None:
    from app.staffing.change_dialog import NameDialog

    run_dialog(NameDialog(parent, title, advice, name, use))
