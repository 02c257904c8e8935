"""The date that the Cover tab shows, and the edits of its cover."""

from collections.abc import Callable, Iterable
from datetime import date, timedelta

from PySide6.QtCore import QObject, Signal

from app.session.session import Session
from solver.cover import editing
from solver.cover.day import CoverDay
from solver.cover.editing import Revised
from solver.cover.proposal import propose
from solver.cover.wording import stale_text
from solver.model import InputError, Plan
from solver.model.cover import Absence, Arrangement
from solver.words import _, ngettext
from storage.cover_days import CoverDays

_FURTHEST = 400
"""How many days away a school day is looked for."""
_MOST_TOLD = 3


class Diary(QObject):
    """One date of the original's cover. The parts of the tab read `day`, and edit through this."""

    changed = Signal()
    told = Signal(str)
    """What an edit did besides what was asked. It is empty after most edits."""
    refused = Signal(str)

    def __init__(self, session: Session, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = session.document
        self.date = date.today()
        self._known: tuple[Plan, CoverDay] | None = None
        self.document.cover_changed.connect(self.changed)
        self.document.scenarios_changed.connect(self.changed)
        session.changed.connect(self.changed)

    @property
    def days(self) -> CoverDays:
        return CoverDays(self.document.original)

    @property
    def day(self) -> CoverDay:
        """Raises `InputError` if the school's dates do not tell which day it is."""
        plan = self.document.original
        if not (self._known and self._known[0] is plan and self._known[1].date == self.date):
            self._known = plan, self.days.on(self.date)
        return self._known[1]

    def go_to(self, when: date) -> None:
        if when != self.date:
            self.date = when
            self.told.emit("")
            self.changed.emit()

    def go_to_school_day(self, start: date, step: int = 1) -> None:
        """Go to the first school day from `start`, forwards or backwards. If there is none, go to `start`."""
        dates = (start + timedelta(step * count) for count in range(_FURTHEST))
        try:
            self.go_to(next(filter(self.days.is_school_day, dates), start))
        except (InputError, OverflowError):
            self.go_to(start)

    def set_absences(self, label: str, new: Iterable[Absence] = (), gone: Iterable[Absence] = ()) -> bool:
        cover = self.document.original.school.cover
        return self._edit(label, lambda: editing.with_absences(self.days.on, cover, new, gone))

    def arrange(self, label: str, *entries: Arrangement) -> bool:
        return self._edit(label, lambda: editing.arrange(self.day, entries))

    def take_back(self, label: str, entries: Iterable[Arrangement]) -> bool:
        return self._edit(label, lambda: editing.take_back(self.day, entries))

    def propose(self) -> None:
        cover, dropped, best = propose(self.day)
        same = cover == self.day.cover
        if self._edit(_("Propose cover"), lambda: Revised(cover, dropped)):
            if not best:
                self.told.emit(_("The search ran out of time, so a better proposal may exist."))
            elif any(one.open for one in self.day.meetings) and (same or not dropped):
                self.told.emit(_("Nobody and no room is free for what is left. Join, move or cancel it."))

    def _edit(self, label: str, make: Callable[[], Revised]) -> bool:
        try:
            cover, dropped = make()
            self.document.edit_cover(label, cover)
        except InputError as error:
            self.refused.emit(str(error))
            return False
        count = len(dropped)
        text = ngettext("{count} entry was taken back.", "{count} entries were taken back.", count)
        lines = [text.format(count=count), *map(stale_text, dropped[:_MOST_TOLD]), "…" * (count > _MOST_TOLD)]
        self.told.emit(" ".join(lines).strip() if dropped else "")
        return True
