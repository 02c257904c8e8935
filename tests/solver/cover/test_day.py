from dataclasses import replace
from datetime import date, time, timedelta

import pytest

from solver.cover import choices, editing
from solver.cover.counts import counts
from solver.cover.wording import absence_text, day_title, stale_text
from solver.editing.deletion import delete
from solver.model import (
    ALL,
    Bells,
    Day,
    Group,
    InputError,
    Level,
    Period,
    Placement,
    Room,
    Section,
    Slot,
    Subject,
    Teacher,
    Term,
    Week,
)
from solver.model.history import with_info, without_history
from storage import versions
from storage.cover_days import CoverDays, DatesNeeded
from tests.schools import Sketch
from tests.solver.cover.diary import MONDAY, Diary

TUESDAY = MONDAY + timedelta(1)


def sketched(*rows, week=None):
    """Each row is the groups, teachers, subject and period of a lesson on Monday, and perhaps its room."""
    sketch = Sketch(week=week)
    for groups, teachers, subject, period, *rooms in rows:
        sketch.place(*sketch.course(groups, teachers, subject=subject, rooms=rooms), 0, period, *rooms)
    return sketch


def small():
    return sketched(
        ("7A", "Ada", "Maths", 1, "R1"),
        ("7A", "Bo", "Art", 4, "R2"),
        ("7B", "Cy", "Maths", 1, "R3"),
        ("7B", "Bo", "Art", 0, "R1"),
    )


def test_candidates_are_ranked_with_their_reasons():
    sketch = sketched(
        ("7A", "Ada", "Maths", 2),
        ("9A", "Freed", "Art", 2),
        *(("8A", "Gap", "Art", period) for period in (1, 3)),
        *(("8B", "Maths", "Maths", period) for period in (1, 3)),
        ("7A", "Late", "Art", 4),
        ("8C", "Busy", "Maths", 2),
        ("", "Planner", "Planning", 2),
    )
    sketch.named(Subject, "Planning", planning=True)
    sketch.named(Teacher, "Off", unavailable=frozenset({Slot(0, 2)}))
    sketch.ids(Teacher, "Home Ill")
    diary = Diary(sketch.plan).absent("Ada 9A Ill")
    assert [one[:2] for one in diary.offered(choices.substitutes, "Ada", 2).values()] == [
        ("Freed", "Freed from Art (9A), has not covered yet"),
        ("Maths", "In school with a gap, teaches the subject, has not covered yet"),
        ("Gap", "In school with a gap, has not covered yet"),
        ("Late", "Free before their first lesson, teaches the class, has not covered yet"),
        ("Home", "Has no lessons that day, has not covered yet"),
    ]
    assert diary.absent("Planner").propose().lines() == [
        "2 Maths (7A): Freed covers.",
        "2 Art (9A): The class is away.",
    ]
    assert {one.name: one[2:] for one in counts(diary.plan.school) if any(one[2:])} == {
        "Freed": (1, 1, 0, 0),
        "Ada": (0, 0, 0, 1),
    }


def test_whoever_has_covered_least_comes_first():
    sketch = sketched(("7A", "Ada", "Maths", 1))
    sketch.ids(Teacher, "Bo Cy")
    diary, seen = Diary(sketch.plan).absent("Ada", last=MONDAY + timedelta(21)), []
    for week in range(4):
        diary.when = MONDAY + timedelta(weeks=week)
        seen += diary.propose().lines()
    assert seen == ["1 Maths (7A): Bo covers.", "1 Maths (7A): Cy covers."] * 2
    assert [one.covered for one in counts(diary.plan.school, TUESDAY, MONDAY + timedelta(14))] == [0, 1, 1]


def test_half_a_double_is_covered_and_the_substitute_falls_ill():
    sketch = Sketch()
    sketch.place(*sketch.course("7A", "Ada", [2]), 0, 1)
    sketch.ids(Teacher, "Bo Cy")
    diary = Diary(sketch.plan).absent("Ada", 2, 3, 5).choose(choices.substitutes, "Ada", 2, "Bo")
    assert diary.lines() == ["2 Maths (7A): Bo covers."]
    assert absence_text(diary.day, diary.day.absences[0]) == "Ada (periods 3–4 and 6)"
    assert diary.absent("Bo").lines() == ["2 Maths (7A): No teacher yet."]
    assert list(map(stale_text, diary.dropped)) == [
        "Maths (7A), period 3 on 2026-11-02: Bo was to cover, but is absent too."
    ]
    assert diary.propose().lines() == ["2 Maths (7A): Cy covers."]
    assert not diary.back("Bo").back("Ada").plan.school.cover
    assert diary.plan == sketch.plan


def test_a_double_keeps_its_substitute():
    for count in (2, 3, 4, 5):
        sketch = Sketch()
        for number in range(count):
            sketch.place(*sketch.course(f"C{number}", f"Ill{number}", [2]), 0, 1)
            sketch.named(Teacher, f"Free{number}")
        diary = Diary(sketch.plan).absent(" ".join(f"Ill{number}" for number in range(count))).propose()
        assert len({(one.lesson, one.substitutes) for one in diary.day.changes}) == count


