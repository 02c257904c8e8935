"""A line for typing names, which offers the school's own as one types."""

import re
from collections.abc import Iterable

from PySide6.QtCore import QEvent, QObject, QStringListModel, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QCompleter, QLineEdit, QWidget

from app.icons import icon
from solver.words import _

_LEAVING = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab, Qt.Key.Key_Backtab)


class NamesEdit(QLineEdit):
    """`joiner` goes between several names, and is empty where there is room for one.

    `lead` matches what may come before the names. No offer is taken unless it is chosen, because the
    name being typed may be a new one.
    """

    def __init__(
        self,
        names: Iterable[str],
        joiner: str = "",
        parent: QWidget | None = None,
        lead: re.Pattern[str] | None = None,
    ) -> None:
        super().__init__(parent)
        self._joiner, self._lead = joiner, lead
        self._names = QStringListModel(list(names), self)
        self._completer = QCompleter(self._names, self)
        self._completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self._completer.setFilterMode(Qt.MatchFlag.MatchContains)
        self._completer.setMaxVisibleItems(10)
        self._completer.setWidget(self)
        self._completer.activated.connect(self._take)
        self._head = ""
        """The text that stays when an offer is taken."""
        popup = self._completer.popup()
        assert popup is not None
        self.popup = popup
        popup.installEventFilter(self)
        self.textEdited.connect(self._offer)
        if self._names.rowCount():
            drop = self.addAction(icon("down", "muted"), QLineEdit.ActionPosition.TrailingPosition)
            drop.setText(_("Choose from the list"))
            drop.triggered.connect(self.offer_all)

    def offer_all(self) -> None:
        """Open the whole list. Where there is room for several names, the choice is added."""
        head, last = self._cut()
        self._head = self.text() + self._joiner if last and self._joiner else head
        self.setFocus()
        self._open("")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Down and event.modifiers() & Qt.KeyboardModifier.AltModifier:
            self.offer_all()
        else:
            super().keyPressEvent(event)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """One Enter or Tab both closes the list and does what it would have done without it."""
        if event.type() is QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and event.key() in _LEAVING:
            chosen = self.popup.selectionModel().selectedIndexes()
            self.popup.hide()
            if chosen:
                self._take(chosen[0].data())
            if (
                not chosen
                or event.key() in _LEAVING[2:]
                or self.window().windowType() != Qt.WindowType.Dialog
            ):
                QApplication.sendEvent(self, event)
            return True
        return False

    def _cut(self) -> tuple[str, str]:
        """The text before the last name, and that name."""
        text = self.text()
        start = match.end() if self._lead and (match := self._lead.match(text)) else 0
        if self._joiner:
            start = max([start, *(found.end() for found in re.finditer(r"[+,;/]\s*", text))])
        return text[:start], text[start:].strip()

    def _offer(self) -> None:
        self._head, last = self._cut()
        if last:
            self._open(last)
        else:
            self.popup.hide()

    def _open(self, typed: str) -> None:
        self._completer.setCompletionPrefix(typed)
        self._completer.complete()
        self.popup.clearSelection()

    def _take(self, name: str) -> None:
        self.setText(self._head + (" " if self._head[-1:].isdigit() else "") + name)
