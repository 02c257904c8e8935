import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import dataclass, fields
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from solver.model import Info, InputError, Plan, Resource, School, Teacher, Timetable
from storage import database, formats, migrations, schema, user_data
from storage.scenario import CLASSES, fingerprint
from storage.school_file import SchoolFile
from tests.schools import random_placements, random_school
from tests.storage.samples import everything


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "a #1 100% schöol?.weekloom"
    formats.write(everything(), path)
    return path


def run_sql(path, script):
    with closing(sqlite3.connect(path)) as other:
        other.executescript(script)


def test_everything_comes_back_and_the_file_is_untouched(path):
    before = path.read_bytes()
    assert formats.read(path).plan == everything()
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize("seed", range(3))
def test_random_schools_come_back(tmp_path, seed):
    school = random_school(seed, rules=60)
    plan = Plan(school, Timetable(random_placements(seed, school)))
    formats.write(plan, tmp_path / "a.weekloom")
    assert formats.read(tmp_path / "a.weekloom").plan == plan


def test_every_field_of_the_model_has_a_place():
    assert {part.name for part in fields(Info)} - set(schema.metadata.tables) == set(
        schema.school.columns.keys()
    ) - {"id"}
    for table, kind in CLASSES.items():
        stored = {*schema.RECORDS[table].columns.keys(), *(ids.field for ids in schema.LISTS.get(table, ()))}
        stored.update(schema.MARKS if issubclass(kind, Resource) else ())
        assert {part.name for part in fields(kind)} == stored


def test_the_migrations_build_the_declared_tables(tmp_path):
    with closing(database.connect(tmp_path / "empty", "rwc")) as connection:
        with database.transaction(connection):
            migrations.upgrade(connection)
        assert compare_metadata(MigrationContext.configure(connection), schema.metadata) == []
        scripts = ScriptDirectory.from_config(migrations.configuration(connection))
        assert scripts.get_current_head() == schema.REVISION


def test_foreign_keys_protect_what_only_a_rule_names(path):
    with pytest.raises(sqlite3.IntegrityError):
        run_sql(path, "PRAGMA foreign_keys = ON; DELETE FROM lessons WHERE id = 3")


def test_a_current_file_opens_without_alembic_or_qt(path):
    code = (
        "import sys, pathlib; from storage.school_file import SchoolFile;"
        "SchoolFile.open(pathlib.Path(sys.argv[1])).close(); print({'alembic', 'PySide6'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code, path], text=True).strip() == "set()"


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("UPDATE alembic_version SET version_num = '9999'", "newer Weekloom"),
        ("UPDATE rules SET kind = 'from_the_future' WHERE id = 1", "newer Weekloom"),
        ("""UPDATE school SET term = '{"quarters": 4}'""", "newer Weekloom"),
        ("""UPDATE school SET printing = '{"paper": "B5"}'""", "newer Weekloom"),
        ("UPDATE alembic_version SET version_num = '9999'; CREATE VIEW v AS SELECT 1", "newer Weekloom"),
        ("""UPDATE school SET printing = '{"per_page": 0}'""", "0 weeks on a page"),
        (r"""UPDATE school SET left_out = '["\ud800"]'""", "damaged"),
        ("""UPDATE rules SET parameters = '{"__class__": "os.system"}' WHERE id = 1""", "newer Weekloom"),
        ("UPDATE rules SET kind = 'os.system' WHERE id = 1", "newer Weekloom"),
        ("ALTER TABLE tags ADD x INTEGER CHECK (length(name) < 99)", "will not run"),
        ("CREATE INDEX i ON tags (length(name))", "will not run"),
        ("CREATE INDEX i ON tags (name) WHERE length(name)", "will not run"),
        ("create /**/ virtual table v using fts4", "will not run"),
        ("PRAGMA application_id = 7", "is not a Weekloom school"),
        ("CREATE TRIGGER t AFTER INSERT ON tags BEGIN DELETE FROM rules; END", "will not run"),
        ("DROP TABLE lessons", "damaged"),
        ("DELETE FROM school", "damaged"),
        ("UPDATE lessons SET length = 'long'", r"damaged \(lessons.length\)"),
        ("""UPDATE rules SET parameters = '{"most": "x"}' WHERE id = 1""", "damaged"),
        ("DELETE FROM tags", "refers to a tag that is not there"),
        ("UPDATE placements SET period = 2", "does not fit into the week"),
    ],
)
def test_a_file_that_cannot_be_trusted_is_refused_untouched(path, script, message):
    run_sql(path, script)
    before = path.read_bytes()
    with pytest.raises(InputError, match=message):
        SchoolFile.open(path)
    assert path.read_bytes() == before