def test_a_class_joins_another_until_that_teacher_is_away_too():
    diary = Diary(small().plan).absent("Ada").choose(choices.joins, "Ada", 1, "Maths (7B)")
    assert diary.lines() == [
        "1 Maths (7A): Joins Maths (7B) with Cy. In R3.",
        "1 Maths (7B): Joined by Maths (7A).",
    ]
    assert [one.name for one in counts(diary.plan.school) if one.joined] == ["Cy"]
    assert diary.absent("Cy").lines() == ["1 Maths (7A): No teacher yet.", "1 Maths (7B): No teacher yet."]


def test_lessons_are_moved_and_swapped_to_where_the_teacher_is_back():
    diary = Diary(small().plan).absent("Ada", 0, 1, 2)
    swap = "Swap with period 5"
    assert list(diary.offered(choices.moves, "Ada", 1)) == ["Move to period 4", swap, "Move to period 6"]
    assert diary.choose(choices.moves, "Ada", 1, swap).lines() == [
        "1 Art (7A): Moved from period 5.",
        "4 Maths (7A): Moved from period 2.",
    ]
    assert not diary.back("Ada").plan.school.cover


def test_the_last_lesson_takes_the_place_of_a_cancelled_one():
    sketch = small()
    assert not Diary(sketch.plan).absent("Ada").offered(choices.moves, "Ada", 1)
    sketch.place(*sketch.course("7A", "Cy", subject="Sport"), 0, 0)
    diary = Diary(sketch.plan).absent("Ada")
    (title,) = diary.offered(choices.moves, "Ada", 1)
    assert diary.choose(choices.moves, "Ada", 1, title).lines() == [
        "1 Maths (7A): Cancelled.",
        "1 Art (7A): Moved from period 5.",
    ]
    assert not diary.back("Ada").plan.school.cover


def test_a_closed_room_and_one_that_is_taken_after_a_move_are_replaced():
    sketch = small()
    sketch.named(Group, "7A", size=25)
    sketch.named(Room, "R2", capacity=10)
    sketch.named(Room, "R4")
    diary = Diary(sketch.plan).absent("R1", 1)
    assert [one[:2] for one in diary.offered(choices.rooms, "Ada", 1).values()] == [
        ("R4", "Free"),
        ("R2", "Free, too small with 10 seats, meant for another subject"),
    ]
    assert diary.propose().lines() == ["1 Maths (7A): In R4."]
    diary.back("R1").choose(choices.moves, "Ada", 1, "Move to period 1")
    assert diary.lines() == ["0 Maths (7A): Moved from period 2. No room yet."]
    assert diary.propose().lines() == ["0 Maths (7A): Moved from period 2. In R3."]


def test_a_double_gets_a_room_that_it_can_stay_in():
    sketch = sketched(("7B", "Bo", "Maths", 1, "R1"))
    sketch.place(*sketch.course("7A", "Ada", [2], rooms=["Lab R1 R2"]), 0, 0, "Lab")
    assert Diary(sketch.plan).absent("Lab").propose().lines() == [f"{at} Maths (7A): In R2." for at in (0, 1)]


def test_a_team_needs_one_teacher_and_a_set_one_for_each_section():
    sketch = sketched(("7A", "Ada Bo", "Art", 0), ("7A 7B", "Ada Bo", "Sport", 1))
    ada, bo, _cy = sketch.ids(Teacher, "Ada Bo Cy")
    sections = Section(name="Set 1", teachers=(ada,)), Section(name="Set 2", teachers=(bo,))
    sketch.place(*sketch.course("7A 7B", "Ada Bo", sections=sections), 0, 2)
    diary = Diary(sketch.plan).absent("Ada")
    assert diary.lines() == [
        "0 Art (7A): Goes on without Ada.",
        "1 Sport (7A and 7B): No teacher yet for Ada.",
        "2 Maths Set 1 (7A and 7B): No teacher yet.",
    ]
    assert list(diary.offered(choices.joins, "Ada", 2)) == ["Maths Set 2 (7A and 7B)"]
    assert [len(one.uncovered) for one in diary.absent("Bo").day.changes] == [1, 2, 1, 1]


def test_a_trip_frees_a_teacher_only_if_all_the_students_are_away():
    sketch = sketched(("7A 7B", "Ada", "Sport", 0), ("French", "Bo", "French", 1))
    year = sketch.named(Group, "Seven", level=Level.YEAR)
    classes = [sketch.named(Group, name, parents=(year,)) for name in ("7A", "7B")]
    for name in ("French", "German"):
        sketch.named(Group, name, level=Level.PART, parents=(classes[0],))
    assert Diary(sketch.plan).absent("7A").lines() == [
        "0 Sport (7A and 7B): Without 7A.",
        "1 French (French): The class is away.",
    ]
    for names in ("Seven", "French German 7B"):
        diary = Diary(sketch.plan).absent(f"{names} Ada")
        assert [line.split(": ")[1] for line in diary.lines()] == ["The class is away."] * 2


