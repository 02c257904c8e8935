"""Lowers the cost of a timetable by simulated annealing."""

from collections.abc import Sequence

import cython
import numpy as np

from solver.engine.monitor import Monitor
from solver.engine.packed import ODDS_BEYOND_URGENCY, ints
from solver.search.core.ejector import Ejector
from solver.search.core.score import IncrementalScore
from solver.search.core.steering import steering_wishes
from solver.search.core.unit_pools import UnitPools
from solver.search.improving.monitor_index import MonitorIndex
from solver.search.improving.move_mix import MoveMix
from solver.search.improving.moves import Moves
from solver.search.improving.preview import Preview
from solver.search.improving.split_moves import SplitMoves

if not cython.compiled:
    from solver.engine.bits import lowest
    from solver.search.improving.move_mix import (
        CHAIN,
        DAY_EXCHANGE,
        EXCHANGE,
        LONG_EXCHANGE,
        RESPLIT,
        ROOM,
        ROTATION,
    )

STRONG = cython.declare(cython.double, 0.9)
"""The cost from which a wish is a strong one."""
BEYOND = cython.declare(cython.double, ODDS_BEYOND_URGENCY)
SEVERE = cython.declare(cython.double, 6.5)
"""The summed odds of broken wishes above which a lesson is severe: three of 95, two of 99 or one of 99.9."""
SEVERE_STRESS = cython.declare(cython.double, 0.05)
SEVERE_FADE = cython.declare(cython.double, 0.002)
"""What the wishes of a barely severe lesson gain in stress at each look, and the share that all lose."""
EPSILON = cython.declare(cython.double, 1e-6)
"""Sums of costs that differ by less are equal."""
CHANCES = -np.log((np.arange(4096) + 0.5) / 4096)
"""Evenly spread samples of the exponential distribution, which spare a logarithm for each move."""


