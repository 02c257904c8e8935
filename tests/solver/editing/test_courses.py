import pytest

from solver.editing import Draft, hours, new_school
from solver.editing.courses import (
    Share,
    combine,
    duplicate,
    hold_together,
    separate,
    set_periods,
    split_classes,
)
from solver.editing.groups import divisions_text, set_divisions, set_parents
from solver.editing.names import names_in, obtain_room_lists, rename, room_lists_text
from solver.model import Course, Group, InputError, Room, Slot, Subject, Teacher
from solver.rules.basics import shared
from solver.rules.spread import SpreadCourses
from solver.rules.validation import validate_plan
from tests.schools import Sketch


def after(plan, work):
    draft = Draft(plan)
    work(draft)
    validate_plan(plan := draft.finish().plan)
    return plan


def divided(plan, text):
    return after(plan, lambda draft: set_divisions(draft, draft.obtain(Group, "7A"), text))


def names(records):
    return [record.name for record in records.values()]


def test_a_new_school_has_only_wishes_and_spreads_its_courses():
    rules = new_school().school.rules.values()
    assert SpreadCourses in map(type, rules)
    assert not any(rule.must for rule in rules)


@pytest.mark.parametrize(
    ("kind", "text", "found"),
    [
        (Group, "7A,7B + 7C;", ["7A", "7B", "7C"]),
        (Teacher, "Byron, Ada", ["Byron, Ada"]),
        (Teacher, "bo, New", ["bo", "New"]),
        (Teacher, "Bo + Curie, M", ["Bo", "Curie, M"]),
        (Subject, "C++, Art", ["C++", "Art"]),
    ],
)
def test_several_names_in_a_cell(kind, text, found):
    sketch = Sketch()
    sketch.course("", "Bo", subject="C++")
    sketch.named(Teacher, "Curie, M")
    assert names_in(Draft(sketch.plan), kind, text) == found


def test_room_lists_read_back():
    sketch = Sketch()
    sketch.named(Room, "1/2")
    draft = Draft(sketch.plan)
    lists = obtain_room_lists(draft, "Lab/1/2+hall")
    assert room_lists_text(draft.finish().plan.school, lists) == "Lab / 1/2 + hall"


def test_a_short_name_that_two_share_is_refused():
    sketch = Sketch()
    for name in ("Ann Lee", "Al Low"):
        sketch.named(Teacher, name, short="AL")
    with pytest.raises(InputError, match="Ann Lee or Al Low"):
        Draft(sketch.plan).obtain(Teacher, "al")


def test_a_teacher_is_known_by_first_name_or_surname():
    sketch = Sketch()
    ada = sketch.named(Teacher, "Ada Byron")
    sketch.named(Teacher, "Ada Lee")
    draft = Draft(sketch.plan)
    assert draft.obtain(Teacher, "byron").id == ada
    assert draft.finish().notes == ("“byron” was taken to mean Ada Byron.",)
    with pytest.raises(InputError, match="Ada Byron or Ada Lee"):
        draft.obtain(Teacher, "Ada")


def test_divisions_are_typed_renamed_and_removed():
    plan = divided(new_school(), "French/German; Boys / Girls")
    ids = {group.name: key for key, group in plan.school.groups.items()}
    cohorts = {name: set(plan.school.students.cohorts_of([key])) for name, key in ids.items()}
    assert cohorts["7A French"] & cohorts["7A Boys"]
    plan = divided(plan, "French / Spanish")
    assert plan.school.groups[ids["7A German"]].name == "7A Spanish"
    plan = after(plan, lambda draft: rename(draft, draft.find(Group, "7A"), "8A"))
    assert names(plan.school.groups) == ["8A", "8A French", "8A Spanish"]
    plan = after(plan, lambda draft: duplicate(draft, draft.find(Group, "8A")))
    assert divisions_text(plan.school, plan.school.classes[1]) == "French / Spanish"


