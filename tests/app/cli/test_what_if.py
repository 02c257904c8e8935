import json
from dataclasses import replace
from datetime import time

import pytest

from app.cli import main, naming
from solver.model import ALL, Day, InputError, Period, Slot, Subject, Teacher, Week
from storage import formats
from tests.pdf_geometry import page_texts
from tests.schools import Sketch
from tests.solver.rules.test_school_time import fortnight, held
from tests.solver.staffing.test_reshuffling import leaver
from tests.solver.staffing.test_trade_offs import dilemma


@pytest.fixture
def what_if(tmp_path, capsys):
    """Gives the status, the output (parsed, with --json), the complaints, and the plan that was written."""

    def run(plan, *words, ending=".weekloom"):
        source, target = tmp_path / f"in{ending}", tmp_path / f"out{ending}"
        formats.write(plan, source)
        original = source.read_bytes()
        status = main(["what-if", str(source), "-o", str(target), *words])
        out, err = capsys.readouterr()
        assert source.read_bytes() == original
        written = formats.read(target).plan if target.exists() else None
        return status, json.loads(out) if "--json" in words and out else out, err, written

    return run


@pytest.fixture
def sketch():
    """Two days of three periods. 7A and 7B are full, and each has Ada for Maths on one whole day."""
    sketch = Sketch(2, 3)
    for day, group, other in ((0, "7A", "Zoe"), (1, "7B", "Yan")):
        for period, lesson in enumerate(sketch.course(group, "Ada", (1, 1, 1))):
            sketch.place(lesson, day, period)
        for period, lesson in enumerate(sketch.course(group, other, (1, 1, 1), subject="Art")):
            sketch.place(lesson, 1 - day, period)
    return sketch


def moved(before, after):
    return [key for key, where in before.placed().items() if after.placed()[key].start != where.start]


@pytest.mark.parametrize("ending", [".weekloom", ".fet"])
def test_case_8_a_teacher_loses_one_occupied_slot(what_if, sketch, ending):
    sketch.named(Teacher, "Zoe", contract=5)
    status, result, _err, after = what_if(sketch.plan, "--away", "Zoe:Tuesday:2", "--json", ending=ending)
    assert (status, result["complete"], result["problems"]) == (0, True, [])
    # 7A's Maths takes Art's slot, so Ada's other class must swap as well.
    assert len(result["moved"]) == 4
    assert result["moved"] == [str(key) for key in moved(sketch.plan, after)]
    assert [change["lesson"] for change in result["changes"]] == result["moved"]
    assert [who["name"] for who in result["classes"]] == ["7A", "7B"]
    assert next(one for one in after.school.teachers.values() if one.name == "Zoe").unavailable == {
        Slot(1, 1)
    }


def test_the_moves_are_listed_in_words(what_if):
    sketch = Sketch(1, 2)
    sketch.place(*sketch.course("7A", "Ada"), 0, 0)
    status, out, _err, _after = what_if(sketch.plan, "--away", "ada:mon:1")
    assert status == 0
    assert "Moved:\n  Maths (7A): Monday 1 → Monday 2; Ada\n" in out
    assert "1 lesson moved. No repair moves fewer." in out


def test_case_9_a_leavers_lessons_are_split_and_one_clash_is_repaired(what_if, sketch, tmp_path):
    maths = sketch.ids(Subject, "Maths")
    sketch.named(Teacher, "Ben", contract=4, subjects=maths)
    sketch.named(Teacher, "Cy", contract=3, subjects=maths, unavailable=frozenset({Slot(0, 0), Slot(0, 1)}))
    (own,) = sketch.course("8A", "Ben")
    sketch.place(own, 0, 2)
    status, result, _err, after = what_if(sketch.plan, "--leave", "Ada", "--json")
    assert (status, result["hire"], result["moved"]) == (0, [], [str(own)])
    assert moved(sketch.plan, after) == [own]
    loads = {teacher.name: len(after.lessons_of(key)) for key, teacher in after.school.teachers.items()}
    assert loads == {"Zoe": 3, "Yan": 3, "Ben": 4, "Cy": 3}
    pdf = tmp_path / "teachers.pdf"
    assert main(["print", str(tmp_path / "out.weekloom"), "-o", str(pdf), "--by", "teacher"]) == 0
    text = " ".join(page_texts(pdf.read_bytes()))
    assert "Cy" in text
    assert "Ada" not in text


