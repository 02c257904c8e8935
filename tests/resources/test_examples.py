import pytest

from resources.examples import EXAMPLES, IMPOSSIBLE_DAY, example
from solver.rules.check import check
from solver.rules.validation import validate_plan
from solver.search.fill import fill
from solver.search.job import Request


def periods(school, lessons):
    return sum(school.lessons[lesson].length for lesson in lessons)


@pytest.mark.parametrize("one", [*EXAMPLES, IMPOSSIBLE_DAY], ids=lambda one: one.name)
def test_each_example_is_valid_and_every_student_is_busy_all_week(one):
    plan = one.load()
    validate_plan(plan)
    assert check(plan) == []
    loads = {periods(plan.school, cohort.lessons) for cohort in plan.school.students.cohorts}
    assert loads == {len(list(plan.school.week.slots()))}


@pytest.mark.parametrize("one", EXAMPLES, ids=lambda one: one.name)
def test_fill_completes_each_offered_example(one):
    outcome = fill(one.load(), Request(seconds=None, steps=2_000_000, first=True, workers=0))
    assert outcome.complete
    assert not [problem for problem in outcome.problems if problem.severity.breaks_must]


def test_craigmore_is_the_school_of_the_thesis():
    school = example("craigmore").load().school
    assert (len(school.classes), len(school.teachers), len(school.lessons)) == (13, 25, 238)
    assert [
        slot.period + 1 for slot in school.week.slots() if not slot.day and school.week.allows(slot, 2)
    ] == [1, 2, 4, 6, 7]
    on_tuesday = [
        one for one in school.lessons_of(11) if school.tags[school.course_of(one).tags[0]].name == "Tuesday"
    ]
    assert periods(school, on_tuesday) == 8
    assert "Hemmerling" in school.info.note


def test_riverside_s_teachers_teach_about_what_their_contracts_say():
    school = example("riverside").load().school
    for teacher in school.teachers.values():
        assert teacher.contract - 6 <= periods(school, school.lessons_of(teacher.id)) <= teacher.contract, (
            teacher.name
        )
