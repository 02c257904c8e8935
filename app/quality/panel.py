"""The Quality panel: the curve of the last search, the figures with their aims, and the worst served."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QActionGroup, QHideEvent, QShowEvent
from PySide6.QtWidgets import QComboBox, QMenu

from app import theme
from app.panels.names import ICONS
from app.quality import wording
from app.quality.bounds import AtBest, beside
from app.quality.curve import Curve
from app.quality.lists import ROW_HEIGHT, FigureList, FigureRow, RankingList, RankingRow
from app.quality.summary import WISHES, QualitySummary, Topic, Violations
from app.quality.tracker import FiguresTracker
from app.quality.violation_marks import mark
from app.session.session import Session
from app.widgets.parts import Panel, column, row, run_dialog, splitter
from solver.model import School
from solver.quality.figures import Figures
from solver.quality.strength import aim_of, at_strength, set_strength
from solver.rules.aim import Aim, Strength
from solver.rules.aims import AIMS, SubjectOrder
from solver.rules.scope import People
from solver.words import N_, _, ngettext

MOST_RANKED = 50
PATIENCE_MILLISECONDS = 400
"""Figures fade only if their successors take longer than this, or they would blink at every edit."""
TOPICS: dict[Topic, str] = {
    People.TEACHERS: N_("Teachers, all in all"),
    People.GROUPS: N_("Classes, all in all"),
    WISHES: N_("Wishes not met"),
    **{kind: kind.title for kind in AIMS},
}
_MEANINGS = {
    Strength.OFF: N_("only counted"),
    Strength.AFTER_WISHES: N_("never at a wish's expense"),
    Strength.A_LITTLE: N_("five count as a wish"),
    Strength.FAIRLY: N_("one counts as a wish"),
    Strength.STRONGLY: N_("one outweighs a strong wish"),
}


class QualityPanel(Panel):
    """The side panel that shows how good the timetable is, and for whom it is worst."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.tracker = FiguresTracker(session, self)
        self._marking = False
        """Whether the user has pointed at something. Until then the grid is left as it is."""
        self.curve = Curve(session.search.trace)
        self.note = theme.label("", "muted", wrap=True)
        self.note.setContentsMargins(12, 0, 12, 2)
        self.figures = FigureList(_("Figures and aims"))
        self.ranked = RankingList(_("Worst served"))
        self.ranked_by = QComboBox(minimumContentsLength=8, maxVisibleItems=len(TOPICS))
        self.ranked_by.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.ranked_by.setAccessibleName(_("Worst served by"))
        self.ranked_by.addItems([_(title) for title in TOPICS.values()])
        self.ranked_by.view().setMinimumWidth(240)
        self.at_best = theme.label("", "muted", wrap=True)
        self.at_best.setContentsMargins(12, 4, 12, 0)
        heading = row(theme.label(_("Worst served"), "heading"), (self.ranked_by, 1), margins=(12, 5, 8, 0))
        lower = Panel()
        lower.setLayout(column(self.at_best, heading, self.ranked, spacing=3))
        lower.setMinimumHeight(6 * ROW_HEIGHT)
        parts = splitter((self.figures, (len(AIMS) + 1) * ROW_HEIGHT + 2, 0), (lower, 1, 1), vertical=True)
        self.setLayout(column(self.curve, self.note, (parts, 1), margins=(0, 4, 0, 0), spacing=2))

        self._patience = QTimer(self, singleShot=True, interval=PATIENCE_MILLISECONDS)
        self._patience.timeout.connect(self._fade)
        self.tracker.changed.connect(self._refill)
        self.figures.picked.connect(self._rank_by)
        self.figures.strength_wanted.connect(self._offer_strengths)
        self.ranked_by.activated.connect(lambda position: self._rank_by(list(TOPICS)[position]))
        self.ranked.picked.connect(self._go)
        session.chosen_changed.connect(self._follow_chosen)
        session.changed.connect(self._refill)

    @property
    def topic(self) -> Topic:
        return list(TOPICS)[self.ranked_by.currentIndex()]

    def showEvent(self, event: QShowEvent) -> None:
        self.tracker.watch(True)
        self._refill()

    def hideEvent(self, event: QHideEvent) -> None:
        self.tracker.watch(False)
        self._marking = False
        self._mark()

    def _refill(self) -> None:
        if not self.isVisible():
            return
        summary = self.tracker.summary
        waiting = len(summary.plan.unplaced()) if summary else 0
        self.note.setText(wording.in_tray(waiting))
        self.note.setVisible(bool(waiting))
        best = self.tracker.best
        self.at_best.setText(" ".join(best.sentences) if best else "")
        self.at_best.setVisible(bool(best and best.sentences))
        rows = list(_figure_rows(self.session.school, summary, self.tracker.before, best)) if summary else []
        self.figures.show_rows(rows, _("Counting…"), self.topic)
        if self.tracker.current:
            self._fade()
        else:
            self._patience.start()
        self._follow_chosen()

    def _fade(self) -> None:
        self.figures.stale = not self.tracker.current
        self.figures.viewport().update()

    def _follow_chosen(self) -> None:
        summary = self.tracker.summary
        rows = list(_ranking_rows(summary, self.topic)) if summary else []
        nobody = _("Nothing to complain of.") if summary else ""
        self.ranked.show_rows(rows, nobody, self.session.chosen if self._marking else None)
        self._mark()

    def _rank_by(self, topic: Topic) -> None:
        if topic is not self.topic:
            self.ranked_by.setCurrentIndex(list(TOPICS).index(topic))
        self._marking = True
        self.ranked.scrollToTop()
        self._refill()

    def _go(self, resource: int) -> None:
        if resource in self.session.school.resources:
            self._marking = True
            self.session.reveal((), [resource])
            if text := self._mark().text:
                name = self.session.school.resources[resource].name
                self.session.said.emit(_("Marked in the week of {name}: {what}").format(name=name, what=text))

    def _mark(self) -> Violations:
        summary, chosen, violations = self.tracker.summary, self.session.chosen, Violations()
        if self._marking and summary and self.tracker.current and chosen is not None:
            violations = summary.violations(self.topic, chosen)
        mark(self.session, chosen, violations)
        return violations

    def _offer_strengths(self, kind: type[Aim], where: QPoint) -> None:
        if not self.session.may_edit():
            return
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        group, present = QActionGroup(menu), aim_of(self.session.school, kind).strength
        for strength in Strength:
            action = group.addAction(menu.addAction(f"{strength.label}\t{_(_MEANINGS[strength])}"))
            action.setCheckable(True)
            action.setChecked(strength is present)
            action.triggered.connect(partial(self._set_strength, kind, strength))
        if kind is SubjectOrder:
            menu.addSeparator()
            menu.addAction(_("Choose what to avoid…"), self._edit_order)
        menu.popup(where)
        menu.setActiveAction(group.checkedAction())

    def _edit_order(self) -> None:
        from app.editors.page import Editor
        from app.editors.rules.form import RuleDialog

        aim, editor = aim_of(self.session.school, SubjectOrder), Editor(self.session.document, self)
        if aim.strength is Strength.OFF:
            aim = at_strength(aim, Strength.AFTER_WISHES)
        run_dialog(RuleDialog(self, editor, aim))
        editor.deleteLater()

    def _set_strength(self, kind: type[Aim], strength: Strength, _checked: bool = False) -> None:
        label = _("{aim}: {strength}").format(aim=_(kind.title), strength=strength.label)
        self.session.edit(label, lambda plan: set_strength(plan, kind, strength))