class Improver:
    """The annealer: it tries moves from the `movable` units, and keeps the best timetable.

    It anneals the sum of the score's costs, with `away_price` for each lesson away from its old place. With
    `keeps_wishes`, no move may cost the wishes anything.

    The best timetable is the one whose wishes cost least, and among those its minor aims. With `away_first`,
    fewest away comes before both. None has more than `most_away` away, or a plain cost over `ceiling`.

    Of the moves, `violating_share` start from a lesson that has a part in some cost. A fault that stays comes
    to count `stress` times more, at a `stress_pace`: see `IncrementalScore.restress`.

    A movable unit that is not placed is a spare single or double, which a move may bring in.
    """

    def __init__(
        self, ejector: Ejector, movable: Sequence[int], score: IncrementalScore, pools: UnitPools
    ) -> None:
        self.ejector, self.evaluator = ejector, ejector.evaluator
        self.state, self.rng = ejector.state, ejector.rng
        self.score, self.moves, self.movable = score, Moves(ejector, movable), ints(movable)
        self.split_moves = SplitMoves(self.moves, pools)
        self._is_movable = np.zeros(ejector.units + 1, np.int32)
        np.asarray(self._is_movable)[np.asarray(self.movable)] = True
        self.away_price, self.most_away, self.ceiling = 0.0, self.state.lessons, 1e30
        self.away_first = self.keeps_wishes = False
        self.violating_share, self.stress, self.stress_pace = 0.5, 0.0, 0.0
        kinds = [EXCHANGE, LONG_EXCHANGE, DAY_EXCHANGE, ROTATION, CHAIN]
        kinds += [ROOM] if np.any(self.state.main_list) else []
        kinds += [RESPLIT] if len(self.split_moves.pools.units.items) else []
        self.mix, self._chances, self._previews = MoveMix(kinds, self.rng), CHANCES, False
        self._steering = steering_wishes(self.evaluator)
        self.least_severity = self.worst_severity = 1e30
        self.steps = self._violating_count = self._unsaved = 0
        self._violating = np.zeros(self.score.value.shape[0], np.int32)
        self._stale, self._is_stale = np.zeros((2, self.state.lessons), np.int32)
        self.best_start, self.best_rooms = np.array(self.state.start), np.array(self.state.rooms)
        self.keep_best()

    def use_previews(self, index: MonitorIndex) -> None:
        """For a long search in a `simple` state: refuse most exchanges without making them."""
        self._preview, self._previews = Preview(self.moves, self.score, index), True

    def run(self, steps: int, temperature: float) -> None:
        """Try this many moves. One that costs `temperature` more is taken with a chance of 1 in e."""
        for _ in range(steps):
            if self.steps % (256 + self._violating.shape[0] // 4) == 0:
                if self.stress_pace > 0:
                    self.score.restress(self.stress, self.stress_pace, self.keeps_wishes)
                self._find_violating()
            self._try(self.violating_share, temperature)

    def run_on_severe(self, steps: int, temperature: float) -> bool:
        """Like `run`, but from the severe lessons. Returns true as soon as there is none.

        The best timetable is then the one of `least_severity`, in which the worst lessons count for most.
        Its worst lesson is `worst_severity` times severe.
        """
        self.ceiling = -1.0
        for step in range(steps):
            if step % 256 == 0:
                self.score.restress(0.0, SEVERE_FADE, False)
                if (severity := self._find_severe()) <= self.least_severity:
                    self.least_severity, self.worst_severity = severity, self._worst
                    self.keep_best()
                if severity == 0:
                    return True
            self._try(0.875, temperature)
        return False

    def _try(self, violating_share: float, temperature: float) -> None:
        self.steps += 1
        if self.steps % 16384 == 0:
            self.mix.adapt()
        score, kind, unit = self.score, self.mix.draw(), self._pick(violating_share)
        for _ in range(8):  # A spare unit is good for one kind of move, and a placed one for the others.
            if self._is_spare(unit) == (kind == RESPLIT):
                break
            unit = self._pick(violating_share)
        self._limit = max(EPSILON, temperature * self._chances[self.rng.below(4096)])
        self.mix.tried[kind] += 1
        if self._move(unit, kind):
            score.weigh()
            if score.away + score.more_away <= self.most_away and not (
                self.keeps_wishes and score.more_cost > EPSILON
            ):
                score.weigh_minor()
                more = score.more_value + self.away_price * score.more_away
                if more < self._limit or (self.keeps_wishes and score.more_cost < -EPSILON):
                    self._accept()
                    self.mix.gained[kind] += score.mended
        if self.state.mark:
            self.state.roll_back(0)

    def _is_spare(self, unit: int) -> bool:
        return self.state.start[self.ejector.members.items[self.ejector.members.at[unit]]] < 0

    def _move(self, unit: int, kind: int) -> bool:
        ejector, state = self.ejector, self.state
        lesson = ejector.members.items[ejector.members.at[unit]]
        if state.start[lesson] < 0:
            return self.split_moves.bring_in(unit, self.rng.below(8) == 0)
        if kind == ROOM or ejector.anchored[unit]:
            return self._change_room(unit)
        if kind == CHAIN:
            return self.moves.shift(unit, self.rng.below(ejector.options[unit]))
        if kind == ROTATION:
            # The lesson trades places with the next one to three periods, or with those before it.
            way = 2 * self.rng.below(2) - 1
            return self._exchange(unit, way * (1 + self.rng.below(3)), -way * state.length[lesson], False)
        if self.away_price > 0 and self.score.is_away(lesson) and self.rng.below(4) == 0:
            by, kind = self._an_old_start(lesson) - state.start[lesson], LONG_EXCHANGE
        elif kind == DAY_EXCHANGE or (kind == LONG_EXCHANGE and self.rng.below(4) == 0):
            by = self.rng.below(state.periods) - state.first[lesson]
        else:
            by = ejector.start_of(unit, self.rng.below(ejector.options[unit]), 0) - state.start[lesson]
        return self._exchange(unit, by, -by, kind == LONG_EXCHANGE)

    def _change_room(self, unit: int) -> bool:
        members, lists = self.ejector.members, self.state.room_lists
        lesson = members.items[members.at[unit] + self.rng.below(members.at[unit + 1] - members.at[unit])]
        row = self.state.main_list[lesson]
        if lists.at[row] == lists.at[row + 1]:
            return False
        room = lists.items[lists.at[row] + self.rng.below(lists.at[row + 1] - lists.at[row])]
        is_new = room != self.state.rooms[lesson, 0] or self.state.room_list(lesson, 1) >= 0
        return is_new and self.moves.change_room(lesson, room)

    def _exchange(self, unit: int, by: int, back: int, is_long: bool) -> bool:
        count = self.moves.gather(unit, by, back, is_long)
        if count < 0:
            return False
        limit = self._limit + self.away_price * min(count, self.score.away)
        if self._previews and not self._preview.may_pass(count, limit, self.keeps_wishes):
            return False
        return self.moves.put_all(count)

    def _an_old_start(self, lesson: int) -> int:
        turn = self.rng.below(self.state.days)
        for step in range(self.state.days):
            day = (turn + step) % self.state.days
            if self.score.old_starts[lesson, day]:
                return day * self.state.periods + lowest(self.score.old_starts[lesson, day])
        return self.state.start[lesson]

    def _find_severe(self) -> float:
        """List the severe lessons, stress the wishes that make them so, and return their total severity."""
        self._violating_count, total, self._worst = 0, 0.0, 0.0
        for lesson in range(self.state.lessons):
            movable = self._is_movable[self.ejector.unit_of[lesson]] and self.state.start[lesson] >= 0
            if movable and (times := self._severity(lesson, 0.0) / SEVERE) > 1:
                self._worst = max(self._worst, times)
                total += times * times * times * times
                self._severity(lesson, SEVERE_STRESS * min(times * times * times, 20.0))
                self._violating[self._violating_count] = lesson
                self._violating_count += 1
        return total

    def _severity(self, lesson: int, stress: float) -> float:
        """The summed odds of the strong wishes that a lesson helps to break. Each gains `stress`."""
        score, severity = self.score, 0.0
        if score.term_cost[lesson] >= STRONG:
            severity = score.term_cost[lesson] + BEYOND
            score.add_stress(lesson, stress)
        for at in range(self._steering.at[lesson], self._steering.at[lesson + 1]):
            index = self._steering.items[at]
            if score.term_cost[self.state.lessons + index] > 0 and self.evaluator.urgency[index] >= STRONG:
                monitor = self.evaluator.monitor(index)
                if (own := monitor.around(lesson) - monitor.rest(lesson)) > 0:
                    severity += (self.evaluator.urgency[index] + BEYOND) * (own if monitor.track < 0 else 1)
                    score.add_stress(self.state.lessons + index, stress)
        return severity

    def _find_violating(self) -> None:
        self._violating_count = 0
        for term in range(self.score.value.shape[0]):
            if self.score.value[term] > 0 or (
                self.away_price > 0 and term < self.state.lessons and self.score.is_away(term)
            ):
                self._violating[self._violating_count] = term
                self._violating_count += 1

    def _pick(self, violating_share: float) -> int:
        """A movable unit. With this chance it is one that has a part in some cost."""
        if self._violating_count and self.rng.fraction() < violating_share:
            lesson = self._violating[self.rng.below(self._violating_count)]
            if lesson >= self.state.lessons:
                monitor = cython.cast(Monitor, self.evaluator.monitors[lesson - self.state.lessons])
                lesson = monitor.lessons[self.rng.below(monitor.lessons.shape[0])]
            if self._is_movable[self.ejector.unit_of[lesson]]:
                return self.ejector.unit_of[lesson]
        return self.movable[self.rng.below(self.movable.shape[0])]

    def _accept(self) -> None:
        score = self.score
        score.accept()
        self.state.commit()
        for at in range(score.moves):
            if not self._is_stale[score.moved[at]]:
                self._is_stale[score.moved[at]], self._stale[self._unsaved] = True, score.moved[at]
                self._unsaved += 1
        if score.plain < self.ceiling + EPSILON and self._is_better():
            self.keep_best()

    def _is_better(self) -> bool:
        score = self.score
        if self.away_first and score.away != self.least_away:
            return score.away < self.least_away
        if not -EPSILON < score.cost - self.least < EPSILON:
            return score.cost < self.least
        if not -EPSILON < score.minor - self.least_minor < EPSILON:
            return score.minor < self.least_minor
        return score.away < self.least_away

    def keep_best(self) -> None:
        """Take the present timetable as the best. Only what has moved since the last is copied."""
        score = self.score
        self.least = score.cost if score.cost > EPSILON else 0.0
        self.least_plain = score.plain if score.plain > EPSILON else 0.0
        self.least_minor = score.minor if score.minor > EPSILON else 0.0
        self.least_away = score.away
        for at in range(self._unsaved):
            lesson = self._stale[at]
            self._is_stale[lesson], self.best_start[lesson] = False, self.state.start[lesson]
            for position in range(self.state.most_rooms):
                self.best_rooms[lesson, position] = self.state.rooms[lesson, position]
        self._unsaved = 0

    def go_back(self) -> None:
        """Bring the state to the best timetable."""
        state = self.state
        for at in range(self._unsaved):
            lesson = self._stale[at]
            state.put(lesson, self.best_start[lesson])
            for position in range(state.most_rooms):
                if self.best_rooms[lesson, position] >= 0:
                    state.assign_room(lesson, position, self.best_rooms[lesson, position])
        self.score.weigh()
        self.score.weigh_minor()
        self.score.accept()
        state.commit()
        self.keep_best()
