"""Painting the staffing table: names, load bars, what a held course would mean, and the courses as cards."""

from collections.abc import Iterator

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QPainter, QPen
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem, QWidget

from app import icons, theme
from app.grid.cards import CardAppearance, appearance_of, paint_card
from app.grid.marks import StateSymbol
from app.session.session import Session
from app.staffing.handover import NOBODY, Handover
from app.staffing.staff_model import LOAD, NAME, Staff, StaffModel, balance_text, load_text
from app.widgets.models import Index
from app.widgets.text import write
from solver.editing.sections import share_of
from solver.editing.staff import periods_of, without_teacher
from solver.model import Plan, School, per_school
from solver.staffing.offers import TakeoverEffect
from solver.words import N_, _, amount, ngettext, periods

CARD = QSize(104, 38)
_GAP = 4

FITS = StateSymbol(N_("Fits"), "check", "good", 0.16)
CLASHES = StateSymbol(N_("Would clash"), "clash", "warning", 0.14)
TOO_MUCH = StateSymbol(N_("Too many periods"), "clock", "danger", 0.07)
UNQUALIFIED = StateSymbol(N_("Not qualified"), "blocked", "muted")


def mark_of(offer: TakeoverEffect) -> StateSymbol:
    if not offer.suits:
        return TOO_MUCH if offer.qualified else UNQUALIFIED
    return CLASHES if offer.clashing else FITS


def offer_summary(offer: TakeoverEffect) -> str:
    """`Not qualified · 2 too many · 1 clash`."""
    count = len(offer.clashing)
    parts = [_("Qualified") if offer.qualified else _("Not qualified")]
    parts += [_("{count} too many").format(count=amount(-offer.spare))] if offer.spare < 0 else []
    clashes = ngettext("{count} clash", "{count} clashes", count).format(count=count)
    return " · ".join([*parts, clashes if count else _("no clash")])


def course_appearance(session: Session, course: int, teacher: int) -> CardAppearance:
    lessons = [lesson.id for lesson in session.school.course_lessons[course]]
    flags = [
        flag for key in lessons if (flag := session.report.flags.get(key)) is not None and flag.breaks_must
    ]
    plan, record = session.plan, session.school.courses[course]
    if teacher == NOBODY and record.sections:
        # The card stands for the open sections only, so it is worded in a school in which they are all.
        plan = Plan(_with_open_sections(plan.school))
    return appearance_of(plan, lessons[0], None if teacher == NOBODY else teacher)._replace(
        sections=(),
        where=("", ""),
        pinned=False,
        flag=min(flags, default=None),
        held="",
        corner=amount(periods_of(session.school, course)),
    )


@per_school
def _with_open_sections(school: School) -> School:
    return school.put(share_of(course, None) for course in without_teacher(school))


def _across(width: int) -> int:
    return max(1, (width - _GAP) // (CARD.width() + _GAP))


def height_of(staff: Staff, width: int) -> int:
    lines = max(1, -(-len(staff.courses) // _across(width)))
    return lines * (CARD.height() + _GAP) + _GAP + 1


def cards(staff: Staff, cell: QRect) -> Iterator[tuple[int, QRect]]:
    for number, course in enumerate(staff.courses):
        line, place = divmod(number, _across(cell.width()))
        left, top = _GAP + place * (CARD.width() + _GAP), _GAP + line * (CARD.height() + _GAP)
        yield course, QRect(cell.topLeft(), CARD).translated(left, top)


class StaffCells(QStyledItemDelegate):
    """The delegate that paints the cells of the staffing table."""

    def __init__(self, handover: Handover, model: StaffModel, view: QWidget) -> None:
        super().__init__(view)
        self._handover, self._model, self._view = handover, model, view

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        look, hand, cell, staff = theme.colours(), self._handover, option.rect, self._model.rows[index.row()]
        offer = hand.offers.get(staff.teacher) if hand.held else None
        ground = look.window if staff.teacher == NOBODY else look.surface
        if offer:
            ground = theme.mixed(ground, mark_of(offer).ink, mark_of(offer).tint)
        elif not hand.held and staff.teacher == hand.session.chosen:
            ground = theme.mixed(ground, look.selection, 0.6)
        painter.save()
        painter.fillRect(cell, ground)
        painter.fillRect(cell.left(), cell.bottom(), cell.width(), 1, look.line)
        upper = QRect(cell.left() + 10, cell.top() + 5, cell.width() - 20, 18)
        if index.column() == NAME:
            ink = look.muted if offer and not offer.qualified else look.text
            write(painter, upper, staff.name, ink, 13, bold=True)
            write(painter, upper.translated(0, 18), staff.subjects, look.muted, 11)
        elif index.column() == LOAD:
            self._paint_load(painter, upper, staff, offer)
        else:
            self._paint_courses(painter, cell, staff)
        if hand.held and hand.target == staff.teacher:
            for top in (cell.top(), cell.bottom() - 1):
                painter.fillRect(cell.left(), top, cell.width(), 2, look.accent)
        painter.restore()

    def _paint_load(self, painter: QPainter, line: QRect, staff: Staff, offer: TakeoverEffect | None) -> None:
        look, load, below = theme.colours(), staff.load, line.translated(0, 18)
        if staff.teacher == NOBODY:
            text = periods(load.periods) if staff.courses else _("Every course has a teacher")
            write(painter, line, text, look.danger if staff.courses else look.muted, 12)
            return
        more = load.spare - offer.spare if offer else 0
        aside = offer is not None and not offer.qualified
        over = load.spare < more and not aside
        write(
            painter, line.adjusted(84, 0, 8, 0), load_text(load, more), look.danger if over else look.text, 12
        )
        bar = QRect(line.left(), line.center().y() - 2, 76, 6)
        ink = look.danger if over else look.faint if aside else look.accent
        whole = max(1, load.ceiling, load.periods + more)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(Qt.PenStyle.NoPen))
        pale = theme.mixed(look.surface, ink, 0.45)
        for colour, length in ((look.line, whole), (pale, load.periods + more), (ink, load.periods)):
            painter.setBrush(colour)
            painter.drawRoundedRect(QRect(bar.topLeft(), QSize(int(bar.width() * length // whole), 6)), 3, 3)
        if offer:
            mark = mark_of(offer)
            image = icons.pixmap(mark.icon, mark.ink, 14, self._view.devicePixelRatioF())
            painter.drawPixmap(below.left(), below.top() + 2, image)
            write(painter, below.adjusted(18, 0, 8, 0), offer_summary(offer), mark.ink, 11)
        else:
            text = balance_text(self._handover.session.school, staff)
            write(
                painter, below.adjusted(0, 0, 8, 0), text, look.danger if load.spare < 0 else look.muted, 11
            )

    def _paint_courses(self, painter: QPainter, cell: QRect, staff: Staff) -> None:
        hand = self._handover
        for course, place in cards(staff, cell):
            picked = bool(hand.picked and (hand.picked.course, hand.giver) == (course, staff.teacher))
            painter.setOpacity(0.4 if hand.held and not picked else 1.0)
            appearance = course_appearance(hand.session, course, staff.teacher)._replace(selected=picked)
            paint_card(painter, place, appearance, self._view.devicePixelRatioF())
        painter.setOpacity(1.0)
