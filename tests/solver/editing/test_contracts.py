"""Contracts with decimals, reductions and planning time, and that all who read them agree."""

from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

from solver.diagnosis.relaxations import hand_over
from solver.editing import Draft
from solver.editing.contracts import (
    parse_periods,
    parse_reductions,
    planning_text,
    reductions_text,
    set_planning,
)
from solver.editing.hours import overload
from solver.editing.posts import contracts_left
from solver.editing.staff import load_of
from solver.model import (
    Course,
    Group,
    InputError,
    Lesson,
    Plan,
    Reduction,
    School,
    Subject,
    Teacher,
    TeacherChoice,
    Timetable,
    Week,
)
from solver.model.balance import Balance, balance_of
from solver.staffing.comparison import compare
from storage import formats

ADA, BEN, CLASS, MATHS, PLANNING, TAUGHT, PLANNED = range(1, 8)
HEAD = (Reduction("Head of year", 2),)


def department(contract: float | None = 7.5, planning: int = 3) -> Plan:
    """Ada has 4 periods of Maths, 2 off as head of year, and planning time, in a week of 10 periods."""
    week = Week.plain()
    records = [
        Teacher(id=ADA, name="Ada", contract=contract, reductions=HEAD),
        Teacher(id=BEN, name="Ben"),
        Group(id=CLASS, name="7A"),
        Subject(id=MATHS, name="Maths"),
        Subject(id=PLANNING, name="PPA", planning=True),
        Course(id=TAUGHT, subject=MATHS, teachers=(ADA,), groups=(CLASS,)),
        Course(id=PLANNED, subject=PLANNING, teachers=(ADA,)),
        *(Lesson(id=10 + at, course=TAUGHT) for at in range(4)),
        *(Lesson(id=20 + at, course=PLANNED) for at in range(planning)),
    ]
    return Plan(School(week=Week(week.days, week.periods[:2])).put(records), Timetable())


def test_reductions_come_off_the_contract_and_planning_is_no_teaching() -> None:
    plan = department()
    balance = balance_of(plan.school, ADA)
    assert balance == Balance(contract=7.5, reductions=2, teaching=4, planning=3)
    assert (balance.due, balance.left) == (5.5, 1.5)
    assert load_of(plan.school, ADA).spare == contracts_left(plan.school)[ADA] == 1.5
    assert not overload(plan.school, plan.school.teachers[ADA])


def test_too_much_is_judged_after_the_reductions() -> None:
    before, after = department(), department(5.75)
    assert overload(after.school, after.school.teachers[ADA]).endswith("less its reductions is 3.75.")
    assert load_of(after.school, ADA).spare == -0.25
    (ada,) = compare(before, after).teachers
    assert ada.after is not None
    assert (ada.after.load, ada.after.contract) == (4, 3.75)


def test_planning_time_still_takes_up_the_week() -> None:
    assert load_of(department(20, planning=5).school, ADA).spare == 1
    school = department(20, planning=7).school
    assert overload(school, school.teachers[ADA]) == "Ada has 11 periods, but only 10 are open."


def test_no_remedy_gives_planning_time_to_a_colleague() -> None:
    school = department(20, planning=7).school
    school = school.put([replace(school.teachers[BEN], subjects=(MATHS, PLANNING))])
    finding = SimpleNamespace(courses=(TAUGHT, PLANNED), resources=(ADA,))
    assert len(list(hand_over(Plan(school, Timetable()), finding))) == 1


def test_a_course_with_students_is_never_planning_time() -> None:
    school = department().school
    school = school.put([replace(school.courses[PLANNED], groups=(CLASS,))])
    assert balance_of(school, ADA)[2:] == (7, 0)


@pytest.mark.parametrize(("pinned", "for_fill"), [(True, 4.5), (False, 5.5)])
def test_a_course_that_counts_as_less_does_so_for_fill_and_the_load(pinned: bool, for_fill: float) -> None:
    school = department().school
    choice = TeacherChoice(among=(ADA, BEN), teacher=ADA, pinned=pinned, counts_as=1)
    school = school.put([replace(school.courses[TAUGHT], choices=(choice,))])
    assert load_of(school, ADA).periods == 1
    assert contracts_left(school)[ADA] == for_fill


@pytest.mark.parametrize(("text", "value"), [("22", 22), (" 22,5 ", 22.5), ("22½", 22.5), ("", None)])
def test_a_contract_is_typed(text: str, value: float | None) -> None:
    assert parse_periods(text) == value


@pytest.mark.parametrize("text", ["-1", "nan", "1e9", "22 h", "1/0"])
def test_a_contract_that_is_no_number_is_refused(text: str) -> None:
    with pytest.raises(InputError, match="not a number of periods"):
        parse_periods(text)


def test_reductions_are_typed_and_read_back() -> None:
    found = parse_reductions("Head of year 7 2;Mentor:0,125; 1 ;")
    assert found == (("Head of year 7", 2), ("Mentor", 0.125), ("Reduction", 1))
    assert parse_reductions(reductions_text(Teacher(id=1, name="Ada", reductions=found))) == found


@pytest.mark.parametrize("text", ["Head of year", "Head 2, Mentor 1", "Head: 2 Mentor: 1", "Head: -2", ": 2"])
def test_an_unclear_reduction_is_refused(text: str) -> None:
    with pytest.raises(InputError, match="not a reduction"):
        parse_reductions(text)


def test_planning_time_is_added_changed_and_ended_by_typing() -> None:
    school = department().school
    old = [school.subjects[PLANNING], school.courses[PLANNED], *school.course_lessons[PLANNED]]
    plan = Plan(school.without(old), Timetable())
    for text, periods in (("2+1", 3), ("2", 2), ("", 0)):
        draft = Draft(plan)
        for teacher in plan.school.teachers.values():
            set_planning(draft, teacher, text)
        plan = draft.finish().plan
        assert [one.name for one in plan.school.subjects.values()] == ["Maths", "Planning time"]
        assert balance_of(plan.school, ADA)[2:] == (4, periods)
        assert planning_text(plan.school, BEN) == text


def test_planning_time_with_colleagues_is_not_changed_from_one_row() -> None:
    school = department().school
    school = school.put([replace(school.courses[PLANNED], teachers=(ADA, BEN))])
    with pytest.raises(InputError, match="under Courses"):
        set_planning(Draft(Plan(school, Timetable())), school.teachers[BEN], "")


@pytest.mark.parametrize(("name", "kind", "left"), [("out", "untis", 1.5), ("out.fet", "fet", 1)])
def test_an_export_keeps_the_balance_and_says_how(tmp_path: Path, name: str, kind: str, left: float) -> None:
    (tmp_path / "out").mkdir()
    (format,) = (one for one in formats.FORMATS if one.name == kind)
    notes = " ".join(formats.write(department(), tmp_path / name, format))
    school = formats.read(tmp_path / name).plan.school
    (ada,) = (key for key, one in school.teachers.items() if one.name == "Ada")
    assert balance_of(school, ada).left == left
    assert "reductions taken off" in notes
    assert "planning time" in notes
    assert ("rounded down" in notes) == (kind == "fet")
