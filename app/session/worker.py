"""The processes that analyse the open school, so that no thread competes with painting for the interpreter.

A worker keeps a copy of the plan. It is sent the whole once, and then each `Change`.
What a worker runs should import nothing of Qt.
"""

import gc
import multiprocessing
import os
import pickle
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from importlib import import_module
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any

from app.session.analysis import Analysis, Cancelled, Report
from app.session.pickling import dumps, loads
from solver.model import Change, Plan, School, per_school
from solver.model.cover import Cover
from solver.processes import started
from solver.words import catalogue_in_use, use_catalogue

PROCESS_NAME = "weekloom-analysis"
GC_THRESHOLDS = 700, 10, 1000
"""With the usual last value, 10, every few edits of a large school would wait for a full collection."""
BACKGROUND = 15
"""The niceness of the workers that nobody waits for. On two cores they would hold painting and hints up."""
_ATTEMPTS = 3
_POLL_SECONDS = 0.005
"""How soon a worker hears that its work is cancelled."""


class Worker:
    """A process that does one piece of work at a time. It starts when it is needed, and again if it dies."""

    def __init__(self, niceness: int) -> None:
        self._niceness = niceness
        self._turn = threading.Lock()
        self._running: tuple[BaseProcess, Connection] | None = None
        self._plan: Plan | None = None
        """The plan of which the process has a copy."""

    def start(self) -> Connection:
        if self._running is None:
            self._running = started(partial(_serve, self._niceness))
            self._running[0].name = PROCESS_NAME
        return self._running[1]

    def stop(self) -> None:
        running, self._running, self._plan = self._running, None, None
        if running:
            running[0].kill()
            running[0].join()
            running[1].close()

    def work(
        self, plan: Plan, task: Callable[..., object], *more: object
    ) -> Callable[[Report, Cancelled], Any]:
        """The work of a job that runs `task(analysis, report, cancelled, *more)` in this process.

        After a restart the task runs again and must report the same items, so that none is passed on twice.
        """
        return partial(self._run, plan, (task, more))

    def forget(self, _report: Report, _cancelled: Cancelled) -> None:
        """The work of a job that releases the school here and in the process."""
        with self._turn, suppress(OSError):
            known, self._plan = self._plan, None
            if known and self._running:
                self._running[1].send(("forget", None))

    def _run(self, plan: Plan, call: object, report: Report, cancelled: Cancelled) -> Any:
        reported = 0
        with self._turn:
            for _attempt in range(_ATTEMPTS):
                if cancelled():
                    return None
                try:
                    for position, (kind, value) in enumerate(
                        _receive(self._send(plan, call), plan, cancelled)
                    ):
                        if kind != "report":
                            break
                        if position == reported:
                            reported += 1
                            report(value)
                except (EOFError, OSError):
                    self.stop()
                    continue
                except BaseException:
                    self.stop()  # What is left in the pipe would be taken for the next answer.
                    raise
                if kind == "error":
                    raise value
                return value
        raise RuntimeError(f"The process that analyses the school died {_ATTEMPTS} times in a row.")

    def _send(self, plan: Plan, call: object) -> Connection:
        line = self.start()
        if self._plan is None:
            line.send_bytes(dumps(("open", (catalogue_in_use(), pickled(plan.school), plan.timetable))))
        elif self._plan is not plan:
            line.send_bytes(dumps(("change", Change.between(self._plan, plan))))
        self._plan = plan
        line.send(("run", dumps(call, plan)))
        return line


WORKERS = HINTS, CHECKS, TRIALS = Worker(0), Worker(BACKGROUND), Worker(BACKGROUND)
"""For what the user waits for; for diagnosis and figures; for remedies and counting, which cannot pause."""


@per_school
def pickled(school: School) -> bytes:
    """No analysis reads cover, and a year of it is far slower to send than the school."""
    return dumps(school.with_cover(Cover()))


def _receive(line: Connection, plan: Plan, cancelled: Cancelled) -> Iterator[tuple[str, Any]]:
    """The messages about one piece of work. The worker is told once if the work is cancelled."""
    told = False
    while True:
        if not told and (told := cancelled()):
            line.send(("cancel", None))
        if line.poll(_POLL_SECONDS):
            yield loads(line.recv_bytes(), plan)


def _serve(niceness: int, line: Connection) -> None:
    """The loop of a worker process."""
    if sys.platform != "win32":
        os.nice(niceness)
    multiprocessing.current_process().daemon = False  # Trying a remedy may start a prover's process.
    gc.set_threshold(*GC_THRESHOLDS)
    import_module("solver.availability.live")  # While the window is still reading the file.
    analysis = Analysis(Plan())

    def send(kind: str, value: object) -> None:
        line.send_bytes(dumps((kind, value), analysis.plan))

    with suppress(EOFError, OSError):  # The window has gone.
        while True:
            match line.recv():
                case "open", (catalogue, school, timetable):
                    use_catalogue(catalogue)
                    analysis = Analysis(Plan(pickle.loads(school), timetable))
                case "change", change:
                    analysis.plan = change.applied(analysis.plan)
                case "forget", _:
                    analysis = Analysis(Plan())
                    gc.collect()
                case "run", call:
                    try:
                        task, more = loads(call, analysis.plan)
                        send("result", task(analysis, partial(send, "report"), line.poll, *more))
                    except Exception as error:
                        error.add_note(traceback.format_exc())
                        send("error", error)
