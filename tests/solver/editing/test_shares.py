import random
from dataclasses import replace

import pytest

from solver.editing import staff_changes
from solver.editing.staff import load_of
from solver.editing.staff_changes import give_lessons
from solver.model import InputError, Plan, Teacher, TeacherChoice
from solver.rules.check import check
from solver.rules.scope import Selection
from solver.rules.spread import DaysApart
from solver.rules.validation import validate_plan
from tests.schools import Sketch, broken, random_school


def teachers(plan, lessons):
    return ["+".join(plan.school.names(plan.school.course_of(key).teachers)) for key in lessons]


@pytest.fixture
def sketch():
    """Ada has Maths as a double and two singles, the last two on one day against a rule for the course."""
    sketch = Sketch()
    for lesson, slot in zip(sketch.course("7A", "Ada", (2, 1, 1)), [(0, 0), (1, 0), (1, 3)], strict=True):
        sketch.place(lesson, *slot)
    sketch.add(DaysApart, lessons=Selection(course=min(sketch.school.courses)))
    sketch.ids(Teacher, "Ben Cy")
    return sketch


def test_a_shared_course_is_still_one_course_for_its_spread(sketch):
    (ada, ben), lessons = sketch.ids(Teacher, "Ada Ben"), list(sketch.school.lessons)
    plan = give_lessons(sketch.plan, lessons[::2], ben, ada).plan
    assert teachers(plan, lessons) == ["Ben", "Ada", "Ben"]
    assert [load_of(plan.school, key).periods for key in (ada, ben)] == [1, 3]
    assert plan.timetable == sketch.plan.timetable
    assert [one.lessons for one in broken(plan)] == [tuple(lessons[1:])]


def test_shares_that_come_to_one_teacher_are_one_record_again(sketch):
    (ada, ben), lessons = sketch.ids(Teacher, "Ada Ben"), list(sketch.school.lessons)
    shared = give_lessons(sketch.plan, lessons[:1], ben, ada).plan
    assert give_lessons(shared, lessons[:1], ada, ben).plan == sketch.plan
    (course,) = staff_changes.replace_teacher(shared, ada, ben).plan.school.courses.values()
    assert (course.teachers, course.whole) == ((ben,), None)
    with pytest.raises(InputError, match="Ben does not teach"):
        give_lessons(shared, lessons, ada, ben)


def test_sharing_by_hand_overrules_that_fill_must_choose_one_teacher(sketch):
    (ada, ben), (course,) = sketch.ids(Teacher, "Ada Ben"), sketch.school.courses.values()
    choice = TeacherChoice(among=(ada, ben), teacher=ada)
    sketch.school = sketch.school.put([replace(course, choices=(choice,))])
    plan = give_lessons(sketch.plan, [min(sketch.school.lessons)], ben, ada).plan
    assert [one.severity.breaks_must for one in check(plan) if one.kind == "shared_course"] == [False]


@pytest.mark.parametrize("seed", range(20))
def test_only_the_given_lessons_change_hands_and_no_course_falls_apart(seed):
    dice, plan = random.Random(seed), Plan(random_school(seed))
    wholes = sorted([one.id for one in own] for own in plan.school.whole_courses.values())
    for _step in range(6):
        school = plan.school
        course = dice.choice([one for one in school.courses.values() if one.teachers])
        others = [key for key in school.teachers if key not in course.teachers]
        own = [one.id for one in school.course_lessons[course.id] if one.active]
        if others and own:
            given, giver, taker = dice.sample(own, dice.randint(1, len(own))), course.teachers[0], others[0]
            plan = give_lessons(plan, given, taker, giver).plan
            validate_plan(plan)
            assert set(plan.school.lessons_of(taker)) == {*school.lessons_of(taker), *given}
            assert set(plan.school.lessons_of(giver)) == set(school.lessons_of(giver)) - set(given)
    assert sorted([one.id for one in own] for own in plan.school.whole_courses.values()) == wholes
