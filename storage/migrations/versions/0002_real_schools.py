"""The school's time (terms, bells, midday, closed slots), sections, shared rooms, students and codes.

Every new value takes its default, which is what the first format meant: a lesson is held in any one week.
"""

from typing import Any

import sqlalchemy as sql
from alembic import op
from sqlalchemy import JSON, Boolean, Float, Integer, Text

revision = "0002"
down_revision = "0001"

# The table, the column, its type, whether it may be null, and what the rows that are there get.
COLUMNS: list[tuple[str, str, Any, bool, Any]] = [
    ("school", "origin", JSON, False, []),
    ("school", "used_ids", Integer, False, 0),
    ("days", "term", Text, False, ""),
    ("periods", "travel", Boolean, False, False),
    ("subjects", "planning", Boolean, False, False),
    ("teachers", "reductions", Text, False, "[]"),
    ("lessons", "weeks", Text, True, None),
    ("lessons", "terms", Text, True, "[]"),
    ("rooms", "at_once", Integer, True, 1),
    ("equipment", "at_once", Integer, True, 1),
    ("courses", "sections", Text, False, "[]"),
    ("courses", "choices", Text, False, "[]"),
    ("courses", "whole", Integer, True, None),
    ("placements", "allowed", Text, False, "[]"),
    *(
        (table, "code", Text, False, "")
        for table in ("subjects", "tags", "buildings", "teachers", "groups", "rooms", "equipment", "courses")
    ),
]


def upgrade() -> None:
    for table, name, kind, optional, value in COLUMNS:
        # A format has no defaults in its columns, so a column is added empty and then filled.
        op.add_column(table, sql.Column(name, kind, nullable=True))
        op.execute(sql.table(table, sql.column(name, kind)).update().values({name: value}))
        if not optional:
            with op.batch_alter_table(table) as batch:
                batch.alter_column(name, existing_type=kind, nullable=False)
    with op.batch_alter_table("teachers") as batch:
        batch.alter_column("contract", existing_type=Integer, type_=Float)
    op.create_table(
        "closed", *(_link("closed", name, f"{name}s.position", key=True) for name in ("day", "period"))
    )
    op.create_table(
        "named_students",
        sql.Column("id", Integer, primary_key=True, autoincrement=False),
        *(sql.Column(name, Text, nullable=False) for name in ("name", "short", "code", "note")),
    )
    op.create_table(
        "changeovers",
        sql.Column("day", sql.Date, primary_key=True),
        sql.Column("name", Text, nullable=False),
        sql.Column("before", sql.LargeBinary, nullable=False),
    )
    for name in ("absences", "arrangements"):
        op.create_table(
            name,
            sql.Column("id", Integer, primary_key=True, autoincrement=False),
            sql.Column("value", Text, nullable=False),
        )
    _create_list("group_teachers", "groups", "teachers")
    _create_list("student_groups", "named_students", "groups")
    week = op.create_table(
        "week",
        sql.Column("id", Integer, primary_key=True, autoincrement=False),
        sql.Column("midday", Integer),
        sql.Column("bells", JSON, nullable=False),
        sql.Column("fold_weeks", Boolean, nullable=False),
        sql.Column("fold_terms", Boolean, nullable=False),
    )
    # A new file is migrated while it is still empty, and gets this row with its school.
    if op.get_bind().scalar(sql.text("SELECT count(*) FROM school")):
        op.bulk_insert(
            week, [{"id": 1, "midday": None, "bells": [], "fold_weeks": False, "fold_terms": True}]
        )


def _create_list(name: str, owners: str, items: str) -> None:
    op.create_table(
        name,
        _link(name, "owner", f"{owners}.id", key=True),
        sql.Column("position", Integer, primary_key=True, autoincrement=False),
        _link(name, "item", f"{items}.id", key=False),
    )
    op.create_index(f"ix_{name}_item", name, ["item"])


def _link(table: str, name: str, target: str, *, key: bool) -> sql.Column[int]:
    foreign = sql.ForeignKey(target, name=f"fk_{table}_{name}", deferrable=True, initially="DEFERRED")
    return sql.Column(name, Integer, foreign, primary_key=key, autoincrement=False, nullable=False)
