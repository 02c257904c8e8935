"""A change to rows. Most of what differs is deleted and inserted again, in the caller's transaction."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import chain
from operator import attrgetter
from typing import Any

import sqlalchemy as sql

from solver.model import Change, Changeover, Info, Placement, Plan, Record, Resource, Table, Week
from solver.model.change import Delta
from solver.model.cover import Absence, Arrangement
from solver.rules.growth import Growth
from solver.rules.rule import Rule, parameters
from storage import schema
from storage.codec import encode

Row = tuple[sql.Table, tuple[Any, ...]]
"""A table, and a value for each of its columns in order."""

_ROWS_AT_ONCE = 50


def write_plan(connection: sql.Connection, plan: Plan) -> None:
    """Fill empty tables with a whole plan."""
    school = plan.school
    rows = [_only_row(schema.school, school.info), *_week_rows(school.week)]
    rows += [
        row for table in Table for record in school.records(table).values() for row in _record_rows(record)
    ]
    rows += _placement_rows(plan.timetable.placements)
    rows += (_entry_row(schema.absences, one) for one in school.cover.absences.values())
    rows += (_entry_row(schema.arrangements, one) for one in school.cover.arrangements.values())
    _insert(connection, rows)
    _write_changeovers(connection, (), school.info.changeovers)


def write_change(connection: sql.Connection, change: Change) -> None:
    """Bring tables that hold the plan before `change` up to date."""
    rows: list[Row] = []
    if change.info:
        connection.execute(schema.school.delete())
        rows.append(_only_row(schema.school, change.info.new))
        _write_changeovers(connection, change.info.old.changeovers, change.info.new.changeovers)
    if change.week:
        for emptied in (*schema.WEEK_SLOTS.values(), schema.week, schema.days, schema.periods):
            connection.execute(emptied.delete())
        rows += _week_rows(change.week.new)
    for table, deltas in change.records.items():
        # Lists can be long, so one that none of these records changes is left where it is.
        kept = {ids.table for ids in schema.LISTS.get(table, ()) if _all_keep(deltas.values(), ids.field)}
        if table is not Table.RULES and all(delta.old and delta.new for delta in deltas.values()):
            _update(connection, table, deltas)
            kept.add(schema.RECORDS[table])
        if old := [delta.old for delta in deltas.values() if delta.old]:
            stale = [one for one in _tables_of(table, old[0]) if one not in kept]
            _delete(connection, stale, [record.id for record in old])
        rows += [row for delta in deltas.values() if delta.new for row in _record_rows(delta.new, kept)]
    moves = change.placements
    if placed := [lesson for lesson, move in moves.items() if move.old]:
        _delete(connection, [schema.placement_rooms, schema.placements], placed)
    rows += _placement_rows({lesson: move.new for lesson, move in moves.items() if move.new})
    for held, entries in ((schema.absences, change.absences), (schema.arrangements, change.arrangements)):
        if replaced := [key for key, entry in entries.items() if entry.old]:
            _delete(connection, [held], replaced)
        rows += (_entry_row(held, entry.new) for entry in entries.values() if entry.new)
    _insert(connection, rows)


def _write_changeovers(
    connection: sql.Connection, old: Collection[Changeover], new: Collection[Changeover]
) -> None:
    table = schema.changeovers
    if gone := [one.day for one in old if one not in new]:
        connection.execute(table.delete().where(table.c.day.in_(gone)))
    _insert(connection, [(table, (one.day, one.name, one.before)) for one in new if one not in old])


def _entry_row(table: sql.Table, entry: Absence | Arrangement) -> Row:
    value = encode(entry, defaults=False)
    value.pop("id", None)
    return table, (entry.id, json.dumps(value))


def _all_keep(deltas: Collection[Delta[Record | None]], field: str) -> bool:
    olds, news = [one.old for one in deltas], [one.new for one in deltas]
    value = attrgetter(field)
    return all(olds) and all(news) and list(map(value, olds)) == list(map(value, news))


def _update(connection: sql.Connection, table: Table, deltas: Mapping[int, Delta[Record | None]]) -> None:
    """Change records' own rows in place, which spares SQLite a look at all that refers to them."""
    rows, news = schema.RECORDS[table], [delta.new for delta in deltas.values()]
    for column in rows.columns:
        if not _all_keep(deltas.values(), column.name):
            statement = rows.update().where(rows.columns[0] == sql.bindparam("key"))
            text = str(statement.values({column: sql.bindparam("value")}).compile(connection))
            values = _stored(connection, column, list(map(attrgetter(column.name), news)))
            connection.exec_driver_sql(text, list(zip(values, deltas, strict=True)))


