"""The first format. It is written out here so that it stays as it is when `storage.schema` moves on."""

from typing import Any

import sqlalchemy as sql
from alembic import op
from sqlalchemy import JSON, Boolean, Float, Integer, LargeBinary, String, Text, Time

revision = "0001"
down_revision = None

# A column is its name and then its type, or the column that it refers to.
# A name that ends in `*` is part of the primary key, and one that ends in `?` may be null.
NAMED = {"name": Text, "short": Text}
RESOURCE = {"id*": "resources.id", **NAMED}
SLOT = {"day*": "days.position", "period*": "periods.position"}
NOTE = {"note": Text}

TABLES: dict[str, dict[str, Any]] = {
    "school": {
        "id*": Integer,
        "name": Text,
        **NOTE,
        "logo": LargeBinary,
        "printing": JSON,
        "term": JSON,
        "left_out": JSON,
    },
    "days": {"position*": Integer, "name": Text, "week": Text},
    "periods": {
        "position*": Integer,
        "name": Text,
        "start?": Time,
        "end?": Time,
        "joins_next": Boolean,
        "pause": Text,
    },
    "breaks": SLOT,
    "resources": {"id*": Integer},
    "unavailable": {"resource*": "resources.id", **SLOT},
    "avoided": {"resource*": "resources.id", **SLOT},
    "subjects": {"id*": Integer, **NAMED, "colour": Text, **NOTE},
    "tags": {"id*": Integer, **NAMED, "printed": Boolean, **NOTE},
    "buildings": {"id*": Integer, **NAMED, **NOTE},
    "teachers": {**RESOURCE, "contract?": Integer, **NOTE},
    "groups": {**RESOURCE, "level": String(5), "division": Text, "size": Integer, **NOTE},
    "rooms": {**RESOURCE, "capacity?": Integer, "building?": "buildings.id", **NOTE},
    "equipment": {**RESOURCE, **NOTE},
    "courses": {"id*": Integer, "subject?": "subjects.id", "size?": Integer, **NOTE},
    "lessons": {"id*": Integer, "course": "courses.id", "length": Integer, "active": Boolean, **NOTE},
    "rules": {"id*": Integer, "kind": Text, "weight": Float, "active": Boolean, "parameters": JSON, **NOTE},
    "placements": {
        "lesson*": "lessons.id",
        "day": "days.position",
        "period": "periods.position",
        "pinned": Boolean,
    },
    "room_parts": {"owner*": "rooms.id", "list*": Integer, "position*": Integer, "item?": "rooms.id"},
    "course_rooms": {"owner*": "courses.id", "list*": Integer, "position*": Integer, "item?": "rooms.id"},
    "scenarios": {"id*": Integer, "name": Text, "origin": Text, "first_new": Integer},
    "scenario_entries": {"scenario*": "scenarios.id", "part*": Text, "id*": Integer, "value": JSON},
}
LISTS = [
    ("teacher_subjects", "teachers.id", "subjects"),
    ("group_parents", "groups.id", "groups"),
    ("placement_rooms", "placements.lesson", "rooms"),
    *((f"course_{item}", "courses.id", item) for item in ("teachers", "groups", "equipment", "tags")),
    *((f"rule_{item}", "rules.id", item) for item in ("subjects", "tags", "buildings", "courses", "lessons")),
    *((f"rule_{item}", "rules.id", item) for item in ("teachers", "groups", "rooms", "equipment")),
]


def upgrade() -> None:
    lists = {
        name: {"owner*": owner, "position*": Integer, "item": f"{item}.id"} for name, owner, item in LISTS
    }
    for table, columns in (TABLES | lists).items():
        op.create_table(table, *(_column(table, name, kind) for name, kind in columns.items()))


def _column(table: str, marked: str, kind: Any) -> sql.Column[Any]:
    name, key = marked.rstrip("*?"), marked.endswith("*")
    shape: dict[str, Any] = {"primary_key": key, "autoincrement": False, "nullable": marked.endswith("?")}
    if not isinstance(kind, str):
        return sql.Column(name, kind, **shape)
    foreign = sql.ForeignKey(kind, name=f"fk_{table}_{name}", deferrable=True, initially="DEFERRED")
    return sql.Column(name, Integer, foreign, index=not key, **shape)
