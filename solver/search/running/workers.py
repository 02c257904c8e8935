"""Runs searches side by side, each in a process of its own."""

import gc
import pickle
import traceback
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from math import inf
from multiprocessing.connection import Connection, wait
from time import monotonic
from typing import Any

from solver.budget import ENDLESS, Budget
from solver.model import Plan
from solver.processes import started
from solver.search.core.found import REPORT_SECONDS, Found, Show
from solver.search.core.snapshot import Snapshot
from solver.search.job import Request
from solver.search.running.launch import Search, worker_count

POLL_SECONDS = 0.05
GRACE_SECONDS = 0.5
"""How long a worker that was told to stop is waited for, once another has given a timetable."""
GRACE_SECONDS_A_LESSON = 0.0002
"""Added to that. The last timetable holds all that was gained since the last report, and is slow to make."""


class WorkerError(Exception):
    """The error that every worker ended without a timetable."""


def search_in_workers(search: Search, plan: Plan, request: Request, budget: Budget, show: Show) -> Found:
    """The best timetable that any worker reports. `show` hears of it a few times a second, new or not.

    All stop once one has ended by itself. A worker that dies leaves what it had reported.
    """
    grace = GRACE_SECONDS + GRACE_SECONDS_A_LESSON * len(plan.school.lessons)
    pool = _WorkerPool(worker_count(request), grace)
    best, shown = Found(plan.timetable, ENDLESS, 0.0), monotonic()
    try:
        pool.start(search, plan, request, budget.deadline)
        while pool.pipes and not pool.overdue and not (request.first and best.last and not best.missing):
            if not budget.seconds_left():
                pool.ask_to_stop()
            news = list(pool.listen(best.snapshot))
            for found in news:
                if found.rank <= best.rank or (request.first and found.last and not found.missing):
                    best = found
                elif found.suspects and best.missing:
                    best = replace(best, suspects=found.suspects)
            if news or monotonic() > shown + REPORT_SECONDS:
                show(best)
                shown = monotonic()
        if not pool.has_result:
            raise WorkerError(pool.failure)
    finally:
        pool.close()
    return replace(best, workers_lost=pool.lost)


class _WorkerPool:
    """The processes of one search, with the pipes to them."""

    def __init__(self, count: int, grace: float) -> None:
        self._grace = grace
        self.pipes: list[Any] = []
        self.processes = []
        self.has_result, self.lost = False, 0
        self.failure = "The search process ended unexpectedly."
        self._stopped_at = inf
        for _ in range(count):
            process, ours = started(_work)
            self.pipes.append(ours)
            self.processes.append(process)

    def start(self, search: Search, plan: Plan, request: Request, deadline: float | None) -> None:
        pickled = pickle.dumps((search, plan))
        for number, pipe in enumerate(self.pipes):
            with suppress(OSError):
                pipe.send((pickled, replace(request, seed=request.seed + (number << 32)), deadline))

    @property
    def overdue(self) -> bool:
        return self.has_result and monotonic() > self._stopped_at + self._grace

    def ask_to_stop(self) -> None:
        if self._stopped_at == inf:
            self._stopped_at = monotonic()
            for pipe in self.pipes:
                with suppress(OSError):
                    pipe.send(None)

    def listen(self, best: Snapshot | None) -> Iterator[Found]:
        """What the workers report. One that asks is sent `best`."""
        ready: list[Any] = wait(self.pipes, POLL_SECONDS)
        for pipe in ready:
            try:
                last, message = pipe.recv()
            except (EOFError, OSError):
                last, message = True, self.failure
            if message is None:
                with suppress(OSError):
                    pipe.send([best])
                continue
            if last:
                self.pipes.remove(pipe)
                pipe.close()
            if isinstance(message, str):
                self.failure, self.lost = message, self.lost + 1
                continue
            self.has_result = True
            if last:
                self.ask_to_stop()
            yield message

    def close(self) -> None:
        for pipe in self.pipes:
            pipe.close()
        for process in self.processes:
            process.kill()
            process.join()


class _Parent:
    """A worker's end of its pipe. The parent sends `None` to stop it, and a list in answer to `ask`."""

    def __init__(self, pipe: Connection) -> None:
        self._pipe, self._stopped = pipe, False

    def has_stopped_us(self) -> bool:
        return self._stopped or self._pipe.poll()

    def ask(self) -> Snapshot | None:
        """The worker waits for the answer, so that the two never both wait to write."""
        self._pipe.send((False, None))
        while (answer := self._pipe.recv()) is None:
            self._stopped = True
        best: Snapshot | None = answer[0]
        return best


def _work(pipe: Connection) -> None:
    """Sends (whether it is the last, a `Found` or a traceback). It stops when told to or cut off."""
    gc.set_threshold(100_000)  # Setting a search up makes many objects and little garbage.
    with suppress(EOFError, OSError):
        pickled, request, deadline = pipe.recv()
        try:
            parent = _Parent(pipe)
            budget = Budget(deadline, request.steps, parent.has_stopped_us)
            search, plan = pickle.loads(pickled)
            if worker_count(request) > 1:
                request = replace(request, ask_peers=parent.ask)
            pipe.send((True, search(plan, request, budget, lambda best: pipe.send((False, best)))))
        except Exception:
            pipe.send((True, traceback.format_exc()))
