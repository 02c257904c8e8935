import pytest

from solver.editing import staff_changes
from solver.editing.staff import is_qualified, load_of
from solver.model import InputError, Room, Slot, Subject, Teacher
from solver.rules.check import check
from solver.rules.load import MostDays
from solver.rules.rooms import AllowedRooms
from solver.rules.scope import Selection, Who
from solver.rules.validation import validate_plan
from tests.schools import Sketch


@pytest.fixture
def sketch():
    """Ada has Maths for 7A on Monday 1 and 2. Ben has Art for 7B on Monday 2. They meet on Friday."""
    sketch = Sketch()
    for period, lesson in enumerate(sketch.course("7A", "Ada", (1, 1), rooms=["R1"])):
        sketch.place(lesson, 0, period, "R1", pinned=period == 1)
    sketch.place(*sketch.course("7B", "Ben", subject="Art"), 0, 1)
    sketch.place(*sketch.course("", "Ada Ben", subject="Meeting"), 4, 0)
    return sketch


def staff(plan):
    return [plan.school.names(course.teachers) for course in plan.school.courses.values()]


def kinds(plan):
    validate_plan(plan)
    return [problem.kind for problem in check(plan)]


def test_a_leavers_lessons_stay_where_they_are(sketch):
    edited = staff_changes.leave(sketch.plan, sketch.named(Teacher, "Ada"))
    assert staff(edited.plan) == [[], ["Ben"], ["Ben"]]
    assert edited.plan.timetable == sketch.plan.timetable
    assert "1 course stays, without a teacher: Maths (7A)." in edited.notes


def test_a_teacher_joins_under_a_free_name(sketch):
    maths = sketch.named(Subject, "Maths")
    plan = staff_changes.join(sketch.plan, " Cy  Lee ", [maths], 12, [Slot(0, 0)]).plan
    new = plan.school.teachers[sketch.school.next_id]
    assert (new.name, new.subjects, new.contract, new.unavailable) == ("Cy Lee", (maths,), 12, {Slot(0, 0)})
    for name in ("ada", "  "):
        with pytest.raises(InputError):
            staff_changes.join(sketch.plan, name)


def test_a_newcomer_takes_over_the_post_with_its_rules(sketch):
    ada = sketch.named(Teacher, "Ada", contract=9, unavailable=frozenset({Slot(2, 2)}))
    days = sketch.add(MostDays, who=Who(ids=(ada,)), most=2)
    rooms = sketch.add(AllowedRooms, lessons=Selection(teacher=ada), rooms=sketch.ids(Room, "R1"), weight=50)
    plan = staff_changes.replace_teacher(sketch.plan, ada, "Cy").plan
    school, cy = plan.school, sketch.school.next_id
    assert staff(plan) == [["Cy"], ["Ben"], ["Cy", "Ben"]]
    assert ada not in school.teachers
    assert (school.teachers[cy].contract, school.teachers[cy].unavailable) == (9, {Slot(2, 2)})
    assert (school.rules[days].who.ids, school.rules[rooms].lessons.teacher) == ((cy,), cy)
    assert kinds(plan) == kinds(sketch.plan)


def test_a_colleague_who_takes_over_keeps_their_own_terms(sketch):
    ada, ben = sketch.named(Teacher, "Ada"), sketch.named(Teacher, "Ben", contract=3)
    sketch.add(MostDays, who=Who(ids=(ada,)), most=2)
    edited = staff_changes.replace_teacher(sketch.plan, ada, ben)
    assert staff(edited.plan) == [["Ben"]] * 3
    assert kinds(edited.plan) == ["clash"]
    assert not edited.plan.school.rules
    assert "Ben now has 4 periods, 1 more than the contract." in edited.notes
    with pytest.raises(InputError, match="own successor"):
        staff_changes.replace_teacher(sketch.plan, ada, ada)


def test_lost_time_adds_to_what_was_unavailable(sketch):
    ada = sketch.named(Teacher, "Ada", unavailable=frozenset({Slot(3, 3)}), avoided=frozenset({Slot(0, 5)}))
    plan = staff_changes.lose_slots(
        sketch.plan, ada, [slot for slot in sketch.plan.school.week.slots() if slot.day == 0]
    ).plan
    assert plan.school.teachers[ada].unavailable == {Slot(3, 3), *(Slot(0, period) for period in range(6))}
    assert not plan.school.teachers[ada].avoided
    assert kinds(plan) == ["unavailable"] * 2
    assert kinds(staff_changes.lose_slots(sketch.plan, ada, [Slot(0, 1)]).plan) == ["unavailable"]