def test_a_teacher_whose_lesson_overlaps_by_the_clock_is_not_free():
    periods = tuple(Period(str(n), time(8 + n), time(9 + n)) for n in range(3))
    sketch = sketched(("7A", "Ada", "Maths", 1), ("9A", "Bo", "Art", 0), ("9B", "Cy", "Art", 1))
    late = tuple((time(8 + n, 30), time(9 + n, 30)) for n in range(3))
    bells = Bells("Late", late, groups=sketch.ids(Group, "9A 9B"))
    sketch.school = replace(sketch.school, week=Week(Week.plain().days, periods, bells=(bells,)))
    diary = Diary(sketch.plan).absent("Ada")
    assert not diary.offered(choices.substitutes, "Ada", 1) and not diary.offered(choices.joins, "Ada", 1)


def test_dates_follow_the_rotation_and_the_holidays():
    days = tuple(Day(name, week) for week in "AB" for name in ("Monday", "Tuesday"))
    sketch = Sketch(week=replace(Week.plain(), days=days))
    sketch.place(*sketch.course("7A", "Ada"), 2, 0)
    (weekly,) = sketch.course("7B", "Ada")
    sketch.school = sketch.school.put([replace(sketch.school.lessons[weekly], weeks=ALL)])
    sketch.place(weekly, 1, 0)
    with pytest.raises(DatesNeeded):
        CoverDays(sketch.plan).on(MONDAY)
    holiday = date(2026, 11, 16), date(2026, 11, 20)
    term = Term(first_day=MONDAY, last_day=date(2026, 11, 30), holidays=(holiday,), pause_rotation=True)
    diary = Diary(with_info(sketch.plan, term=term)).absent("Ada", last=date(2026, 12, 24))
    assert list(map(day_title, CoverDays(diary.plan).changed())) == [
        "Tuesday 2026-11-03, week A",
        "Monday 2026-11-09, week B",
        "Tuesday 2026-11-10, week B",
        "Tuesday 2026-11-24, week A",
        "Monday 2026-11-30, week B",
    ]


def test_cover_that_an_edit_of_the_timetable_overtakes_is_stale_and_comes_back():
    sketch = small()
    diary = Diary(sketch.plan).absent("Ada").propose()
    covered, (maths, art, *_rest) = diary.plan, sketch.school.lessons
    for moves, why in (
        ({maths: Placement(Slot(0, 2))}, "The timetable no longer has this lesson then."),
        ({art: Placement(Slot(0, 1))}, "Bo has another lesson then."),
    ):
        diary.plan = covered.moved(moves)
        assert [one.why for one in diary.day.stale] == [why] and diary.day.changes[0].uncovered
        diary.absent("R2")
        diary.plan = replace(diary.plan, timetable=covered.timetable)
        assert diary.lines()[0] == "1 Maths (7A): Bo covers."
    diary.plan = covered.moved({maths: Placement(Slot(0, 2))})
    assert len(diary.propose().dropped) == len(diary.plan.school.cover.arrangements) == 1


def test_cover_follows_a_renamed_teacher_and_an_inserted_period():
    diary = Diary(small().plan).absent("Ada", 1).propose()
    school = diary.plan.school
    school = school.put([replace(school.teachers[diary.id("Bo")], name="Bob")])
    week = replace(school.week, periods=(Period("0"), *school.week.periods))
    moves = {key: replace(at, start=Slot(0, at.start.period + 1)) for key, at in diary.plan.placed().items()}
    diary.plan = replace(diary.plan, school=replace(school, week=week)).moved(moves)
    assert diary.lines() == ["2 Maths (7A): Bob covers."]


def test_counts_and_past_days_outlive_a_teacher_and_a_version():
    sketch = small()
    supply = sketch.named(Teacher, "Supply")
    diary = Diary(sketch.plan).absent("Ada").choose(choices.substitutes, "Ada", 1, "Supply")
    without = delete(diary.plan, [sketch.school.teachers[supply]]).plan
    assert min(without.school.next_id, without_history(without).school.next_id) > supply
    assert [one.why for one in Diary(without).day.stale] == ["Supply is no longer in the school."]
    diary.plan = versions.adopted(diary.plan, without_history(without), TUESDAY)
    assert diary.lines() == ["1 Maths (7A): Supply covers."]
    assert [(one.name, one.covered) for one in counts(diary.plan.school) if one.covered] == [("Supply", 1)]


def test_what_makes_no_sense_is_refused():
    diary = Diary(small().plan).absent("Ada").absent("Ada", reason="Ill")
    assert [one.reason for one in diary.day.absences] == ["Ill"]
    day, meeting = diary.meeting("Ada", 1)
    with pytest.raises(InputError, match="Cy has another lesson then"):
        editing.arrange(day, [choices.substitution(day, meeting, diary.id("Ada"), diary.id("Cy"))])
    with pytest.raises(InputError, match="Bo ends before it begins"):
        diary.absent("Bo", last=MONDAY - timedelta(1))
