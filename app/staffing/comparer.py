"""What the present plan is compared with, and the marks that show the differences in every grid."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from itertools import chain
from typing import NamedTuple

from PySide6.QtCore import QObject, QRect, Qt, Signal
from PySide6.QtGui import QPainter, QPen

from app import icons, theme
from app.grid.arrows import arrow_end, paint_arrow
from app.grid.drag import Drag
from app.grid.grid_view import GridView
from solver.model import InputError, Plan
from solver.staffing.comparison import Comparison, Difference, compare
from solver.staffing.newcomers import set_apart
from solver.words import _
from storage.versions import Version, stem_of, versions

OVERLAY = "changes"
MOST_ARROWS = 10
"""With more moves in one week, arrows would hide more than they show."""

Key = int | str
"""A scenario's id, or a word for another baseline."""


class Baseline(NamedTuple):
    """A plan with which the present one can be compared."""

    title: str
    source: Plan | Version

    @property
    def plan(self) -> Plan:
        return self.source.plan if isinstance(self.source, Version) else self.source


class Comparer(QObject):
    """The comparison of the present plan with the chosen baseline, which also marks it in the grids."""

    changed = Signal()

    def __init__(self, drag: Drag, parent: QObject) -> None:
        super().__init__(parent)
        self._drag, self.session = drag, drag.session
        session = self.session
        self.marks_scenarios = True
        """Whether Week and Master mark what a scenario changes."""
        self._own_grid: GridView | None = None
        self._earlier: dict[Key, Baseline] = {
            "opened": Baseline(_("The school when it was opened"), session.plan)
        }
        self._wanted: Key | None = None
        self._comparison: Comparison | None = None
        self._numbers: dict[int, int] | None = None
        session.changed.connect(self._forget)
        session.document.scenarios_changed.connect(self.choose)

    def baselines(self) -> dict[Key, Baseline]:
        """The plans to compare with, the usual one first."""
        document = self.session.document
        others: dict[Key, Baseline] = {
            one.id: Baseline(one.name, one.plan) for one in document.scenarios if one is not document.scenario
        }
        known, position = versions(document.original), document.position
        dated: dict[Key, Baseline] = {}
        if known[1:]:
            # The nearest before it comes first.
            for at in (*range(position, -1, -1), *range(position + 1, len(known))):
                if at != position or document.scenario:
                    dated[f"version {at}"] = Baseline(known[at].title, known[at])
        if document.scenario:
            return (dated or {"original": Baseline(_("Original"), document.original)}) | others
        if document.earlier_version:
            return dated | others
        return dated | self._earlier | others

    def earlier_plan(self) -> Plan | None:
        """The baseline, unless it is a later version, from which nothing changes to the present one."""
        baseline = self.baselines()[self.key]
        return None if self.looks_ahead and isinstance(baseline.source, Version) else baseline.plan

    @property
    def looks_ahead(self) -> bool:
        """Whether an earlier version is shown beside a later one, or a scenario of it or of a later one."""
        document = self.session.document
        if not (shown := document.earlier_version):
            return False
        other = self.baselines()[self.key].source
        if isinstance(other, Version):
            return (other.last_day or date.max) > (shown.last_day or date.max)
        return stem_of(document.original, other) >= document.position

    @property
    def other(self) -> Plan:
        """The side of the comparison that is not the present plan."""
        return self.comparison.after if self.looks_ahead else self.comparison.before

    @property
    def key(self) -> Key:
        baselines = self.baselines()
        return (
            self._wanted if self._wanted is not None and self._wanted in baselines else next(iter(baselines))
        )

    @property
    def comparison(self) -> Comparison:
        if self._comparison is None:
            document, key = self.session.document, self.key
            try:
                before = self.baselines()[key].plan
            except InputError as error:
                before = self.session.plan
                self.session.said.emit(str(error))
            if apart := [one for one in document.scenarios if one.id == key or one is document.scenario]:
                before = set_apart(before, self.session.plan, min(one.first_new for one in apart))
            plans = before, self.session.plan
            self._comparison = compare(*reversed(plans)) if self.looks_ahead else compare(*plans)
        return self._comparison

    def number(self, lesson: int) -> str:
        """What a moved lesson's arrow is labelled with. Empty for any other."""
        if self._numbers is None:
            self._numbers = {one.lesson: number for number, one in enumerate(self.comparison.moved, 1)}
        return str(self._numbers.get(lesson, ""))

    def choose(self, key: Key | None = None) -> None:
        """Choose the baseline. `None` is the usual one."""
        self._wanted = key
        self._forget()
        self._redraw()

    def note_adoption(self, name: str, before: Plan) -> None:
        """Keep the old original, so that the notice can still be printed."""
        adopted = Baseline(_("Before “{name}” was adopted").format(name=name), before)
        self._earlier = {"adopted": adopted, "opened": self._earlier["opened"]}
        self.choose()

    def mark_always(self, grid: GridView) -> None:
        """Have this grid show the marks outside a scenario too."""
        self._own_grid = grid
        self._redraw()

    def toggle_marks(self) -> None:
        self.marks_scenarios = not self.marks_scenarios
        self._redraw()

    def _redraw(self) -> None:
        if OVERLAY not in self.session.overlays:
            self.session.set_overlay(OVERLAY, self._paint)
        for surface in self._drag.surfaces:
            surface.redraw()

    def _forget(self) -> None:
        self._comparison = self._numbers = None
        self.changed.emit()

    def _paint(self, painter: QPainter, view: GridView) -> None:
        wanted = view is self._own_grid or (self.marks_scenarios and self.session.document.scenario)
        if not wanted or view.drag.lesson is not None or len(self.session.overlays) > 1:
            return
        for resource in view.grid_geometry.resources_in(view.body().translated(view.offset())):
            self._paint_week(painter, view, resource)

    def _paint_week(self, painter: QPainter, view: GridView, resource: int) -> None:
        geometry, week, before = view.grid_geometry, self.session.school.week, self.other
        differences, ahead = self.comparison.differences, self.looks_ahead
        if ahead:
            # The grid has the earlier week, so the outlines show where lessons go.
            differences = {key: Difference(key, one.after, one.before) for key, one in differences.items()}
        # A room's earlier lessons are quickest found among the differences.
        had = {key for key, one in differences.items() if one.old and resource in one.old.rooms}
        had.update(before.school.lessons_of(resource) if resource in before.school.resources else ())
        places = defaultdict(list)
        for piece in geometry.row(resource).pieces:
            places[piece.card.lesson].append(piece.rect)
        ways: defaultdict[tuple[QRect, QRect], list[str]] = defaultdict(list)
        for key in sorted(differences.keys() & {*had, *places}):
            one = differences[key]
            old = (
                [slot for slot in before.school.meetings(key, one.old.start) if week.holds(slot)]
                if one.old
                else []
            )
            if key in had and one.before and (one.moved or key not in places):
                fitting = [slot for slot in old if week.holds(slot, one.before.length)]
                for left in geometry.blocks(resource, fitting, one.before.length):
                    _paint_gone(painter, left, chain.from_iterable(places.values()))
            for place in places.get(key, ()):
                _paint_changed(painter, place, self.comparison.differences[key], view.devicePixelRatioF())
            if key in places and one.moved and one.new:
                new = self.session.school.meetings(key, one.new.start)
                start, end = arrow_end(geometry, resource, old), arrow_end(geometry, resource, new)
                if start and end and start != end:
                    ways[(end, start) if ahead else (start, end)].append(self.number(key))
        if geometry.periods_run_down and len(ways) <= MOST_ARROWS:
            for (start, end), numbers in ways.items():
                paint_arrow(painter, start, end, numbers[0] + ("+" if numbers[1:] else ""), True)


