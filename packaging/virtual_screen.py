"""A screen of Xvfb, whose windows are found by their titles and worked by xdotool's real key presses."""

import os
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")
PATIENCE = 120
"""Seconds. Only a failure takes so long."""


def expect(truth: object, complaint: str) -> None:
    if not truth:
        raise SystemExit(f"FAILED: {complaint}")


def wait_for(what: str, test: Callable[[], T], pause: float = 0.2) -> T:
    deadline = time.monotonic() + PATIENCE
    while not (result := test()):
        expect(time.monotonic() < deadline, f"Waited {PATIENCE} s for {what}.")
        time.sleep(pause)
    return result


class Screen:
    def __init__(self, display: str) -> None:
        self.display = display
        self.program: subprocess.Popen[bytes] | None = None
        """Once it has ended, no window is waited for."""

    def window(self, title: str) -> str:
        """Wait for a window whose title matches this regular expression, and give its id."""
        return wait_for(f"a window called “{title}”", lambda: self._find(title))

    def press(self, title: str, keys: str, until: str = "") -> None:
        """With `until`, press again while no window of that title opens: the command may not be ready."""

        def attempt() -> bool:
            if not (until and self._find(until)):
                self._focus(title)
                self._xdotool("key", keys)
            return not until or bool(self._find(until))

        wait_for(f"a window called “{until}”", attempt, pause=1)

    def type(self, title: str, text: str) -> None:
        self._focus(title)
        self._xdotool("type", text.removesuffix("\n"))
        if text.endswith("\n"):
            self._xdotool("key", "Return")

    def _focus(self, title: str) -> None:
        self._xdotool("windowfocus", self.window(title))
        time.sleep(0.3)  # Qt takes up a change of focus only after a moment.

    def _find(self, title: str) -> str:
        expect(not self.program or self.program.poll() is None, "The program ended too soon.")
        return self._xdotool("search", "--onlyvisible", "--name", title).partition("\n")[0]

    def _xdotool(self, *words: str) -> str:
        environment = os.environ | {"DISPLAY": self.display}
        return subprocess.run(["xdotool", *words], env=environment, capture_output=True, text=True).stdout


@contextmanager
def virtual_screen() -> Iterator[Screen]:
    # Xvfb chooses a free display, and prints its number when it is ready.
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            number = server.stdout.readline().strip() if server.stdout else ""
            expect(number, "Xvfb did not start.")
            yield Screen(f":{number}")
        finally:
            server.terminate()