def test_fewer_hours_than_the_load_are_pointed_out(sketch):
    ada = sketch.named(Teacher, "Ada")
    assert staff_changes.change_hours(sketch.plan, ada, 3).notes == ()
    edited = staff_changes.change_hours(sketch.plan, ada, 2)
    assert edited.notes == ("Ada now has 3 periods, 1 more than the contract.",)
    assert load_of(edited.plan.school, ada).spare == -1


def test_a_course_is_given_instead_of_a_teacher_or_beside_them(sketch):
    (ada, ben), maths = sketch.ids(Teacher, "Ada Ben"), min(sketch.school.courses)
    assert staff(staff_changes.give(sketch.plan, maths, ben, ada).plan)[0] == ["Ben"]
    assert staff(staff_changes.give(sketch.plan, maths, ben).plan)[0] == ["Ada", "Ben"]
    assert staff(staff_changes.give(sketch.plan, maths, None, ada).plan)[0] == []
    with pytest.raises(InputError, match=r"Ada teaches Maths \(7A\) already"):
        staff_changes.give(sketch.plan, maths, ada)
    with pytest.raises(InputError, match="Ben does not teach"):
        staff_changes.give(sketch.plan, maths, None, ben)


def test_a_swap_leaves_shared_courses_alone(sketch):
    ada, ben = sketch.ids(Teacher, "Ada Ben")
    assert staff(staff_changes.swap(sketch.plan, ada, ben).plan) == [["Ben"], ["Ada"], ["Ada", "Ben"]]
    assert (
        staff(staff_changes.swap(sketch.plan, ada, ben, [min(sketch.school.courses)]).plan)[:2]
        == [["Ben"]] * 2
    )


def test_a_closed_room_names_the_courses_that_have_no_other(sketch):
    first, second = sketch.ids(Room, "R1 R2")
    edited = staff_changes.close_room(sketch.plan, first)
    assert edited.notes == ("1 course can be held only in R1, and needs another room: Maths (7A).",)
    assert kinds(edited.plan) == ["unavailable", "no_room"]
    edited = staff_changes.close_room(sketch.plan, first, instead=[second])
    assert not edited.notes
    assert edited.plan.school.courses[min(sketch.school.courses)].room_needs == ((first, second),)
    assert kinds(staff_changes.close_room(sketch.plan, first, [Slot(0, 0)]).plan) == ["unavailable"]


def test_what_a_teacher_teaches_counts_only_where_no_subjects_are_listed(sketch):
    ada, ben = (
        sketch.named(Teacher, "Ada"),
        sketch.named(Teacher, "Ben", subjects=sketch.ids(Subject, "Maths")),
    )
    maths, art, _meeting = sketch.school.courses.values()
    found = [
        is_qualified(sketch.school, teacher, course) for teacher in (ada, ben) for course in (maths, art)
    ]
    assert found == [True, False, True, False]


def test_the_ceiling_follows_availability_and_musts(sketch):
    ada = sketch.named(Teacher, "Ada", unavailable=frozenset(Slot(day, 5) for day in range(4)))
    assert load_of(sketch.school, ada) == (3, None, 26)
    sketch.add(MostDays, who=Who(ids=(ada,)), most=2)
    sketch.add(MostDays, most=1, weight=50)
    assert load_of(sketch.school, ada).ceiling == 11


def test_a_subject_that_several_teach_and_nobody_lists_is_open_to_all(sketch):
    maths, _art, meeting = sketch.school.courses.values()
    for name in ("Ada", "Ben", "Cy"):
        teacher = sketch.named(Teacher, name, subjects=sketch.ids(Subject, "Art"))
    assert [is_qualified(sketch.school, teacher, course) for course in (meeting, maths)] == [True, False]


def test_planning_time_goes_to_a_newcomer_and_never_to_a_colleague():
    sketch = Sketch()
    taught, planned = sketch.course("7A", "Ada"), sketch.course("", "Ada", subject="Planning")
    sketch.named(Subject, "Planning", planning=True)
    (ada, ben), new = sketch.ids(Teacher, "Ada Ben"), sketch.school.next_id
    assert staff_changes.swap(sketch.plan, ada, ben).plan.school.lessons_of(ben) == taught
    assert tuple(staff_changes.replace_teacher(sketch.plan, ada, ben).plan.school.lessons) == taught
    assert (
        staff_changes.replace_teacher(sketch.plan, ada, "Cy").plan.school.lessons_of(new) == taught + planned
    )
