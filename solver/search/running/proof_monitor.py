"""Runs a prover beside a stalled search."""

import os
from math import inf
from time import monotonic
from typing import TYPE_CHECKING

from solver.model import Plan, Problem, Timetable
from solver.search.core.found import Found
from solver.search.job import Request

if TYPE_CHECKING:
    from solver.proof.prover import Prover

STUCK_SHARE = 0.25
"""Beside a single search, the prover waits until that has gained nothing for this share of the time limit."""
STUCK_SECONDS = 15.0
"""Or for so long, if that is sooner."""
CROWDED_SECONDS = 2.0
"""Beside several searches it starts at once, or after so long without gain where they take all the cores."""
PROVER_SHARE = 0.1
"""It is then given this share of the time limit, once."""
LEAST_SECONDS = 1.0
"""With less than this it would be killed before it had begun."""
MOST_SECONDS = 30.0
SMALL_CHOICES = 15_000
"""And it is held to neighbourhoods of this size, which take little memory."""


class ProofMonitor:
    """The owner of a search's prover, which starts and ends it.

    Call `update` with each report, and `is_settled` often. Neither waits.
    """

    def __init__(self, plan: Plan, request: Request, searches: int) -> None:
        self._plan, self._single = plan, searches <= 1
        seconds = request.seconds or 0.0
        self._patience = min(STUCK_SECONDS, STUCK_SHARE * seconds) if self._single else 0.0
        if not self._single and searches >= (os.cpu_count() or 1):
            self._patience = min(CROWDED_SECONDS, PROVER_SHARE * seconds)
        self._allowance = min(MOST_SECONDS, PROVER_SHARE * seconds) if self._single else inf
        # A search that is limited by steps alone must give the same result every time.
        self._wanted = (
            request.seconds is not None and request.only is None and self._allowance >= LEAST_SECONDS
        )
        self._prover: Prover | None = None
        self._fewest, self._gained_at, self._ends_at = inf, monotonic(), inf
        self.suspects: tuple[int, ...] = ()

    def update(self, found: Found) -> None:
        self.suspects = found.suspects or self.suspects
        if found.missing < self._fewest:
            self._fewest, self._gained_at = found.missing, monotonic()
        if found.proof or not found.missing:
            self.close()

    def is_settled(self) -> bool:
        """Whether the search can end: a proof has been found and shrunk, or there is a `timetable`."""
        if self._wanted and self.suspects and monotonic() >= self._gained_at + self._patience:
            self._start()
        if not (prover := self._prover):
            return False
        prover.listen()
        if prover.timetable or (not prover.core and monotonic() > self._ends_at):
            prover.kill()
        return not prover.running and (prover.core is not None or self.timetable() is not None)

    def _start(self) -> None:
        from solver.proof.cores import MOST_CHOICES
        from solver.proof.prover import Prover

        self._wanted, self._ends_at = False, monotonic() + self._allowance
        try:
            self._prover = Prover(self._plan, self.suspects, SMALL_CHOICES if self._single else MOST_CHOICES)
        except OSError:
            return  # The system has no process to spare. The search does not depend on one.

    def close(self) -> None:
        self._wanted = False
        if self._prover:
            self._prover.listen()
            self._prover.kill()

    def proof(self) -> tuple[Problem, ...]:
        finding = self._prover.finding() if self._prover else None
        return (finding,) if finding else ()

    def timetable(self) -> Timetable | None:
        """The complete timetable that the prover found, but only if every placed lesson is pinned."""
        if not (self._prover and self._prover.timetable):
            return None
        kept = all(where.fixed for where in self._plan.placed().values())
        return self._plan.timetable.moved(self._prover.timetable.placements) if kept else None