@pytest.mark.parametrize(("text", "cause"), [("French", "two parts or more"), ("A / B; A / C", "Two parts")])
def test_bad_divisions(text, cause):
    with pytest.raises(InputError, match=cause):
        divided(new_school(), text)


def test_a_lone_part_that_is_there_may_stay():
    plan = divided(divided(new_school(), "A / B"), "A; C / D")
    assert names(plan.school.groups) == ["7A", "7A A", "7A C", "7A D"]


def test_a_class_cannot_be_within_its_part():
    draft = Draft(divided(new_school(), "A / B"))
    with pytest.raises(InputError, match="within itself"):
        set_parents(draft, draft.find(Group, "7A"), "7A B")


def test_split_classes_start_together_even_after_they_grow():
    sketch = Sketch()
    classes = sketch.ids(Group, "7A 7B")
    shares = [Share(name, Course(id=0, subject=sketch.named(Subject, name))) for name in ("French", "German")]
    plan = after(sketch.plan, lambda draft: split_classes(draft, classes, shares, (1, 1), together=True))
    assert hours.load(plan.school, classes[0]) == 2
    for course in plan.school.courses:
        plan = after(plan, lambda draft, course=course: set_periods(draft, course, (1, 1, 1)))
    ties = [rule.lessons.lessons for rule in plan.school.rules.values()]
    assert sorted(lesson for tie in ties for lesson in tie) == list(plan.school.lessons)
    assert [shared(plan.school, *tie) for tie in ties] == [(), (), ()]


def test_courses_join_into_a_set_and_separate_again():
    sketch = Sketch()
    sketch.place(sketch.course("7A", "Ada", (1, 1), rooms=("R1",))[0], 0, 0)
    sketch.course("7B", "Bo", (1, 1), rooms=("R2",))
    plan = after(sketch.plan, lambda draft: combine(draft, list(sketch.school.courses.values())))
    (course,) = plan.school.courses.values()
    assert plan.school.names(course.resources) == ["Ada", "Bo", "7A", "7B"]
    assert len(course.room_needs) == 2
    plan = after(plan, lambda draft: separate(draft, course))
    assert (len(plan.school.lessons), plan.timetable) == (4, sketch.plan.timetable)


@pytest.mark.parametrize(
    ("teacher", "pattern", "cause"), [("Ada", (1,), "Ada is in two"), ("Bo", (2,), "different periods")]
)
def test_courses_that_cannot_be_held_together(teacher, pattern, cause):
    sketch = Sketch()
    sketch.course("7A", "Ada")
    sketch.course("7B", teacher, pattern)
    with pytest.raises(InputError, match=cause):
        hold_together(Draft(sketch.plan), list(sketch.school.courses.values()))


def test_cells_of_hours_make_change_and_end_courses():
    sketch = Sketch(days=1)
    sketch.course("7A 7B", "Bo", subject="PE")
    (whole, other), maths = sketch.ids(Group, "7A 7B"), sketch.named(Subject, "Maths")
    ada = sketch.named(Teacher, "Ada", subjects=(maths,), contract=3)
    sketch.named(Group, "7A", unavailable=frozenset({Slot(0, 0)}))

    def typed(plan, text, subject=maths):
        return after(plan, lambda draft: hours.set_cell(draft, whole, subject, text))

    plan = typed(sketch.plan, "2+1+1")
    assert hours.cell_text(plan.school, whole, maths) == "2+1+1 Ada"
    assert (
        hours.overload(plan.school, plan.school.teachers[ada]) == "Ada has 4 periods, but a contract for 3."
    )
    assert not hours.overload(plan.school, plan.school.groups[whole])
    plan = typed(plan, "5 Xavier")
    assert (hours.load(plan.school, ada), hours.cell_text(plan.school, whole, maths)) == (0, "5 Xavier")
    assert hours.overload(plan.school, plan.school.groups[whole]) == "7A has 6 periods, but only 5 are open."
    plan = typed(typed(plan, "0"), "", sketch.named(Subject, "PE"))
    assert [course.groups for course in plan.school.courses.values()] == [(other,)]
