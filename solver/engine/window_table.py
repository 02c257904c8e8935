"""Windows as arrays."""

from itertools import product

import numpy as np

from solver.engine.packed import ints
from solver.model import Slot
from solver.rules.windows import Windows


class WindowTable:
    """Some `Windows`, packed for compiled code.

    Window `w` has the pieces from `at[w]` up to `at[w + 1]`, each with a `day` and a `mask` of periods. Where
    every window lies within one day, piece `w` is window `w`. `of_slot` gives each slot's window, or -1.
    `outside` gives each day's periods that are in no window, and `days` the days that have one, as bits
    modulo 64.
    """

    def __init__(self, windows: Windows) -> None:
        pieces = [piece for window in windows.each for piece in window]
        periods = windows.whole_day.bit_length()
        self.count = len(windows.each)
        self.at = np.cumsum([0, *map(len, windows.each)], dtype=np.int32)
        self.day = ints([piece[0] for piece in pieces])
        self.days = sum({1 << day % 64 for day, _mask in pieces})
        self.mask = np.array([piece[1] for piece in pieces], np.uint64)
        self.outside = np.array([windows.whole_day & ~mask for mask in windows.inside], np.uint64)
        slots = product(range(windows.days), range(periods))
        self.of_slot = ints([windows.number.get(Slot(*slot), -1) for slot in slots])
