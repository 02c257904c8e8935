"""The Staffing tab: teachers against courses, and beside them who could take the selected course."""

from PySide6.QtCore import QModelIndex, QPoint, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLineEdit, QMenu, QPushButton

from app import icons, theme
from app.panels.notes import Entry, NoteList
from app.session.session import Session
from app.staffing.handover import Handover
from app.staffing.staff_cells import mark_of, offer_summary
from app.staffing.staff_model import load_text
from app.staffing.staff_table import StaffTable
from app.widgets.messages import Notice
from app.widgets.parts import Panel, column, row, splitter, tool
from solver.editing.staff import load_of
from solver.staffing.offers import TakeoverEffect
from solver.words import _

CHANGES = ("leaves", "joins", "replaced", "away", "hours", "swap", "share", "room-closes")
"""The keys of the window's actions that make a one-step change."""


class StaffingView(Panel):
    """The Staffing tab: the table of teachers, beside those who could take the selected course."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.handover = hand = Handover(session, self)
        self.table = StaffTable(hand, self._taker_at)
        self.filter = QLineEdit(placeholderText=_("Teacher or subject"), clearButtonEnabled=True)
        self.filter.setAccessibleName(_("Show only a teacher or a subject"))
        self.filter.addAction(icons.icon("filter", "muted"), QLineEdit.ActionPosition.LeadingPosition)
        self.filter.setFixedWidth(220)
        self.notice = Notice()
        self.notice.hint(
            _(
                "Drag a course to another teacher. By keyboard: the arrows choose a course, "
                "Space picks it up, Up and Down carry it, Enter drops it and Esc puts it back."
            )
        )
        self._changes = QMenu(self)
        self._changes.addActions([session.commands[key] for key in CHANGES])
        change = QPushButton(icons.icon("teacher"), _("Staff change"))
        change.setMenu(self._changes)
        tools = [tool(session.commands[key], text=True) for key in ("suggest", "assign-rooms", "repair")]
        left = Panel()
        top = row(self.filter, change, *tools, None, margins=(10, 8, 10, 2))
        left.setLayout(column(top, self.table, row(self.notice, margins=(12, 0, 10, 0))))

        self._title = theme.label("", "heading", wrap=True)
        self.takers = NoteList(_("Who could take the course"))
        self.give = theme.styled(QPushButton(_("Give the course")), "primary")
        self.share = QPushButton(_("Share it…"))
        self.share.setToolTip(_("Give only some of its lessons to a colleague"))
        right = Panel()
        heading = row(self._title, margins=(12, 12, 10, 0))
        foot = row((self.give, 1), self.share, margins=(10, 0, 10, 10))
        right.setLayout(column(heading, self.takers, foot))
        self.setLayout(column(splitter((left, 1070, 1), (right, 296, 0))))
        self.setFocusProxy(self.table)

        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.table.customContextMenuRequested.connect(self._offer_changes)
        self.filter.textChanged.connect(self._refill)
        self.takers.picked.connect(lambda _teacher: self.give.setEnabled(True))
        self.takers.doubleClicked.connect(self._give)
        self.give.clicked.connect(self._give)
        self.share.clicked.connect(self._share)
        hand.changed.connect(self._list_takers)
        hand.told.connect(self.notice.tell)
        session.changed.connect(self._refill)
        session.reported.connect(self.table.viewport().update)
        session.chosen_changed.connect(self.table.viewport().update)

    def showEvent(self, event: QShowEvent) -> None:
        self._refill()
        self.table.go_to(self.session.chosen)

    def _refill(self) -> None:
        if self.isVisible():
            self.table.staff.show(self.session.school, self.filter.text())
            self.table.fit_rows()
            self.handover.cancel()

    def _list_takers(self) -> None:
        hand = self.handover
        title = _("Who could take {course}?") if hand.picked else _("Who could take it?")
        self._title.setText(title.format(course=hand.name))
        empty = (
            _("There is no other teacher.") if hand.picked else _("Select a course to see its best takers.")
        )
        self.takers.show_entries(map(self._entry, hand.offers.values()), empty)
        if hand.held:
            teachers = list(hand.offers)
            aimed = self.takers.rows.index(teachers.index(hand.target) if hand.target in teachers else -1)
            self.takers.setAutoScroll(False)
            self.takers.setCurrentIndex(aimed)
            self.takers.setAutoScroll(True)
        elif hand.picked and not self.table.underMouse():
            self.table.go_to(hand.giver)
        self.give.setEnabled(self.takers.currentIndex().isValid())
        self.share.setEnabled(hand.picked is not None and len(hand.picked.lessons(self.session.school)) > 1)

    def _entry(self, offer: TakeoverEffect) -> Entry:
        school = self.session.school
        load = load_of(school, offer.teacher)
        hours = _("Load {load}").format(load=load_text(load, load.spare - offer.spare))
        return Entry(
            mark_of(offer),
            school.teachers[offer.teacher].name,
            f"{offer_summary(offer)}\n{hours}",
            offer.teacher,
        )

    def _taker_at(self, where: QPoint) -> int | None:
        view = self.takers.viewport()
        point = view.mapFromGlobal(where)
        return self._taker(self.takers.indexAt(point)) if view.rect().contains(point) else None

    def _taker(self, index: QModelIndex) -> int | None:
        return self.takers.rows.rows[index.row()].subject if index.isValid() else None

    def _give(self) -> None:
        self.handover.drop(self._taker(self.takers.currentIndex()))

    def _share(self) -> None:
        if picked := self.handover.picked:
            self.session.select(picked.lessons(self.session.school)[:1])
            if picked.instead_of is not None:
                self.session.choose(picked.instead_of)
            self.session.commands["share"].trigger()

    def _offer_changes(self, point: QPoint) -> None:
        self._changes.popup(self.table.viewport().mapToGlobal(point))
