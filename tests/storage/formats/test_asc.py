import pytest

from solver.model import Group, InputError, Level, Placement, Plan, Slot
from solver.rules.check import check
from solver.search.fill import fill
from solver.search.job import Request
from storage.formats import read, write
from tests.schools import Sketch
from tests.storage.formats.exchange_samples import (
    ASC,
    clash_count,
    lessons,
    load,
    needs,
    showcase,
)


def opened(folder, text=ASC):
    return load(folder, text.encode("cp1250"), "school.xml")


def broken(plan):
    return [problem.kind for problem in check(plan) if problem.severity.breaks_must]


def test_case_22_every_card_keeps_its_week_and_nothing_clashes(tmp_path):
    plan = opened(tmp_path).plan
    assert lessons(plan) == {
        "Maths (7A, Łódź) x2 Mon A 0 R2": 1,
        "Maths (7B, Łódź) x1 Mon B 0": 1,
        **{f"French ({who}) x1 Tue {week} 2": 1 for who in ("7A One, Łódź", "7A Two, Hugo") for week in "AB"},
        "French (7A Two, Hugo) x1": 2,
    }
    assert broken(plan) == []
    assert needs(plan)["French"] == []
    assert [period.pause for period in plan.school.week.periods] == ["", "Lunch", ""]


def test_case_21_rooms_and_buildings(tmp_path):
    school = opened(tmp_path).plan.school
    (main,) = school.buildings
    assert [(r.building, r.capacity) for r in school.rooms.values()] == [
        (main, None),
        (main, 30),
        (None, None),
    ]


def test_groups_of_different_divisions_clash(tmp_path):
    assert broken(opened(tmp_path, ASC.replace('groupids="x2"', 'groupids="x3"')).plan) == ["clash", "clash"]


def test_weeks_bind_a_lesson_when_it_is_moved(tmp_path):
    plan = opened(tmp_path).plan
    either, only_b, each_week = list(plan.school.lessons)[:3]
    assert broken(plan.moved({either: Placement(Slot(3, 0))})) == []
    assert broken(plan.moved({only_b: Placement(Slot(1, 0))})) == ["allowed_slots"]
    assert broken(plan.moved({each_week: Placement(Slot(1, 0))})) == ["same_each_week"]


def test_it_can_be_cleared_and_filled_again(tmp_path):
    school = opened(tmp_path).plan.school
    outcome = fill(Plan(school), Request(seconds=None, steps=10_000, first=True, workers=0))
    assert outcome.complete
    assert broken(Plan(school, outcome.timetable)) == []


def test_a_round_trip_changes_nothing(tmp_path):
    plan = opened(tmp_path).plan
    write(plan, path := tmp_path / "school.xml")
    assert read(path).plan == plan


def test_our_own_school_with_awkward_names_comes_back(tmp_path):
    plan = showcase().plan
    path = tmp_path / "out.xml"
    assert write(plan, path) == ("Which lessons are pinned.",)
    again = read(path).plan
    assert {text.replace("(7A Fr", "(Fr").replace("(7A Ge", "(Ge") for text in lessons(again)} == set(
        lessons(plan)
    )
    assert (again.school.week, needs(again), clash_count(again)) == (plan.school.week, needs(plan), 0)


def test_a_years_lesson_is_written_for_its_classes(tmp_path):
    sketch = Sketch()
    year = sketch.named(Group, "Seven", level=Level.YEAR)
    for name in ("7A", "7B"):
        sketch.named(Group, name, parents=(year,))
    sketch.course("Seven", "Byron")
    write(sketch.plan, path := tmp_path / "out.xml")
    plan = read(path).plan
    assert list(lessons(plan)) == ["Maths (7A and 7B, Byron) x1"]
    assert {plan.school.names(one.parents)[0] for one in plan.school.classes} == {"Seven"}


def test_what_is_not_carried_over_is_listed(tmp_path):
    text = ASC.replace("<cards>", '<students><student id="s"/></students><cards>')
    found = opened(tmp_path, text.replace('<card lessonid="2"', '<card terms="01" lessonid="2"'))
    assert found.left_out == ("Students by name: 1.", "1 card that is not held in the first term.")
    assert not [text for text in lessons(found.plan) if "7B" in text]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('days="10" weeks="01"', 'days="00" weeks="01"', "Line 31: the card's days are “00”"),
        ('days="10" weeks="01"', 'days="" weeks="01"', "Line 31: the card's days are “”"),
        ('period="0" days="10" weeks="01"', 'period="9" days="10"', "Line 31: there is no period 9"),
        ('teacherids="u"', 'teacherids="v"', "teacherids refers to “v”"),
        ('periodsperweek="0.5"', 'periodsperweek="nan"', "not a number"),
        ("timetable>", "recipe>", "not an aSc"),
        ("<timetable>", '<!DOCTYPE x [<!ENTITY a "b">]><timetable>', "entities"),
    ],
)
def test_case_19_and_other_faults_name_their_line(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        opened(tmp_path, ASC.replace(old, new))
