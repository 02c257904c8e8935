"""When a search stops, and how it is cut into slices between which it looks at the clock."""

from collections.abc import Callable, Iterator
from time import monotonic

SLICE_SECONDS = 0.02


class Pacer:
    """`deadline` is on the clock of `time.monotonic`, which all processes of a machine share."""

    def __init__(self, deadline: float | None, steps: int | None, stop: Callable[[], bool]) -> None:
        self.deadline, self.steps_left, self._stop = deadline, steps, stop
        self._size = 256
        self._rate = 0.0

    def over(self) -> bool:
        if self.steps_left is not None and self.steps_left <= 0:
            return True
        return self._stop() or (self.deadline is not None and monotonic() >= self.deadline)

    def affordable(self, steps: int) -> int:
        """`steps`, or as many as there seems to be time for."""
        if self.deadline is not None and self._rate:
            steps = min(steps, int(self._rate * (self.deadline - monotonic())))
        return max(1, steps if self.steps_left is None else min(steps, self.steps_left))

    def slices(self, steps: int) -> Iterator[int]:
        """Sizes that add up to `steps`, unless the search is over first. Work on each before the next."""
        while steps > 0 and not self.over():
            size = min(steps, self._size, self.steps_left or steps)
            steps -= size
            if self.steps_left is not None:
                self.steps_left -= size
            began = monotonic()
            yield size
            rate = size / max(monotonic() - began, 1e-6)
            self._rate = 0.9 * self._rate + 0.1 * rate if self._rate else rate
            if self.deadline is not None or self.steps_left is None:
                # With a limit on steps alone, the slices must not depend on the machine.
                self._size = max(16, min(4 * self._size, int(rate * SLICE_SECONDS)))
