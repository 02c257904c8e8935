"""One `.weekloom` file as a SQLite database: connecting, telling its version, and wording its errors.

The file keeps SQLite's rollback journal. Unlike a write-ahead log, that works on a shared drive and
leaves one whole file to copy.
"""

import errno
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import NamedTuple, cast

import sqlalchemy as sql
from sqlalchemy.exc import SQLAlchemyError

from solver.model import InputError, Plan
from solver.words import _
from storage import schema
from storage.codec import UnknownField
from storage.disk import cannot_read, cannot_write
from storage.inspection import is_sound, program_in
from storage.reading import read_plan
from storage.scenario import Scenario
from storage.scenario_rows import read_scenarios, write_scenarios
from storage.writing import write_plan

READ_PATIENCE = 5.0
WRITE_PATIENCE = 0.5
"""Seconds to wait for another program's lock. The window waits with a save, so that is kept short."""

ERRNO = {
    sqlite3.SQLITE_FULL: errno.ENOSPC,
    sqlite3.SQLITE_BUSY: errno.EBUSY,
    sqlite3.SQLITE_LOCKED: errno.EBUSY,
    sqlite3.SQLITE_READONLY: errno.EACCES,
    sqlite3.SQLITE_PERM: errno.EACCES,
    sqlite3.SQLITE_CANTOPEN: errno.EACCES,
}


class Loaded(NamedTuple):
    """What was read from a file, not yet validated."""

    plan: Plan
    revision: str
    scenarios: tuple[Scenario, ...]
    damage: str = ""
    """A warning, where the file could be read although it is damaged."""


_target: ContextVar[tuple[Path, str]] = ContextVar("target")


def _open_target() -> sqlite3.Connection:
    path, mode = _target.get()
    # SQLite takes a network path only in the form with an empty host.
    address = path.absolute().as_uri().removeprefix("file://")
    address = address if address.startswith("/") else f"//{address}"
    raw = sqlite3.connect(
        f"file://{address}?mode={mode}",
        uri=True,
        timeout=READ_PATIENCE if mode == "ro" else WRITE_PATIENCE,
        isolation_level=None,
        check_same_thread=False,
    )
    raw.executescript("PRAGMA foreign_keys = ON; PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON")
    return raw


# One engine serves every file, so that each statement is compiled once.
_engine = sql.create_engine("sqlite://", creator=_open_target, poolclass=sql.NullPool)


def connect(path: Path, mode: str) -> sql.Connection:
    """A connection on which `transaction` opens every transaction. `mode` is `ro`, `rw` or `rwc`."""
    _target.set((path, mode))
    return _engine.connect()


@contextmanager
def transaction(connection: sql.Connection, lock: str = "IMMEDIATE") -> Iterator[None]:
    """All of the block's statements, schema changes included, take effect or none does."""
    try:
        connection.exec_driver_sql(f"BEGIN {lock}")
        yield
        connection.exec_driver_sql("COMMIT")
    finally:
        connection.rollback()


def create(path: Path, plan: Plan, scenarios: Sequence[Scenario] = ()) -> None:
    """Write a plan to a new file, which is a draft until the caller moves it. Raises `OSError`."""
    with _as_os_error(), closing(connect(path, "rwc")) as connection:
        connection.exec_driver_sql("PRAGMA synchronous = OFF")
        connection.exec_driver_sql("PRAGMA journal_mode = MEMORY")
        with transaction(connection):
            connection.exec_driver_sql(f"PRAGMA application_id = {schema.APPLICATION_ID}")
            for statement in _creation():
                connection.exec_driver_sql(statement)
            # What `alembic stamp` would write, without the time that importing Alembic takes.
            connection.exec_driver_sql("CREATE TABLE alembic_version (version_num VARCHAR(32) PRIMARY KEY)")
            connection.exec_driver_sql("INSERT INTO alembic_version VALUES (?)", (schema.REVISION,))
            write_plan(connection, plan)
            write_scenarios(connection, (), scenarios)


@cache
def _creation() -> list[str]:
    """The statements that make the tables and their indexes. Wording them takes longer than running them."""
    found: list[str] = []

    def keep(statement: sql.ClauseElement, *_parameters: object) -> None:
        found.append(str(statement.compile(dialect=_engine.dialect)))

    schema.metadata.create_all(sql.create_mock_engine("sqlite://", keep), checkfirst=False)
    return found


def load(path: Path) -> Loaded:
    """What a file holds, not yet validated. The file is left as it is.

    An older file is migrated in a copy. A file whose last save was cut short is rolled back in a copy.
    """
    with _reading(path):
        try:
            with closing(connect(path, "ro")) as connection, transaction(connection, "DEFERRED"):
                if _revision(connection, path) == schema.REVISION:
                    return _loaded(connection, path, schema.REVISION)
        except SQLAlchemyError as error:
            if not _journal(path).exists() or _code(error) == sqlite3.SQLITE_BUSY:
                raise
        with tempfile.TemporaryDirectory() as folder:
            copy = Path(shutil.copyfile(path, Path(folder, "copy")))
            if _journal(path).exists():
                shutil.copyfile(_journal(path), _journal(copy))
            with closing(connect(copy, "rw")) as connection:
                with transaction(connection):
                    revision = _revision(connection, path)
                migrate(connection, path)
                return _loaded(connection, path, revision)