def test_a_file_that_has_lost_a_row_opens_with_a_warning_and_is_not_written_to(path):
    with closing(sqlite3.connect(path)) as other:
        (size,) = other.execute("PRAGMA page_size").fetchone()
        (page,) = other.execute("SELECT rootpage FROM sqlite_master WHERE name = 'avoided'").fetchone()
    data = bytearray(path.read_bytes())
    data[(page - 1) * size + 4] -= 1  # The number of rows on the table's page.
    path.write_bytes(data)
    assert "parts may be missing" in formats.read(path).notes[0]
    with closing(SchoolFile.open(path)) as file, pytest.raises(InputError, match="save it under another"):
        assert "is damaged" in file.trouble
        file.save(file.plan.moved({1: None}))
    assert (path.read_bytes(), user_data.backups(path)) == (data, [])


def test_a_new_field_leaves_the_fingerprint_of_a_school_that_does_not_use_it():
    @dataclass(frozen=True, kw_only=True)
    class Later(Teacher):
        email: str = ""

    now, later, used = (
        fingerprint(Plan(School().put([teacher])))
        for teacher in (Teacher(id=1, name="A"), Later(id=1, name="A"), Later(id=1, name="A", email="a"))
    )
    assert now == later != used


def test_a_save_that_was_cut_short_is_rolled_back(path, tmp_path):
    crashed = tmp_path / "crashed.weekloom"
    with closing(sqlite3.connect(path)) as other:
        other.execute("PRAGMA cache_size = 1")
        other.execute("UPDATE rules SET note = ?", ["x" * 9000])
        shutil.copy(path, crashed)
        shutil.copy(f"{path}-journal", f"{crashed}-journal")
    before = crashed.read_bytes()
    assert before != path.read_bytes()
    assert formats.read(crashed).plan == everything()
    assert crashed.read_bytes() == before
    with closing(SchoolFile.open(crashed)) as file:
        assert (file.plan, file.trouble, file.backup_trouble) == (everything(), "", "")
        file.save(file.plan.moved({1: None}))
    assert formats.read(crashed).plan == everything().moved({1: None})


@pytest.fixture
def next_version(monkeypatch, tmp_path):
    """Makes the program one migration newer than the files that were written before."""
    folder = shutil.copytree(Path(migrations.__file__).parent, tmp_path / "migrations")
    monkeypatch.setattr(migrations, "__file__", str(folder / "__init__.py"))

    def add(statement):
        (folder / "versions" / "next.py").write_text(
            f"from alembic import op\nrevision, down_revision = '9000', '{schema.REVISION}'\n"
            f"def upgrade():\n    op.execute(\"UPDATE school SET name = 'Migrated'\")\n"
            f"    op.execute({statement!r})\n"
        )
        monkeypatch.setattr(schema, "REVISION", "9000")

    return add


def test_an_older_file_is_read_in_a_copy_and_backed_up_before_it_is_migrated(path, next_version):
    before, old = path.read_bytes(), schema.REVISION
    next_version("CREATE TABLE terms (id INTEGER)")
    assert formats.read(path).plan.school.info.name == "Migrated"
    assert path.read_bytes() == before
    with closing(SchoolFile.open(path)) as file:
        file.save(file.plan.moved({1: None}))
    assert database.load(path) == (file.plan, "9000", (), "")
    (backup,) = [backup for backup in user_data.backups(path) if backup.before_migration]
    assert database.load(backup.path)[1] == old


def test_a_migration_that_fails_changes_nothing(path, next_version):
    before = path.read_bytes()
    next_version("DROP TABLE no_such_table")
    with closing(database.connect(path, "rw")) as connection, pytest.raises(Exception, match="no_such_table"):
        database.migrate(connection, path)
    assert path.read_bytes() == before
