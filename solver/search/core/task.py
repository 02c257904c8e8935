"""Turns a plan into the units and state of a search, and a search's arrays back into a timetable."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import cached_property
from itertools import zip_longest
from operator import attrgetter
from statistics import median

import numpy as np

from solver.engine.bits import ALL
from solver.engine.packed import Floats, Ints, Masks
from solver.model import Placement, Plan, Slot, Timetable
from solver.rules.doubles import OpenLesson
from solver.rules.room_needs import lacks_rooms
from solver.search.constructing.builder import Builder
from solver.search.constructing.regimes import Regime
from solver.search.core.ejector import Ejector
from solver.search.core.given_rooms import is_given_by_hand, rooms_suit
from solver.search.core.spare_lessons import open_pools, unused_lessons
from solver.search.core.unit_pools import UnitPools
from solver.search.core.units import Unit, UnitMaker, pinned_evaluator

LOSS = 1000
"""Sending a placed lesson to the tray is as bad as leaving this many new ones there."""


class Task:
    """A search's problem: the state, the units that may move, and the ejector that moves them.

    The state starts with the pins, and with the other placed lessons as far as they break no must. A pin that
    lacks some rooms keeps those that it has. `only` limits the lessons to take from the tray, and the pins to
    find rooms for. With `minor`, the evaluator has the minor aims too.
    """

    def __init__(self, plan: Plan, only: Collection[int] | None, seed: int, minor: bool = False) -> None:
        self.plan, self.evaluator = plan, pinned_evaluator(plan, minor)
        self.state, self.packed = self.evaluator.state, self.evaluator.state.packed
        placed, index = plan.placed(), self.packed.lesson_index
        self.before = {index[key]: where for key, where in placed.items() if not where.fixed}
        """Where the lessons that may move were."""
        asked = [key for key in self.packed.lesson_ids if only is None or key in only]
        maker = UnitMaker(self.evaluator, self.packed.allowed)
        self._given_rooms = {
            lesson: self.packed.room_index[where.rooms[0]]
            for lesson, where in self.before.items()
            if is_given_by_hand(plan.school, self.packed.lesson_ids[lesson], where)
        }
        # A lesson with a room of its own is like no other.
        for number, lesson in enumerate(self._given_rooms, max(maker.likeness, default=0) + 1):
            maker.likeness[lesson] = number
        units = list(maker.units(sorted([*self.before, *(index[key] for key in asked if key not in placed)])))
        pins = [key for key in asked if key in placed and placed[key].fixed]
        units += [
            maker.anchored(index[key])
            for key in pins
            if lacks_rooms(plan.school, key, placed[key])
            or (self.state.main_list[index[key]] and not placed[key].rooms)
        ]
        # No other main room is open to a pin that has one.
        for lesson in [index[key] for key in pins if placed[key].rooms]:
            self.state.main_list[lesson], self.state.needs_room[lesson] = (
                1 + self.state.rooms[lesson, 0],
                True,
            )
        self._asked = {index[key] for key in asked}
        self.likeness, self._finder, self._loose = maker.likeness, maker.finder, maker.loose
        self.units = [unit for unit in units if unit.starts]
        ids = self.packed.lesson_ids
        barred = {ids[lesson] for unit in units if not unit.starts for lesson in unit.members}
        unused = {index[key] for key in unused_lessons(plan.school, placed, barred)}
        self.unplaceable = [unit for unit in units if not unit.starts and unit.members[0] not in unused]
        """The units for which the pins and the musts leave no option at all."""
        self.ejector = Ejector(self.evaluator, self.units, seed)
        self.pools = self._pools()
        self.require_given_rooms(True)
        self.old_option = [self._old_option(unit) for unit in self.units]
        """Each unit's option before the search, or -1."""
        self.unplaceable_worth = sum(map(self._worth, self.unplaceable))
        self.off = [
            n for n, unit in enumerate(self.units) if unit.members[0] not in unused and not self._install(n)
        ]
        """The units to place, the hardest last."""
        self.off.sort(key=self._difficulty().__getitem__)

    def _pools(self) -> UnitPools:
        unit_of, index, found = self.ejector.unit_of, self.packed.lesson_index, []
        for lessons in open_pools(self.plan.school).values():
            units = dict.fromkeys(unit_of[index[one.id]] for one in lessons)
            found.append([unit for unit in units if not self.ejector.anchored[unit]])
        return UnitPools(self.ejector, found, [unit_of[lesson] for lesson in self._given_rooms])

    def require_given_rooms(self, required: bool) -> None:
        """Make each room that was given by hand the only one on its lesson's list, so that it goes along.

        Unless `required`, the lesson may go without it, or take a listed one if it must have a room.
        """
        for lesson, room in self._given_rooms.items():
            needed = self.packed.needs_room[lesson]
            self.state.needs_room[lesson] = required or needed
            self.state.main_list[lesson] = (
                self.packed.main_list[lesson] if needed and not required else 1 + room
            )
        if self._given_rooms:
            self.ejector.find_sole_rooms()

    def has_given_rooms(self) -> bool:
        """Whether each room that was given by hand is still its lesson's."""
        return all(self.state.rooms[lesson, 0] == room for lesson, room in self._given_rooms.items())

    def _worth(self, unit: Unit) -> int:
        """A double that may be split is worth two singles."""
        lesson = self.plan.school.lessons[self.packed.lesson_ids[unit.members[0]]]
        worth = sum(LOSS if member in self.before else 1 for member in unit.members)
        return worth * lesson.length if isinstance(lesson, OpenLesson) else worth

    def worth(self, unit: int) -> int:
        """What it costs to leave a unit out."""
        return self._worth(self.units[unit])

    def builder(self) -> Builder:
        worth = [self._worth(unit) for unit in self.units]
        return Builder(self.ejector, self.off, worth, self.old_option, self.pools)

    def floor(self, regime: Regime) -> Floats:
        """What each unit weighs by its size alone."""
        periods, width = self._sizes
        return np.maximum(0.6, periods**regime.by_length * width**regime.by_width)

    @cached_property
    def _sizes(self) -> tuple[Floats, Floats]:
        """Each unit's periods, and how many busy resources it takes in a period, where 1 is usual."""
        packed = self.packed
        loads = [int(packed.held[list(own)].sum()) for own in packed.resource_lessons]
        fullness = np.full(len(self.state.waiting), 0.5)
        fullness[: len(loads)] = loads / np.maximum(1, np.bitwise_count(packed.open).sum(axis=1))
        taken = packed.length * (0.3 + np.minimum(3, self._over_tracks(fullness**2)))
        periods = self._over_units(packed.length)
        width = self._over_units(taken) / periods
        return periods, width / (median(width.tolist()) if self.units else 1)

    def _over_tracks(self, values: Floats) -> Floats:
        """For each lesson, the sum of `values` over the tracks that it can clash on."""
        at, tracks = np.asarray(self.state.clashing.at), np.asarray(self.state.clashing.items)
        sums = np.concatenate(([0], np.cumsum(values[tracks])))
        return np.diff(sums[at])

    def _over_units(self, values: Floats | Ints) -> Floats:
        """For each unit, the sum of `values` over its lessons."""
        count = len(self.units)
        return np.bincount(self.ejector.unit_of, values, count + 1)[:count].astype(np.float64)

    def narrow(self, starts: Masks) -> None:
        """Drop the options with a start outside these masks, except of units that were placed before."""
        packed, options, at = self.packed, self.ejector.options, self.ejector.starts.at
        flat = np.asarray(self.ejector.starts.items)
        possible = (starts[:, :, None] >> np.arange(packed.periods, dtype=np.uint64) & np.uint64(1)).reshape(
            len(starts), -1
        )
        # Options list lessons that are alike in one order only, so a start open to one is open to all.
        alike = np.zeros((max(self.likeness, default=0) + 1, possible.shape[1]), bool)
        np.logical_or.at(alike, self.likeness, possible.astype(bool))
        for number, unit in enumerate(self.units):
            rows = flat[at[number] : at[number] + options[number] * len(unit.members)].reshape(
                options[number], -1
            )
            kept = rows[alike[[self.likeness[lesson] for lesson in unit.members], rows].all(axis=1)]
            if len(kept) and self.old_option[number] < 0:
                rows[: len(kept)], options[number] = kept, len(kept)

    def loose_sets(self) -> list[list[int]]:
        """The units of each set of tied lessons that was too large to be one unit."""
        unit_of = self.ejector.unit_of
        return [
            sorted({unit_of[lesson] for lesson in lessons} - {len(self.units)}) for lessons in self._loose
        ]

    def _old_option(self, unit: Unit) -> int:
        if not all(lesson in self.before for lesson in unit.members):
            return -1
        likes = [self.likeness[lesson] for lesson in unit.members]
        starts = [self.packed.slot(self.before[lesson].start) for lesson in unit.members]
        wanted, size = sorted(zip(likes, starts, strict=True)), len(likes)
        options = (unit.starts[at : at + size] for at in range(0, len(unit.starts), size))
        return next(
            (n for n, option in enumerate(options) if sorted(zip(likes, option, strict=True)) == wanted), -1
        )

    def _install(self, number: int) -> bool:
        """Put a unit back where it was, if that breaks no must."""
        state = self.state
        if self.units[number].anchored:
            return not self.ejector.is_off(number)
        fits = self.old_option[number] >= 0
        for lesson in self.units[number].members if fits else ():
            slot = self.packed.slot(self.before[lesson].start)
            fits = fits and state.is_free(lesson, slot)
            state.put(lesson, slot)
            fits = fits and self._assign_rooms_as_before(lesson) and self._finder.keeps_musts(lesson)
        if not fits:
            state.roll_back(0)
        state.commit()
        return fits

    def _assign_rooms_as_before(self, lesson: int) -> bool:
        """Give a lesson its old rooms if they are still free and suitable, else the best that are."""
        state, mark, where = self.state, self.state.mark, self.before[lesson]
        key = self.packed.lesson_ids[lesson]
        rooms = [self.packed.room_index[room] for room in where.rooms[: state.most_rooms]]
        if (
            rooms
            and all(state.room_is_free(lesson, room) for room in rooms)
            and rooms_suit(self.plan.school, key, where)
        ):
            for position, room in enumerate(rooms):
                state.assign_room(lesson, position, room)
            if self._finder.keeps_musts(lesson):
                return True
        state.roll_back(mark)
        return not state.needs_room[lesson] or self.evaluator.assign_best_rooms(lesson)

    def _difficulty(self) -> list[float]:
        """For each unit, the periods of other lessons that it competes with, for each of its options."""
        rivals = (self._over_tracks(np.asarray(self.state.waiting, np.float64)) + 1) * self.packed.length
        found: list[float] = (self._over_units(rivals) / self.ejector.options).tolist()
        return found

    def restore(self, starts: Ints, rooms: Ints) -> None:
        """Bring the state to a copy of its arrays that was taken earlier."""
        state, starts, rooms = self.state, np.asarray(starts), np.asarray(rooms)
        for lesson in np.flatnonzero((starts != state.start) | (rooms != state.rooms).any(axis=1)).tolist():
            state.put(lesson, starts[lesson])
            for position, room in enumerate(rooms[lesson][rooms[lesson] >= 0].tolist()):
                state.assign_room(lesson, position, room)
        state.commit()

    def load(self, timetable: Timetable) -> None:
        """Bring the units' lessons to where another search for the same plan has them."""
        for unit in self.units:
            for lesson in unit.members:
                self.state.place(lesson, timetable.placements.get(self.packed.lesson_ids[lesson]))
        self.state.commit()

    def assign_optional_rooms(self) -> None:
        """Give a free room to each lesson that only wishes for one. The `Builder` leaves those out."""
        state = self.state
        for unit in self.units:
            for lesson in unit.members:
                if state.start[lesson] >= 0 and state.rooms[lesson, 0] < 0 and not state.needs_room[lesson]:
                    self.evaluator.assign_best_rooms(lesson)
        state.commit()

    def old_starts(self, kinds: Ints | None = None) -> Masks:
        """By lesson and day, the starts that count as no move. For a lesson from the tray, that is any start.

        Lessons that are alike share their old starts; with `kinds`, only those of one kind.
        """
        masks = np.full(self.packed.allowed.shape, ALL, np.uint64)
        keys = {lesson: (self.likeness[lesson], kinds is None or kinds[lesson]) for lesson in self.before}
        starts: defaultdict[object, set[Slot]] = defaultdict(set)
        for lesson, key in keys.items():
            starts[key].add(self.before[lesson].start)
        for lesson, key in keys.items():
            masks[lesson] = self.packed.masks(frozenset(starts[key]))
        return masks

    def moved_units(self, old_starts: Masks) -> list[int]:
        """The placed units that are away from their old starts."""
        state = self.state
        return self._placed_units(
            lambda lesson: not int(old_starts[lesson, state.day[lesson]]) >> state.first[lesson] & 1
        )

    def new_units(self) -> list[int]:
        """The placed units that came from the tray, or whose rooms were open."""
        return self._placed_units(lambda lesson: lesson not in self.before)

    def asked_units(self) -> list[int]:
        return self._placed_units(self._asked.__contains__)

    def unused_units(self) -> list[int]:
        """The singles and doubles that are not placed, and that could stand in for others."""
        pooled = np.flatnonzero(np.asarray(self.pools.pool_of) >= 0).tolist()
        return [unit for unit in pooled if self.ejector.is_off(unit)]

    def _placed_units(self, wanted: Callable[[int], bool]) -> list[int]:
        start = self.state.start
        return [
            n
            for n, unit in enumerate(self.units)
            if start[unit.members[0]] >= 0 and any(map(wanted, unit.members))
        ]

    def timetable(self, starts: Ints, rooms: Ints) -> Timetable:
        """The plan's timetable with the units' lessons as these arrays have them."""
        packed = self.packed
        start_of, rooms_of = np.asarray(starts).tolist(), np.asarray(rooms).tolist()
        slots, room_ids = list(self.plan.school.week.slots()), packed.room_ids
        moves: dict[int, Placement | None] = {}
        for unit in (*self.units, *self.unplaceable):
            for lesson in unit.members:
                ids = tuple([room_ids[room] for room in rooms_of[lesson] if room >= 0])
                if unit.anchored and not ids:
                    continue
                if unit.anchored:
                    pin = self.plan.timetable.placements[packed.lesson_ids[lesson]]
                    moves[lesson] = replace(pin, rooms=ids)
                else:
                    moves[lesson] = Placement(slots[start_of[lesson]], ids) if start_of[lesson] >= 0 else None
        kept = self._likes_kept_in_place(moves)
        return self.plan.timetable.moved({packed.lesson_ids[lesson]: where for lesson, where in kept.items()})

    def _likes_kept_in_place(self, moves: Mapping[int, Placement | None]) -> dict[int, Placement | None]:
        """Lessons that are alike may have traded places in the search: give each its own back."""
        alike = defaultdict(list)
        for lesson, where in moves.items():
            if not (where and where.fixed):
                alike[self.likeness[lesson]].append(lesson)
        found = dict(moves)
        for lessons in alike.values():
            if len(lessons) == 1:
                continue
            places = sorted(filter(None, map(moves.__getitem__, lessons)), key=attrgetter("start"))
            if self.before.keys().isdisjoint(lessons):
                found.update(zip_longest(lessons, places))
                continue
            others = []
            for lesson in sorted(lessons, key=lambda lesson: lesson not in self.before):
                start = self.before[lesson].start if lesson in self.before else None
                found[lesson] = own = next((where for where in places if where.start == start), None)
                if own:
                    places.remove(own)
                else:
                    others.append(lesson)
            found.update(zip(others, places, strict=False))
        return found
