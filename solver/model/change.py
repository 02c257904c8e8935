"""The difference between two plans: what the undo stack keeps, the file saves and the views hear."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Generic, TypeVar

from solver.model.cover import Absence, Arrangement
from solver.model.records import Record, Table
from solver.model.school import Info
from solver.model.timetable import Placement, Plan
from solver.model.week import Week

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Delta(Generic[T]):
    """A value before and after a change."""

    old: T
    new: T

    def reversed(self) -> "Delta[T]":
        return Delta(self.new, self.old)


@dataclass(frozen=True, slots=True)
class Change:
    """The difference between two plans. `None` in a delta means that the record or placement is absent."""

    info: Delta[Info] | None
    week: Delta[Week] | None
    records: Mapping[Table, Mapping[int, Delta[Record | None]]]
    placements: Mapping[int, Delta[Placement | None]]
    absences: Mapping[int, Delta[Absence | None]] = field(default_factory=dict)
    arrangements: Mapping[int, Delta[Arrangement | None]] = field(default_factory=dict)

    @classmethod
    def between(cls, old: Plan, new: Plan) -> "Change":
        before, after = old.school, new.school
        tables = {table: _differences(before.records(table), after.records(table)) for table in Table}
        return cls(
            Delta(before.info, after.info) if before.info != after.info else None,
            Delta(before.week, after.week) if before.week != after.week else None,
            {table: rows for table, rows in tables.items() if rows},
            _differences(old.timetable.placements, new.timetable.placements),
            _differences(before.cover.absences, after.cover.absences),
            _differences(before.cover.arrangements, after.cover.arrangements),
        )

    def __bool__(self) -> bool:
        return self.beyond_cover or self.of_cover

    @property
    def of_cover(self) -> bool:
        """Whether any absence or arrangement differs."""
        return bool(self.absences or self.arrangements)

    @property
    def beyond_cover(self) -> bool:
        """Whether anything else differs."""
        return bool(self.info or self.reshapes or self.placements)

    @property
    def reshapes(self) -> bool:
        """Whether the week or any table differs, so that what was derived from the school is stale."""
        return bool(self.week or self.records)

    def reversed(self) -> "Change":
        return Change(
            self.info.reversed() if self.info else None,
            self.week.reversed() if self.week else None,
            {table: _reversed(rows) for table, rows in self.records.items()},
            _reversed(self.placements),
            _reversed(self.absences),
            _reversed(self.arrangements),
        )

    def applied(self, plan: Plan) -> Plan:
        """`plan` after this change. A change of placements alone keeps the very same school value."""
        school = plan.school
        if self.info:
            school = replace(school, info=self.info.new)
        if self.week:
            school = replace(school, week=self.week.new)
        if rows := [row for table in self.records.values() for row in table.values()]:
            school = school.without(row.old for row in rows if row.old and not row.new)
            school = school.put(row.new for row in rows if row.new)
        if self.of_cover:
            school = school.with_cover(school.cover.changed(_new(self.absences), _new(self.arrangements)))
        return Plan(school, plan.timetable.moved(_new(self.placements)))


def _reversed(rows: Mapping[int, Delta[T]]) -> dict[int, Delta[T]]:
    return {key: row.reversed() for key, row in rows.items()}


def _new(rows: Mapping[int, Delta[T]]) -> dict[int, T]:
    return {key: row.new for key, row in rows.items()}


def _differences(old: Mapping[int, T], new: Mapping[int, T]) -> dict[int, Delta[T | None]]:
    if old is new:
        return {}
    found: dict[int, Delta[T | None]] = {key: Delta(old[key], None) for key in old.keys() - new.keys()}
    for key, value in new.items():
        before = old.get(key)
        if before is not value and before != value:
            found[key] = Delta(before, value)
    return found
