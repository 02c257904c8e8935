from dataclasses import replace

from solver.model import Course, Lesson, Plan, Table, Teacher
from solver.rules.validation import validate_plan
from solver.staffing.comparison import compare
from solver.staffing.newcomers import set_apart
from tests.storage.samples import everything

ORIGINAL = everything()
FIRST_NEW = ORIGINAL.school.next_id


def joined(name):
    school = ORIGINAL.school
    course = replace(school.courses[1], teachers=(FIRST_NEW,))
    return Plan(school.put([Teacher(id=FIRST_NEW, name=name), course]), ORIGINAL.timetable)


def test_two_newcomers_with_one_id_are_two_people():
    comparison = compare(set_apart(joined("Ann"), joined("Bob"), FIRST_NEW), joined("Bob"))
    who = {one.name: (bool(one.before), bool(one.after)) for one in comparison.teachers}
    assert who == {"Ann": (True, False), "Bob": (False, True)}
    assert "Ann → Bob" in comparison.sentence(comparison.differences[1])


def test_a_shared_newcomer_and_a_renamed_teacher_stay_one_person():
    plan = joined("Ann")
    renamed = Plan(plan.school.put([replace(plan.school.teachers[1], name="Miller")]), plan.timetable)
    assert set_apart(plan, renamed, FIRST_NEW) is plan


def test_new_lessons_of_different_courses_are_not_one_lesson():
    one, other = (
        Plan(ORIGINAL.school.put([Course(id=90, subject=subject), Lesson(id=91, course=90)]))
        for subject in (1, 2)
    )
    differences = compare(set_apart(one, other, FIRST_NEW), other).differences.values()
    assert sorted((bool(one.before), bool(one.after)) for one in differences) == [
        (False, True),
        (True, False),
    ]


def test_whatever_refers_to_a_record_follows_it():
    apart = set_apart(ORIGINAL, Plan(Plan().school.put([Teacher(id=999, name="Far")])), 0)
    validate_plan(apart)
    assert min(key for table in Table for key in apart.school.records(table)) > 999
    said = [
        sorted(rule.sentence(plan.school) for rule in plan.school.rules.values())
        for plan in (ORIGINAL, apart)
    ]
    assert said[0] == said[1]
