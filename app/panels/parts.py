"""Small pieces that the panels are built from."""

from collections.abc import Callable, Iterable
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QAbstractListModel, QModelIndex, QObject, QPersistentModelIndex, QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QBoxLayout,
    QButtonGroup,
    QFrame,
    QHBoxLayout,
    QLayout,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from app import icons, theme

T = TypeVar("T")
Index = QModelIndex | QPersistentModelIndex
Part = QWidget | QLayout | None
"""`None` is a stretch."""


class Rows(QAbstractListModel, Generic[T]):
    """A list of values. `roles` says what each shows."""

    def __init__(self, roles: dict[int, Callable[[T], Any]], parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.rows: list[T] = []
        self._roles = roles

    def show(self, rows: Iterable[T]) -> bool:
        """Returns whether they differ from those before."""
        if (wanted := list(rows)) == self.rows:
            return False
        self.beginResetModel()
        self.rows = wanted
        self.endResetModel()
        return True

    def rowCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008 (Qt's own signature)
        return 0 if parent.isValid() else len(self.rows)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        shown = self._roles.get(role)
        return shown(self.rows[index.row()]) if shown and index.isValid() else None


def row(*parts: Part, margins: tuple[int, int, int, int] = (0, 0, 0, 0), spacing: int = 6) -> QBoxLayout:
    return _filled(QHBoxLayout(), parts, margins, spacing)


def column(*parts: Part, margins: tuple[int, int, int, int] = (0, 0, 0, 0), spacing: int = 6) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts, margins, spacing)


def _filled(
    box: QBoxLayout, parts: Iterable[Part], margins: tuple[int, int, int, int], spacing: int
) -> QBoxLayout:
    box.setContentsMargins(*margins)
    box.setSpacing(spacing)
    for part in parts:
        if part is None:
            box.addStretch()
        elif isinstance(part, QLayout):
            box.addLayout(part)
        else:
            box.addWidget(part)
    return box


class Panel(QFrame):
    """On the same ground as the grid."""

    def __init__(self) -> None:
        super().__init__()
        theme.styled(self, "panel")


def tool(action: QAction, *, text: bool = False) -> QToolButton:
    """A button for an action of the window."""
    button = QToolButton()
    button.setDefaultAction(action)
    button.setAccessibleName(action.iconText())
    button.setIconSize(QSize(17, 17))
    if text:
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return button


def icon_button(icon: str, name: str) -> QToolButton:
    """`name` is its tooltip, and what a screen reader calls it."""
    button = QToolButton()
    button.setIcon(icons.icon(icon, "muted"))
    button.setAccessibleName(name)
    button.setToolTip(theme.tooltip(name))
    return button


def toggle(text: str, tip: str = "") -> QToolButton:
    button = QToolButton()
    button.setText(text)
    button.setToolTip(tip)
    button.setCheckable(True)
    return button


class Switch(QWidget):
    """A row of buttons of which one is down. `group.idClicked` gives its position."""

    def __init__(self, *titles: str) -> None:
        super().__init__()
        self.group = QButtonGroup(self)
        buttons = [toggle(title) for title in titles]
        for number, button in enumerate(buttons):
            self.group.addButton(button, number)
        self.setLayout(row(*buttons, spacing=1))
        self.set(0)

    @property
    def position(self) -> int:
        return self.group.checkedId()

    def set(self, position: int) -> None:
        self.group.button(position).setChecked(True)
