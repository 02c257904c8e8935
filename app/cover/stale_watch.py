"""The warning that an edit of the timetable has overtaken cover that is arranged for the days to come."""

from collections.abc import Callable
from datetime import date

from PySide6.QtCore import QObject, QTimer

from app.session.session import Session
from solver.cover.wording import stale_warning
from solver.model.cover import Arrangement
from solver.words import _
from storage.cover_days import CoverDays

TOPIC = "cover"
_PAUSE_MILLISECONDS = 400


class StaleWatch(QObject):
    """Looks at the coming days' cover after each edit, one day at a time between other events.

    For a school without cover it does nothing.
    """

    def __init__(self, session: Session, show: Callable[[date], None], parent: QObject) -> None:
        super().__init__(parent)
        self._session, self._show = session, show
        self._waiting: list[date] = []
        self._stale: list[Arrangement] = []
        self._told: list[Arrangement] = []
        self._ever_stale = False
        self.timer = QTimer(self, singleShot=True)
        self.timer.timeout.connect(self._step)
        session.document.changed.connect(self._restart)
        session.document.cover_changed.connect(self._follow_cover)
        self._restart()

    def _follow_cover(self) -> None:
        # An edit of cover makes nothing stale. But it may take back what is, and may be undone.
        if self._ever_stale or self.timer.isActive():
            self._restart()

    def _restart(self) -> None:
        self._waiting, self._stale = CoverDays(self._session.document.original).coming(), []
        if self._waiting or self._told:
            self.timer.start(_PAUSE_MILLISECONDS)

    def _step(self) -> None:
        if self._waiting:
            self._stale += CoverDays(self._session.document.original).stale_on(self._waiting.pop(0))
            self.timer.start(0)
        elif self._stale != self._told:  # A banner that was closed stays closed until the news changes.
            self._tell(self._stale)

    def _tell(self, stale: list[Arrangement]) -> None:
        self._told, self._ever_stale = stale, True
        self._session.banners.remove(TOPIC)
        if stale:
            self._session.banners.put(
                TOPIC, stale_warning(stale), (_("Show"), lambda: self._show(stale[0].day))
            )
