"""Work that runs beside the window."""

import atexit
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QCoreApplication, QEvent, QEventLoop, QObject, Qt, QTimer, Signal, Slot

T = TypeVar("T")
Work = Callable[[Callable[[Any], None], Callable[[], bool]], object]
"""Called with `report(progress)` and `cancelled()`. It should return soon after `cancelled()` is true."""

_POLL_MILLISECONDS = 50
_running: set["Job"] = set()


class _Sender(QObject):
    """What a job's thread emits from. It has no parent, so that it is never deleted during an emission."""

    sent = Signal(object)


class Job(QObject):
    """One run of `work` on a thread. Its signals are emitted on the thread that made the job.

    It ends with either `finished` or `failed`. A cancelled job finishes with whatever its work returns.
    """

    progressed = Signal(object)
    finished = Signal(object)
    failed = Signal(Exception)

    def __init__(self, work: Work, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._work = work
        self._stop = stop = threading.Event()
        self._thread = threading.Thread(target=self._run, name="weekloom-job", daemon=True)
        self._sender = _Sender()
        self._sender.sent.connect(self._announce, Qt.ConnectionType.QueuedConnection)
        self.destroyed.connect(lambda: stop.set())

    @property
    def running(self) -> bool:
        """Whether it was started and has not announced its end."""
        return self in _running

    @property
    def cancelled(self) -> bool:
        return self._stop.is_set()

    def start(self) -> None:
        _running.add(self)
        self._thread.start()

    def cancel(self) -> None:
        """Ask the work to stop. Returns at once."""
        self._stop.set()

    def wait(self) -> None:
        """Block until the work has ended and its signals have been emitted."""
        if self._thread.ident is not None:
            self._thread.join()
        with suppress(RuntimeError):  # Deleted with its parent, so nobody is listening.
            QCoreApplication.sendPostedEvents(self, QEvent.Type.MetaCall)
        _running.discard(self)

    def _run(self) -> None:
        try:
            result = self._work(lambda value: self._send("progressed", value), self._stop.is_set)
        except Exception as error:
            self._send("failed", error)
        else:
            self._send("finished", result)
        finally:
            del self._work  # It may hold a school, and a job that is deleted with its parent stays listed.

    def _send(self, signal: str, value: object) -> None:
        self._sender.sent.emit(lambda: (signal, value))

    @Slot(object)
    def _announce(self, letter: Callable[[], tuple[str, object]]) -> None:
        # The value travels in a closure because Qt would turn tuples and dicts into its own containers.
        signal, value = letter()
        if signal != "progressed":
            self._thread.join()  # It is ending. Were it the last to hold the job, it would delete it there.
            _running.discard(self)
        getattr(self, signal).emit(value)


class JobSlot(QObject):
    """A holder of at most one running job. Starting another abandons the first."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._job: Job | None = None
        self.stopped = False
        """Whether the latest job was asked to stop."""

    @property
    def running(self) -> bool:
        return self._job is not None

    def start(
        self,
        work: Work,
        finished: Callable[[Any], object],
        progressed: Callable[[Any], object] | None = None,
        failed: Callable[[Exception], object] | None = None,
    ) -> None:
        """The slot is free again when `finished` or `failed` is called. By default an error is raised."""

        def end(listener: Callable[[Any], object], result: object) -> None:
            # PySide can crash when it releases these closures inside the job's destructor.
            for signal in (job.progressed, job.finished, job.failed):
                signal.disconnect()
            job.deleteLater()
            if job is self._job:
                self._job = None
                listener(result)

        self.abandon()
        self._job = job = Job(work, self)
        self.stopped = False
        job.progressed.connect(lambda value: job is self._job and progressed and progressed(value))
        job.finished.connect(partial(end, finished))
        job.failed.connect(partial(end, failed or _raise))
        job.start()

    def stop(self) -> None:
        """Ask the job to end early. Its result is still delivered."""
        if self._job:
            self.stopped = True
            self._job.cancel()

    def abandon(self, wait: bool = False) -> None:
        """Stop the job, and hear nothing more of it."""
        job, self._job = self._job, None
        if job:
            job.cancel()
            if wait:
                job.wait()

    def wait(self) -> None:
        """Block until the result has been delivered."""
        if self._job:
            self._job.wait()


def _raise(error: Exception) -> None:
    raise error


class _Cancelled(Exception):
    """An exception that ends work which has no other way to be stopped."""


def in_percent(work: Callable[[Callable[[float], None]], object]) -> Work:
    """Adapt work that reports the share done. It reports percent, and gives `None` if it is cancelled."""

    def adapted(report: Callable[[int], None], cancelled: Callable[[], bool]) -> object:
        told = -1

        def progress(share: float) -> None:
            nonlocal told
            if cancelled():
                raise _Cancelled
            if (percent := round(100 * share)) != told:
                report(told := percent)

        with suppress(_Cancelled):
            return work(progress)
        return None

    return adapted


def patiently(work: Callable[[], T]) -> T:
    """Do `work` on a thread, and return its result. Meanwhile the window is painted, and input waits."""
    job, loop = Job(lambda _report, _cancelled: work()), QEventLoop()
    results: list[T] = []
    errors: list[Exception] = []
    for signal, outcomes in ((job.finished, results), (job.failed, errors)):
        signal.connect(outcomes.append)
        signal.connect(loop.quit)
    job.start()
    loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    job.wait()  # The loop also ends when the program is told to quit.
    if errors:
        raise errors[0]
    return results[0]


def after_cancelled_jobs(run: Callable[[], object]) -> None:
    """Call `run` from the event loop, once the work of every cancelled job has returned."""

    def look() -> None:
        if any(job.cancelled and job._thread.is_alive() for job in _running):
            QTimer.singleShot(_POLL_MILLISECONDS, look)
        else:
            run()

    QTimer.singleShot(0, look)


@atexit.register
def stop_all() -> None:
    """Cancel every job and wait for its thread, so that none outlives the program."""
    jobs = list(_running)
    for job in jobs:
        job.cancel()
    for job in jobs:
        job._thread.join()
    _running.clear()
