"""Versions: which is in force, and that adding, moving and removing one leaves the other days alone."""

import random
import shutil
import zlib
from contextlib import closing
from dataclasses import replace
from datetime import date, timedelta

import pytest

from solver.model import InputError, Placement, Plan, Slot, Teacher
from solver.model.history import validity, with_info
from storage import formats, versions
from storage.packing import pack, unpack
from storage.scenario import Scenario, fingerprint
from storage.school_file import SchoolFile
from tests.storage.freeze import FOLDER
from tests.storage.samples import everything

START = everything()
NOVEMBER = date(2026, 11, 2)


def marked(mark):
    return with_info(START, note=str(mark))


def test_a_packed_plan_comes_back_whole():
    assert unpack(pack(START)) == START


def test_a_school_without_versions_is_in_force_on_any_day():
    assert versions.in_force(START, date.min) is versions.alone(START, date.max) is START


def test_the_earlier_version_ends_on_the_eve_of_the_next():
    plan = versions.adopted(START, START.moved({1: None}), NOVEMBER, "Ada leaves")
    earlier = versions.in_force(plan, date(2026, 11, 1))
    assert earlier.timetable == START.timetable and versions.in_force(plan, NOVEMBER) is plan
    assert validity(earlier.school.info) == (date(2026, 9, 1), date(2026, 11, 1))
    assert validity(versions.alone(plan, NOVEMBER).school.info) == (NOVEMBER, None)
    titles = [one.title for one in versions.versions(plan)]
    assert titles == ["2026-09-01 to 2026-11-01", "From 2026-11-02 · Ada leaves"]
    assert versions.in_force(with_info(plan, name="Hill"), date(2026, 11, 1)).school.info.name == "Hill"


def test_a_leavers_id_is_never_given_to_another():
    leaver = Teacher(id=START.school.next_id, name="Zoë")
    plan = versions.adopted(Plan(START.school.put([leaver]), START.timetable), START, NOVEMBER)
    assert Scenario(1, "Next", plan, "").plan.school.next_id > leaver.id


def test_a_scenario_neither_holds_the_versions_nor_is_overtaken_by_a_new_date():
    plan = versions.adopted(START, marked(1), NOVEMBER)
    assert not Scenario(1, "Next", plan, "").plan.school.info.changeovers
    assert fingerprint(versions.redated(plan, 1, NOVEMBER + timedelta(7))) == fingerprint(plan)


@pytest.mark.parametrize("seed", range(3))
def test_every_day_has_the_timetable_that_a_diary_gives_it(seed, tmp_path):
    rng, days = random.Random(seed), [NOVEMBER + timedelta(step) for step in range(9)]
    plan, diary = marked(0), dict.fromkeys(days, "0")
    with closing(SchoolFile.create(plan, tmp_path / "year.weekloom")) as file:
        for step in range(1, 25):
            marks, day = list(dict.fromkeys(diary.values())), rng.choice(days[1:])
            at, move = rng.randrange(len(marks)), rng.choice("aaarmx")
            if move == "a":
                plan = versions.adopted(plan, marked(step), day)
                diary |= {one: str(step) for one in days if one >= day and diary[one] == diary[day]}
            elif move == "r":
                plan = versions.replaced(plan, at, marked(step))
                diary |= {one: str(step) for one in days if diary[one] == marks[at]}
            elif move == "x" and len(marks) > 1:
                plan = versions.removed(plan, at)
                diary |= {one: marks[at - 1 if at else 1] for one in days if diary[one] == marks[at]}
            elif move == "m" and at:
                pair = marks[at - 1 : at + 1]
                shared = [one for one in days if diary[one] in pair]
                if day in shared[1:]:
                    plan = versions.redated(plan, at, day)
                    diary |= {one: pair[one >= day] for one in shared}
                else:
                    with pytest.raises(InputError, match="Choose a day"):
                        versions.redated(plan, at, day)
            assert {one: versions.in_force(plan, one).school.info.note for one in days} == diary
            file.save(plan)
    assert formats.read(file.path).plan == plan


def test_opening_and_editing_unpack_nothing(tmp_path, monkeypatch):
    plan = versions.adopted(marked("unseen"), START, NOVEMBER)
    formats.write(plan, path := tmp_path / "year.weekloom")
    monkeypatch.setattr(versions, "unpack", None)
    with closing(SchoolFile.open(path)) as file:
        file.save(file.plan.moved({1: None}))
        assert [one.last_day for one in versions.versions(file.plan)] == [date(2026, 11, 1), None]


@pytest.mark.parametrize(
    "damaged",
    [
        pack(START)[:-9],
        b"not packed",
        zlib.compress(b"[]"),
        zlib.compress(b'{"info": {"0": 3}}'),
        pack(Plan(START.school, START.timetable.moved({1: Placement(Slot(40, 0))}))),
    ],
    ids=range(5),
)
def test_a_damaged_version_is_named_and_can_be_removed(damaged):
    plan = versions.adopted(START, marked(1), NOVEMBER)
    plan = with_info(plan, changeovers=(replace(plan.school.info.changeovers[0], before=damaged),))
    with pytest.raises(InputError, match="The version until 2026-11-01 is damaged"):
        versions.in_force(plan, date(2026, 10, 1))
    assert len(versions.versions(versions.removed(plan, 0))) == 1


def test_the_version_in_a_kept_file_still_unpacks(tmp_path):
    plan = formats.read(shutil.copyfile(FOLDER / "format-0002.weekloom", tmp_path / "kept.weekloom")).plan
    earlier = versions.versions(plan)[0].plan
    assert earlier.timetable == plan.moved({3: Placement(Slot(1, 2))}).timetable
    assert earlier.school.rules == plan.school.rules


def test_another_format_says_that_it_leaves_earlier_versions_out(tmp_path):
    notes = formats.write(versions.adopted(START, marked(1), NOVEMBER), tmp_path / "school.csv")
    assert "1 earlier version is left out: this is the timetable from 2026-11-02." in notes
