"""The unplaced lessons, fewest places left first. Alike ones share a card."""

from collections import defaultdict

from PySide6.QtCore import QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QPainter, QPaintEvent, QPen, QResizeEvent

from app import theme
from app.grid.card_labels import paint_labels
from app.grid.card_view import ARROWS, PICK_UP_KEYS, CardView
from app.grid.cards import BLANK_LINE, appearance_of, paint_card, spoken
from app.grid.drag import Drag
from app.grid.surface import Target
from app.widgets.text import write
from solver import words
from solver.model import Severity
from solver.model.layout import held_label
from solver.rules.room_needs import room_needs
from solver.words import _, ngettext

CARD = QSize(144, 52)
_GAP = 6
_SLIM, _ANY_HEIGHT = 34, 10_000
_FEW = 3
"""A count of places up to this one is shown as a warning."""


def places_left(count: int) -> str:
    return ngettext("{count} place", "{count} places", count).format(count=count) if count else _("no place")


class Tray(CardView):
    """The view of the unplaced lessons, in which lessons that are alike share a card."""

    refilled = Signal()

    def __init__(self, drag: Drag) -> None:
        super().__init__(drag)
        self.setAccessibleName(_("Tray of unplaced lessons"))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verticalScrollBar().setSingleStep(CARD.height() // 2)
        self.stacks: list[list[int]] = []
        self.resource: int | None = None
        """Whose lessons it shows, or `None` for the whole school's."""
        self.session.changed.connect(self.refill)
        self.session.reported.connect(self.refill)
        self.refill()

    def sizeHint(self) -> QSize:
        return QSize(600, 2 * CARD.height() + 3 * _GAP)

    def show_for(self, resource: int | None) -> None:
        if resource != self.resource:
            self.resource = resource
            self.verticalScrollBar().setValue(0)
            self.refill()

    def waiting(self, resource: int | None) -> list[int]:
        """The unplaced lessons of a resource; for a room, those that it would suit."""
        school, placements = self.session.school, self.session.plan.timetable.placements
        if resource is None or resource not in school.resources:
            return list(self.session.unplaced)
        if resource in school.rooms:
            return [key for key in self.session.unplaced if resource in room_needs(school)[key].main]
        return [key for key in school.lessons_of(resource) if key not in placements]

    def refill(self) -> None:
        lessons, places = self.session.school.lessons, self.session.report.places
        alike: defaultdict[tuple[int, int, int, str], list[int]] = defaultdict(list)
        for key in self.waiting(self.resource):
            held = held_label(self.session.plan, key)
            alike[places.get(key, -1), -lessons[key].length, lessons[key].course, held].append(key)
        self.stacks = [alike[key] for key in sorted(alike)]
        # With nothing left to place it is only a strip to drop cards on, and the grid gets the room.
        slim = not self.stacks and not self.session.unplaced
        self.setMinimumHeight(_SLIM if slim else CARD.height() + 2 * _GAP)
        self.setMaximumHeight(_SLIM if slim else _ANY_HEIGHT)
        self._fit()
        self.refilled.emit()

    def lessons(self) -> list[int]:
        return [lesson for stack in self.stacks for lesson in stack]

    def lesson_at(self, point: QPoint) -> int | None:
        return next(
            (self._top(index) for index in self._showing() if self._place(index).contains(point)), None
        )

    def place_of(self, lesson: int) -> QRect | None:
        index = self._index_of(lesson)
        return None if index is None else self._place(index)

    def target_at(self, point: QPoint, length: int = 1, grip: int = 0) -> Target:
        return Target(None)

    def card_size(self, length: int) -> QSize:
        return CARD

    def scroll_towards(self, point: QPoint) -> bool:
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        look = theme.colours()
        with QPainter(self.viewport()) as painter:
            welcoming = self.drag.over is self and self.drag.lesson in self.session.plan.timetable.placements
            painter.fillRect(event.rect(), look.selection if welcoming else look.window)
            if not self.stacks:
                write(painter, self.viewport().rect(), self._empty_text(), look.muted, 13, centred=True)
            for index in self._showing():
                if self._place(index).intersects(event.rect()):
                    self._paint_stack(painter, index)
            if self.hasFocus() and self.shows_cursor:
                painter.setPen(QPen(look.text, 1, Qt.PenStyle.DashLine))
                painter.drawRect(self.viewport().rect().adjusted(1, 1, -2, -2))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu_wanted.emit(event.globalPos(), None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        steps = {key: across + down * self._columns() for key, (across, down) in ARROWS.items()}
        index = self._index_of(self.session.lesson)
        if self.stacks and event.key() in steps:
            index = 0 if index is None else max(0, min(len(self.stacks) - 1, index + steps[event.key()]))
            self.session.select([self._top(index)])
            self.scroll_to(self._place(index).adjusted(0, -_GAP, 0, _GAP))
            count = self.session.report.places.get(self._top(index))
            lines = spoken(self.session.plan, self._top(index)).split("\n")
            self.announce(", ".join(lines if count is None else [*lines, places_left(count)]))
        elif self.stacks and event.key() in PICK_UP_KEYS:
            self.drag.take(self._top(index or 0))
        else:
            super().keyPressEvent(event)

    def _empty_text(self) -> str:
        school = self.session.school
        if not school.active_lessons:
            return _("Lessons wait here once the school has courses.")
        if self.resource is not None and self.resource in school.resources and self.session.unplaced:
            return _("Nothing is waiting for {name}.").format(name=school.resources[self.resource].name)
        return _("Every lesson is placed. Drag a card here to take it out.")

    def _paint_stack(self, painter: QPainter, index: int) -> None:
        look, session, place = theme.colours(), self.session, self._place(index)
        stack, lesson = self.stacks[index], self._top(index)
        left_over = any(lesson in problem.lessons for problem in session.left_over)
        appearance = appearance_of(session.plan, lesson, self.resource)
        record, shown = session.school.lessons[lesson], session.shown
        anywhere = shown.weeks and shown.terms and record.weeks is None and record.terms is None
        held = _("any") if anywhere else appearance.held
        appearance = appearance._replace(
            held="",
            who=appearance.who if appearance.who[0] else BLANK_LINE,
            where=BLANK_LINE,
            sections=(),
            selected=lesson in session.selection,
            corner=f"×{len(stack)}" if len(stack) > 1 else "",
            flag=Severity.OPEN if left_over else None,
        )
        painter.setOpacity(0.45 if lesson == self.drag.lesson and len(stack) == 1 else 1.0)
        paint_card(painter, place, appearance, self.devicePixelRatioF())
        count, length = session.report.places.get(lesson), session.school.lessons[lesson].length
        parts = [words.periods(length)] if length > 1 else []
        parts += [] if count is None else [places_left(count)]
        few = count is not None and count <= _FEW
        colour = look.muted if not few else look.warning if count else look.danger
        line = QRect(place.left() + 9, place.bottom() - 16, place.width() - 12, 14)
        if held:
            label = line.adjusted(0, 0, 2, 0)
            line.setRight(paint_labels(painter, label, held, "", look.muted, look.surface).right())
        write(painter, line, " · ".join(parts), colour, 11, bold=few)
        painter.setOpacity(1.0)

    def _top(self, index: int) -> int:
        stack = self.stacks[index]
        return next((key for key in self.session.selection[:1] if key in stack), stack[0])

    def _index_of(self, lesson: int | None) -> int | None:
        return next((index for index, stack in enumerate(self.stacks) if lesson in stack), None)

    def _columns(self) -> int:
        room = self.maximumViewportSize().width() - self.verticalScrollBar().sizeHint().width() - _GAP
        return max(1, room // (CARD.width() + _GAP))

    def _place(self, index: int) -> QRect:
        row, column = divmod(index, self._columns())
        corner = QPoint(_GAP + column * (CARD.width() + _GAP), _GAP + row * (CARD.height() + _GAP))
        return QRect(corner - self.offset(), CARD)

    def _showing(self) -> range:
        step, top, columns = CARD.height() + _GAP, self.offset().y(), self._columns()
        end = ((top + self.viewport().height()) // step + 1) * columns
        return range(top // step * columns, min(len(self.stacks), end))

    def _fit(self) -> None:
        rows, bar = -(-len(self.stacks) // self._columns()), self.verticalScrollBar()
        bar.setRange(0, max(0, rows * (CARD.height() + _GAP) + _GAP - self.viewport().height()))
        bar.setPageStep(self.viewport().height())
        self.redraw()
