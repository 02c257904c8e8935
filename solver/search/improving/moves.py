"""The annealer's moves: Kempe chains, greedy ejection chains and changes of room.

Each leaves the same lessons placed, with no clash and no broken must.
A move says whether it succeeded. Either way its steps stay in the journal, for the caller to keep or undo.
"""

from collections.abc import Sequence

import cython
import numpy as np

from solver.engine.monitor import Monitor
from solver.engine.packed import ints
from solver.search.core.ejector import Ejector

if not cython.compiled:
    from solver.engine.displacement import NEVER

USUAL_CHAIN = cython.declare(cython.int, 8)
LONGEST_CHAIN = cython.declare(cython.int, 40)
USUAL_EXCHANGE = cython.declare(cython.int, 6)
LONGEST_EXCHANGE = cython.declare(cython.int, 64)
"""How many units one move may shift."""


class Moves:
    """The moves on an ejector's state. A chain ejects the `movable` units more readily than others."""

    def __init__(self, ejector: Ejector, movable: Sequence[int]) -> None:
        self.ejector, self.evaluator = ejector, ejector.evaluator
        self.state, self.rng = ejector.state, ejector.rng
        self._wraps = not self.state.packed.school.cycle.single
        weights = np.asarray(ejector.weight)
        weights[: ejector.units] = 2.0
        weights[ints(movable)] = 1.0
        self._weights = weights.copy()
        self._pending, self._moved, self._by = np.zeros((3, ejector.units + 1), np.int32)
        self.listed, self.listed_starts, self.listed_rooms = np.zeros((3, self.state.lessons), np.int32)
        self._joined = np.zeros(ejector.units + 1, np.longlong)
        self._checked = np.zeros(len(self.evaluator.monitors), np.longlong)
        packed = self.state.packed
        masks = packed.allowed[:, :, None] >> np.arange(packed.periods, dtype=np.uint64)
        self.may_start = (
            (masks & np.uint64(1)).astype(np.uint8).reshape(len(masks), packed.days * packed.periods)
        )
        self.day_of = np.arange(packed.days, dtype=np.int32).repeat(packed.periods)
        self._visit = 0

    def exchange(self, unit: int, by: int) -> bool:
        """Gather and carry out an exchange in which the others shift as far back."""
        count = self.gather(unit, by, -by, True)
        return count >= 0 and self.put_all(count)

    def has_joined(self, unit: int) -> bool:
        """Whether a unit is in the exchange that was just gathered."""
        return self._joined[unit] == self._visit

    def gather(self, unit: int, by: int, back: int, is_long: bool) -> int:
        """List an exchange's lessons, starts and rooms, the unit's first. Returns how many, or -1.

        An exchange is a Kempe chain: the unit shifts `by` so many slots, those that it meets shift by `back`,
        those that they meet as the first did, and so on. `put_all` carries it out.
        """
        state, ejector = self.state, self.ejector
        self._visit += 1
        self._chain = count = done = 0
        self._longest = LONGEST_EXCHANGE if is_long else USUAL_EXCHANGE
        if by == 0 or not self._join(unit, by) or self._meets_its_like(unit, by):
            return -1
        keep_rooms, both = self.rng.below(2), by + back
        while done < self._chain:
            unit, by = self._moved[done], self._by[done]
            done += 1
            for member in range(ejector.members.at[unit], ejector.members.at[unit + 1]):
                lesson = ejector.members.items[member]
                slot, room = self._shifted(lesson, by), state.rooms[lesson, 0]
                self.listed[count], self.listed_starts[count], self.listed_rooms[count] = lesson, slot, room
                count += 1
                for at in range(state.clashing.at[lesson], state.clashing.at[lesson + 1]):
                    if not self._join_owners(state.clashing.items[at], lesson, slot, both - by):
                        return -1
                if (
                    room >= 0
                    and (keep_rooms or ejector.sole_room[lesson] >= 0)
                    and not self._join_owners(room, lesson, slot, both - by)
                ):
                    return -1
        return count

    def _meets_its_like(self, unit: int, by: int) -> bool:
        """Whether the shift would only trade the unit with one that is just like it."""
        state, ejector = self.state, self.ejector
        lesson = ejector.members.items[ejector.members.at[unit]]
        if state.clashing.at[lesson] == state.clashing.at[lesson + 1]:
            return False
        track, slot = state.clashing.items[state.clashing.at[lesson]], self._shifted(lesson, by)
        return state.count[track, slot] == 1 and ejector.is_twin(lesson, slot, state.owner[track, slot])

    def _shifted(self, lesson: int, by: int) -> int:
        """A lesson's start so many slots later. It may lie outside the week."""
        return self._wrapped(lesson, by) if self._wraps else self.state.start[lesson] + by

    def _wrapped(self, lesson: int, by: int) -> int:
        """The same in a cycle, where it wraps round and goes to a first meeting, or else is -1."""
        state, slots = self.state, self.state.days * self.state.periods
        slot = (state.start[lesson] + by + slots) % slots
        row = state.meetings(lesson, slot // state.periods)
        if state.meeting_days.at[row] == state.meeting_days.at[row + 1]:
            return -1
        return state.meeting_days.items[state.meeting_days.at[row]] * state.periods + slot % state.periods

    def _join_owners(self, track: int, lesson: int, start: int, by: int) -> bool:
        """Add the units on a track that a lesson collides with. Those that share a slot there are pins."""
        if not self.state.simple or (self.state.shares and self.state.is_shared(track)):
            return self._join_met(track, lesson, start, by)
        for slot in range(start, start + self.state.length[lesson]):
            if self.state.count[track, slot]:
                if self.state.count[track, slot] > 1:
                    return False
                unit = self.ejector.unit_of[self.state.owner[track, slot]]
                if self._joined[unit] != self._visit and not self._join(unit, by):
                    return False
        return True

    def _join_met(self, track: int, lesson: int, start: int, by: int) -> bool:
        for at in range(self.ejector.meet(track, lesson, start)):
            unit = self.ejector.unit_of[self.ejector.met[at]]
            if self._joined[unit] != self._visit and not self._join(unit, by):
                return False
        return True

    def _join(self, unit: int, by: int) -> bool:
        """Add a unit to the exchange, if all its lessons may start so many slots later."""
        if self.ejector.anchored[unit] or self._chain == self._longest:
            return False
        for member in range(self.ejector.members.at[unit], self.ejector.members.at[unit + 1]):
            lesson = self.ejector.members.items[member]
            slot = self._shifted(lesson, by)
            if slot < 0 or slot >= self.day_of.shape[0] or not self.may_start[lesson, slot]:
                return False
        self._joined[unit], self._moved[self._chain], self._by[self._chain] = self._visit, unit, by
        self._chain += 1
        return True

    def put_all(self, count: int) -> bool:
        state = self.state
        for at in range(count):
            state.lift(self.listed[at])
        for at in range(count):
            if not state.is_free(self.listed[at], self.listed_starts[at]):
                return False
            state.put(self.listed[at], self.listed_starts[at])
        if not self._keep_musts(count, False):
            return False
        roomed = False
        for at in range(count):
            if self.listed_rooms[at] >= 0:
                self.evaluator.assign_main_room(self.listed[at], self.listed_rooms[at])
        for at in range(count):
            lesson = self.listed[at]
            if state.main_list[lesson] or state.needs_room[lesson] or self.listed_rooms[at] >= 0:
                roomed = True
                if state.rooms[lesson, 0] < 0 and not self.evaluator.assign_best_rooms(lesson):
                    return False
        return not roomed or self._keep_musts(count, True)

    def _keep_musts(self, count: int, by_room: bool) -> bool:
        """Whether the first `count` of `listed` keep their musts about rooms, or their others."""
        musts = self.evaluator.musts
        self._visit += 1
        for position in range(count):
            lesson = self.listed[position]
            for at in range(musts.at[lesson], musts.at[lesson + 1]):
                if self._checked[musts.items[at]] != self._visit:
                    monitor = cython.cast(Monitor, self.evaluator.monitors[musts.items[at]])
                    if monitor.by_room == by_room and monitor.around(lesson) > monitor.tolerated:
                        return False
                    if monitor.track >= 0 and not monitor.by_room and not monitor.by_lesson:
                        self._checked[musts.items[at]] = self._visit  # Once is enough for all its lessons.
        return True

    def shift(self, unit: int, option: int) -> bool:
        """An ejection chain: settle a unit at an option, and each ejected unit where it ejects fewest."""
        ejector = self.ejector
        size, longest = ejector.members.at[unit + 1] - ejector.members.at[unit], USUAL_CHAIN
        if self.rng.below(10) == 0:
            longest = LONGEST_CHAIN  # Slow, but a lesson of many classes can move in no other way.
        elif ejector.clash_price(unit, option) > 2.5 * size:
            return False
        ejector.take_off(unit)
        self._chain = pending = 0
        while option >= 0 and ejector.settle(unit, option, longest - self._chain - pending - 0.5) < NEVER:
            ejector.weight[unit] = NEVER
            self._moved[self._chain] = unit
            self._chain += 1
            for at in range(ejector.ejected):
                self._pending[pending] = ejector.victims[at]
                pending += 1
            unit = -1
            if pending == 0:
                break
            pending -= 1
            unit = self._pending[pending]
            option = self.cheapest(unit)
        for at in range(self._chain):
            moved = self._moved[at]
            ejector.weight[moved] = self._weights[moved]
            for member in range(ejector.members.at[moved], ejector.members.at[moved + 1]):
                lesson = ejector.members.items[member]
                if unit < 0 and self.state.main_list[lesson] and self.state.rooms[lesson, 0] < 0:
                    self.evaluator.assign_best_rooms(lesson)
        return unit < 0

    def cheapest(self, unit: int) -> int:
        options = self.ejector.options[unit]
        turn = self.rng.below(options)
        best, least = -1, NEVER
        self.ejector.price_options(unit)
        for step in range(options):
            option = turn + step if turn + step < options else turn + step - options
            if self.ejector.prices[option] < least:
                price = self.ejector.full_price(unit, option)
                if price == 0:
                    return option
                if price < least:
                    best, least = option, price
        return best

    def change_room(self, lesson: int, room: int) -> bool:
        """Give a lesson this main room. Whoever has it then takes the best that is free."""
        state, ejector = self.state, self.ejector
        state.release_rooms(lesson)
        count = 1 + ejector.meet(room, lesson, state.start[lesson])
        for at in range(count):
            other = self.listed[at] = ejector.met[at - 1] if at else lesson
            if ejector.unit_of[other] == ejector.units or ejector.kept_rooms[other]:
                return False
            state.release_rooms(other)
        if not self.evaluator.assign_main_room(lesson, room):
            return False
        for at in range(1, count):
            if not self.evaluator.assign_best_rooms(self.listed[at]):
                return False
        return self._keep_musts(count, True)
