"""Where the lessons are."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import filterfalse
from typing import NamedTuple

from solver.model.cover import Cover
from solver.model.school import School
from solver.model.week import Slot


class Allowance(NamedTuple):
    """Leave for a placed lesson to share a resource with another. It counts only if that has one too."""

    lesson: int
    """The other lesson."""
    resource: int
    """One of this lesson's own teachers, groups, rooms or pieces of equipment."""


@dataclass(frozen=True, slots=True)
class Placement:
    """When and where one lesson is held."""

    start: Slot
    """The block always lies inside the grid, though it may lie on a break or clash.

    For a lesson that is held in several weeks or terms, it is the first meeting: see `School.meetings`.
    """
    rooms: tuple[int, ...] = ()
    """The main room, then one for each further need of the course, then a combined room's real rooms."""
    pinned: bool = False
    """No automatic step changes the start, nor the rooms once they are chosen."""
    allowed: tuple[Allowance, ...] = ()
    """Its part in the clashes that are allowed here. A lesson that is placed anew has none."""

    @property
    def fixed(self) -> bool:
        """Whether automatic steps leave it where it is, because it is pinned or in an allowed clash."""
        return self.pinned or bool(self.allowed)

    def __reduce__(self) -> tuple[type["Placement"], tuple[object, ...]]:
        # Searches send whole timetables, and a dataclass with slots looks its fields up for each value.
        return Placement, (self.start, self.rooms, self.pinned, self.allowed)


@dataclass(frozen=True, slots=True)
class Timetable:
    """The placements of lessons, by lesson id. A timetable may be partial and may hold clashes."""

    placements: Mapping[int, Placement] = field(default_factory=dict)

    def moved(self, moves: Mapping[int, Placement | None]) -> "Timetable":
        """A copy with these lessons placed anew. `None` sends one to the tray."""
        placements = dict(self.placements)
        for lesson, placement in moves.items():
            if placement is None:
                placements.pop(lesson, None)
            else:
                placements[lesson] = placement
        return Timetable(placements)

    def with_pins(self, lessons: Iterable[int], pinned: bool = True) -> "Timetable":
        """A copy in which those of these lessons that are placed are pinned, or are not."""
        found = ((key, self.placements.get(key)) for key in lessons)
        return self.moved({key: Placement(at.start, at.rooms, pinned, at.allowed) for key, at in found if at})


@dataclass(frozen=True, slots=True)
class Plan:
    """A school with its timetable: what a file holds, and what every edit maps to a new one."""

    school: School = field(default_factory=School)
    timetable: Timetable = field(default_factory=Timetable)

    def moved(self, moves: Mapping[int, Placement | None]) -> "Plan":
        """A copy with these lessons placed anew. A start may name any week of a lesson that has several.

        A lesson that leaves an allowed clash ends it for the others too.
        """
        if not self.school.cycle.single:
            moves = {key: where and self._at_first_meeting(key, where) for key, where in moves.items()}
        return Plan(self.school, self.timetable.moved({**self._left_behind(moves), **moves}))

    def _left_behind(self, moves: Mapping[int, Placement | None]) -> dict[int, Placement]:
        """The lessons that were allowed to clash with those that move, without that leave."""
        placements, found = self.timetable.placements, dict[int, Placement]()
        for key, new in moves.items():
            if (old := placements.get(key)) and old.allowed and not (new and new.allowed):
                for other in {one.lesson for one in old.allowed} & placements.keys():
                    where = found.get(other, placements[other])
                    kept = tuple(one for one in where.allowed if one.lesson != key)
                    found[other] = replace(where, allowed=kept)
        return found

    def _at_first_meeting(self, lesson: int, where: Placement) -> Placement:
        known = lesson in self.school.lessons and self.school.week.holds(where.start)
        start = self.school.first_meeting(lesson, where.start) if known else None
        return where if start is None or start == where.start else replace(where, start=start)

    def with_cover(self, cover: Cover) -> "Plan":
        school = self.school.with_cover(cover)
        return self if school is self.school else Plan(school, self.timetable)

    def unpinned(self, lessons: Iterable[int]) -> "Plan":
        return Plan(self.school, self.timetable.with_pins(lessons, pinned=False))

    def placed(self) -> dict[int, Placement]:
        """The placements of the active lessons."""
        active = self.school.active_lessons
        if self.timetable.placements.keys() <= active.keys():
            return dict(self.timetable.placements)
        return {lesson: where for lesson, where in self.timetable.placements.items() if lesson in active}

    def pins(self) -> dict[int, Placement]:
        """Those of `placed` that are `fixed`."""
        return {lesson: where for lesson, where in self.placed().items() if where.pinned or where.allowed}

    def in_allowed_clashes(self) -> dict[int, Placement]:
        """Those of `placed` that have an allowance."""
        active = self.school.active_lessons
        return {key: at for key, at in self.timetable.placements.items() if at.allowed and key in active}

    def unplaced(self) -> list[int]:
        """The active lessons in the tray."""
        return list(filterfalse(self.timetable.placements.__contains__, self.school.active_lessons))

    def lessons_of(self, resource: int) -> tuple[int, ...]:
        """The active lessons that belong in a resource's week; for a room, those placed in it."""
        if resource in self.school.rooms:
            return tuple(sorted(lesson for lesson, where in self.placed().items() if resource in where.rooms))
        return self.school.lessons_of(resource)
