"""What is derived from a plan to answer questions about it. A worker process keeps one of these."""

from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any

from solver.budget import NEVER_STOP
from solver.model import Plan, Problem
from solver.rules.check import Checker

if TYPE_CHECKING:
    from solver.availability.live import Availability
    from solver.diagnosis.checks import Diagnoser, Diagnosis

Report = Callable[[Any], None]
Cancelled = Callable[[], bool]


class Analysis:
    """A plan with its plain check, reduction and diagnosis. Each is brought up to date when it is used."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self._checker = Checker()
        self._known: Availability | None = None
        self._diagnoser: Diagnoser | None = None
        self._streams: dict[int, Iterator[Any]] = {}
        self.cancelled: Cancelled = NEVER_STOP
        """Whether the stream that is running should pause. One with long steps can end a step early by it."""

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
        from solver.diagnosis.checks import Diagnoser

        self._diagnoser = self._diagnoser or Diagnoser()
        return self._diagnoser.steps(self.plan, self._checker.problems)

    def advance(
        self,
        report: Report,
        cancelled: Cancelled,
        steps: Callable[["Analysis"], Iterable[Any]],
        key: int,
        delivered: int,
        open_keys: Collection[int],
    ) -> bool:
        """Report a stream's items until it ends or is cancelled, and return whether it ended.

        A stream resumes where it stopped. After a restart it begins anew, and skips the `delivered` items.
        """
        self.cancelled = cancelled
        self._streams = {one: stream for one, stream in self._streams.items() if one in open_keys}
        if key not in self._streams:
            stream = self._streams[key] = iter(steps(self))
            list(islice((item for item in stream if item is not None), delivered))
        for item in self._streams[key]:
            if item is not None:
                report(item)
            if cancelled():
                return False
        return True
