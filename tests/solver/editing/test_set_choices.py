"""Sets whose sections leave their teachers to Fill."""

import random
from contextlib import suppress
from dataclasses import replace

import pytest

from solver.diagnosis.checks import diagnose
from solver.diagnosis.findings import is_proof
from solver.editing import Draft, staff_changes
from solver.editing.courses import add_course, combine, separate
from solver.editing.deletion import delete
from solver.editing.posts import new_teachers, posts
from solver.editing.sets import SectionRow, set_rows, typed_set
from solver.editing.staff import without_teacher
from solver.editing.teacher_choices import allow_sharing, pick, set_teachers, teachers_text
from solver.editing.weekly_hours import required_hours
from solver.model import Course, InputError, Plan, Subject, Teacher
from solver.model.choices import choices_of
from solver.model.sections import specs_of
from solver.rules.validation import validate_plan
from storage import formats
from tests.schools import Sketch, is_valid
from tests.solver.search.test_choosing import filled


def edited(plan, work, *arguments):
    work(draft := Draft(plan), *arguments)
    validate_plan(result := draft.finish().plan)
    return result


def with_set(*teachers, plan=None, students=("", "", "")):
    """A set of French, Latin and Greek for 7A and 7B, as far as there are teachers."""
    rows = [
        SectionRow(subject, text, students=own)
        for subject, text, own in zip(("French", "Latin", "Greek"), teachers, students, strict=False)
    ]

    def add(draft):
        add_course(draft, typed_set(draft, Course(id=0), "7A + 7B", rows), required_hours("2"))

    return edited(plan or Sketch(2, 2).plan, add)


def the_set(plan):
    return list(plan.school.courses.values())[-1]


def staff(plan):
    """Each section's teachers, and what is typed for them."""
    specs, school = specs_of(the_set(plan)), plan.school
    return [(" ".join(school.names(one.teachers)), teachers_text(school, one.as_course())) for one in specs]


def teacher(plan, name):
    return next(one for one in plan.school.teachers.values() if one.name == name)


def test_fill_gives_each_section_a_teacher_of_its_own():
    plan = with_set("Ash / Birch", "Ash / Cedar", "Cedar")
    assert not without_teacher(plan.school)
    result = filled(plan)
    assert is_valid(result)
    assert new_teachers(plan, result) == ["Chose Birch for French (7A and 7B) and Ash for Latin (7A and 7B)."]
    assert staff(result) == [("Birch", "Ash / Birch"), ("Ash", "Ash / Cedar"), ("Cedar", "Cedar")]


def test_more_sections_than_candidates_is_a_proof():
    assert any(map(is_proof, diagnose(with_set(*["Ash / Birch"] * 3)).findings))


def test_any_teacher_must_be_qualified_for_the_section():
    sketch = Sketch(2, 2)
    for name, subject in (("Ash", "Latin"), ("Birch", "French")):
        sketch.named(Teacher, name, subjects=(sketch.named(Subject, subject),))
    plan = with_set("any", "any", "", plan=sketch.plan)
    assert [plan.school.names(post.candidates) for post in posts(plan.school)] == [["Birch"], ["Ash"]]
    assert without_teacher(plan.school) == [the_set(plan)]


def chosen_set():
    plan = with_set("Ash / Birch", "Cedar", "Dale / Elm")
    plan = edited(plan, pick, the_set(plan), 0, teacher(plan, "Birch").id)
    return edited(plan, pick, the_set(plan), 1, teacher(plan, "Elm").id)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Ash / Birch + Cedar + Dale / Elm", ["Birch", "Cedar", "Elm"]),
        ("Ash / Birch + Cedar / Fir + Dale / Elm", ["Birch", "Cedar", "Elm"]),
        ("Ash + Cedar + Dale / Elm", ["Ash", "Cedar", "Elm"]),
        ("Ash / Birch + Elm + Dale / Elm", ["Birch", "Elm", ""]),
        ("Cedar + Dale / Elm", ["", "Cedar", "Elm"]),
    ],
)
def test_typing_a_sets_teachers_keeps_each_with_their_section(text, expected):
    plan = chosen_set()
    result = edited(plan, set_teachers, the_set(plan), text)
    assert teachers_text(result.school, the_set(result)) == text
    assert [names for names, _typed in staff(result)] == expected


