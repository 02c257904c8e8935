"""The tables of a `.weekloom` file. Every change here needs a migration and a new `REVISION`."""

import json
from functools import lru_cache
from types import GenericAlias
from typing import Any, NamedTuple

import sqlalchemy as sql
from sqlalchemy import JSON, Boolean, Column, Float, Integer, LargeBinary, Text, Time

from solver.model import Allowance, Level, Reduction, Section, Table, TeacherChoice
from storage.codec import decode, encode

APPLICATION_ID = int.from_bytes(b"WkLm", "big")
REVISION = "0002"
"""The newest migration. Revisions are numbered, so a later one is known without being understood."""

metadata = sql.MetaData(
    naming_convention={
        "ix": "ix_%(table_name)s_%(column_0_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
    }
)


class _Encoded(sql.TypeDecorator[tuple[Any, ...]]):
    """A tuple of values of one kind, as the text of a JSON list. It is far quicker than a JSON column."""

    impl = Text
    cache_ok = True

    def __init__(self, kind: type) -> None:
        super().__init__()
        self.kind = kind

    @property
    def python_type(self) -> type:
        return tuple

    def process_bind_param(self, value: tuple[Any, ...] | None, dialect: sql.Dialect) -> str | None:
        return None if value is None else _as_text(value)

    def process_result_value(self, value: Any, dialect: sql.Dialect) -> tuple[Any, ...] | None:
        return None if value is None else _from_text(self.kind, value)


@lru_cache
def _as_text(values: tuple[Any, ...]) -> str:
    return json.dumps(encode(values, defaults=False))


@lru_cache
def _from_text(kind: type, text: str) -> tuple[Any, ...]:
    values: tuple[Any, ...] = decode(GenericAlias(tuple, (kind, ...)), json.loads(text))
    return values


def _value(name: str, kind: Any, *, optional: bool = False) -> Column[Any]:
    return Column(name, kind, nullable=optional)


def _key(name: str) -> Column[int]:
    return Column(name, Integer, primary_key=True, autoincrement=False)


def _link(name: str, target: str, *, optional: bool = False, key: bool = False) -> Column[int]:
    # Checked at commit, so that one change may delete and insert rows in any order.
    foreign = sql.ForeignKey(target, deferrable=True, initially="DEFERRED")
    return Column(
        name, Integer, foreign, primary_key=key, autoincrement=False, nullable=optional, index=not key
    )


def _table(name: str, *columns: Column[Any]) -> sql.Table:
    return sql.Table(name, metadata, *columns)


def _records(table: Table, *columns: Column[Any], resource: bool = False) -> sql.Table:
    key = _link("id", "resources.id", key=True) if resource else _key("id")
    return _table(table.value, key, *columns, _value("note", Text))


def _named(table: Table, *columns: Column[Any], resource: bool = False) -> sql.Table:
    names = [_value(name, Text) for name in ("name", "short", "code")]
    return _records(table, *names, *columns, resource=resource)


school = _table(
    "school",
    _key("id"),
    _value("name", Text),
    _value("note", Text),
    _value("logo", LargeBinary),
    _value("printing", JSON),
    _value("term", JSON),
    _value("left_out", JSON),
    _value("origin", JSON),
    _value("used_ids", Integer),
)
changeovers = _table(
    "changeovers",
    Column("day", sql.Date, primary_key=True),
    _value("name", Text),
    _value("before", LargeBinary),
)
days = _table("days", _key("position"), _value("name", Text), _value("week", Text), _value("term", Text))
periods = _table(
    "periods",
    _key("position"),
    _value("name", Text),
    _value("start", Time, optional=True),
    _value("end", Time, optional=True),
    _value("joins_next", Boolean),
    _value("pause", Text),
    _value("travel", Boolean),
)
WEEK_SLOTS = {
    name: _table(name, _link("day", "days.position", key=True), _link("period", "periods.position", key=True))
    for name in ("breaks", "closed")
}
"""By the field of the week that each holds."""
week = _table(
    "week",
    _key("id"),
    _value("midday", Integer, optional=True),
    _value("bells", JSON),
    _value("fold_weeks", Boolean),
    _value("fold_terms", Boolean),
)

resources = _table("resources", _key("id"))
"""The one range of ids that teachers, groups, rooms and equipment share."""

MARKS = {
    mark: _table(
        mark,
        _link("resource", "resources.id", key=True),
        _link("day", "days.position", key=True),
        _link("period", "periods.position", key=True),
    )
    for mark in ("unavailable", "avoided")
}
"""By the field of a resource that each holds."""

_LEVEL = sql.Enum(Level, native_enum=False, values_callable=lambda levels: [level.value for level in levels])

