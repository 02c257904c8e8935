"""A plan made ready for a search, and a search's arrays made into a timetable again."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from statistics import median

import numpy as np

from solver.engine.bits import ALL
from solver.engine.packed import Ints, Masks
from solver.engine.wiring import lean_watch
from solver.model import MUST, Placement, Plan, Severity, Slot, Timetable
from solver.rules.basics import AVOIDED_COST, lesson_problems
from solver.search.builder import Builder
from solver.search.ejector import Ejector
from solver.search.units import Unit, UnitMaker, install_pins

LOSS = 1000
"""Sending a placed lesson to the tray is as bad as leaving this many new ones there."""


class Task:
    """The state starts with the pins, and with the other placed lessons as far as they break no must.

    `only` limits the lessons to take from the tray, and `allowed` narrows the lessons' starts.
    """

    def __init__(
        self, plan: Plan, only: Collection[int] | None, seed: int, allowed: Masks | None = None
    ) -> None:
        self.plan, self.watch = plan, lean_watch(plan.school)
        self.state, self.packed = self.watch.state, self.watch.state.packed
        install_pins(self.watch, plan)
        placed, index = plan.placed(), self.packed.lesson_index
        self.before = {index[key]: where for key, where in placed.items() if not where.pinned}
        """Where the lessons that may move were."""
        asked = [key for key in self.packed.lesson_ids if only is None or key in only]
        maker = UnitMaker(self.watch, self.packed.allowed if allowed is None else allowed)
        units = list(maker.units(sorted([*self.before, *(index[key] for key in asked if key not in placed)])))
        pins = [key for key in asked if key in placed and placed[key].pinned]
        bare = [index[key] for key in pins if self.state.rooms[index[key], 0] < 0]
        units += [
            maker.anchored(key) for key in bare if self.state.main_list[key] or self.state.needs_room[key]
        ]
        self._asked = {index[key] for key in asked}
        self.likeness, self._finder = maker.likeness, maker.finder
        self.units = [unit for unit in units if unit.starts]
        self.hopeless = [unit for unit in units if not unit.starts]
        """The units for which the pins and the musts leave no option at all."""
        self.ejector = Ejector(self.watch, self.units, seed)
        self.home = [self._home(unit) for unit in self.units]
        """Each unit's option before the search, or -1."""
        self.given_up = sum(map(self._worth, self.hopeless))
        self.off = [number for number in range(len(self.units)) if not self._install(number)]
        """The units to place, the hardest last."""
        self.off.sort(key=self._difficulty().__getitem__)

    def _worth(self, unit: Unit) -> int:
        return sum(LOSS if lesson in self.before else 1 for lesson in unit.members)

    def builder(self) -> Builder:
        return Builder(self.ejector, self.off, [self._worth(unit) for unit in self.units], self.home)

    def _home(self, unit: Unit) -> int:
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
            return not state.needs_room[self.units[number].members[0]]
        fits = self.home[number] >= 0
        for lesson in self.units[number].members if fits else ():
            slot = self.packed.slot(self.before[lesson].start)
            fits = fits and state.is_free(lesson, slot)
            state.put(lesson, slot)
            fits = fits and self._house_as_before(lesson) and self._finder.keeps_musts(lesson)
        if not fits:
            state.roll_back(0)
        state.commit()
        return fits

    def _house_as_before(self, lesson: int) -> bool:
        """Give a lesson its old rooms if they are still free and suitable, else the best that are."""
        state, mark, where = self.state, self.state.mark, self.before[lesson]
        key = self.packed.lesson_ids[lesson]
        rooms = [self.packed.room_index[room] for room in where.rooms[: state.most_rooms]]
        free = all(state.room_is_free(lesson, room) for room in rooms)
        if (
            free
            and rooms
            and (not state.needs_room[lesson] or rooms[0] in self.packed.room_lists[state.main_list[lesson]])
        ):
            faults = lesson_problems(self.plan.school, key, where)
            if all(fault.severity is Severity.WISH for fault in faults):
                for position, room in enumerate(rooms):
                    state.house(lesson, position, room)
                if self._finder.keeps_musts(lesson):
                    return True
        state.roll_back(mark)
        return not state.needs_room[lesson] or self.watch.house_best(lesson)

    def _difficulty(self) -> list[float]:
        """For each unit, the periods of other lessons that it competes with, for each of its options."""
        load = np.asarray(self.state.waiting)
        at, tracks = np.asarray(self.state.clashing.at), np.asarray(self.state.clashing.items)
        sums = np.concatenate(([0], np.cumsum(load[tracks])))
        rivals = ((sums[at[1:]] - sums[at[:-1]] + 1) * self.packed.length).tolist()
        return [
            sum(rivals[lesson] for lesson in unit.members) * len(unit.members) / len(unit.starts)
            for unit in self.units
        ]

    def restore(self, starts: Ints, rooms: Ints) -> None:
        """Bring the state to a copy of its arrays that was taken earlier."""
        state, starts, rooms = self.state, np.asarray(starts), np.asarray(rooms)
        for lesson in np.flatnonzero((starts != state.start) | (rooms != state.rooms).any(axis=1)).tolist():
            state.put(lesson, starts[lesson])
            for position, room in enumerate(rooms[lesson][rooms[lesson] >= 0].tolist()):
                state.house(lesson, position, room)
        state.commit()

    def house_optional(self) -> None:
        """Give a free room to each lesson that only wishes for one. The building leaves those for last."""
        state = self.state
        for unit in self.units:
            for lesson in unit.members:
                if state.start[lesson] >= 0 and state.rooms[lesson, 0] < 0 and not state.needs_room[lesson]:
                    self.watch.house_best(lesson)
        state.commit()

    def homes(self, freed: Collection[int] = ()) -> Masks:
        """By lesson and day, the starts that disturb nothing: any for a new lesson or one of the `freed` units,
        else its old one or that of a lesson just like it."""
        homes = np.full(self.packed.allowed.shape, ALL, np.uint64)
        old: defaultdict[int, set[Slot]] = defaultdict(set)
        for lesson, where in self.before.items():
            old[self.likeness[lesson]].add(where.start)
        for lesson in self.before.keys() - {lesson for unit in freed for lesson in self.units[unit].members}:
            homes[lesson] = self.packed.masks(frozenset(old[self.likeness[lesson]]))
        return homes

    def strays(self, homes: Masks) -> list[int]:
        """The placed units that are away from home."""
        state = self.state
        return self._placed_units(
            lambda lesson: not int(homes[lesson, state.day[lesson]]) >> state.first[lesson] & 1
        )

    def newcomers(self) -> list[int]:
        """The placed units that came from the tray, or whose rooms were open."""
        return self._placed_units(lambda lesson: lesson not in self.before)

    def asked_units(self) -> list[int]:
        return self._placed_units(self._asked.__contains__)

    def _placed_units(self, wanted: Callable[[int], bool]) -> list[int]:
        start = self.state.start
        return [
            n
            for n, unit in enumerate(self.units)
            if start[unit.members[0]] >= 0 and any(map(wanted, unit.members))
        ]

    def typical_weight(self) -> float:
        """What breaking one wish usually costs in this school."""
        weights = [
            rule.weight / MUST
            for rule in self.plan.school.rules.values()
            if rule.active and 0 < rule.weight < MUST
        ]
        return median(weights) if weights else AVOIDED_COST

    def timetable(self, starts: Ints, rooms: Ints) -> Timetable:
        """The plan's timetable with the units' lessons as these arrays have them."""
        packed = self.packed
        start_of, rooms_of = np.asarray(starts).tolist(), np.asarray(rooms).tolist()
        moves: dict[int, Placement | None] = {}
        for unit in (*self.units, *self.hopeless):
            for lesson in unit.members:
                ids = tuple(packed.room_ids[room] for room in rooms_of[lesson] if room >= 0)
                if unit.anchored and not ids:
                    continue
                start = start_of[lesson]
                moves[lesson] = Placement(packed.unpacked(start), ids, unit.anchored) if start >= 0 else None
        kept = self._likes_kept_in_place(moves)
        return self.plan.timetable.moved({packed.lesson_ids[lesson]: where for lesson, where in kept.items()})

    def _likes_kept_in_place(self, moves: Mapping[int, Placement | None]) -> dict[int, Placement | None]:
        """Lessons that are alike may have traded places in the search: give each its own back."""
        alike = defaultdict(list)
        for lesson, where in moves.items():
            if not (where and where.pinned):
                alike[self.likeness[lesson]].append(lesson)
        found = dict(moves)
        for lessons in alike.values():
            places = sorted(
                (where for lesson in lessons if (where := moves[lesson])), key=lambda where: where.start
            )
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