def test_hours_that_nobody_can_take_leave_the_timetable_unfinished(what_if, sketch):
    status, result, _err, after = what_if(sketch.plan, "--leave", "Ada", "--json")
    assert (status, result["complete"], result["hire"]) == (1, False, [{"subject": "Maths", "periods": 6}])
    assert after.timetable == sketch.plan.timetable


def test_two_leavers_do_not_cover_for_each_other(what_if, sketch):
    _status, result, _err, _after = what_if(sketch.plan, "--leave", "Zoe", "--leave", "Yan", "--json")
    assert result["hire"] == [{"subject": "Art", "periods": 6}]


def test_changes_apply_in_order_and_a_successor_may_be_new(what_if, sketch):
    words = ("--replace", "Zoe=Yann", "--away", "Yann:Monday", "--replace", "Yan=Yann", "--json")
    status, result, _err, _after = what_if(sketch.plan, *words)
    assert status == 3
    assert "“Yann” was taken to be someone new, and not Yan." in result["staffing"]
    status, result, _err, after = what_if(sketch.plan, "--replace", "Zoe=Yan", "--json")
    assert (status, result["moved"], sorted(one.name for one in after.school.teachers.values())) == (
        0,
        [],
        ["Ada", "Yan"],
    )


@pytest.mark.parametrize("ending", [".weekloom", ".fet", ".csv"])
def test_a_pin_moves_only_when_told(what_if, ending):
    sketch = Sketch(1, 2)
    (pin,) = sketch.course("7A", "Ada")
    sketch.place(pin, 0, 0, pinned=True)
    sketch.place(*sketch.course("7A", "Ben"), 0, 1)
    status, result, _err, after = what_if(sketch.plan, "--away", "Ada:Monday:1", "--json", ending=ending)
    assert (status, result["moved"], len(result["pins_in_the_way"])) == (1, [], 1)
    words = ("--away", "Ada:Monday:1", "--move-pins", "--json")
    status, result, _err, after = what_if(sketch.plan, *words, ending=ending)
    assert (status, len(result["moved"]), len(after.placed())) == (0, 2, 2)


def test_the_timetable_of_a_table_without_pins_can_be_repaired(tmp_path, capsys):
    source = tmp_path / "in.csv"
    source.write_text("Class,Subject,Teacher,Day,Period\n7A,Maths,Ada,Monday,1\n7A,Art,Ben,Monday,2\n")
    assert main(["what-if", str(source), "-o", str(tmp_path / "out.csv"), "--away", "Ada:Monday:1"]) == 0
    assert "Maths (7A): Monday 1 → " in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("--away", "Ada"), "names no day"),
        (("--away", "Adda:Monday"), "no teacher “Adda”. Did you mean Ada?"),
        (("--away", "Ada:Friday"), "no day “Friday”. It has Monday and Tuesday."),
        (("--away", "Ada:Monday:4"), "no period “4”"),
        (("--away", "Ada:Monday:"), "no period “”"),
        (("--replace", "Ada"), "names no successor"),
        (("--replace", "Ada="), "needs a name"),
        (("--replace", "Ada=ada"), "own successor"),
        (("--leave", "Nobody"), "no teacher “Nobody”"),
    ],
)
def test_bad_names_are_refused_before_anything_is_written(what_if, sketch, words, message):
    status, out, err, after = what_if(sketch.plan, *words)
    assert (status, out, after) == (2, "", None)
    assert message in err


def test_days_and_periods_are_found_by_name_by_number_and_in_every_week():
    days = tuple(Day(name, label) for label in "AB" for name in ("Monday", "Tuesday"))
    week = Week(days, tuple(Period(name, time(8)) for name in ("8:00-8:45", "9:00-9:45", "Late")))
    assert naming.slots_named(week, "Tuesday B:9:00-9:45") == [Slot(3, 1)]
    assert naming.slots_named(week, "mon:late") == [Slot(0, 2), Slot(2, 2)]
    assert naming.slots_named(week, "2:2-3") == [Slot(1, 1), Slot(1, 2)]
    with pytest.raises(InputError, match="no period “3”"):
        naming.slots_named(replace(week, periods=tuple(map(Period, "012"))), "1:3")


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("Wednesday", [1, 3, 5, 7]),
        ("wed B", [3, 7]),
        ("Wednesday (Spring)", [5, 7]),
        ("Wed A Spring", [5]),
        ("Wednesday B (Autumn)", [3]),
    ],
)
def test_a_day_means_every_week_and_term_that_is_not_ruled_out(text, days):
    row = [
        Day(name, week, term)
        for term in ("Autumn", "Spring")
        for week in "AB"
        for name in ("Monday", "Wednesday")
    ]
    assert [slot.day for slot in naming.slots_named(Week(tuple(row), (Period("1"),)), text)] == days


