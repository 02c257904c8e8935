"""What is asked of a database before its rows are trusted."""

import re

import sqlalchemy as sql

_PROGRAM = re.compile(r"\b(?:VIRTUAL|AS|CHECK|WHERE|DEFAULT)\b", re.IGNORECASE | re.ASCII)
"""The words that bring an expression or a module into the declaration of a table or index."""
_EXPRESSION = -2
"""The column number that SQLite gives to the part of an index that is computed."""


def program_in(connection: sql.Connection, table: str | None = None) -> str | None:
    """The name of something that SQLite would run when this table, or any, is read or written."""
    declared = connection.exec_driver_sql("SELECT type, name, tbl_name, sql FROM sqlite_master").all()
    for kind, name, owner, text in declared:
        if table and table not in (str(name).lower(), str(owner).lower()):
            continue
        if kind not in ("table", "index") or _PROGRAM.search(str(text or "")):
            return str(name)
        if kind == "index" and text:
            quoted = str(name).replace('"', '""')
            if any(
                row.cid == _EXPRESSION
                for row in connection.exec_driver_sql(f'PRAGMA index_xinfo("{quoted}")')
            ):
                return str(name)
    return None


def is_sound(connection: sql.Connection) -> bool:
    """Whether pages, indexes and references agree. Where they do not, rows may be missing unnoticed."""
    try:
        return (
            connection.exec_driver_sql("PRAGMA integrity_check(1)").scalar() == "ok"
            and connection.exec_driver_sql("PRAGMA foreign_key_check").first() is None
        )
    except sql.exc.DatabaseError:
        return False
