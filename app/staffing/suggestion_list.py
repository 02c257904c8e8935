"""The suggestions of who takes some courses, each with its repair, and the dialogs that offer them."""

from collections.abc import Callable, Iterator
from threading import Event

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from app import theme
from app.jobs import JobSlot
from app.panels.notes import Entry, NoteList
from app.session.session import Session
from app.staffing.change_dialog import ChangeDialog
from app.staffing.staff_cells import CLASHES, FITS, TOO_MUCH, UNQUALIFIED
from solver.editing import Edited
from solver.model import Plan
from solver.search.repair import RepairRequest
from solver.staffing.restaffing import Finish, Restaffing, Restaffings
from solver.staffing.suggestions import Need
from solver.staffing.trade_offs import priced
from solver.words import _, ngettext, periods

SECONDS = 20.0
"""For all suggestions together. Each is shown as soon as it is repaired."""
SHORTENING_SECONDS = 1.0


class Suggestions(NoteList):
    """A list of ranked ways to staff some courses, found on a thread. The last is to give none away."""

    finished = Signal()

    def __init__(self) -> None:
        super().__init__(_("Suggestions"))
        theme.styled(self, "")
        self._job, self._hurried = JobSlot(self), Event()
        self._found: list[Entry] = []
        self._otherwise: list[Entry] = []

    @property
    def busy(self) -> bool:
        return self._job.running

    def look(self, before: Plan, need: Need, finish: Finish, move_pins: bool, otherwise: str = "") -> None:
        """Start looking. Each repair is set against the plan `before` the change.

        `otherwise` says what happens if none is taken. Without it, taking none is not offered.
        """
        pins = frozenset(need.plan.placed() if move_pins else ())
        request = RepairRequest(seconds=SECONDS, shortening=SHORTENING_SECONDS, movable_pins=pins)
        self._hurried = hurried = Event()

        def work(report: Callable[[Entry], None], cancelled: Callable[[], bool]) -> None:
            tried = Restaffings(need, finish, request, stop=cancelled)
            for rank, one in enumerate(tried, 1):
                if one.suggestion.assignments:
                    report(_entry(before, need.plan, rank, one))
                if hurried.is_set():
                    break

        self._found = []
        self._otherwise = [Entry(UNQUALIFIED, _("Hand nothing over"), otherwise, None)] if otherwise else []
        if need.vacancies:
            self.show_entries([], _("Looking for colleagues, and trying each answer in the timetable…"))
            self._job.start(work, lambda _nothing: self._end(), self._add, self._fail)
        else:
            self._job.abandon()
            self._show(_("There is nothing to hand over."))

    def chosen(self) -> Restaffing | None:
        """The selected suggestion. If none is listed yet, the first is waited for."""
        if not self.rows.rows:
            self._hurried.set()
            self._job.wait()
        index = self.currentIndex()
        return self.rows.rows[index.row()].subject if index.isValid() else None

    def abandon(self) -> None:
        self._job.abandon()

    def _add(self, entry: Entry) -> None:
        self._found.append(entry)
        self._show("")

    def _end(self) -> None:
        if not self._found:
            self._show(_("No way of handing the courses over was found that fits the timetable."))
        self.finished.emit()

    def _show(self, empty_text: str) -> None:
        index, scrolled = self.currentIndex(), self.verticalScrollBar().value()
        chosen = self.rows.rows[index.row()] if index.isValid() else None
        self.show_entries(entries := [*self._found, *self._otherwise], empty_text)
        self.setCurrentIndex(
            self.rows.index(next((at for at, one in enumerate(entries) if one is chosen), 0))
        )
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scrolled)

    def _fail(self, error: Exception) -> None:
        self.show_entries([], _("No suggestions could be made."))
        raise error


def _entry(before: Plan, changed: Plan, rank: int, tried: Restaffing) -> Entry:
    suggestion, school = tried.suggestion, changed.school
    lines = [*suggestion.handovers(school), *(hire.sentence(school) for hire in suggestion.hires)]
    if changed.placed() and tried.repaired.complete:
        price = priced(before, tried.edited.plan, tried.repaired)
        lines.append(_("The repair: {price}.").format(price=price.label()))
    mark = TOO_MUCH if suggestion.hires else CLASHES if tried.repaired.moved else FITS
    heading = _("Option {rank}: {summary}").format(rank=rank, summary=" · ".join(_summary(tried)))
    return Entry(mark, heading, "\n".join(lines), tried)


def _summary(tried: Restaffing) -> Iterator[str]:
    suggestion = tried.suggestion
    if count := len(suggestion.takers):
        yield ngettext("{count} colleague", "{count} colleagues", count).format(count=count)
    if count := suggestion.shared:
        yield ngettext("{count} course shared", "{count} courses shared", count).format(count=count)
    if count := len(suggestion.passed_on):
        yield ngettext("{count} course passed on", "{count} courses passed on", count).format(count=count)
    if suggestion.hires:
        yield _("{periods} to hire").format(periods=periods(suggestion.hired))


class SuggestingDialog(ChangeDialog):
    """The base of a change's dialog in which courses may go to colleagues."""

    def __init__(self, parent: QWidget, session: Session, title: str) -> None:
        super().__init__(parent, session, title)
        self.suggestions = Suggestions()
        self.suggestions.finished.connect(lambda: self.notice.hint(""))
        self._unchanged: Callable[[], Edited] = lambda: Edited(self.plan)

    def finish(self, height: int = 0) -> None:
        super().finish(height)
        self.moves_pins.toggled.connect(lambda _on: self.refresh())

    def look(self, need: Need, rest: Finish, otherwise: str = "") -> None:
        """List suggestions. `rest` makes the rest of the change, and runs on another thread."""
        self._unchanged = lambda: rest(need.plan)
        self.suggestions.look(self.plan, need, rest, self.moves_pins.isChecked(), otherwise)
        self.notice.hint(_("Looking for more options…") if self.suggestions.busy else "")

    def change(self) -> Edited:
        chosen = self.suggestions.chosen()
        self.repaired = chosen.repaired if chosen and chosen.repaired.complete else None
        if chosen is None:
            return self._unchanged()
        plan, notes = chosen.edited.plan, chosen.edited.notes
        return Edited(plan, (*(hire.sentence(plan.school) for hire in chosen.suggestion.hires), *notes))

    def done(self, result: int) -> None:
        self.suggestions.abandon()
        super().done(result)
