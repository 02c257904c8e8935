import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.editing import join, parse_pattern, pattern_of, pattern_text, set_pattern, split
from solver.model import InputError
from solver.rules.scope import Selection
from solver.rules.spread import DaysApart
from tests.schools import Sketch


@pytest.mark.parametrize(
    ("text", "lengths"),
    [
        ("3", (1, 1, 1)),
        (" 2 + 1+1", (2, 1, 1)),
        ("2×2+1", (2, 2, 1)),
        ("1X2", (2,)),
        ("2.0", (1, 1)),
        ("0", ()),
    ],
)
def test_patterns_are_read(text, lengths):
    assert parse_pattern(text) == lengths


@pytest.mark.parametrize("text", ["", "four", "2+", "-1", "2+0", "1.5", "999999", "9" * 5000])
def test_other_texts_are_refused(text):
    with pytest.raises(InputError, match="periods"):
        parse_pattern(text)


@given(st.lists(st.integers(1, 4), max_size=6))
def test_a_pattern_reads_back(lengths):
    assert sorted(parse_pattern(pattern_text(lengths))) == sorted(lengths)


def test_a_shorter_pattern_gives_up_unplaced_and_then_unpinned_lessons():
    sketch = Sketch()
    _loose, placed, pinned = sketch.course("7A", "Ada", (1, 1, 1))
    sketch.place(placed, 0, 0)
    sketch.place(pinned, 1, 0, pinned=True)
    course = sketch.school.lessons[placed].course
    assert set_pattern(sketch.plan, course, (1, 1)).plan.timetable == sketch.plan.timetable
    shortest = set_pattern(sketch.plan, course, (1,))
    assert list(shortest.plan.school.lessons) == [pinned]
    assert shortest.notes == ("1 lesson leaves the timetable: Maths (7A, Ada), Monday 1.",)


def test_a_lesson_that_outgrows_the_day_goes_to_the_tray():
    sketch = Sketch()
    (lesson,) = sketch.course("7A", "Ada")
    sketch.place(lesson, 0, 5)
    course = sketch.school.lessons[lesson].course
    assert set_pattern(sketch.plan, course, (2,)).to_tray == (lesson,)
    with pytest.raises(InputError, match="7 periods does not fit into a day of 6"):
        set_pattern(sketch.plan, course, (7,))


def test_a_new_lesson_joins_the_rule_that_spreads_its_course():
    sketch = Sketch()
    lessons = sketch.course("7A", "Ada", (1, 1))
    rule = sketch.add(DaysApart, lessons=Selection(lessons=lessons))
    course = sketch.school.lessons[lessons[0]].course
    school = set_pattern(sketch.plan, course, (2, 1, 1)).plan.school
    assert pattern_of(school, course) == (2, 1, 1)
    assert school.rules[rule].lessons.lessons == tuple(school.lessons)


@pytest.mark.parametrize("order", [1, -1])
def test_a_double_splits_and_joins_in_place(order):
    sketch = Sketch()
    (double,) = sketch.course("7A", "Ada", (2,), rooms=("Lab",))
    sketch.place(double, 1, 2, "Lab", pinned=True)
    halves = split(sketch.plan, double).plan
    assert [(where.start, where.pinned) for where in halves.placed().values()] == [
        ((1, 2), True),
        ((1, 3), True),
    ]
    joined = join(halves, *list(halves.school.lessons)[::order])
    assert list(joined.plan.placed().values()) == [sketch.placements[double]]
    assert ([lesson.length for lesson in joined.plan.school.lessons.values()], joined.notes) == ([2], ())


def test_only_blocks_split_and_only_one_course_joins():
    sketch = Sketch()
    (one,), (other,) = sketch.course("7A", "Ada"), sketch.course("7B", "Ada")
    with pytest.raises(InputError, match="single period already"):
        split(sketch.plan, one)
    with pytest.raises(InputError, match="same course"):
        join(sketch.plan, one, other)
