"""The Compare tab: the totals, who is affected, and each one's week with its changes."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QFrame, QHeaderView, QTableView

from app import icons, theme
from app.grid.drag import Drag
from app.grid.grid_view import GridView
from app.grid.marks import SEVERITIES, SWAP
from app.grid.week_geometry import WeekGeometry
from app.panels.notes import Entry, NoteList
from app.session import questions
from app.session.scheduler import Urgency
from app.staffing.comparer import Comparer, icon_of
from app.widgets.models import FlatModel, Index, Role
from app.widgets.parts import Panel, column, row, splitter, tool
from solver.model import Plan, Problem
from solver.staffing.comparison import Affected, Comparison, Difference, WeekTotals
from solver.staffing.suggestions import unstaffed
from solver.words import N_, _
from storage.versions import versions

FIGURES = {"load": N_("Periods"), "gaps": N_("Gaps"), "broken_wishes": N_("Broken wishes")}
"""The fields of `WeekTotals` that are shown for each teacher and class."""
_HEADINGS = (N_("Who is affected"), N_("Changes"), N_("Periods"), N_("Gaps"), N_("Wishes"))
_TIPS = (
    "",
    N_("Lessons with another time, teacher or room"),
    N_("Periods taught; for a class, those of its busiest student"),
    N_("Free periods between lessons"),
    N_("Broken wishes"),
)
_TOTALS = {
    "moved": N_("Lessons moved"),
    "restaffed": N_("Other teacher"),
    "rehoused": N_("Other room"),
    "placed": N_("Placed"),
    "unstaffed": N_("No teacher"),
    "broken_musts": N_("Clashes, broken musts"),
    "broken_wishes": N_("Broken wishes"),
    "teacher_gaps": N_("Teachers' gaps"),
    "class_gaps": N_("Classes' gaps"),
}
_NOTHING = WeekTotals(0, 0, 0, 0)


def _step(old: float, new: float) -> str:
    return str(new) if old == new else f"{old} → {new}"


class AffectedModel(FlatModel):
    """The table model of who is affected: the teachers, then the classes."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[Affected] = []
        self._teachers = 0
        self._icons = icons.icon("teacher", "muted"), icons.icon("class", "muted")

    def show(self, comparison: Comparison | None) -> None:
        self.beginResetModel()
        self.rows = [*comparison.teachers, *comparison.classes] if comparison else []
        self._teachers = len(comparison.teachers) if comparison else 0
        self.endResetModel()

    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(_HEADINGS)

    def headerData(self, section: int, way: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        texts: dict[int, tuple[str, ...]] = {Role.DisplayRole: _HEADINGS, Role.ToolTipRole: _TIPS}
        text = texts[role][section] if way is Qt.Orientation.Horizontal and role in texts else ""
        return _(text) if text else None

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if not index.isValid():
            return None
        who, part = self.rows[index.row()], ("", "", *FIGURES)[index.column()]
        old, new = (getattr(side or _NOTHING, part or "load") for side in (who.before, who.after))
        if role == Qt.ItemDataRole.DisplayRole:
            return (title_of(who), str(len(who.differences)), *figures(who))[index.column()]
        if role == Qt.ItemDataRole.DecorationRole and not index.column():
            return self._icons[index.row() >= self._teachers]
        if role == Qt.ItemDataRole.ToolTipRole:
            return theme.tooltip(f"{who.name}: {who.summary}")
        if role == Qt.ItemDataRole.ForegroundRole and part and who.after:
            look = theme.colours()
            if part == "load":
                return look.danger if who.after.contract is not None and new > who.after.contract else None
            return look.danger if new > old else look.good if new < old else None
        return None


def figures(who: Affected) -> list[str]:
    """Each of `FIGURES`, as `before → after` where it differs."""
    return [_step(*(getattr(side or _NOTHING, part) for side in (who.before, who.after))) for part in FIGURES]


def title_of(who: Affected) -> str:
    text = _("{name} (leaves)") if not who.after else _("{name} (joins)") if not who.before else "{name}"
    return text.format(name=who.name)


class _Total(QFrame):
    """A tile with one total of the comparison."""

    def __init__(self, title: str) -> None:
        super().__init__()
        theme.styled(self, "card")
        self.setToolTip(theme.tooltip(title))
        self.figure = theme.label("", "heading")
        self.setLayout(column(theme.label(title, "muted"), self.figure, margins=(10, 5, 10, 5), spacing=0))


class CompareView(Panel):
    """The Compare tab, which shows how the present plan differs from a baseline."""

    def __init__(self, comparer: Comparer, drag: Drag) -> None:
        super().__init__()
        self._comparer, self.session = comparer, drag.session
        self._shown: Comparison | None = None
        self._what = theme.label("", "heading")
        self._what.setMinimumWidth(1)
        self.baseline = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.baseline.setAccessibleName(_("Compared with"))
        self.baseline.setMaximumWidth(480)
        baseline = theme.label(_("compared with"), "muted"), self.baseline
        printing = tool(self.session.commands["change-list"], text=True)
        top = row(self._what, *baseline, None, printing, margins=(12, 8, 10, 0))
        self.totals = {key: _Total(_(title)) for key, title in _TOTALS.items()}
        self.affected = AffectedModel()
        self.table = self._affected_table()
        self.grid = GridView(drag, WeekGeometry(self.session))
        comparer.mark_always(self.grid)
        self.grid.setAccessibleName(_("The week with its changes"))
        self._whose = theme.label("", "heading", wrap=True)
        self.changes = NoteList(_("Changes"))
        right = Panel()
        right.setLayout(column(row(self._whose, margins=(12, 8, 10, 0)), self.changes))
        self._week = theme.label("", "heading")
        middle = Panel()
        middle.setMinimumWidth(380)
        middle.setLayout(column(row(self._week, margins=(12, 4, 0, 0)), self.grid, spacing=0))
        parts = splitter((self.table, 440, 0), (middle, 650, 1), (right, 276, 0))
        self.setLayout(column(top, row(*self.totals.values(), margins=(10, 0, 10, 2)), (parts, 1)))

        self.baseline.activated.connect(lambda position: comparer.choose(self.baseline.itemData(position)))
        self.table.selectionModel().currentRowChanged.connect(self._show_week)
        self.changes.picked.connect(self._point_at)
        comparer.changed.connect(self._refill)

    def showEvent(self, event: QShowEvent) -> None:
        self._refill()

    def _affected_table(self) -> QTableView:
        table = theme.styled(QTableView(), "flat")
        table.setModel(self.affected)
        table.setAccessibleName(_("Who is affected"))
        table.setShowGrid(False)
        table.setWordWrap(False)
        table.setTabKeyNavigation(False)
        table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        table.verticalHeader().hide()
        header = table.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeading | Qt.AlignmentFlag.AlignVCenter)
        header.setHighlightSections(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        return table

    def _refill(self) -> None:
        comparer, scenario = self._comparer, self.session.document.scenario
        if not self.isVisible():
            return
        document = self.session.document
        known = versions(document.original)
        version = known[document.position].dates if known[1:] else _("Original")
        self._what.setText(scenario.name if scenario else version)
        self.baseline.clear()
        for key, baseline in comparer.baselines().items():
            self.baseline.addItem(baseline.title, key)
        self.baseline.setCurrentIndex(self.baseline.findData(comparer.key))
        if (comparison := comparer.comparison) is not self._shown:
            self._shown = None
            self.changes.show_entries([], _("Comparing…"))
            question = partial(questions.comparison_parts, comparer.other, comparer.looks_ahead)
            self.session.scheduler.ask(self, question, partial(self._take, comparison), Urgency.SOON)

    def _take(self, comparison: Comparison, parts: dict[str, object]) -> None:
        if comparison is not self._comparer.comparison:
            return
        vars(comparison).update(parts)
        self._shown, (before, after) = comparison, comparison.totals
        for key, total in self.totals.items():
            if key in before._fields:
                total.figure.setText(_step(getattr(before, key), getattr(after, key)))
            elif key == "unstaffed":
                total.figure.setText(_step(*map(_unstaffed_lessons, (comparison.before, comparison.after))))
            else:
                total.figure.setText(str(sum(getattr(one, key) for one in comparison.differences.values())))
        self.affected.show(comparison)
        rows = self.affected.rows
        ranks = [
            (who.id != self.session.chosen, not self._is_here(who), number) for number, who in enumerate(rows)
        ]
        if ranks:
            self.table.setCurrentIndex(self.affected.index(min(ranks)[2], 0))
        else:
            self._show_week()

    def _show_week(self) -> None:
        index, comparison = self.table.currentIndex(), self._shown
        who = self.affected.rows[index.row()] if index.isValid() else None
        if comparison is None:
            return
        if who and self._is_here(who):
            self.session.choose(who.id)
        chosen = self.session.chosen
        self.grid.show_resources([] if chosen is None else [chosen])
        if who and not self._is_here(who):
            self._show_class_week([one.lesson for one in who.differences])
        self._whose.setText(_("Changes for {name}").format(name=who.name) if who else "")
        self._name_week()
        entries = [self._entry(comparison, one) for one in (who.differences if who else ())]
        problems = [one for one in comparison.newly_broken if who is None or _concerns(one, who)]
        entries += [
            Entry(SEVERITIES[one.severity], _(SEVERITIES[one.severity].title), one.message, one.lessons)
            for one in problems
        ]
        self.changes.show_entries(entries, _("No lesson differs."))

    def _point_at(self, lessons: tuple[int, ...]) -> None:
        self.session.select(tuple(key for key in lessons if key in self.session.school.lessons))
        if self.affected.rows and not self._is_here(self.affected.rows[self.table.currentIndex().row()]):
            self._show_class_week(lessons)
            self._name_week()

    def _is_here(self, who: Affected) -> bool:
        """Whether the plan in the grid has them."""
        return bool(who.before if self._comparer.looks_ahead else who.after)

    def _show_class_week(self, lessons: Sequence[int]) -> None:
        """Whoever has left or is yet to join has no week, so their classes' weeks show their lessons."""
        active = self.session.school.active_lessons
        self.grid.show_resources(
            next((self.session.resources_of(key)[:1] for key in lessons if key in active), [])
        )

    def _name_week(self) -> None:
        self._week.setText("".join(self.session.school.names(self.grid.grid_geometry.resources)))

    def _entry(self, comparison: Comparison, difference: Difference) -> Entry:
        lesson, was, now, teachers, rooms = comparison.row(difference)
        number, same = self._comparer.number(difference.lesson), now == _("same time")
        lines = [was if same else f"{was} → {now}", *(text for text in (teachers, rooms) if "→" in text)]
        heading = f"{number}. {lesson}" if number else lesson
        return Entry(SWAP._replace(icon=icon_of(difference)), heading, "\n".join(lines), (difference.lesson,))


def _unstaffed_lessons(plan: Plan) -> int:
    courses = {vacancy.course for vacancy in unstaffed(plan)}
    return sum(lesson.course in courses for lesson in plan.school.active_lessons.values())


def _concerns(problem: Problem, who: Affected) -> bool:
    changed = {difference.lesson for difference in who.differences}
    return who.id in problem.resources or not changed.isdisjoint(problem.lessons)
