"""Questions about the timetable, answered in worker processes so that no school stalls the window."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import partial
from itertools import count
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QTimer

from app.jobs import Job, JobSlot
from app.session import worker
from app.session.analysis import Analysis
from app.session.questions import single
from solver.model import Plan

T = TypeVar("T")


class Urgency(IntEnum):
    """The order in which questions are answered."""

    EDIT = 0
    """Its answer makes an edit, so it is asked again, not dropped, when the plan changes first."""
    POINTER = 1
    """The user is waiting for it."""
    SOON = 2
    FIGURES = 3
    """This and the next have a worker of their own, since one step of theirs would hold a hint up."""
    BACKGROUND = 4


@dataclass(eq=False)
class _Question:
    """A question in the queue, with the function that takes its answers."""

    topic: object
    urgency: Urgency
    steps: Callable[[Analysis], Iterable[Any]]
    answer: Callable[[Any], None]
    portable: bool
    """Whether it can be sent to another process."""
    key: int = field(init=False, default_factory=count().__next__)
    delivered: int = field(init=False, default=0)


@dataclass(eq=False)
class _Lane:
    """A worker with its job slot, which answers one question at a time."""

    worker: worker.Worker
    job: JobSlot
    local: Analysis
    """For the questions that are not portable."""
    question: _Question | None = None


class AnalysisScheduler(QObject):
    """A queue of questions, the most urgent first. Answers arrive on the window's thread.

    An answer is always about the present plan. A newer question on a topic replaces the older one.
    A module's function, or a `partial` of one, runs in a worker process. Any other runs on a thread.
    """

    def __init__(self, plan: Plan, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._plan = plan
        self._open: dict[object, _Question] = {}
        self._lanes = [_Lane(one, JobSlot(self), Analysis(plan)) for one in (worker.HINTS, worker.CHECKS)]
        # After an edit the queue goes on at the event loop's next turn, when all views have asked.
        self._turn = QTimer(self, singleShot=True)
        self._turn.timeout.connect(self._next)

    @property
    def idle(self) -> bool:
        return not (self._open or any(lane.question for lane in self._lanes))

    def ask(
        self,
        topic: object,
        question: Callable[[Analysis], T],
        answer: Callable[[T], None],
        urgency: Urgency = Urgency.POINTER,
    ) -> None:
        self._add(_Question(topic, urgency, partial(single, question), answer, _is_portable(question)))

    def stream(
        self,
        topic: object,
        steps: Callable[[Analysis], Iterable[T | None]],
        answer: Callable[[T], None],
        urgency: Urgency = Urgency.SOON,
    ) -> None:
        """Answer item by item. More urgent questions get their turn between items; `None` is only a pause."""
        self._add(_Question(topic, urgency, steps, answer, _is_portable(steps)))

    def forget(self, topic: object) -> None:
        question = self._open.pop(topic, None)
        for lane in self._lanes:
            if lane.question is question:
                lane.job.stop()

    def follow(self, plan: Plan) -> None:
        """Drop the questions about the plan before this one."""
        self._plan = plan
        self._turn.start()
        self._open = {key: replace(old) for key, old in self._open.items() if old.urgency is Urgency.EDIT}
        for lane in self._lanes:
            lane.job.stop()

    def close(self) -> None:
        """Drop every question, and have the workers forget the school."""
        self._open.clear()
        for lane in self._lanes:
            lane.job.abandon()
        for one in worker.WORKERS:
            job = Job(one.forget)
            job.cancel()  # It runs all the same, and `after_cancelled_jobs` waits for it.
            job.start()

    def _add(self, question: _Question) -> None:
        self.forget(question.topic)
        self._open[question.topic] = question
        for lane in self._lanes:
            if lane.question and question.urgency < lane.question.urgency:
                lane.job.stop()
        self._next()

    def _next(self) -> None:
        if self._lanes[0].question or self._turn.isActive() or not self._open:
            return
        question = min(self._open.values(), key=lambda waiting: waiting.urgency)
        lane = self._lanes[question.urgency >= Urgency.FIGURES]
        if lane.question:
            return
        lane.question, lane.local.plan = question, self._plan
        stream = question.steps, question.key, question.delivered, {one.key for one in self._open.values()}
        lane.job.start(
            lane.worker.work(self._plan, Analysis.advance, *stream)
            if question.portable
            else lambda report, cancelled: lane.local.advance(report, cancelled, *stream),
            partial(self._ended, lane),
            partial(self._answered, question),
            partial(self._failed, lane),
        )

    def _answered(self, question: _Question, item: object) -> None:
        question.delivered += 1
        if self._open.get(question.topic) is question:
            if question.urgency is Urgency.EDIT:
                del self._open[question.topic]
            question.answer(item)

    def _ended(self, lane: _Lane, done: bool) -> None:
        question, lane.question = lane.question, None
        if done and question and self._open.get(question.topic) is question:
            del self._open[question.topic]
        self._next()

    def _failed(self, lane: _Lane, error: Exception) -> None:
        self._ended(lane, True)
        raise error


def _is_portable(question: Callable[..., object]) -> bool:
    function = question.func if isinstance(question, partial) else question
    return getattr(function, "__qualname__", "").isidentifier()
