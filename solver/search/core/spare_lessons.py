"""How a search chooses doubles: its school has the lessons of every allowed split, and some stay off.

Each is a real single or double, so every rule judges it just as the plain check will.
"""

from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Mapping
from dataclasses import replace

from solver.editing.pools import pools
from solver.editing.resplitting import (
    Block,
    fit_doubles,
    known_lessons,
    resplit,
    with_known_lessons,
    with_spares,
)
from solver.model import Plan, School, Timetable, per_school
from solver.rules.doubles import OpenLesson
from solver.search.core.found import Found


class OpenSplit:
    """A plan with spare lessons for a search, and the way back from what the search finds.

    `among` limits the lessons that may be joined or split.
    A split that the musts forbid is mended first, or else, without `fit`, is left alone.
    """

    def __init__(self, plan: Plan, among: Collection[int] | None, fit: bool = True) -> None:
        self._given, self.fitted = plan.school, fit_doubles(plan, among) if fit else plan
        new = self.fitted.school.lessons.keys() - plan.school.lessons.keys()
        found = pools(self.fitted, None if among is None else new.union(among))
        self._pools = [pool for pool in found if pool.allowed == len(pool.doubles)]
        self.plan, self._rows = with_spares(self.fitted, self._pools)
        """What to search."""

    def widened(self, only: frozenset[int] | None) -> frozenset[int] | None:
        """Some lessons, with all that may stand in for them."""
        if only is None:
            return None
        lessons = self.plan.school.lessons.keys()
        return frozenset((only & lessons) | (lessons - self._given.lessons.keys()))

    def settled(self, timetable: Timetable) -> Plan:
        """The plan of a search's timetable, with only the lessons that it uses."""
        placed, lessons = timetable.placements, self.plan.school.lessons
        unused = unused_lessons(self.plan.school, placed)
        changes = [
            (
                pool,
                [
                    Block(
                        lessons[row[0]].length, tuple(map(placed.get, row)), row if row in pool.rows else None
                    )
                    for row in rows
                    if row[0] not in unused
                ],
            )
            for pool, rows in zip(self._pools, self._rows, strict=True)
        ]
        school = self.fitted.school
        return resplit(
            Plan(school, timetable.moved(dict.fromkeys(placed.keys() - school.lessons.keys()))), changes
        )

    def found(self, found: Found) -> Found:
        """What a search has found, in terms of the `settled` plan."""
        plan, searched = self.settled(found.timetable), self.plan.school
        suspects = known_lessons(found.suspects, searched, plan.school)
        return replace(
            found,
            timetable=plan.timetable,
            school=None if plan.school is self._given else plan.school,
            proof=tuple(with_known_lessons(one, searched, plan.school) for one in found.proof),
            stuck=found.stuck and with_known_lessons(found.stuck, searched, plan.school),
            suspects=suspects,
        )


@per_school
def open_pools(school: School) -> Mapping[int, list[OpenLesson]]:
    """The lessons of each pool in a search's school. Any other school has none."""
    found = defaultdict(list)
    for lesson in school.lessons.values():
        if isinstance(lesson, OpenLesson):
            found[lesson.pool].append(lesson)
    return dict(found)


def open_lessons(school: School) -> Iterable[int]:
    return (lesson.id for pool in open_pools(school).values() for lesson in pool)


def unused_lessons(school: School, placed: Container[int], barred: Container[int] = ()) -> set[int]:
    """The open lessons to do without, so that each pool has its periods and keeps those that are placed.

    Beyond that, a pool has as few `barred` lessons as can be, or else the split that it began with.
    """
    found: set[int] = set()
    for pool in open_pools(school).values():
        rows = sorted(
            (one for one in pool if one.id == one.row), key=lambda one: (one.id not in placed, one.spare)
        )
        singles, doubles = ([one.id for one in rows if one.length == length] for length in (1, 2))
        periods = sum(one.length for one in rows if not one.spare)
        count = sum(one.length == 2 for one in rows if not one.spare)
        if any(key in barred for key in doubles):
            count = (periods - len(singles)) // 2
        elif any(key in barred for key in singles):
            count = len(doubles)
        count = min(count, (periods - sum(key in placed for key in singles)) // 2)
        count = max(count, sum(key in placed for key in doubles))
        unused = {*doubles[count:], *singles[max(0, periods - 2 * count) :]}
        found.update(one.id for one in pool if one.row in unused)
    return found
