"""Moves drawn as numbered arrows over a grid, before they are made."""

from collections.abc import Mapping
from math import atan2, cos, hypot, sin

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QPainter, QPainterPath, QPen, QPolygonF

from app import theme
from app.grid.cards import face_of, paint_card, write
from app.grid.desk import Overlay
from app.grid.grid_view import GridView
from solver.model import Placement, Plan


def arrows(plan: Plan, moves: Mapping[int, Placement | None]) -> Overlay:
    """A Week shows every move, those of other classes dashed. Master shows each in its own rows."""

    def paint(painter: QPainter, view: GridView) -> None:
        sheet, drawn = view.sheet, []
        veil = theme.colours().surface.toRgb()
        veil.setAlpha(140)
        painter.fillRect(view.body().translated(view.offset()), veil)
        for number, (lesson, new) in enumerate(moves.items(), 1):
            old, length = plan.timetable.placements.get(lesson), plan.school.lessons[lesson].length
            homes = view.homes(lesson)
            for key in homes or (sheet.resources if sheet.periods_run_down else []):
                start, end = (sheet.cell(key, one.start, length) if one else None for one in (old, new))
                if end and homes:
                    face = face_of(plan, lesson, key)._replace(selected=True, pinned=False)
                    paint_card(painter, end.adjusted(3, 3, -2, -2), face, view.devicePixelRatioF())
                drawn.append((start, end, number, bool(homes)))
        for start, end, number, own in drawn:
            if end:
                _paint_arrow(painter, start, end, number, own)

    return paint


def _paint_arrow(painter: QPainter, start: QRect | None, end: QRect, number: int, own: bool) -> None:
    look = theme.colours()
    colour = look.accent if own else look.muted
    tip = QPointF(end.center()) + QPointF(end.width() / 5, end.height() / 6)
    # What comes out of the tray, or only changes its room, has a short arrow from below.
    tail = QPointF(start.center()) if start and start != end else tip + QPointF(14, end.height() * 0.7)
    way = tip - tail
    length = hypot(way.x(), way.y())
    bend = (tail + tip) / 2 + QPointF(way.y(), -way.x()) * (min(0.22 * length, 44) / length)
    angle = atan2(tip.y() - bend.y(), tip.x() - bend.x())
    path = QPainterPath(tail)
    path.quadTo(bend, tip - QPointF(cos(angle), sin(angle)) * 7)
    painter.strokePath(path, QPen(look.surface, 5))
    painter.strokePath(path, QPen(colour, 2.2, Qt.PenStyle.SolidLine if own else Qt.PenStyle.DashLine))
    painter.setPen(QPen(look.surface, 1))
    painter.setBrush(colour)
    wings = [tip - QPointF(cos(angle + turn), sin(angle + turn)) * 13 for turn in (-0.42, 0.42)]
    painter.drawPolygon(QPolygonF([tip, *wings]))
    badge = QRectF(tail.x() - 9, tail.y() - 9, 18, 18)
    painter.drawEllipse(badge)
    write(painter, badge.toRect(), str(number), look.on_accent, 11, bold=True, centred=True)
