from collections import Counter

import pytest

from solver.model import InputError
from solver.rules.times import AllowedSlots
from storage.formats import read, write
from tests.storage.formats.exchange_samples import (
    GPU001,
    GPU002,
    clash_count,
    lessons,
    load,
    needs,
    showcase,
)

TIMETABLE = {
    "SP (5a and 5b, MÜL and OWE) x2 Monday 1 Gym Field": 1,
    "F (5a F, HUG) x1 Tuesday 3": 1,
    "L (5a L, OVI) x1 Tuesday 3 R1": 1,
    "Office (HUG) x1 Friday 1": 1,
}


@pytest.mark.parametrize(
    "content",
    [
        GPU001,
        GPU001.replace(";", ",").encode("cp1252"),
        GPU001.replace('"', "").replace(";", "\t").encode("utf-16"),
    ],
    ids=["semicolon", "comma", "tab"],
)
def test_couplings_and_parallel_groups_do_not_clash(tmp_path, content):
    plan = load(tmp_path, content, "export.csv").plan
    assert (lessons(plan), clash_count(plan)) == (TIMETABLE, 0)


def test_a_teacher_who_is_booked_twice_is_a_clash_and_is_reported(tmp_path):
    found = load(tmp_path, GPU001 + '5;"5b";"OVI";"L";;2;3;;\n', "GPU001.TXT")
    assert clash_count(found.plan) == 1
    assert any("twice in 1 case" in note for note in found.notes)


@pytest.mark.parametrize("day", ["", "0"])
@pytest.mark.parametrize("line", [1, 7])
def test_case_19_a_bad_day_names_its_line(tmp_path, day, line):
    rows = [row.split(";") for row in GPU001.splitlines()]
    rows[line - 1][5] = day
    with pytest.raises(InputError, match=f"Line {line}: the day is “{day}”"):
        load(tmp_path, "\n".join(map(";".join, rows)), "GPU001.TXT")


def test_a_round_trip_keeps_blocks_and_singles_apart(tmp_path):
    plan = load(tmp_path, GPU001 + '5;;"HUG";"Office";;5;2;;\n', "GPU001.TXT").plan
    write(plan, path := tmp_path / "out.txt")
    assert '1;"5a";"MÜL";"SP";"Gym";1;1;;' in path.read_text("utf-8").splitlines()
    assert lessons(read(path).plan) == Counter(TIMETABLE) + Counter(["Office (HUG) x1 Friday 2"])


def test_an_export_lists_what_gpu001_cannot_hold(tmp_path):
    left_out = " ".join(write(showcase().plan, path := tmp_path / "GPU001.TXT"))
    assert all(
        word in left_out for word in ("Not placed yet: 1 lesson", "parts of classes", "weeks of the cycle")
    )
    assert '"\'=1+1"' in path.read_text("utf-8")


def test_lessons_with_week_groups_doubles_blocks_and_student_groups(tmp_path):
    plan = load(tmp_path, GPU002, "GPU002.TXT").plan
    assert lessons(plan) == {
        "M (5a, BYR) x2": 2,
        "M (5a, BYR) x1": 6,
        "F / L (5a F and 5a L, HUG and OVI) x1": 1,
        "CH (5b, CUR) x3": 1,
    }
    assert needs(plan) == {"M": [["R1"]], "F / L": [["R1"], ["R2"]], "CH": []}
    school = plan.school
    weeks = {
        school.title(school.course_of(rule.lessons.lessons[0])): {
            school.week.days[s.day].week for s in rule.slots
        }
        for rule in school.rules.values()
        if isinstance(rule, AllowedSlots)
    }
    assert weeks == {"F / L": {"A"}, "CH": {"B"}}
