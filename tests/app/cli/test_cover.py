import json
from dataclasses import replace
from datetime import date, timedelta

import pytest

from app.cli import main
from solver.model import Day, Plan, Room, Teacher
from storage import formats
from tests.schools import Sketch


@pytest.fixture
def sketch():
    made = Sketch()
    made.place(*made.course("7A", "Ada", [2], rooms=["Lab"]), 1, 0, "Lab")
    made.place(*made.course("7B", "Bo", subject="Art"), 1, 1)
    made.named(Room, "7B")
    return made


@pytest.fixture
def cover(sketch, tmp_path, capsys):
    """Runs the command on one file in place, and gives its status with its JSON or its complaint."""

    def run(*absent, plan=None):
        path = tmp_path / "school.weekloom"
        if not path.exists():
            formats.write(plan or sketch.plan, path)
        words = [word for one in absent for word in ("--absent", one)]
        status, said = main(["cover", str(path), "-o", str(path), "--json", *words]), capsys.readouterr()
        return status, json.loads(said.out) if said.out else said.err

    return run


def test_an_ill_teacher_is_covered_on_that_date_alone(cover, sketch, tmp_path):
    status, result = cover("ada:2026-11-03")
    entry = {"date": "2026-11-03", "lesson": "Maths (7A)", "absent": "Ada"}
    assert (status, result["cover"]) == (
        1,
        [entry | {"period": "1", "teacher": "Bo"}, entry | {"period": "2", "teacher": None}],
    )
    status, result = cover("7B:2026-11-02..2026-11-04:2-3,6")
    assert (status, [one["teacher"] for one in result["cover"]]) == (0, ["Bo", "Bo"])
    assert result["warnings"] == ["“7B” was taken to mean class=7B. For the other, write room=7B."]
    status, result = cover("Bo:2026-11-03:1", "Lab:2026-11-03")
    assert (status, [one["teacher"] for one in result["cover"]]) == (1, [None, "Bo"])
    assert [one["room"] for one in result["rooms"]] == ["7B", "7B"] and len(result["dropped"]) == 1
    plan = formats.read(tmp_path / "school.weekloom").plan
    assert Plan(replace(plan.school, cover=sketch.school.cover), plan.timetable) == sketch.plan
    assert "Absences and cover are left out" in " ".join(formats.write(plan, tmp_path / "week.csv"))


def test_a_command_that_overtakes_cover_says_so(cover, tmp_path, capsys):
    tuesday, path = date.today() + timedelta(8 - date.today().weekday()), str(tmp_path / "school.weekloom")
    cover(f"Ada:{tuesday}")
    main(["what-if", path, "-o", path, "--away", "Bo:Tuesday:1"])
    assert f"1 cover entry no longer fits the timetable. It is on {tuesday}." in capsys.readouterr().err


def test_a_day_without_school_is_said(cover):
    status, result = cover("Ada:2026-11-07")
    assert (status, result["cover"]) == (0, [])
    assert result["warnings"] == ["There is no school on the days on which Ada is absent."]


def test_a_name_may_hold_a_colon(cover, sketch):
    sketch.named(Teacher, "Supply: 1")
    assert cover("Supply: 1:2026-11-03:1")[0] == 0


@pytest.mark.parametrize(
    ("absent", "complaint"),
    [
        ("Ada", "is not of the form"),
        ("Ada:2026-02-30", "is not a date"),
        ("Adda:2026-11-03", "Did you mean Ada?"),
        ("Ada:2026-11-03:9", "no period “9”"),
        ("Ada:2026-11-03..2026-11-02", "ends before it begins"),
        ("Ada:2026-11-03..9999-12-31", "more than two years"),
    ],
)
def test_bad_input_is_refused(cover, absent, complaint):
    status, said = cover(absent)
    assert status == 2 and complaint in said


def test_weeks_a_and_b_need_dates(cover, sketch):
    days = tuple(Day(name, week) for week in "AB" for name in ("Monday", "Tuesday"))
    sketch.school = replace(sketch.school, week=replace(sketch.school.week, days=days))
    status, said = cover("Ada:2026-11-03")
    assert status == 2 and "--first-day" in said
