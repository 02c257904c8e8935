"""A quick look at an exchange before it is made. Most exchanges are refused, and this spares making them.

It changes only the lessons' starts and the tracks' busy masks, asks the monitors that read no more than
those, and puts all back. Any other monitor is taken to fall to 0, so no good exchange is ever refused.
"""

import cython
import numpy as np

from solver.engine.monitor import Monitor
from solver.search.core.score import IncrementalScore
from solver.search.improving.monitor_index import MonitorIndex, SortedMonitors
from solver.search.improving.moves import Moves

if not cython.compiled:
    from solver.engine.bits import bit

EPSILON = cython.declare(cython.double, 1e-6)


class Readers:
    """A `SortedMonitors` for compiled code."""

    def __init__(self, monitors: SortedMonitors) -> None:
        self.by_track, self.days = monitors.by_track, monitors.days
        self.by_start, self.others = monitors.by_start, monitors.others


class Preview:
    """The judge of whether an exchange that `moves` has gathered could be taken, in a `simple` state."""

    def __init__(self, moves: Moves, score: IncrementalScore, index: MonitorIndex) -> None:
        self.moves, self.score, self.tracks = moves, score, index.tracks
        self.evaluator, self.state = self.moves.evaluator, self.moves.state
        self.musts, self.wishes, self.minors = map(Readers, (index.musts, index.wishes, index.minors))
        tracks, monitors = len(self.state.waiting), len(self.evaluator.monitors)
        self._old = np.zeros(self.state.lessons, np.int32)
        self._touched, self._days = np.zeros(tracks, np.int32), np.zeros(tracks, np.uint64)
        self._flips = np.zeros((tracks, self.state.days), np.uint64)
        self._terms, self._seen = np.zeros(monitors, np.int32), np.zeros(monitors, np.longlong)
        self._visit = 0

    def may_pass(self, count: int, limit: float, keeps_wishes: bool) -> bool:
        """False where the first `count` of `listed` break a must, or add more than `limit` to the values.

        With `keeps_wishes`, the wishes may not cost more, and a gain for them passes at any price.
        """
        moves, state = self.moves, self.state
        for at in range(count):
            self._old[at] = state.start[moves.listed[at]]
            self._locate(moves.listed[at], moves.listed_starts[at])
        passes = self._keeps_musts_of_starts(count)
        if passes:
            self._flip(count)
            passes = self._keeps_musts_of_tracks() and self._is_cheap(count, limit, keeps_wishes)
            self._flip_back()
        for at in range(count):
            self._locate(moves.listed[at], self._old[at])
        return passes

    def _locate(self, lesson: int, slot: int) -> None:
        """`State.locate` for a placed lesson, without a division."""
        state, day = self.state, self.moves.day_of[slot]
        first = slot - day * state.periods
        state.covers[lesson] = state.covers[lesson] >> state.first[lesson] << first
        state.start[lesson], state.day[lesson], state.first[lesson] = slot, day, first
        if state._mirrored:
            state.mirror(lesson)

    def _keeps_musts_of_starts(self, count: int) -> bool:
        rows = self.musts.by_start
        for position in range(count):
            lesson = self.moves.listed[position]
            for at in range(rows.at[lesson], rows.at[lesson + 1]):
                monitor = cython.cast(Monitor, self.evaluator.monitors[rows.items[at]])
                if monitor.around(lesson) > monitor.tolerated:
                    return False
        return True

    def _flip(self, count: int) -> None:
        """Bring the busy masks to the new starts, and list the tracks whose masks have changed."""
        state, touched = self.state, 0
        for position in range(count):
            lesson = self.moves.listed[position]
            day, old_day = state.day[lesson], self.moves.day_of[self._old[position]]
            covers = state.covers[lesson]
            old = covers >> state.first[lesson] << (self._old[position] - old_day * state.periods)
            days = bit(day & 63) | bit(old_day & 63)
            for at in range(self.tracks.at[lesson], self.tracks.at[lesson + 1]):
                track = self.tracks.items[at]
                if not self._days[track]:
                    self._touched[touched] = track
                    touched += 1
                self._days[track] |= days
                self._flips[track, day] ^= covers
                self._flips[track, old_day] ^= old
        self._changed = 0
        for at in range(touched):
            track, days = self._touched[at], 0
            for day in range(state.days):
                if self._flips[track, day]:
                    state.busy[track, day] ^= self._flips[track, day]
                    days |= bit(day & 63)
            self._days[track] = days
            if days:
                self._touched[self._changed] = track
                self._changed += 1

    def _flip_back(self) -> None:
        for at in range(self._changed):
            track = self._touched[at]
            self._days[track] = 0
            for day in range(self.state.days):
                self.state.busy[track, day] ^= self._flips[track, day]
                self._flips[track, day] = 0

    def _keeps_musts_of_tracks(self) -> bool:
        rows = self.musts.by_track
        for position in range(self._changed):
            track = self._touched[position]
            for at in range(rows.at[track], rows.at[track + 1]):
                if self.musts.days[rows.items[at]] & self._days[track]:
                    monitor = cython.cast(Monitor, self.evaluator.monitors[rows.items[at]])
                    if monitor.excess() > monitor.tolerated:
                        return False
        return True

    def _is_cheap(self, count: int, limit: float, keeps_wishes: bool) -> bool:
        evaluator, score, change = self.evaluator, self.score, 0.0
        for position in range(count):
            lesson = self.moves.listed[position]
            kind, start = evaluator.start_kind[lesson], self.state.start[lesson]
            cost = evaluator.start_cost[kind, start] + evaluator.start_surcharge[kind, start]
            change += (1 + score.stress[lesson]) * cost - score.value[lesson]
        if not keeps_wishes:
            if score.minors.items.shape[0]:
                change = self._least_change(self.minors, count, change, 1e30)
            return self._least_change(self.wishes, count, change, limit) <= limit
        change = self._least_change(self.wishes, count, change, EPSILON)
        if not -EPSILON < change < EPSILON:
            return change < 0
        return self._least_change(self.minors, count, 0.0, limit) <= limit

    def _least_change(self, index: Readers, count: int, change: float, limit: float) -> float:
        """`change` plus the least that these monitors add. It stops counting once that is over `limit`."""
        score, lessons, terms = self.score, self.state.lessons, 0
        self._visit += 1
        for position in range(self._changed):
            track = self._touched[position]
            for at in range(index.by_track.at[track], index.by_track.at[track + 1]):
                term = index.by_track.items[at]
                if index.days[term] & self._days[track]:
                    change -= score.value[lessons + term]
                    self._terms[terms] = term
                    terms += 1
        for position in range(count):
            lesson = self.moves.listed[position]
            for at in range(index.by_start.at[lesson], index.by_start.at[lesson + 1]):
                term = index.by_start.items[at]
                if self._seen[term] != self._visit:
                    self._seen[term] = self._visit
                    change -= score.value[lessons + term]
                    self._terms[terms] = term
                    terms += 1
            for at in range(index.others.at[lesson], index.others.at[lesson + 1]):
                term = index.others.items[at]
                if self._seen[term] != self._visit:
                    self._seen[term] = self._visit
                    change -= score.value[lessons + term]
        for at in range(terms):
            if change > limit:
                break
            change += score.value_of(self._terms[at])
        return change
