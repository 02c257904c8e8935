"""Keeping Python's search for garbage out of the user's way.

A large school is a million objects. A full search among them stops every thread for a fifth of a second,
and Python would start one in the middle of whichever edit makes many objects.
"""

import gc
import time

from PySide6.QtCore import QObject, QTimer

_LOOK_SECONDS = 3
_IDLE_SHARE = 0.02
"""Of one processor. A program that has used less since the last look has been left alone."""
_DUE, _OVERDUE = 10, 2000
"""In searches of the younger objects. After the second, Python goes ahead however busy the program is."""


class Collector(QObject):
    """Puts full searches off until the user pauses."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        young, middle, _old = gc.get_threshold()
        gc.set_threshold(young, middle, _OVERDUE)
        self._used = time.process_time()
        timer = QTimer(self, interval=1000 * _LOOK_SECONDS)
        timer.timeout.connect(self._look)
        timer.start()

    def follow_opening(self, opening: bool) -> None:
        """What is read from a file is no garbage, so it is never searched."""
        if opening:
            gc.disable()
        else:
            gc.freeze()
            gc.enable()

    def _look(self) -> None:
        idle = time.process_time() - self._used < _IDLE_SHARE * _LOOK_SECONDS
        if idle and gc.isenabled() and gc.get_count()[2] >= _DUE:
            gc.collect()
        self._used = time.process_time()