def test_the_dialogs_rows_keep_the_choices_of_the_sections_that_stay():
    plan = chosen_set()
    classes, rows = set_rows(plan.school, course := the_set(plan))
    assert typed_set(Draft(plan), course, classes, rows) == course
    assert typed_set(Draft(plan), course, classes, rows[1:]).choices == course.choices[1:]


def test_a_section_that_ends_takes_its_choice_along():
    plan = chosen_set()
    french = next(one for one in plan.school.subjects.values() if one.name == "French")
    assert staff(delete(plan, [french]).plan) == [("Cedar", "Cedar"), ("Elm", "Dale / Elm")]
    result = delete(plan, [teacher(plan, name) for name in ("Ash", "Birch", "Dale")]).plan
    assert staff(result) == [("", ""), ("Cedar", "Cedar"), ("Elm", "Elm")]


def test_courses_keep_their_candidates_when_separated_and_joined():
    plan = filled(with_set("Ash / Birch", "any", students=("7A", "7B")))
    apart = edited(plan, separate, the_set(plan))
    assert [teachers_text(apart.school, one) for one in apart.school.courses.values()] == [
        "Ash / Birch",
        "any",
    ]
    assert staff(edited(apart, combine, list(apart.school.courses.values()))) == staff(plan)


@pytest.mark.parametrize("name", ["school.csv", "school.xlsx"])
def test_a_table_keeps_each_sections_candidates(tmp_path, name):
    for plan in (with_set("Ash / Birch", "Ash / Birch", "any"), filled(chosen_set())):
        formats.write(plan, tmp_path / name)
        again = formats.read(tmp_path / name).plan
        assert len(again.school.courses) == 1 and staff(again) == staff(plan)
        assert [one.pinned for one in the_set(again).choices] == [one.pinned for one in the_set(plan).choices]


def random_edit(rng, plan):
    course, teachers = the_set(plan), list(plan.school.teachers.values())
    one, other = rng.sample(teachers, 2)
    typed = (rng.choice(["any", " / ".join(rng.sample("ABCDEF", rng.randint(1, 3)))]) for _ in range(3))
    texts = list(typed)[: rng.randint(1, 3)]
    rows = [
        row._replace(teachers=rng.choice([row.teachers, *texts])) for row in set_rows(plan.school, course)[1]
    ]
    edits = [
        lambda: edited(plan, set_teachers, course, " + ".join(texts)),
        lambda: edited(plan, lambda draft: draft.put(typed_set(draft, course, "7A + 7B", rows))),
        lambda: edited(plan, pick, course, len(course.choices) - 1, one.id),
        lambda: edited(plan, allow_sharing, course, True),
        lambda: staff_changes.give(plan, course.id, one.id, rng.choice([None, *course.teachers])).plan,
        lambda: delete(plan, [other]).plan if len(teachers) > 3 else plan,
        lambda: filled(plan, steps=500),
    ]
    with suppress(InputError):
        return rng.choice(edits)()
    return plan


@pytest.mark.parametrize("seed", range(6))
def test_every_choice_stays_with_one_section_whatever_is_edited(seed):
    rng, plan = random.Random(seed), with_set("A / B", "C", "D / E / F")
    for _edit in range(15):
        validate_plan(plan := random_edit(rng, plan))
        specs, course = specs_of(the_set(plan)), the_set(plan)
        assert len(specs) == len(course.sections)
        assert sorted(key for spec in specs for key in spec.teachers) == sorted(course.teachers)
        assert all(one.teacher in (None, *spec.teachers) for spec in specs for one in spec.choices)
        assert course.choices == choices_of(course)


def test_a_choice_that_no_section_has_is_refused():
    plan = chosen_set()
    orphaned = replace(course := the_set(plan), sections=course.sections[:2])
    with pytest.raises(InputError, match="must belong to one of its sections"):
        validate_plan(Plan(plan.school.put([orphaned])))