def _stored(connection: sql.Connection, column: sql.Column[Any], values: list[Any]) -> list[Any]:
    """A column's values as the driver takes them."""
    convert = column.type.dialect_impl(connection.dialect).bind_processor(connection.dialect)
    return list(map(convert, values)) if convert else values


def _tables_of(table: Table, record: Record) -> list[sql.Table]:
    """Where such a record has rows. The first column of each holds its id."""
    found = [*(ids.table for ids in schema.LISTS.get(table, ())), schema.RECORDS[table]]
    if isinstance(record, Resource):
        return [*schema.MARKS.values(), *found, schema.resources]
    return [*schema.RULE_REFERENCES.values(), *found] if table is Table.RULES else found


def _delete(connection: sql.Connection, tables: list[sql.Table], ids: Collection[int]) -> None:
    keys = [(key,) for key in ids]
    for table in tables:
        # Plain numbers need none of SQLAlchemy's conversions, which take longer than SQLite does.
        statement = table.delete().where(table.columns[0] == sql.bindparam("key"))
        connection.exec_driver_sql(str(statement.compile(connection)), keys)


def _insert(connection: sql.Connection, rows: list[Row]) -> None:
    by_table = defaultdict(list)
    for table, values in rows:
        by_table[table].append(values)
    for table, found in by_table.items():
        _insert_into(connection, table, found)


def _insert_into(connection: sql.Connection, table: sql.Table, rows: list[tuple[Any, ...]]) -> None:
    """Many rows to a statement, since SQLite spends most of its time on beginning and ending one."""
    width, values = len(table.columns), list(chain.from_iterable(rows))
    for at, column in enumerate(table.columns):
        values[at::width] = _stored(connection, column, values[at::width])
    statement, step = str(table.insert().compile(connection)), width * _ROWS_AT_ONCE
    whole = len(values) - len(values) % step
    for size, starts in ((step, range(0, whole, step)), (width, range(whole, len(values), width))):
        if starts:
            more = f", ({', '.join('?' * width)})" * (size // width - 1)
            connection.exec_driver_sql(statement + more, [tuple(values[at : at + size]) for at in starts])


def _only_row(table: sql.Table, whole: Info | Week) -> Row:
    values = [1]
    for column in list(table.columns)[1:]:
        value = getattr(whole, column.name)
        values.append(encode(value) if isinstance(column.type, sql.JSON) else value)
    return table, tuple(values)


def _week_rows(week: Week) -> Iterator[Row]:
    for table, parts in ((schema.days, week.days), (schema.periods, week.periods)):
        for position, part in enumerate(parts):
            yield table, (position, *(getattr(part, name) for name in table.columns.keys()[1:]))
    yield _only_row(schema.week, week)
    for name, table in schema.WEEK_SLOTS.items():
        yield from ((table, slot) for slot in getattr(week, name))


_COLUMNS = {table: rows.columns.keys() for table, rows in schema.RECORDS.items()}


def _parameters(rule: Rule) -> dict[str, object]:
    names = [*parameters(type(rule)), *(() if rule.growth is Growth.STEADY else ("growth",))]
    return {name: encode(getattr(rule, name)) for name in names}


def _record_rows(record: Record, skipped: Collection[sql.Table] = ()) -> Iterator[Row]:
    key, values = record.id, vars(record)
    if isinstance(record, Resource):
        yield schema.resources, (key,)
    if isinstance(record, Rule):
        values = {**values, "kind": record.kind, "parameters": _parameters(record)}
    if schema.RECORDS[record.table] not in skipped:
        yield schema.RECORDS[record.table], tuple([values[name] for name in _COLUMNS[record.table]])
    for ids in schema.LISTS.get(record.table, ()):
        if ids.table in skipped:
            continue
        if ids.nested:
            for number, items in enumerate(values[ids.field]):
                yield from ((ids.table, (key, number, *entry)) for entry in enumerate(items or [None]))
        else:
            yield from ((ids.table, (key, *entry)) for entry in enumerate(values[ids.field]))
    if isinstance(record, Resource):
        for name, table in schema.MARKS.items():
            yield from ((table, (key, *slot)) for slot in sorted(values[name]))
    if isinstance(record, Rule):
        for position, (named, item) in enumerate(record.references()):
            yield schema.RULE_REFERENCES[named], (key, position, item)


def _placement_rows(placements: Mapping[int, Placement]) -> Iterator[Row]:
    for lesson, where in placements.items():
        yield schema.placements, (lesson, *where.start, where.pinned, where.allowed)
        yield from ((schema.placement_rooms, (lesson, *entry)) for entry in enumerate(where.rooms))
