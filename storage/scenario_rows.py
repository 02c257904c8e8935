"""Scenarios to rows and back. Bad rows raise `ValueError`, `TypeError` or `LookupError`."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import sqlalchemy as sql

from storage import schema
from storage.reading import typed_rows
from storage.scenario import Scenario, as_json, check_count, parts, plan_from


def read_scenarios(connection: sql.Connection) -> tuple[Scenario, ...]:
    """The file's scenarios, oldest first. They still have to be validated."""
    _check_counts(connection)
    found: defaultdict[int, defaultdict[str, dict[int, Any]]] = defaultdict(lambda: defaultdict(dict))
    for scenario, part, key, value in typed_rows(connection, schema.scenario_entries):
        found[scenario][part][key] = value
    return tuple(
        Scenario(key, name, plan_from(found[key]), origin, first_new)
        for key, name, origin, first_new in typed_rows(connection, schema.scenarios)
    )


def _check_counts(connection: sql.Connection) -> None:
    entries = schema.scenario_entries.c
    counted = sql.select(entries.part, sql.func.count()).group_by(entries.scenario, entries.part)
    for part, count in connection.execute(counted).all():
        check_count(part, count)


def write_scenarios(connection: sql.Connection, old: Sequence[Scenario], new: Sequence[Scenario]) -> None:
    """Bring tables that hold `old` up to date. Only the entries that differ are written."""
    heads, entries = schema.scenarios, schema.scenario_entries
    before = {scenario.id: scenario for scenario in old}
    for key in before.keys() - {scenario.id for scenario in new}:
        connection.execute(entries.delete().where(entries.c.scenario == key))
        connection.execute(heads.delete().where(heads.c.id == key))
    for scenario in new:
        if (was := before.get(scenario.id)) is not scenario:
            head = {column.name: getattr(scenario, column.name) for column in heads.columns}
            connection.execute(heads.delete().where(heads.c.id == scenario.id))
            connection.execute(heads.insert(), head)
            held = dict(parts(was.plan)) if was else {}
            for part, values in parts(scenario.plan):
                _write_part(connection, scenario.id, part, held.get(part, {}), values)


def _write_part(
    connection: sql.Connection, scenario: int, part: str, old: Mapping[int, object], new: Mapping[int, object]
) -> None:
    if old is new:
        return
    entries = schema.scenario_entries
    differing = [key for key, value in new.items() if old.get(key) is not value and old.get(key) != value]
    if stale := [{"key": key} for key in (*(old.keys() - new.keys()), *(old.keys() & differing))]:
        own = entries.delete().where(entries.c.scenario == scenario, entries.c.part == part)
        connection.execute(own.where(entries.c.id == sql.bindparam("key")), stale)
    if differing:
        rows = [
            {"scenario": scenario, "part": part, "id": key, "value": as_json(new[key])} for key in differing
        ]
        connection.execute(entries.insert(), rows)
