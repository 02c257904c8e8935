import json
from dataclasses import replace

import pytest

from app.cli import main
from app.quality.order import differing
from solver.rules.gaps import MostGapsAWeek
from storage import formats
from tests.app.quality.staffroom import ADA, by_steps, gappy
from tests.schools import Sketch

__all__ = ["by_steps", "gappy"]


@pytest.fixture
def run(tmp_path, capsys):
    """Gives the status, the output (parsed, with --json), the complaints, and what was written."""

    def run(command, plan, *words, ending=".weekloom"):
        source, target = tmp_path / f"in{ending}", tmp_path / f"out{ending}"
        formats.write(plan, source)
        status = main([command, str(source), *(["-o", str(target)] if command == "improve" else []), *words])
        out, err = capsys.readouterr()
        written = formats.read(target) if target.exists() else None
        return status, json.loads(out) if "--json" in words and out else out, err, written

    return run


def pinned(plan, lessons):
    return plan.moved({key: replace(plan.placed()[key], pinned=True) for key in lessons})


def test_quality_gives_each_figure_and_each_week(run, gappy):
    status, result, _err, _written = run("quality", gappy.plan, "--json")
    assert (status, result["placed"], result["cost"], result["minor_cost"]) == (0, 5, 0, 2)
    assert result["aims"]["teacher_gaps"] == {"figure": 4, "strength": "after_wishes", "cost": 2}
    gaps = {one["name"]: one["figures"]["teacher_gaps"] for one in result["teachers"]}
    assert gaps == {ADA: 3, "Bob": 1, "Cy": 0} and len(result["classes"]) == 5
    status, out, _err, _written = run("quality", gappy.plan.moved({max(gappy.placements): None}))
    assert status == 1 and f"Worst-served teachers:\n  {ADA}: 3 gaps\n  Bob: 1 gap\n" in out


def test_quality_says_what_no_timetable_can_beat(run, gappy):
    gappy.add(MostGapsAWeek, most=1, weight=50.0)
    plan = pinned(gappy.plan, sorted(gappy.placements)[:2])
    least = run("quality", plan, "--json")[1]["at_least"]
    assert (least["cost"], least["minor_cost"]) == (1, 1.5)
    assert least["aims"]["teacher_gaps"] == {"figure": 3, "cost": 1.5}
    assert least["wishes"] == [{"rule": "Every teacher: at most 1 gap a week.", "cost": 1}]
    assert (
        "At best:\n  No timetable meets the wishes better.\n"
        "  No timetable gives the teachers fewer than 3 gaps.\n  That holds while the pins stay.\n"
    ) in run("quality", plan, "--seconds", "0")[1]


def test_improve_keeps_to_the_names_and_the_limit(run, gappy, by_steps):
    status, result, _err, written = run("improve", gappy.plan, "--only", "bob", "--most-moves", "1", "--json")
    (moved,) = differing(gappy.plan, written.plan)
    assert (status, result["moved"], result["rehoused"]) == (0, [str(moved)], [])
    assert gappy.school.names(gappy.school.course_of(moved).teachers) == ["Bob"]
    assert [side["aims"]["teacher_gaps"]["figure"] for side in (result["before"], result)] == [4, 3]


def test_a_change_of_room_alone_is_not_listed_as_moved(run, by_steps):
    sketch = Sketch(days=1, periods=1)
    (lesson,) = sketch.course("7A", "Ada", rooms=["Lab Hall"])
    sketch.place(lesson, 0, 0, rooms="Hall")
    _status, result, _err, _written = run("improve", sketch.plan, "--json")
    assert (result["moved"], result["rehoused"]) == ([], [str(lesson)])


def test_of_a_fet_file_only_the_permanent_locks_hold(run, gappy, by_steps):
    status, out, _err, _written = run(
        "improve", pinned(gappy.plan, sorted(gappy.placements)[:2]), ending=".fet"
    )
    assert status == 0 and "Better: Teachers' gaps 4 to 3." in out


def test_pins_move_only_when_asked_and_stay_pins(run, gappy, by_steps):
    plan = pinned(gappy.plan, gappy.placements)
    status, out, _err, written = run("improve", plan)
    assert (status, written.plan) == (0, plan) and "--move-pins" in out
    _status, out, _err, written = run("improve", plan, "--move-pins")
    assert "gaps 4 to 0" in out and len(written.plan.pins()) == 5


def test_the_tray_is_left_alone_and_makes_the_status_1(run, gappy, by_steps):
    waiting = max(gappy.placements)
    status, out, _err, written = run("improve", gappy.plan.moved({waiting: None}))
    assert (status, written.plan.unplaced()) == (1, [waiting]) and "`weekloom fill`" in out


def test_runners_up_become_scenarios(run, gappy, by_steps):
    status, result, _err, written = run("improve", gappy.plan, "--keep", "2", "--json")
    (other,) = written.scenarios
    assert (status, [one["scenario"] for one in result["others"]]) == (0, [other.name])
    assert differing(written.plan, other.plan)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--only", "Bobb"], "no class or teacher “Bobb”. Did you mean Bob?"),
        (["--keep", "2"], "End the name in .weekloom"),
        (["--most-moves", "-1"], "not a whole number from 0"),
    ],
)
def test_bad_usage_is_refused_before_anything_is_written(run, gappy, words, cause):
    status, out, err, written = run("improve", gappy.plan, *words, ending=".fet")
    assert (status, out, written) == (2, "", None) and cause in err
