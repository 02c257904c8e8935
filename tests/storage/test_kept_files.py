"""Files that a released Weekloom wrote must open for ever. `docs/files.md` tells how to add one."""

import json
import shutil
import sqlite3
from contextlib import closing
from dataclasses import MISSING, fields, is_dataclass

import pytest

from solver.model import Placement, Plan, RuleRecord, School, Slot, Table
from solver.model.balance import balance_of
from solver.model.cover import Cover
from solver.rules.rule import parameters
from storage import formats, schema
from storage.scenario import fingerprint
from storage.school_file import SchoolFile
from storage.versions import versions
from tests.storage.freeze import FOLDER, choices, contents, spelt, stored_classes

KEPT = sorted(FOLDER.glob("format-*.weekloom"))
CLASSES = {kind.__name__: kind for kind in stored_classes() if is_dataclass(kind)}


def expected(path):
    return json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))


def defaults(kind):
    made = {part.name: part.default for part in fields(kind) if part.default is not MISSING}
    made |= {
        part.name: part.default_factory() for part in fields(kind) if part.default_factory is not MISSING
    }
    return {name: spelt(value) for name, value in made.items()}


def brought_up_to_date(value):
    """Fields that were added since have their defaults, and tables that were added since are empty."""
    if isinstance(value, list):
        return [brought_up_to_date(one) for one in value]
    if not isinstance(value, dict):
        return value
    later = defaults(CLASSES[value["class"]]) if value.get("class") in CLASSES else {}
    if "placements" in value:
        later = {name: {} for name in (*(table.value for table in Table), "absences", "arrangements")}
    return later | {name: brought_up_to_date(one) for name, one in value.items()}


def records(value):
    if isinstance(value, dict) and "class" in value:
        yield value
    for one in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from records(one)


@pytest.fixture(params=KEPT, ids=lambda path: path.stem)
def kept(request):
    return request.param


def test_a_kept_file_opens_whole_and_takes_edits(kept, tmp_path):
    wanted = brought_up_to_date(expected(kept))
    assert wanted.pop("choices").items() <= choices().items()
    with closing(SchoolFile.open(copy := shutil.copyfile(kept, tmp_path / kept.name))) as file:
        assert (file.trouble, file.backup_trouble) == ("", "")
        assert contents(file.plan, file.scenarios) == wanted
        assert [one.origin == fingerprint(file.plan) for one in file.scenarios] == [True, False]
        file.save(edited := file.plan.moved({1: None}))
    with closing(SchoolFile.open(copy)) as again:
        assert (again.plan, again.scenarios) == (edited, file.scenarios)


def test_the_first_format_means_what_it_says(tmp_path):
    with closing(SchoolFile.open(shutil.copyfile(KEPT[0], tmp_path / "first.weekloom"))) as file:
        school, (trial, _old) = file.plan.school, file.scenarios
    assert [day.label for day in school.week.days] == ["Monday A", "Monday B"]
    assert school.describe(1) == "الرياضيات (7B and 7A, 王老师 and Müller)"
    assert file.plan.pins() == {1: Placement(Slot(0, 1), (9, 8, 7), pinned=True)}
    assert [school.names(part) for part in school.rooms[9].parts] == [["Hall", "Lab"], [], ["Lab"]]
    assert school.info.printing.paper.value == "A3"
    assert len({rule.kind for rule in school.rules.values()}) == 49
    assert (trial.name, trial.plan.school.teachers[trial.first_new].name) == ("Zoë joins", "Zoë")


def test_a_file_of_the_first_format_is_read_unchanged_with_one_version_and_no_cover(tmp_path):
    plan = formats.read(copy := shutil.copyfile(KEPT[0], tmp_path / "first.weekloom")).plan
    assert copy.read_bytes() == KEPT[0].read_bytes()
    assert [one.plan for one in versions(plan)] == [plan]
    assert not plan.school.cover
    assert repr([one.contract for one in plan.school.teachers.values()]) == "[20, None]"
    assert [balance_of(plan.school, key)[1::2] for key in plan.school.teachers] == [(0, 0), (0, 0)]


def test_every_kind_field_and_choice_is_in_a_kept_file():
    found = [record for path in KEPT for record in records(expected(path))]
    missing = [
        f"the choice {name}" for name in choices().keys() - {c for p in KEPT for c in expected(p)["choices"]}
    ]
    for name, kind in CLASSES.items():
        if kind in (Plan, School, Cover, RuleRecord):
            continue
        own, usual = [record for record in found if record["class"] == name], defaults(kind)
        # What all rules have is stored in one way for all of them.
        names = ["id", *parameters(kind)] if issubclass(kind, RuleRecord) else [p.name for p in fields(kind)]
        for field in names:
            if not any(field in record and record[field] != usual.get(field, MISSING) for record in own):
                missing.append(f"{name}.{field}")
    assert not missing, "Set these in samples.py, and keep a new file: see docs/files.md"


def test_every_table_and_column_is_used_in_a_kept_file():
    used = set()
    for path in KEPT:
        with closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as file:
            for (table,) in file.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall():
                rows = file.execute(f"SELECT * FROM {table}")
                names = [f"{table}.{column[0]}" for column in rows.description]
                used.update(
                    name
                    for row in rows
                    for name, value in zip(names, row, strict=True)
                    if value not in (None, "", b"")
                )
    declared = {str(column) for table in schema.metadata.tables.values() for column in table.columns}
    # No kind of rule names a building or a piece of equipment yet.
    unused = {name for name in declared - used if not name.startswith(("rule_buildings", "rule_equipment"))}
    assert not unused