RECORDS = {
    Table.SUBJECTS: _named(Table.SUBJECTS, _value("colour", Text), _value("planning", Boolean)),
    Table.TAGS: _named(Table.TAGS, _value("printed", Boolean)),
    Table.BUILDINGS: _named(Table.BUILDINGS),
    Table.TEACHERS: _named(
        Table.TEACHERS,
        _value("contract", Float, optional=True),
        _value("reductions", _Encoded(Reduction)),
        resource=True,
    ),
    Table.GROUPS: _named(
        Table.GROUPS,
        _value("level", _LEVEL),
        _value("division", Text),
        _value("size", Integer),
        resource=True,
    ),
    Table.ROOMS: _named(
        Table.ROOMS,
        _value("capacity", Integer, optional=True),
        _link("building", "buildings.id", optional=True),
        _value("at_once", Integer, optional=True),
        resource=True,
    ),
    Table.EQUIPMENT: _named(Table.EQUIPMENT, _value("at_once", Integer, optional=True), resource=True),
    Table.STUDENTS: _named(Table.STUDENTS),
    Table.COURSES: _records(
        Table.COURSES,
        _link("subject", "subjects.id", optional=True),
        _value("size", Integer, optional=True),
        _value("sections", _Encoded(Section)),
        _value("choices", _Encoded(TeacherChoice)),
        _value("whole", Integer, optional=True),
        _value("code", Text),
    ),
    Table.LESSONS: _records(
        Table.LESSONS,
        _link("course", "courses.id"),
        _value("length", Integer),
        _value("active", Boolean),
        _value("weeks", _Encoded(str), optional=True),
        _value("terms", _Encoded(str), optional=True),
    ),
    Table.RULES: _records(
        Table.RULES,
        _value("kind", Text),
        _value("weight", Float),
        _value("active", Boolean),
        _value("parameters", JSON),
    ),
}
"""A column has the name of the record's field. A rule's `parameters` are those that its kind declares."""


class IdList(NamedTuple):
    """A record's field that holds ids, and the table with a row for each."""

    field: str
    table: sql.Table
    nested: bool
    """Whether the field is a list of lists. An empty inner list is one row with no id."""


def _ids(name: str, owner: Table, field: str, item: Table, *, nested: bool = False) -> IdList:
    columns = [_link("owner", f"{owner.value}.id", key=True), *([_key("list")] if nested else [])]
    item_column = _link("item", f"{item.value}.id", optional=nested)
    return IdList(field, _table(name, *columns, _key("position"), item_column), nested)


LISTS = {
    Table.TEACHERS: [_ids("teacher_subjects", Table.TEACHERS, "subjects", Table.SUBJECTS)],
    Table.GROUPS: [
        _ids("group_parents", Table.GROUPS, "parents", Table.GROUPS),
        _ids("group_teachers", Table.GROUPS, "teachers", Table.TEACHERS),
    ],
    Table.STUDENTS: [_ids("student_groups", Table.STUDENTS, "groups", Table.GROUPS)],
    Table.ROOMS: [_ids("room_parts", Table.ROOMS, "parts", Table.ROOMS, nested=True)],
    Table.COURSES: [
        _ids("course_teachers", Table.COURSES, "teachers", Table.TEACHERS),
        _ids("course_groups", Table.COURSES, "groups", Table.GROUPS),
        _ids("course_equipment", Table.COURSES, "equipment", Table.EQUIPMENT),
        _ids("course_tags", Table.COURSES, "tags", Table.TAGS),
        _ids("course_rooms", Table.COURSES, "room_needs", Table.ROOMS, nested=True),
    ],
}

RULE_REFERENCES: dict[Table, sql.Table] = {
    table: _table(
        f"rule_{table.value}",
        _link("owner", "rules.id", key=True),
        _key("position"),
        _link("item", f"{table.value}.id"),
    )
    for table in Table
    if table not in (Table.RULES, Table.STUDENTS)
}
"""The records that each rule's parameters name, so that foreign keys protect those too."""

placements = _table(
    "placements",
    _link("lesson", "lessons.id", key=True),
    _link("day", "days.position"),
    _link("period", "periods.position"),
    _value("pinned", Boolean),
    _value("allowed", _Encoded(Allowance)),
)
placement_rooms = _table(
    "placement_rooms",
    _link("owner", "placements.lesson", key=True),
    _key("position"),
    _link("item", "rooms.id"),
)

absences, arrangements = (
    _table(name, _key("id"), _value("value", Text)) for name in ("absences", "arrangements")
)
"""Cover, each entry as JSON. No foreign key ties it to the records, which it outlives."""

scenarios = _table(
    "scenarios", _key("id"), _value("name", Text), _value("origin", Text), _value("first_new", Integer)
)
scenario_entries = _table(
    "scenario_entries",
    _link("scenario", "scenarios.id", key=True),
    Column("part", Text, primary_key=True),
    _key("id"),
    _value("value", JSON),
)
"""A scenario's plan, a row for each record and placement. All other tables hold the original alone."""
