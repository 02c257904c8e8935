"""The name, mark and colour of each slot state and each kind of problem. No state is told by colour alone."""

from collections.abc import Iterator
from typing import NamedTuple

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QBrush, QColor, QPainter

from app import icons, theme
from app.grid.outlook import Outlook
from solver.availability.hints import SlotState
from solver.model import Severity, Slot
from solver.words import N_


class Mark(NamedTuple):
    title: str
    """Untranslated."""
    icon: str
    colour: str
    """A field of `theme.Colours`."""
    tint: float = 0.0
    """How strongly a slot is washed with the colour, from 0 to 1."""

    @property
    def ink(self) -> QColor:
        colour: QColor = getattr(theme.colours(), self.colour)
        return colour


STATES = {
    SlotState.FREE: Mark(N_("Free"), "check", "good", 0.3),
    SlotState.DEAD_END: Mark(N_("Dead end"), "dead-end", "warning", 0.26),
    SlotState.BREAKS_MUST: Mark(N_("Breaks a must"), "warning", "must", 0.13),
    SlotState.CLASH: Mark(N_("Clash"), "close", "danger", 0.06),
    SlotState.UNAVAILABLE: Mark(N_("Unavailable"), "blocked", "muted", 0.12),
}
SECOND_BEST = Mark(N_("Free, second best"), "second-best", "good", 0.2)
COSTLY = Mark(N_("Free, costs wishes"), "wish", "good")
SWAP = Mark(N_("Swap"), "make-room", "accent", 0.2)

SEVERITIES = {
    Severity.IMPOSSIBLE: Mark(N_("Cannot be completed"), "dead-end", "danger"),
    Severity.CLASH: Mark(N_("Clash"), "clash", "danger"),
    Severity.MUST: Mark(N_("Broken must"), "warning", "must"),
    Severity.OPEN: Mark(N_("Still to do"), "info", "warning"),
    Severity.WISH: Mark(N_("Wish not met"), "wish", "muted"),
}


def slot_marks(outlook: Outlook) -> Iterator[tuple[Slot, Mark]]:
    """A mark for each start. Free slots fade with what they cost the aims, and further with wishes."""
    grades, aim_grades = outlook.grades(), outlook.aim_grades()
    for slot, hint in outlook.hints.items():
        if slot in outlook.swaps:
            yield slot, SWAP
        elif grade := grades.get(slot):
            yield slot, COSTLY._replace(tint=0.11 - 0.06 * grade)
        elif grade := aim_grades.get(slot):
            yield slot, SECOND_BEST._replace(tint=0.2 - 0.07 * grade)
        else:
            yield slot, STATES[hint.state]


def paint_mark(painter: QPainter, cell: QRect, mark: Mark, ratio: float, size: int = 16) -> None:
    ink = mark.ink
    wash = ink.lighter(100 if theme.colours().dark else 145)
    wash.setAlphaF(mark.tint)
    painter.fillRect(cell, wash)
    if mark is STATES[SlotState.UNAVAILABLE]:
        hatch(painter, cell)
    size = max(6, min(size, cell.width() - 4, cell.height() - 3))
    if cell.width() >= 64:
        left, top = cell.right() - size - 5, cell.bottom() - size - min(4, (cell.height() - size) // 2)
    else:
        below = (cell.height() - size) // 2 if cell.height() < 2 * size else 2
        left, top = cell.x() + (cell.width() - size) // 2, cell.bottom() + 1 - size - below
    painter.drawPixmap(left, top, icons.pixmap(mark.icon, ink, size, ratio))


def hatch(painter: QPainter, cell: QRect) -> None:
    look = theme.colours()
    painter.fillRect(cell, QBrush(theme.mixed(look.line, look.faint, 0.3), Qt.BrushStyle.BDiagPattern))
