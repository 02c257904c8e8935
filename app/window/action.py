"""What a command and a menu of the window consist of, and the usual conditions for being enabled."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from PySide6.QtGui import QKeySequence

from app.window.school_window import SchoolWindow

Test = Callable[[SchoolWindow], bool]
Keys = QKeySequence.StandardKey | str


def always(window: SchoolWindow) -> bool:
    return True


def has_school(window: SchoolWindow) -> bool:
    return window.workspace is not None


def at_rest(window: SchoolWindow) -> bool:
    return not (window.files.opening or (has_school(window) and window.session.document.held))


def readable(window: SchoolWindow) -> bool:
    return has_school(window) and at_rest(window)


def editable(window: SchoolWindow) -> bool:
    return readable(window) and window.session.document.earlier_version is None


def in_grid(window: SchoolWindow) -> bool:
    return has_school(window) and window.space.tab.timetable


def grid_edit(test: Test) -> Test:
    return lambda window: editable(window) and in_grid(window) and test(window)


def searchable(window: SchoolWindow) -> bool:
    return editable(window) and bool(window.session.school.active_lessons)


def chosen_searchable(window: SchoolWindow) -> bool:
    chosen = window.session.chosen if editable(window) else None
    return chosen is not None and bool(window.session.school.lessons_of(chosen))


@dataclass(frozen=True)
class Action:
    """One command of the window."""

    key: str
    text: str
    """Untranslated. `&` marks the letter for Alt."""
    run: Callable[[SchoolWindow], object]
    icon: str = ""
    keys: tuple[Keys, ...] = ()
    enabled: Test = editable
    checked: Test | None = None
    wording: Callable[[SchoolWindow], str] | None = None
    """Gives the text while a school is open, where that depends on it."""
    tip: str = ""
    visible: Test | None = None
    """Whether it is offered at all, where most schools have no use for it."""

    def shortcuts(self) -> list[QKeySequence]:
        each = (
            [QKeySequence(one)] if isinstance(one, str) else QKeySequence.keyBindings(one)
            for one in self.keys
        )
        return list({sequence.toString(): sequence for found in each for sequence in found}.values())


@dataclass(frozen=True)
class Menu:
    """A menu or a submenu."""

    title: str
    items: tuple["Action | Menu | None", ...] = ()
    """`None` is a separator."""
    listing: Callable[[SchoolWindow], list[tuple[str, Callable[[], object]]]] | None = None
    """Gives the entries each time the menu opens, where they are not fixed."""
    enabled: Test = always

    def actions(self) -> Iterator[Action]:
        for item in self.items:
            yield from item.actions() if isinstance(item, Menu) else [item] if item else []
