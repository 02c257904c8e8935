"""Typing candidates, and picking and pinning Fill's choice."""

import pytest

from app.document import Document
from app.editors import tables
from app.editors.courses_page import CoursesPage
from solver.editing import Draft, delete
from solver.editing.courses import combine
from solver.editing.hours import cell_text, set_cell
from solver.editing.teacher_choices import set_teachers, teachers_text
from solver.model import Group, Subject, Teacher
from tests.schools import Sketch


def typed(plan, text, position=0):
    draft = Draft(plan)
    set_teachers(draft, list(plan.school.courses.values())[position], text)
    return draft.finish().plan


def shown_teachers(plan):
    return [teachers_text(plan.school, one) for one in plan.school.courses.values()]


@pytest.fixture
def sketch():
    made = Sketch()
    made.course("7A", "Ash")
    return made


def test_a_slash_names_candidates_and_the_choice_can_be_picked_and_pinned(show, sketch):
    page = show(CoursesPage(document := Document.in_memory(sketch.plan)))
    page.begin()

    def cells():
        return {one.title: page.model.text(0, at) for at, one in enumerate(page.model.spec.columns)}

    def write(title, text):
        assert page.model.write({(0, list(cells()).index(title)): text})
        return [cells().get(title) for title in ("Teachers", "Chosen", "Pinned", "May share")]

    assert "Chosen" not in cells() and page.spec is tables.COURSES
    assert write("Teachers", "Ash / Birch") == ["Ash / Birch", "Ash", "no", "no"]
    assert document.school.names(document.school.teachers) == ["Ash", "Birch"]
    assert write("Chosen", "birch") == ["Ash / Birch", "Birch", "yes", "no"]
    assert write("Pinned", "no") == ["Ash / Birch", "Birch", "no", "no"]
    assert write("May share", "yes")[3] == "yes"
    assert write("Chosen", "") == ["Ash / Birch", "", "no", "yes"]
    assert write("Teachers", "Birch") == ["Birch", None, None, None]


@pytest.mark.parametrize(
    ("text", "shown", "teachers"),
    [
        ("Ash|Birch", "Ash / Birch", 2),
        ("Ash/Birch + Cedar", "Cedar + Ash / Birch", 3),
        ("ANY + any", "any + any", 1),
        ("Ash /", "Ash", 1),
        ("Byron, Ada / Ash", "Byron, Ada / Ash", 2),
    ],
)
def test_ways_to_type_candidates(sketch, text, shown, teachers):
    plan = typed(sketch.plan, text)
    assert (shown_teachers(plan), len(plan.school.teachers)) == ([shown], teachers)


def test_a_teacher_whose_name_has_a_slash_is_no_choice(sketch):
    sketch.named(Teacher, "N/N")
    assert not any(one.choices for one in typed(sketch.plan, "N/N").school.courses.values())


def test_the_table_of_hours_takes_candidates(sketch):
    cell = sketch.named(Group, "7B"), sketch.named(Subject, "Maths")
    set_cell(draft := Draft(sketch.plan), *cell, "3 Ash / Birch")
    assert cell_text(draft.finish().plan.school, *cell) == "3 Ash / Birch"


def test_a_list_that_loses_all_its_candidates_does_not_become_anyone(sketch):
    plan = typed(sketch.plan, "Ash / Birch")
    for shown in ("Birch", ""):
        plan = delete(plan, [next(iter(plan.school.teachers.values()))]).plan
        assert shown_teachers(plan) == [shown]


def test_joined_classes_keep_a_common_choice(sketch):
    sketch.course("7B", "Birch")
    plan = typed(typed(sketch.plan, "Ash / Birch"), "Ash / Birch", 1)
    combine(draft := Draft(plan), list(plan.school.courses.values()))
    assert shown_teachers(draft.finish().plan) == ["Ash / Birch"]
