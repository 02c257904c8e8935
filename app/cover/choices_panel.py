"""The right side of the Cover tab: what can be done about the selected lesson."""

from collections.abc import Callable
from enum import IntEnum

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QComboBox, QGridLayout, QInputDialog, QWidget

from app import theme
from app.cover.day_table import Row
from app.cover.diary import Diary
from app.grid.marks import StateSymbol
from app.panels.notes import Entry, NoteList
from app.widgets.parts import Panel, Switch, column, push_button
from solver.cover import choices
from solver.cover.choices import Choice
from solver.cover.day import Stale
from solver.cover.meetings import Meeting, State, known_resource, label
from solver.model.cover import NOBODY, Arrangement, Measure
from solver.words import _


class Way(IntEnum):
    """A kind of choice, by its position in the switch."""

    TEACHER = 0
    ROOM = 1
    JOIN = 2
    MOVE = 3


_ICONS = ("teacher", "room", "join", "make-room")


class ChoicesPanel(Panel):
    """The ranked choices for one row of the day, with the buttons that carry them out."""

    decided = Signal()

    def __init__(self, diary: Diary) -> None:
        super().__init__()
        self._diary = diary
        self._row: Row | None = None
        self.title = theme.label("", "heading", wrap=True)
        self.ways = Switch(_("Substitute"), _("Room"), _("Join"), _("Move"))
        self.whom = QComboBox()
        self.whom.setAccessibleName(_("Which teacher or room is replaced"))
        self.list = NoteList(_("Choices, the best first"))
        self.choose = theme.styled(push_button(_("Choose"), self.take_choice), "primary")
        self.cancel = push_button(_("Cancel the lesson"), self._cancel)
        self.waive = push_button(_("No substitute"), self._waive)
        self.note = push_button(_("Note…"), self._write_note)
        self.back = push_button(_("Take back"), self._take_back)
        buttons = QGridLayout()
        for at, button in enumerate((self.cancel, self.waive, self.note, self.back)):
            buttons.addWidget(button, *divmod(at, 2))
        head = column(self.title, self.ways, self.whom, margins=(10, 10, 10, 0))
        self.setLayout(column(head, self.list, column(self.choose, buttons, margins=(10, 0, 10, 8))))
        self.ways.group.idClicked.connect(self._list_replaced)
        self.whom.activated.connect(self._list_choices)
        self.list.doubleClicked.connect(self.take_choice)
        on_enter(self.list, self.take_choice)

    @property
    def _meeting(self) -> Meeting | None:
        return self._row if isinstance(self._row, Meeting) else None

    def show_row(self, row: Row | None) -> None:
        before, self._row = self._meeting, row
        meeting, school = self._meeting, self._diary.day.school
        text = _("{lesson}, period {period}")
        if isinstance(row, Stale):
            lesson = row.arrangement.lesson
            self.title.setText(text.format(lesson=lesson.label, period=lesson.period.name))
        elif row:
            self.title.setText(
                text.format(lesson=label(school, row), period=school.week.periods[row.period].name)
            )
        else:
            self.title.setText("")
        if meeting and (meeting.open or not before or before.key != meeting.key):
            staffing = meeting.uncovered or (meeting.replaceable and not meeting.roomless)
            self.ways.set(Way.TEACHER if staffing else Way.ROOM)
        held = meeting is not None and meeting.state is not State.AWAY
        self.ways.setEnabled(held)
        self.cancel.setEnabled(held and meeting is not None and meeting.state is not State.CANCELLED)
        self.waive.setEnabled(held and bool(meeting and (meeting.uncovered or meeting.substitutes)))
        self.note.setEnabled(meeting is not None)
        self.back.setEnabled(bool(self._arranged()))
        self._list_replaced()

    def _arranged(self) -> list[Arrangement]:
        """What Take back removes: the row's own arrangements, its guests' joins and its set's move."""
        if not (meeting := self._meeting):
            return [self._row.arrangement] if isinstance(self._row, Stale) else []
        return [
            *meeting.arrangements,
            *(one for guest in meeting.guests for one in guest.arrangements if one.measure is Measure.JOIN),
            *(
                one
                for mate in self._diary.day.block(meeting)
                for one in mate.arrangements
                if one.measure is Measure.MOVE
            ),
        ]

    def _list_replaced(self) -> None:
        """Offer a choice of whom or which room to replace, where the lesson has several."""
        meeting, school, keys = self._meeting, self._diary.day.school, []
        if meeting and self.ways.position == Way.TEACHER:
            keys = [*meeting.uncovered, *meeting.replaceable]
        elif meeting and self.ways.position == Way.ROOM:
            keys = [*meeting.roomless, *(key for key in meeting.usual_rooms if not school.rooms[key].parts)]
        self.whom.clear()
        for key in dict.fromkeys(keys):
            text = _("For the vacancy") if key == NOBODY else _("Instead of {name}")
            self.whom.addItem(text.format(name=known_resource(school, key).name), key)
        self.whom.setVisible(self.whom.count() > 1)
        self._list_choices()

    def _list_choices(self) -> None:
        found, empty = self._choices()
        mark = StateSymbol("", _ICONS[self.ways.position], "text")
        self.list.show_entries((Entry(mark, one.title, one.reasons, one) for one in found), empty)
        self.list.setCurrentIndex(self.list.rows.index(0))
        self.choose.setEnabled(bool(found))

    def _choices(self) -> tuple[list[Choice], str]:
        """The choices, and what to say if there are none."""
        day, meeting, replaced = self._diary.day, self._meeting, self.whom.currentData()
        if isinstance(self._row, Stale):
            text = _("{why} This entry is not carried out, but it is counted until you take it back.")
            return [], text.format(why=self._row.why)
        if meeting is None:
            return [], _("Select a lesson to see who could cover it.")
        if meeting.state is State.AWAY:
            return [], _("The class is away, so this needs no cover.")
        match self.ways.position:
            case Way.TEACHER if replaced is None:
                return [], _("No teacher of this lesson is absent.")
            case Way.TEACHER:
                return choices.substitutes(day, meeting, replaced), _("Nobody else is free then.")
            case Way.ROOM:
                return choices.rooms(day, meeting, replaced), _("No other room is free then.")
            case Way.JOIN:
                return choices.joins(day, meeting), _("No other class can take them in.")
        return choices.moves(day, meeting), _("No move or swap within the day works.")

    def take_choice(self) -> None:
        if (index := self.list.currentIndex()).isValid():
            choice: Choice = self.list.rows.rows[index.row()].subject
            self._arrange(_("{lesson}: {choice}"), *choice.entries, choice=choice.title)

    def _arrange(self, text: str, *entries: Arrangement, choice: str = "") -> None:
        if self._diary.arrange(text.format(lesson=self.title.text(), choice=choice), *entries):
            self.decided.emit()

    def _cancel(self) -> None:
        if meeting := self._meeting:
            self._arrange(_("Cancel {lesson}"), choices.cancellation(self._diary.day, meeting))

    def _waive(self) -> None:
        if meeting := self._meeting:
            chosen = self.whom.currentData()
            absent = (
                chosen if chosen in meeting.replaceable else (*meeting.uncovered, *meeting.replaceable)[0]
            )
            self._arrange(
                _("No substitute for {lesson}"), choices.substitution(self._diary.day, meeting, absent, None)
            )

    def _write_note(self) -> None:
        if meeting := self._meeting:
            question = _("A note for the notice, such as the work that is set:")
            text, accepted = QInputDialog.getText(self, _("Note"), question, text=meeting.note)
            if accepted:
                self._diary.arrange(_("Write a note"), choices.note(self._diary.day, meeting, text))

    def _take_back(self) -> None:
        self._diary.take_back(
            _("Take back the cover of {lesson}").format(lesson=self.title.text()), self._arranged()
        )


def on_enter(widget: QWidget, run: Callable[[], None]) -> None:
    """Have Enter do something while a widget has the keyboard."""
    shortcut = QShortcut(widget)
    shortcut.setKeys([QKeySequence(Qt.Key.Key_Return), QKeySequence(Qt.Key.Key_Enter)])
    shortcut.setContext(Qt.ShortcutContext.WidgetShortcut)
    shortcut.activated.connect(run)