def test_a_weekly_lesson_moves_in_both_weeks_when_its_teacher_loses_a_day_of_one(what_if):
    sketch = fortnight(days=2, periods=1)
    (maths,) = held(sketch, sketch.course("7A", "Ada"), ALL)
    sketch.place(maths, 0, 0)
    status, result, _err, _after = what_if(sketch.plan, "--away", "Ada:Monday B", "--json")
    assert (status, result["changes"][0]["after"]["days"]) == (0, ["Tuesday A", "Tuesday B"])
    assert result["teachers"][0]["after"]["load"] == 1
    assert "Monday 1 → Tuesday 1" in what_if(sketch.plan, "--away", "Ada:Monday")[1]


def test_places_name_a_week_only_where_the_lesson_has_one(tmp_path, capsys):
    sketch = fortnight(days=1, periods=1)
    (maths,), (music,) = held(sketch, sketch.course("7A", "Ada"), ALL), sketch.course("7B", "Ben")
    formats.write(sketch.plan, path := tmp_path / "in.weekloom")
    assert main(["places", str(path)]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert [line.split(": ")[1] for line in lines[:2]] == ["Monday 1", "Monday A 1; Monday B 1"]
    main(["places", str(path), "--json"])
    held_in = json.loads(capsys.readouterr().out)["held_in"]
    assert held_in == {
        str(maths): {"weeks": ["A", "B"], "terms": []},
        str(music): {"weeks": None, "terms": []},
    }


def test_a_day_off_moves_to_another_day(what_if):
    sketch = Sketch(2, 2)
    sketch.place(*sketch.course("7A", "Ada"), 1, 0)
    ada = sketch.named(Teacher, "Ada", unavailable=frozenset({Slot(0, 0), Slot(0, 1)}))
    status, _out, _err, after = what_if(sketch.plan, "--away", "Ada:Tuesday", "--available", "Ada:Monday")
    assert (status, after.school.teachers[ada].unavailable) == (0, {Slot(1, 0), Slot(1, 1)})
    assert [where.start.day for where in after.placed().values()] == [0]
    assert "changes nothing" in what_if(sketch.plan, "--available", "Ada:Tuesday:1")[1]
    assert "--available “Ada” names no day" in what_if(sketch.plan, "--available", "Ada")[2]


def test_a_course_is_shared_only_when_asked(what_if):
    plan = leaver((2, 1, 1, 1), Ben=3, Cy=2).plan
    status, result, _err, _after = what_if(plan, "--leave", "Ada", "--json")
    assert (status, result["hire"], result["shared"]) == (1, [{"subject": "Maths", "periods": 5}], [])
    status, result, _err, after = what_if(plan, "--leave", "Ada", "--split", "--json")
    assert (status, result["hire"], len(after.school.whole_courses)) == (0, [], 1)
    ((course, lessons),) = (one.values() for one in result["shared"])
    assert (course, set(map(tuple, lessons.values()))) == ("Maths (7A)", {("Ben",), ("Cy",)})


def test_a_better_timetable_for_more_moves_is_named_and_can_be_had(what_if):
    plan, away = dilemma().plan, ("--away", "Ada:Monday:1")
    assert "Other repairs:\n  --most-moves 3: 3 moves, no worse than before\n" in what_if(plan, *away)[1]
    _status, result, _err, after = what_if(plan, *away, "--most-moves", "5", "--json")
    figures = [(one["moves"], one["broken_wishes"], one["written"]) for one in result["trade_offs"]]
    assert figures == [(2, 1, False), (3, 0, True)]
    assert (len(moved(plan, after)), len(result["moved"]), result["least"]) == (3, 3, False)
