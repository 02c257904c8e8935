"""Rows to a plan. Rows that no version of Weekloom wrote raise `ValueError`, `TypeError` or `LookupError`."""

import json
from collections import defaultdict
from collections.abc import Sequence
from types import NoneType
from typing import Any, get_type_hints

import sqlalchemy as sql

from solver import model
from solver.model import Day, Info, Period, Placement, Plan, Record, School, Slot, Table, Timetable, Week
from solver.model.cover import Absence, Arrangement, Cover, Entry
from solver.model.validation import check_limits
from solver.rules import KINDS
from storage import schema
from storage.codec import UnknownField, decode
from storage.scenario import CLASSES


def read_plan(connection: sql.Connection) -> Plan:
    """The plan in a database of the current revision. It still has to be validated."""
    counted = {
        "days": schema.days,
        "periods": schema.periods,
        "lessons": schema.RECORDS[Table.LESSONS],
        "students": schema.RECORDS[Table.STUDENTS],
    }
    resources = [schema.RECORDS[table] for table, kind in CLASSES.items() if issubclass(kind, model.Resource)]
    check_limits(
        **{name: _count(connection, table) for name, table in counted.items()},
        resources=sum(_count(connection, table) for table in resources),
    )
    marks = {name: _marks(connection, table) for name, table in schema.MARKS.items()}
    tables: dict[str, Any] = {table.value: _records(connection, table, marks) for table in CLASSES}
    rules = {row["id"]: _rule(row) for row in _dicts(connection, schema.RECORDS[Table.RULES])}
    rooms = _lists(connection, schema.placement_rooms)
    placements = {
        lesson: Placement(Slot(day, period), rooms.get(lesson, ()), pinned, allowed)
        for lesson, day, period, pinned, allowed in typed_rows(connection, schema.placements)
    }
    changeovers = tuple(model.Changeover(**row) for row in _dicts(connection, schema.changeovers))
    info = Info(**_only_row(connection, schema.school, Info), changeovers=changeovers)
    cover = Cover(
        _entries(connection, schema.absences, Absence), _entries(connection, schema.arrangements, Arrangement)
    )
    school = School(info=info, week=_week(connection), rules=rules, cover=cover, **tables)
    return Plan(school, Timetable(placements))


def _count(connection: sql.Connection, table: sql.Table) -> int:
    return connection.scalar(sql.select(sql.func.count()).select_from(table)) or 0


def typed_rows(connection: sql.Connection, table: sql.Table) -> Sequence[Any]:
    """A table's rows in the order of its key, with the type of each value checked."""
    rows = connection.execute(table.select().order_by(*table.primary_key)).all()
    # SQLite lets another program put any value into any column.
    for column, values in zip(table.columns, zip(*rows, strict=True), strict=False):
        allowed = {column.type.python_type, *([NoneType] if column.nullable else [])}
        if not isinstance(column.type, sql.JSON) and not allowed.issuperset(map(type, values)):
            raise TypeError(f"{table.name}.{column.name}")
    return rows


def _dicts(connection: sql.Connection, table: sql.Table) -> list[dict[str, Any]]:
    names = [str(column.name) for column in table.columns]
    return [dict(zip(names, row, strict=True)) for row in typed_rows(connection, table)]


def _only_row(connection: sql.Connection, table: sql.Table, kind: type) -> dict[str, Any]:
    """The fields of a `kind` that a table of one row holds."""
    (row,) = _dicts(connection, table)
    del row["id"]
    hints = get_type_hints(kind)
    for column in table.columns:
        if isinstance(column.type, sql.JSON):
            row[column.name] = decode(hints[column.name], row[column.name])
    return row


def _entries(connection: sql.Connection, table: sql.Table, kind: type[Entry]) -> dict[int, Entry]:
    return {key: decode(kind, {**json.loads(text), "id": key}) for key, text in typed_rows(connection, table)}


def _week(connection: sql.Connection) -> Week:
    rest = _only_row(connection, schema.week, Week)
    for name, table in schema.WEEK_SLOTS.items():
        rest[name] = frozenset(Slot(*row) for row in typed_rows(connection, table))
    return Week(
        tuple(Day(*row[1:]) for row in typed_rows(connection, schema.days)),
        tuple(Period(*row[1:]) for row in typed_rows(connection, schema.periods)),
        **rest,
    )


def _marks(connection: sql.Connection, table: sql.Table) -> dict[int, frozenset[Slot]]:
    found = defaultdict(list)
    for resource, day, period in typed_rows(connection, table):
        found[resource].append(Slot(day, period))
    return {resource: frozenset(slots) for resource, slots in found.items()}


def _lists(connection: sql.Connection, table: sql.Table) -> dict[int, tuple[int, ...]]:
    found = defaultdict(list)
    for owner, _position, item in typed_rows(connection, table):
        found[owner].append(item)
    return {owner: tuple(items) for owner, items in found.items()}


def _nested_lists(connection: sql.Connection, table: sql.Table) -> dict[int, tuple[tuple[int, ...], ...]]:
    found: defaultdict[int, dict[int, list[int]]] = defaultdict(dict)
    for owner, number, _position, item in typed_rows(connection, table):
        items = found[owner].setdefault(number, [])
        if item is not None:
            items.append(item)
    return {owner: tuple(map(tuple, lists.values())) for owner, lists in found.items()}


def _records(
    connection: sql.Connection, table: Table, marks: dict[str, dict[int, frozenset[Slot]]]
) -> dict[int, Record]:
    kind = CLASSES[table]
    rows = {row["id"]: row for row in _dicts(connection, schema.RECORDS[table])}
    for ids in schema.LISTS.get(table, ()):
        for owner, items in (_nested_lists if ids.nested else _lists)(connection, ids.table).items():
            rows[owner][ids.field] = items
    if issubclass(kind, model.Resource):
        for name, marked in marks.items():
            for key in marked.keys() & rows.keys():
                rows[key][name] = marked[key]
    return {key: kind(**row) for key, row in rows.items()}


def _rule(row: dict[str, Any]) -> Any:
    kind, parameters = row.pop("kind"), row.pop("parameters")
    if kind not in KINDS:
        raise UnknownField(kind)
    return decode(KINDS[kind], {**parameters, **row})
