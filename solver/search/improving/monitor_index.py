"""Sorts a search's monitors by what they read, so that a `Preview` asks only those that a move concerns."""

from collections.abc import Container

import numpy as np
from numpy.typing import NDArray

from solver.engine.evaluator import Evaluator
from solver.engine.monitor import SumMonitor
from solver.engine.state import Rows, State, transposed


class SortedMonitors:
    """The monitors of some `rows`, which list them by lesson.

    `by_track` has those that read only the busy masks of one `exclusive` track, on their `days`. For each
    lesson, `by_start` has those that read only starts, and `others` the rest.
    """

    def __init__(self, evaluator: Evaluator, rows: Rows, exclusive: Container[int]) -> None:
        by_track: list[list[int]] = [[] for _ in range(len(evaluator.state.waiting))]
        self.days = np.zeros(len(evaluator.monitors), np.uint64)
        by_start, items = np.zeros(len(evaluator.monitors), bool), np.asarray(rows.items)
        for index in np.unique(items).tolist():
            monitor = evaluator.monitors[index]
            parts = monitor.parts if isinstance(monitor, SumMonitor) else [monitor]
            track, days = parts[0].track, 0
            if track in exclusive and all(part.track == track and part.busy_days() for part in parts):
                for part in parts:
                    days |= part.busy_days()
                by_track[track].append(index)
            self.days[index] = days
            by_start[index] = not days and all(part.reads_only_starts() for part in parts)
        self.by_track, self.by_start = Rows(by_track), _kept(rows, by_start[items])
        self.others = _kept(rows, ~by_start[items] & (self.days[items] == 0))


class MonitorIndex:
    """An evaluator's monitors, sorted. `tracks` has, for each lesson, the tracks that `by_track` reads."""

    def __init__(self, evaluator: Evaluator) -> None:
        state, exclusive = evaluator.state, _exclusive_tracks(evaluator.state)
        self.musts, self.wishes, self.minors = groups = [
            SortedMonitors(evaluator, rows, exclusive)
            for rows in (evaluator.musts, evaluator.wishes, evaluator.minors)
        ]
        readers = np.sum([np.diff(group.by_track.at) for group in groups], axis=0)
        self.tracks = _kept(state.tracks, readers[np.asarray(state.tracks.items)] > 0)


def _kept(rows: Rows, wanted: NDArray[np.bool_]) -> Rows:
    """The rows with only the items for which `wanted` is true."""
    items = np.asarray(rows.items)[wanted].tolist()
    at = np.concatenate(([0], np.cumsum(wanted)))[np.asarray(rows.at)].tolist()
    return Rows([items[at[row] : at[row + 1]] for row in range(len(at) - 1)])


def _lists(rows: Rows) -> list[list[int]]:
    at, items = np.asarray(rows.at).tolist(), np.asarray(rows.items).tolist()
    return [items[at[row] : at[row + 1]] for row in range(len(at) - 1)]


def _exclusive_tracks(state: State) -> set[int]:
    """The tracks whose lessons are never held together, so that a move flips bits of their busy masks."""
    clashing = list(map(frozenset, _lists(state.clashing)))
    return {
        track
        for track, lessons in enumerate(transposed(_lists(state.tracks), len(state.waiting)))
        if len(lessons) == 1 or (lessons and frozenset.intersection(*map(clashing.__getitem__, lessons)))
    }
