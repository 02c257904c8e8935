"""The running search: one at a time, with the document held until it ends."""

from collections.abc import Callable
from itertools import count
from typing import Any

from PySide6.QtCore import QObject, Signal

from app.document import Document
from app.jobs import JobSlot, Work
from app.widgets.messages import Banners, Choice
from solver.search.job import WORKERS_LOST, Outcome, Progress
from solver.words import _

MOST_POINTS = 600
"""Beyond this, every second point is dropped. A curve is only some 300 pixels wide."""


class Trace(QObject):
    """The progress that a search has reported. It stays until the next search begins."""

    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.points: list[Progress] = []
        self.running = False
        self._spacing = 0.0

    def begin(self) -> None:
        self.points, self.running, self._spacing = [], True, 0.0
        self.changed.emit()

    def add(self, point: Progress) -> None:
        points = self.points
        if len(points) > 2 and points[-1].seconds - points[-2].seconds < self._spacing:
            points.pop()
        points.append(point)
        if len(points) > MOST_POINTS:
            self.points = [*points[:-1:2], point]
            self._spacing = point.seconds / len(self.points)
        self.changed.emit()

    def end(self) -> None:
        self.running = False
        self.changed.emit()


class SearchRunner(QObject):
    """The runner of Fill, Improve and Repair. It holds the document meanwhile, and reports progress."""

    progressed = Signal(str, float)
    """In words, and as a share of the way from 0 to 1."""
    stopping = Signal()
    """Whoever holds the document should release it."""
    failed = Signal(Exception)

    def __init__(self, document: Document, banners: Banners, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._banners = document, banners
        self._job = JobSlot(self)
        self.seeds = count()
        """Each search takes the next, so that a second press does not retrace the first."""
        self.trace = Trace(self)

    @property
    def running(self) -> bool:
        return self._job.running

    def run(
        self, work: Work, finish: Callable[[Any, bool], None], progress: Callable[[Any], None] | None = None
    ) -> None:
        """Start any search. `finish` is given its result and whether it was stopped."""

        def end(result: object) -> None:
            self._release()
            finish(result, self._job.stopped)

        def fail(error: Exception) -> None:
            self._release()
            self.failed.emit(error)

        self._document.refuse_edits()
        self._job.start(work, end, progress, fail)
        self._document.hold(True)
        self.progressed.emit(_("Starting…"), 0.0)

    def follow(
        self, work: Work, finish: Callable[[Any, bool], None], seconds: float, improving: bool = False
    ) -> None:
        """`run` for a search that reports `Progress`, which goes to the toolbar and the curve."""

        def note(progress: Progress) -> None:
            self.trace.add(progress)
            self.progressed.emit(*_worded(progress, seconds, improving))

        self.run(work, finish, note)
        self.trace.begin()

    def conclude(self, outcome: Outcome, sentences: list[str], choices: list[Choice], good: bool) -> None:
        """Show the closing banner, with the warnings that hold for any search."""
        if self._document.school.info.left_out:
            good = False
            if outcome.complete:
                sentences = [*sentences, _("What the import left out was not taken into account.")]
        if outcome.workers_lost:
            good, sentences = False, [*sentences, _(WORKERS_LOST)]
        self._banners.put("search", " ".join(sentences), *choices, icon="done" if good else "warning")

    def stop(self, wait: bool = False) -> None:
        """End the search early. The best timetable so far is kept."""
        self._job.stop()
        self.stopping.emit()
        if wait:
            self._job.wait()

    def _release(self) -> None:
        self.trace.end()
        self._document.hold(False)


def _worded(progress: Progress, seconds: float, improving: bool) -> tuple[str, float]:
    """For the toolbar: what is going on, and the share of the way."""
    if progress.cost is None and not improving:
        text = _("{placed} of {lessons} placed").format(placed=progress.placed, lessons=progress.lessons)
        share = progress.placed / max(1, progress.lessons)
    else:
        text = _("Improving: wishes cost {cost:g}, minor aims {minor:g}")
        if progress.minor_cost is None:
            text = _("Improving: wishes cost {cost:g}")
        text = text.format(cost=round(progress.cost or 0.0, 1), minor=round(progress.minor_cost or 0.0, 1))
        text = text if improving else _("All placed. {improving}").format(improving=text)
        share = progress.seconds / seconds if improving else 1.0
    clock = _("{seconds} s").format(seconds=int(progress.seconds))
    return f"{text} ({clock})", min(1.0, share)