def _loaded(connection: sql.Connection, path: Path, revision: str) -> Loaded:
    try:
        found = Loaded(read_plan(connection), revision, read_scenarios(connection))
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from error
    except UnknownField as error:
        if is_sound(connection):
            raise
        raise ValueError(*error.args) from error
    if is_sound(connection):
        return found
    text = _(
        "{name} is damaged. What could be read is here, but parts may be missing. "
        "Check it and save it under another name, or go back to a backup."
    )
    return found._replace(damage=text.format(name=path.name))


def migrate(connection: sql.Connection, path: Path) -> None:
    """Bring a database to the current revision, in one transaction."""
    with transaction(connection):
        if _revision(connection, path) == schema.REVISION:
            return
    from storage.migrations import upgrade

    # SQLite alters a table by copying it, which the foreign keys would forbid on the way.
    connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
    try:
        with transaction(connection):
            upgrade(connection)
    finally:
        connection.exec_driver_sql("PRAGMA foreign_keys = ON")


def copy(path: Path, target: Path) -> None:
    """Copy a file in a consistent state. Unlike a plain copy, this keeps the locks that we hold on it."""
    with (
        _as_os_error(),
        closing(connect(path, "ro")) as source,
        closing(sqlite3.connect(target)) as draft,
        transaction(source, "DEFERRED"),
    ):
        # Reading first takes the lock or fails, where `backup` would wait for it without end.
        source.exec_driver_sql("SELECT count(*) FROM sqlite_master").all()
        cast(sqlite3.Connection, source.connection.driver_connection).backup(draft)


def make_way(path: Path) -> None:
    """Raise `InputError` if a file that is about to be replaced is open in a window.

    Taking its lock also clears a journal left by a crash, which would otherwise damage the new file.
    """
    if not path.exists():
        _journal(path).unlink(missing_ok=True)
        return
    try:
        with closing(connect(path, "rw")) as connection, transaction(connection):
            return
    except SQLAlchemyError as error:
        if _code(error) == sqlite3.SQLITE_BUSY:
            raise cannot_write(path, errno.EBUSY) from error


def _journal(path: Path) -> Path:
    real = path.resolve()
    return real.with_name(f"{real.name}-journal")


def _revision(connection: sql.Connection, path: Path) -> str:
    if connection.exec_driver_sql("PRAGMA application_id").scalar() != schema.APPLICATION_ID:
        raise _not_ours(path)
    # The version comes first, so that a newer file is known as such whatever else it holds.
    _refuse_programs(connection, path, "alembic_version")
    revision: str = connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar_one()
    if int(revision) > int(schema.REVISION):
        raise _newer(path)
    if revision != f"{int(revision):04}" or int(revision) < 1:
        raise ValueError(revision)
    _refuse_programs(connection, path)
    return revision


def _refuse_programs(connection: sql.Connection, path: Path, table: str | None = None) -> None:
    if (program := program_in(connection, table)) is not None:
        text = _(
            "{name} holds a database program, “{program}”, which Weekloom did not write and will not run."
        )
        raise InputError(text.format(name=path.name, program=program))


def _not_ours(path: Path) -> InputError:
    text = _("{name} is not a Weekloom school. If another program made it, give it that program's ending.")
    return InputError(text.format(name=path.name))


def _newer(path: Path) -> InputError:
    text = _(
        "{name} was saved by a newer Weekloom. Update Weekloom to open it. The file has not been changed."
    )
    return InputError(text.format(name=path.name))


def _cause(error: BaseException) -> BaseException:
    return getattr(error, "orig", None) or error


def _code(error: BaseException) -> int:
    """SQLite's primary result code, or 0."""
    return int(getattr(_cause(error), "sqlite_errorcode", 0)) & 0xFF


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        if path.is_dir():
            raise IsADirectoryError
        path.stat()
        yield
    except OSError as error:
        raise cannot_read(path, error) from error
    except UnknownField as error:
        raise _newer(path) from error
    except (SQLAlchemyError, ValueError, TypeError, LookupError, RecursionError, OverflowError) as error:
        if _code(error) == sqlite3.SQLITE_NOTADB:
            raise _not_ours(path) from error
        if _code(error) in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_CANTOPEN):
            raise cannot_read(path, PermissionError()) from error
        text = _("{name} is damaged ({detail}). Open one of its backups instead.")
        raise InputError(text.format(name=path.name, detail=_cause(error))) from error


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turns whatever keeps the block from writing to `path` into an `InputError` that says why."""
    try:
        with _as_os_error():
            yield
    except OSError as error:
        raise cannot_write(path, error.errno, error.strerror or "") from error


@contextmanager
def _as_os_error() -> Iterator[None]:
    try:
        yield
    except (SQLAlchemyError, sqlite3.Error, UnicodeError) as error:
        raise OSError(ERRNO.get(_code(error), errno.EIO), str(_cause(error))) from error
