"""Questions about the timetable, answered beside the window so that no school is too large to stall it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import TYPE_CHECKING, Any, TypeVar

from PySide6.QtCore import QObject, QTimer

from app.jobs import Job
from solver.model import Plan, Problem
from solver.rules.check import Checker

if TYPE_CHECKING:
    from solver.availability.live import Availability
    from solver.diagnosis.checks import Diagnosis, Examiner

T = TypeVar("T")


class Study:
    """What a question is given: the plan, and its analyses, each brought up to date when first used."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self._checker = Checker()
        self._known: Availability | None = None
        self._examiner: Examiner | None = None

    @property
    def availability(self) -> "Availability":
        # Imported here because it brings in NumPy, which the first picture of the grid does not need.
        from solver.availability.live import Availability

        # Forgotten while it changes, so that an error cannot leave a half-updated state in use.
        known, self._known = self._known, None
        availability = known or Availability(self.plan)
        availability.update(self.plan)
        self._known = availability
        return availability

    def problems(self) -> list[Problem]:
        return self._checker.problems(self.plan)

    def diagnoses(self) -> Iterator["Diagnosis | None"]:
        from solver.diagnosis.checks import Examiner

        self._examiner = self._examiner or Examiner()
        return self._examiner.steps(self.plan, self._checker.problems)


class Urgency(IntEnum):
    EDIT = 0
    """Its answer makes an edit, so it is asked again, not dropped, when the plan changes first."""
    POINTER = 1
    """The user is waiting for it."""
    SOON = 2
    BACKGROUND = 3


@dataclass(eq=False)
class _Question:
    topic: object
    urgency: Urgency
    steps: Callable[[Study], Iterable[Any]]
    answer: Callable[[Any], None]
    started: Iterator[Any] | None = None


class Live(QObject):
    """Works on one question at a time, the most urgent first. Answers arrive on the window's thread.

    An answer is always about the present plan. A newer question on a topic replaces the older one.
    """

    def __init__(self, plan: Plan, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._plan = plan
        self._study = Study(plan)
        self._open: dict[object, _Question] = {}
        self._job: Job | None = None
        self._working_on: _Question | None = None
        # A new plan is painted before it is studied, since the two would compete for the interpreter.
        self._pause = QTimer(self, singleShot=True, interval=10)
        self._pause.timeout.connect(self._next)
        self._pause.start()

    @property
    def idle(self) -> bool:
        return self._job is None and not self._open

    def ask(
        self,
        topic: object,
        question: Callable[[Study], T],
        answer: Callable[[T], None],
        urgency: Urgency = Urgency.POINTER,
    ) -> None:
        self.stream(topic, lambda study: [question(study)], answer, urgency)

    def stream(
        self,
        topic: object,
        steps: Callable[[Study], Iterable[T | None]],
        answer: Callable[[T], None],
        urgency: Urgency = Urgency.SOON,
    ) -> None:
        """Answer item by item. More urgent questions get their turn between items; `None` is only a pause."""
        self.forget(topic)
        self._open[topic] = _Question(topic, urgency, steps, answer)
        if self._job and self._working_on and urgency < self._working_on.urgency:
            self._job.cancel()
        self._next()

    def forget(self, topic: object) -> None:
        if self._open.pop(topic, None) is self._working_on and self._job:
            self._job.cancel()

    def follow(self, plan: Plan) -> None:
        """Drop the questions about the plan before this one."""
        self._plan = plan
        self._pause.start()
        kept = [question for question in self._open.values() if question.urgency is Urgency.EDIT]
        self._open = {old.topic: _Question(old.topic, old.urgency, old.steps, old.answer) for old in kept}
        if self._job:
            self._job.cancel()

    def close(self) -> None:
        self._open.clear()
        if self._job:
            self._job.cancel()

    def _next(self) -> None:
        if self._job or self._pause.isActive() or not self._open:
            return
        question = self._working_on = min(self._open.values(), key=lambda waiting: waiting.urgency)
        study = self._study
        study.plan = self._plan

        def work(report: Callable[[Any], None], cancelled: Callable[[], bool]) -> bool:
            if question.started is None:
                question.started = iter(question.steps(study))
            for item in question.started:
                if item is not None:
                    report(item)
                if cancelled():
                    return False
            return True

        self._job = Job(work, self)
        self._job.progressed.connect(self._answered)
        self._job.finished.connect(self._ended)
        self._job.failed.connect(self._failed)
        self._job.start()

    def _answered(self, item: object) -> None:
        question = self._working_on
        if question and self._open.get(question.topic) is question:
            if question.urgency is Urgency.EDIT:
                del self._open[question.topic]
            question.answer(item)

    def _ended(self, done: bool) -> None:
        question, job = self._working_on, self._job
        self._job = self._working_on = None
        if job:
            job.deleteLater()
        if done and question and self._open.get(question.topic) is question:
            del self._open[question.topic]
        self._next()

    def _failed(self, error: Exception) -> None:
        self._ended(True)
        raise error
