"""Keeps the figures of the present timetable, and of the one before it, while somebody looks at them."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from app.quality.bounds import AtBest, at_best
from app.quality.summary import QualitySummary, summary_after
from app.session.scheduler import Urgency
from app.session.session import Session
from solver.model import Plan
from solver.quality.figures import Figures


class FiguresTracker(QObject):
    """The source of the Quality panel's figures. It asks again after each edit, while it is watched."""

    changed = Signal()

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self.summary: QualitySummary | None = None
        """The latest. Unless `current`, it is about an earlier plan."""
        self.before: Figures | None = None
        """Before the edit that led to `summary`, where the two can be compared."""
        self.best: AtBest | None = None
        """About the plan of `summary`. It comes later, and only for a complete timetable."""
        self._plan = session.plan
        self._earlier: Plan | None = None
        self._watched = False
        self._asked: Plan | None = None
        session.changed.connect(self._follow)
        session.reported.connect(self._measure)

    @property
    def current(self) -> bool:
        return self.summary is not None and self.summary.plan is self._plan

    def watch(self, watched: bool) -> None:
        self._watched = watched
        self._measure()

    def _follow(self) -> None:
        self._earlier, self._plan, self._asked = self._plan, self._session.plan, None

    def _measure(self) -> None:
        if not self._watched or self.current or self._asked is self._plan or not self._session.report.settled:
            return
        earlier = self._earlier if self._earlier and _comparable(self._earlier, self._plan) else None
        known = self.summary.figures if self.summary and self.summary.plan is earlier else None

        def take(result: tuple[QualitySummary, Figures | None]) -> None:
            self.summary, self.before = result[0], known or result[1]
            self.best = None
            self.changed.emit()
            self._session.scheduler.stream((self, at_best), at_best(), self._take_best, Urgency.BACKGROUND)

        self._asked = self._plan
        self._session.scheduler.ask(
            self, partial(summary_after, None if known else earlier), take, Urgency.FIGURES
        )

    def _take_best(self, best: AtBest) -> None:
        self.best = best
        self.changed.emit()


def _comparable(one: Plan, other: Plan) -> bool:
    """Whether two plans have about as many lessons placed.

    An empty week has no gaps, so otherwise the figures would call every Fill a change for the worse.
    """
    fewer, more = sorted(len(plan.placed()) for plan in (one, other))
    return more - fewer <= max(1, more // 10)