def _figure_rows(
    school: School, summary: QualitySummary, before: Figures | None, best: AtBest | None
) -> Iterator[FigureRow]:
    """The strengths are those of `school`, so that a new one shows before its figures are counted."""
    found, count = summary.figures, len(summary.wishes)
    note = ngettext("{count} not met", "{count} not met", count).format(count=count)
    note = _with_least(note, found.cost, best.bound.wishes if best else 0.0)
    tip = _("What the wishes that are not met cost together, with every aim that is weighed against them.")
    yield FigureRow(WISHES, _(wording.WISHES), found.cost, before.cost if before else None, None, note, tip)
    for position, one in enumerate(found.aims):
        aim, old = aim_of(school, one.kind), before.aims[position].amount if before else None
        note = _("your rules see to it") if one.left_to_rules else ""
        if isinstance(aim, SubjectOrder) and not aim.steps:
            note = _("nothing to avoid yet")
        note = _with_least(note, one.amount, best.bound.figures.get(one.kind, 0.0) if best else 0.0)
        tip = _("{rule} Now: {figure}.").format(
            rule=aim.full_sentence(school), figure=aim.counted(one.amount)
        )
        yield FigureRow(one.kind, _(one.kind.title), one.amount, old, aim.strength, note, tip)


def _with_least(note: str, amount: float, least: float) -> str:
    return " · ".join(filter(None, (note, beside(amount, least))))


def _ranking_rows(summary: QualitySummary, topic: Topic) -> Iterator[RankingRow]:
    ranking = summary.rankings[topic][:MOST_RANKED]
    for ranked in ranking:
        record = summary.plan.school.resources[ranked.resource]
        share = ranked.weight / (ranking[0].weight or 1.0)
        yield RankingRow(record.id, record.name, ICONS[record.table], ranked.text, share)