def _paint_gone(painter: QPainter, cell: QRect, places: Iterable[QRect]) -> None:
    """An outline where a lesson was, unless a card covers the place."""
    if not any(place.intersects(cell) for place in places):
        painter.setPen(QPen(theme.colours().accent, 1.5, Qt.PenStyle.DashLine))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRoundedRect(cell.adjusted(4, 4, -3, -3), 4, 4)


def _paint_changed(painter: QPainter, card: QRect, difference: Difference, ratio: float) -> None:
    look = theme.colours()
    painter.setPen(QPen(look.accent, 1.5))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRoundedRect(card, 4, 4)
    size = 18 if min(card.width(), card.height()) >= 36 else 12
    # The top corners have the pin and the mark of a problem.
    badge = QRect(card.right() - size + 3, card.bottom() - size + 3, size, size)
    painter.setPen(QPen(look.surface, 1))
    painter.setBrush(look.accent)
    painter.drawEllipse(badge)
    image = icons.pixmap(icon_of(difference), look.on_accent, size - 4, ratio)
    painter.drawPixmap(badge.left() + 2, badge.top() + 2, image)


def icon_of(difference: Difference) -> str:
    if difference.moved:
        return "make-room"
    if difference.restaffed:
        return "teacher"
    return "room" if difference.rehoused else "add" if difference.new else "clear"
