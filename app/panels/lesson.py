"""The selected lesson explains itself: where it is, its room, why not elsewhere, and its rules."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QPushButton, QScrollArea, QWidget

from app import icons, theme
from app.grid import commands
from app.grid.cards import spoken
from app.grid.desk import Desk
from app.grid.live import Study, Urgency
from app.grid.tray import places_left
from app.grid.verdict import Verdict, verdict
from app.panels.parts import Panel, column, row, tool
from app.panels.room_list import RoomButton
from app.panels.slot_map import SlotMap
from solver import words
from solver.availability.hints import SlotState
from solver.model import Severity
from solver.rules.check import bindings, bindings_by_lesson
from solver.words import _

_MOST_PROBLEMS = 4
_MOST_RULES = 40


class LessonPanel(QScrollArea):
    def __init__(self, desk: Desk, actions: Mapping[str, QAction]) -> None:
        super().__init__(widgetResizable=True)
        theme.styled(self, "flat")
        self.desk = desk
        self.setAccessibleName(_("The selected lesson"))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.title = theme.label("", "heading", wrap=True)
        self.facts = theme.label("", "muted", wrap=True)
        self.trouble = theme.label("", "error", wrap=True)
        self.room = RoomButton(desk)
        self._tools = QWidget()
        buttons = [tool(actions[key]) for key in ("pin", "unpin", "clear", "split", "join")]
        self._tools.setLayout(row(*buttons, None, self.room, spacing=0))

        self.map = SlotMap(desk)
        self.places = theme.label("", "heading")
        self.slot_title = theme.label("", "heading", wrap=True)
        self.reasons = theme.label(wrap=True)
        self.move_here = QPushButton(_("Move here"))
        self.make_room = QPushButton(icons.icon("make-room"), _("Make room"))
        self.rules = theme.label("", "muted", wrap=True)
        self._single = QWidget()
        self._single.setLayout(
            column(
                self.places,
                self.map,
                self.slot_title,
                self.reasons,
                row(self.make_room, self.move_here, None),
                theme.label(_("Its rules"), "heading"),
                self.rules,
            )
        )
        page = Panel()
        parts = (self.title, self.facts, self._tools, self.trouble, self._single, None)
        page.setLayout(column(*parts, margins=(12, 10, 10, 10), spacing=5))
        for label in (self.title, self.facts, self.trouble, self.slot_title, self.reasons, self.rules):
            label.setMinimumWidth(1)  # A long word is cut off rather than widen the panel.
        self.setWidget(page)

        self._explained: object = None
        self.map.picked.connect(self._explain)
        self.move_here.clicked.connect(self._move)
        self.make_room.clicked.connect(self._make_room)
        desk.selection_changed.connect(self._refill)
        desk.changed.connect(self._refill)
        desk.reported.connect(self._show_trouble)
        desk.outlook_changed.connect(self._take_outlook)
        self._refill()

    def _refill(self) -> None:
        desk, lesson = self.desk, self.desk.lesson
        self._single.setVisible(lesson is not None)
        self._tools.setVisible(bool(desk.selection))
        self.room.refill()
        self._show_trouble()
        if lesson is None:
            self._describe_several()
            return
        title, *facts = spoken(desk.plan, lesson).split("\n")
        length = desk.school.lessons[lesson].length
        self.title.setText(title if length == 1 else f"{title} · {words.periods(length)}")
        self.facts.setText(" · ".join(facts))
        where = desk.plan.timetable.placements.get(lesson)
        self.map.reset(where.start if where else None)
        self._explain()
        self.rules.clear()
        desk.live.ask("rules", lambda study: _rules(study, lesson), self.rules.setText, Urgency.SOON)

    def _describe_several(self) -> None:
        selection = self.desk.selection
        if not selection:
            self.title.setText(_("No lesson selected"))
            self.facts.setText(
                _("Click a card to see its rules, and why each other slot is worse or impossible.")
            )
            return
        placed = commands.placed(self.desk, selection)
        self.title.setText(words.lessons(len(selection)))
        self.facts.setText(
            _("{placed} placed · {pinned} pinned · {waiting} in the tray").format(
                placed=len(placed),
                pinned=sum(where.pinned for where in placed.values()),
                waiting=len(selection) - len(placed),
            )
        )

    def _show_trouble(self) -> None:
        """A placed lesson's problems are the reasons of its own slot; these are for one in the tray."""
        lesson = self.desk.lesson
        problems = (
            [] if lesson is None or lesson in self.desk.plan.timetable.placements else self.desk.problems()
        )
        own = [one.message for one in problems if one.severity is not Severity.WISH and lesson in one.lessons]
        self.trouble.setText("\n".join(own[:_MOST_PROBLEMS]))
        self.trouble.setVisible(bool(own))

    def _take_outlook(self) -> None:
        outlook = self.desk.outlook
        if outlook is None:
            self.places.setText(_("Where it could go"))
        else:
            free = len(outlook.starts(SlotState.FREE))
            self.places.setText(_("Where it could go: {places}").format(places=places_left(free)))
        if self._explained != self._question():
            self._explain()

    def _question(self) -> object:
        outlook, slot = self.desk.outlook, self.map.slot
        return outlook and slot and (outlook.lesson, slot, outlook.hints.get(slot), outlook.swaps.get(slot))

    def _explain(self) -> None:
        outlook, slot = self.desk.outlook, self.map.slot
        self._explained = self._question()
        if outlook and slot:
            self.desk.live.ask(
                "reasons", lambda study: verdict(study, outlook, slot), self._say, Urgency.SOON
            )
            return
        self.desk.live.forget("reasons")
        self.reasons.setText("" if slot else _("Click a slot to see what it would mean."))
        for widget in (self.slot_title, self.move_here, self.make_room):
            widget.hide()

    def _say(self, found: Verdict) -> None:
        lesson, slot = self.desk.lesson, self.map.slot
        if lesson is None or slot is None:
            return
        week, where = self.desk.school.week, self.desk.plan.timetable.placements.get(lesson)
        here = bool(where and where.start == slot)
        text = _("{slot}, where it is: {state}") if here else _("{slot}: {state}")
        self.slot_title.setText(text.format(slot=week.label(slot), state=_(found.mark.title)))
        self.slot_title.show()
        self.reasons.setText(found.text(8) or _("Nothing speaks against it."))
        self.map.setAccessibleDescription(f"{self.slot_title.text()}. {self.reasons.text()}")
        self.move_here.setVisible(not here and week.holds(slot, self.desk.school.lessons[lesson].length))
        self.make_room.setVisible(found.blocked)

    def _move(self) -> None:
        if self.desk.lesson is not None and self.map.slot:
            commands.drop(self.desk, self.desk.lesson, self.map.slot)

    def _make_room(self) -> None:
        if self.desk.lesson is not None and self.map.slot:
            self.desk.make_room(self.desk.lesson, self.map.slot)


def _rules(study: Study, lesson: int) -> str:
    school = study.plan.school
    found = {(rule := bindings(school)[index].rule).id: rule for index in bindings_by_lesson(school)[lesson]}
    rules = sorted(found.values(), key=lambda rule: -rule.weight)
    lines = [
        (_("Must: {rule}") if rule.must else _("Wish: {rule}")).format(rule=rule.sentence(school))
        for rule in rules[:_MOST_RULES]
    ]
    if len(rules) > _MOST_RULES:
        lines.append(_("{count} more").format(count=len(rules) - _MOST_RULES))
    return "\n".join(f"• {line}" for line in lines) or _("No rule applies to this lesson.")
