"""The types of a rule's parameters.

A kind of rule annotates each of its fields with one of these. Its form, its validation, its stored
shape and what happens to it when a record is deleted all follow from that one declaration.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from typing import Any

from solver.model import Table
from solver.rules.scope import Selection, Who

Reference = tuple[Table, int]


@dataclass(frozen=True)
class Parameter:
    label: str
    """Untranslated: pass it through `_` to show it."""

    def references(self, value: Any) -> Iterator[Reference]:
        """The records that `value` names."""
        return iter(())


@dataclass(frozen=True)
class Count(Parameter):
    """An `int`, `least` or more."""

    least: int = 0


@dataclass(frozen=True)
class Flag(Parameter):
    """A `bool`."""


@dataclass(frozen=True)
class Choice(Parameter):
    """A member of an enum. `options` pairs each member with its untranslated label."""

    options: tuple[tuple[Enum, str], ...]


@dataclass(frozen=True)
class PeriodOfDay(Parameter):
    """An `int`: a period, counted from 0."""


@dataclass(frozen=True)
class Slots(Parameter):
    """A `frozenset[Slot]`."""


@dataclass(frozen=True)
class One(Parameter):
    """The id of one record, or `None` where it is optional."""

    table: Table
    optional: bool = False

    def references(self, value: int | None) -> Iterator[Reference]:
        if value is not None:
            yield self.table, value


@dataclass(frozen=True)
class Many(Parameter):
    """A `tuple` of `least` or more ids, in an order that matters."""

    table: Table
    least: int = 1

    def references(self, value: tuple[int, ...]) -> Iterator[Reference]:
        return ((self.table, key) for key in value)


@dataclass(frozen=True)
class Persons(Parameter):
    """A `Who`."""

    def references(self, value: Who) -> Iterator[Reference]:
        return ((value.people.table, key) for key in value.ids or ())


FILTERS = {
    "course": Table.COURSES,
    "teacher": Table.TEACHERS,
    "group": Table.GROUPS,
    "subject": Table.SUBJECTS,
    "tag": Table.TAGS,
}
"""The fields of a `Selection` that name one record."""


@dataclass(frozen=True)
class Lessons(Parameter):
    """A `Selection`. A rule that lists fewer than `least` lessons by id says nothing."""

    least: int = 1

    def references(self, value: Selection) -> Iterator[Reference]:
        yield from ((Table.LESSONS, key) for key in value.lessons or ())
        for name, table in FILTERS.items():
            if (key := getattr(value, name)) is not None:
                yield table, key
