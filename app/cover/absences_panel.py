"""The left side of the Cover tab: who is away."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QShortcut

from app import theme
from app.cover.absence_dialog import AbsenceDialog, absentees, fitting, icon_of
from app.cover.diary import Diary
from app.editors.names_edit import ENTER, NamesEdit
from app.grid.marks import StateSymbol
from app.panels.notes import Entry, NoteList
from app.widgets.parts import Panel, column, push_button, row, run_dialog
from solver.cover.day import CoverDay
from solver.cover.editing import new_absence
from solver.cover.meetings import name_of, period_of
from solver.cover.wording import periods_text
from solver.model.cover import Absence
from solver.words import _, either


class _NameLine(NamesEdit):
    """A line of names in which Enter takes the name at once, even while the list is open."""

    def offer(self, names: list[str]) -> None:
        self._names = names

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER:
            self.popup.hide()
        super().keyPressEvent(event)


class AbsencesPanel(Panel):
    """The absences of the date, under a line that enters one by its name alone."""

    entered = Signal()

    def __init__(self, diary: Diary) -> None:
        super().__init__()
        self._diary = diary
        self.name = _NameLine(absentees(diary.document.original.school))
        self.name.setPlaceholderText(_("Type a name, then Enter"))
        self.name.setAccessibleName(_("Who is away all day"))
        self.list = NoteList(_("Absences"))
        self.add = push_button(_("Add…"), lambda: run_dialog(AbsenceDialog(self, diary)))
        self.change = push_button(_("Change…"), self._change)
        self.remove = push_button(_("Remove"), self._remove)
        head = column(theme.label(_("Who is away?"), "heading"), self.name, margins=(10, 10, 10, 0))
        self.setLayout(
            column(head, self.list, row(self.add, self.change, self.remove, margins=(8, 0, 8, 8), spacing=4))
        )
        self.name.returnPressed.connect(self._enter)
        self.list.picked.connect(self._follow_selection)
        self.list.doubleClicked.connect(self._change)
        delete = QShortcut(QKeySequence.StandardKey.Delete, self.list)
        delete.setContext(Qt.ShortcutContext.WidgetShortcut)
        delete.activated.connect(self._remove)

    @property
    def chosen(self) -> Absence | None:
        index = self.list.currentIndex()
        return self.list.rows.rows[index.row()].subject if index.isValid() else None

    def show_day(self, day: CoverDay) -> None:
        self.name.offer(list(absentees(day.school)))
        empty = _("Nobody. A name that you type above is away all day. For some periods or days, use Add.")
        self.list.show_entries((_entry(day, one) for one in day.absences), empty)
        self._follow_selection()

    def _follow_selection(self) -> None:
        for button in (self.change, self.remove):
            button.setEnabled(self.chosen is not None)

    def _enter(self) -> None:
        diary, typed = self._diary, self.name.text().strip()
        school, key = diary.day.school, typed.casefold()
        names = absentees(school)
        found = (
            [name for name in names if name == typed]
            or [name for name in names if key == name.casefold()]
            or [name for name in names if key == school.resources[names[name]].short.casefold()]
            or fitting(names, typed)
        )
        if not typed:
            return
        self.name.selectAll()
        if len(found) == 1:
            absence = new_absence(school, names[found[0]], diary.date, diary.date)
            if diary.set_absences(_("Enter the absence of {names}").format(names=found[0]), [absence]):
                self.name.clear()
                self.entered.emit()
        elif found:
            text = _("“{name}” could be {names}. Type the full name.")
            diary.refused.emit(text.format(name=typed, names=either(found)))
        else:
            diary.refused.emit(_("The school has no teacher, class or room “{name}”.").format(name=typed))

    def _change(self) -> None:
        if self.chosen:
            run_dialog(AbsenceDialog(self, self._diary, self.chosen))

    def _remove(self) -> None:
        if absence := self.chosen:
            label = _("Remove the absence of {name}").format(
                name=name_of(self._diary.day.school, absence.who)
            )
            self._diary.set_absences(label, gone=[absence])


def _entry(day: CoverDay, absence: Absence) -> Entry:
    school = day.school
    periods = [at for one in absence.periods if (at := period_of(school.week, one)) is not None]
    parts = [
        _("In {periods}").format(periods=periods_text(school.week, periods)) if periods else _("All day")
    ]
    if absence.first_day < absence.last_day:
        parts.append(_("{first} to {last}").format(first=absence.first_day, last=absence.last_day))
    mark = StateSymbol("", icon_of(school, absence.who.id), "text")
    return Entry(
        mark, name_of(school, absence.who), " · ".join(filter(None, (*parts, absence.reason))), absence
    )
