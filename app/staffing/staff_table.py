"""The table of teachers, in which a course is picked up and dropped by mouse or by keyboard."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QPoint, QRect, Qt, QTimer
from PySide6.QtGui import (
    QAccessible,
    QAccessibleAnnouncementEvent,
    QFocusEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QResizeEvent,
)
from PySide6.QtWidgets import QApplication, QHeaderView, QLabel, QTableView, QToolTip

from app import theme
from app.grid.card_view import PICK_UP_KEYS
from app.grid.cards import paint_card
from app.staffing.handover import NOBODY, Handover
from app.staffing.staff_cells import CARD, StaffCells, cards, course_appearance, height_of
from app.staffing.staff_model import COURSES, LOAD, NAME, StaffModel, balance_lines
from app.widgets.text import blank
from solver.editing.edited import course_name
from solver.editing.staff import periods_of
from solver.words import _, listed, periods

_EDGE = 20
"""How near to the top or the bottom, in pixels, a held course makes the table scroll."""
_SIDEWAYS: dict[int, int] = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}


class StaffTable(QTableView):
    """The table of teachers, between whose rows courses are dragged."""

    def __init__(self, handover: Handover, beside: Callable[[QPoint], int | None]) -> None:
        """`beside` gives the teacher at a point of the screen outside this table, if one is there."""
        super().__init__()
        self._handover, self._beside = handover, beside
        self.staff = StaffModel()
        self.setModel(self.staff)
        self.setItemDelegate(StaffCells(handover, self.staff, self))
        self.setAccessibleName(_("Teachers and their courses"))
        theme.styled(self, "flat")
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        # The width decides the rows' heights, so a scroll bar that came and went would change them.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().setSingleStep(24)
        self.verticalHeader().hide()
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeading | Qt.AlignmentFlag.AlignVCenter)
        header.setSectionResizeMode(COURSES, QHeaderView.ResizeMode.Stretch)
        header.setSectionsClickable(False)
        header.resizeSection(NAME, 160)
        header.resizeSection(LOAD, 236)
        header.sectionResized.connect(self.fit_rows)
        self._pressed: QPoint | None = None
        self._pointer = QPoint()
        self._ghost: QLabel | None = None
        self._scroller = QTimer(self, interval=30)
        self._scroller.timeout.connect(self._scroll_at_edge)
        self.selectionModel().currentRowChanged.connect(self._enter_row)
        handover.changed.connect(self._follow_handover)
        handover.told.connect(self._announce)

    def fit_rows(self) -> None:
        for number, staff in enumerate(self.staff.rows):
            self.setRowHeight(number, height_of(staff, self.columnWidth(COURSES)))

    def cards_in(self, row: int) -> dict[int, QRect]:
        """The places of a row's cards in the viewport, by course."""
        return dict(cards(self.staff.rows[row], self.visualRect(self.staff.index(row, COURSES))))

    def go_to(self, teacher: int | None) -> None:
        if (row := self.staff.row_of(teacher)) is not None:
            self.setCurrentIndex(self.staff.index(row, NAME))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.fit_rows()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if (row := self.rowAt(point.y())) < 0:
            return
        teacher, course = self.staff.rows[row].teacher, self._course_at(point)
        if self._handover.held and event.button() is Qt.MouseButton.LeftButton:
            self._handover.drop(teacher)
            return
        self._handover.cancel()
        # Scrolling a half-hidden row into view would take the card from under the pointer.
        self.setAutoScroll(False)
        self.go_to(teacher)
        self.setAutoScroll(True)
        self._choose(teacher)
        self._handover.pick(course, teacher)
        if course is not None and event.button() is Qt.MouseButton.LeftButton:
            self._pressed = point

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None:
            return
        way = (event.position().toPoint() - self._pressed).manhattanLength()
        if self._ghost is None and way >= QApplication.startDragDistance():
            self._lift()
        self._pointer = event.globalPosition().toPoint()
        self._carry()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._pressed = None
        if self._ghost:
            self._handover.drop(self._handover.target)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        hand, key, row = self._handover, event.key(), self.currentIndex().row()
        if key == Qt.Key.Key_Escape and hand.held:
            hand.cancel()
            self.go_to(hand.giver)
        elif key in PICK_UP_KEYS and hand.held:
            hand.drop(hand.target)
        elif key in PICK_UP_KEYS or key in _SIDEWAYS:
            if not hand.held and row >= 0:
                self._step(row, _SIDEWAYS.get(key, 0))
            if key in PICK_UP_KEYS:
                hand.hold()
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        if self._handover.held:
            self._handover.cancel()
        super().focusOutEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() is QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), theme.tooltip(self._tip(event.pos())), self)
            return True
        return super().viewportEvent(event)

    def _tip(self, point: QPoint) -> str:
        index, course = self.indexAt(point), self._course_at(point)
        if index.column() == LOAD and (teacher := self.staff.rows[index.row()].teacher) != NOBODY:
            return "\n".join(balance_lines(self.staff.school, teacher))
        return "" if course is None else self._spoken(course)

    def _spoken(self, course: int) -> str:
        school, record = self.staff.school, self.staff.school.courses[course]
        lines = course_name(school, record), listed(school.names(record.teachers), 8)
        return "\n".join(filter(None, [*lines, periods(periods_of(school, course))]))

    def _announce(self, text: str) -> None:
        if text:
            QAccessible.updateAccessibility(QAccessibleAnnouncementEvent(self, text))

    def _course_at(self, point: QPoint) -> int | None:
        places = self.cards_in(row) if (row := self.rowAt(point.y())) >= 0 else {}
        return next((course for course, place in places.items() if place.contains(point)), None)

    def _step(self, row: int, by: int) -> None:
        """Pick the course `by` places further along a row, or else its first."""
        staff, picked = self.staff.rows[row], self._handover.picked
        at = staff.courses.index(picked.course) + by if picked and picked.course in staff.courses else 0
        course = staff.courses[at % len(staff.courses)] if staff.courses else None
        self._handover.pick(course, staff.teacher)
        self._announce("" if course is None else self._spoken(course))

    def _choose(self, teacher: int) -> None:
        if teacher != NOBODY:
            self._handover.session.choose(teacher)

    def _enter_row(self) -> None:
        if (row := self.currentIndex().row()) < 0:
            return
        teacher = self.staff.rows[row].teacher
        if self._handover.held:
            self._handover.aim(teacher)
        elif self._handover.picked is None or teacher != self._handover.giver:
            self._choose(teacher)
            self._handover.pick(next(iter(self.staff.rows[row].courses), None), teacher)

    def _lift(self) -> None:
        hand, ratio = self._handover, self.devicePixelRatioF()
        if hand.picked is None:
            return
        image = blank(CARD.width(), CARD.height(), ratio)
        appearance = course_appearance(hand.session, hand.picked.course, hand.giver)
        with QPainter(image) as painter:
            paint_card(painter, QRect(QPoint(), CARD), appearance._replace(selected=True), ratio)
        self._ghost = QLabel(self.window(), pixmap=image)
        self._ghost.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._ghost.resize(CARD)
        self._ghost.show()
        self._scroller.start()
        hand.hold()

    def _carry(self) -> None:
        if self._ghost is None:
            return
        self._ghost.move(self.window().mapFromGlobal(self._pointer) + QPoint(10, 12))
        point = self.viewport().mapFromGlobal(self._pointer)
        row = self.rowAt(point.y()) if self.viewport().rect().contains(point) else -1
        self._handover.aim(self.staff.rows[row].teacher if row >= 0 else self._beside(self._pointer))

    def _scroll_at_edge(self) -> None:
        bar, view = self.verticalScrollBar(), self.viewport()
        point = view.mapFromGlobal(self._pointer)
        beyond = min(0, point.y() - _EDGE) + max(0, point.y() - view.height() + _EDGE)
        if beyond and 0 <= point.x() < view.width():
            bar.setValue(bar.value() + beyond)
            self._carry()

    def _follow_handover(self) -> None:
        hand = self._handover
        if self._ghost and not hand.held:
            self._scroller.stop()
            self._ghost.hide()
            self._ghost.deleteLater()
            self._ghost = self._pressed = None
        self.viewport().update()
