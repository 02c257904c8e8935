"""The figures of a timetable, and setting the strength of an aim."""

import pytest

from solver.editing.wishes import default_wishes
from solver.model import Group, Plan, Slot, Teacher
from solver.quality.figures import faults, figures
from solver.quality.strength import aim_of, set_aim, set_strength
from solver.rules.aim import Strength
from solver.rules.aims import AIMS, ClassGaps, SubjectOrder, TeacherGaps, TeacherRoomChanges
from solver.rules.parameters import Step
from solver.rules.validation import validate_plan
from tests.schools import Sketch


@pytest.fixture
def sketch():
    """Ada has two gaps and a change of room. Ben has no lesson, and 7B one gap."""
    made = Sketch()
    made.named(Teacher, "Ben")
    for group, period, room in (("7A", 0, "A"), ("7A", 1, "B"), ("7B", 3, "B"), ("7B", 5, "B")):
        made.place(made.course(group, "Ada")[0], 0, period, room)
    return made


def test_figures_of_the_school_and_of_each_week(sketch):
    found = figures(sketch.plan)
    assert [(one.kind, one.amount) for one in found.aims] == list(
        zip(AIMS, (2, 1, 1, 1, 2, 0, 12, 0, 0), strict=True)
    )
    assert (found.cost, found.minor_cost) == (0, pytest.approx(sum(one.cost for one in found.aims)))
    (ada,) = found.teachers
    assert (ada.periods, ada.days, ada.amounts[TeacherGaps]) == (4, 1, 2)
    assert [one.amounts[ClassGaps] for one in found.classes] == [0, 1]


def test_an_empty_school_has_figures():
    assert {one.amount for one in figures(Plan()).aims} == {0}


def test_faults_are_the_gaps_themselves_or_the_lessons_at_fault(sketch):
    (ada,), lessons = sketch.ids(Teacher, "Ada"), tuple(sketch.placements)
    assert faults(sketch.plan, TeacherGaps, ada).slots == (Slot(0, 2), Slot(0, 4))
    assert faults(sketch.plan, TeacherRoomChanges, ada) == ((Slot(0, 0), Slot(0, 1)), lessons[:2])
    assert faults(sketch.plan, ClassGaps, *sketch.ids(Group, "7B")) == ((Slot(0, 4),), lessons[2:])


def test_a_new_schools_class_gaps_are_left_to_its_wish(sketch):
    plan = Plan(sketch.school.put(default_wishes(sketch.school)), sketch.plan.timetable)
    assert [(one.kind, one.amount, one.cost) for one in figures(plan).aims if one.left_to_rules] == [
        (ClassGaps, 1, 0)
    ]


@pytest.mark.parametrize("kind", AIMS)
def test_every_strength_reads_back_and_the_default_is_not_stored(sketch, kind):
    plan, usual = sketch.plan, aim_of(sketch.school, kind).strength
    for strength in [*Strength, usual]:
        plan = set_strength(plan, kind, strength)
        validate_plan(plan)
        assert aim_of(plan.school, kind).strength is strength
        assert len(plan.school.rules) == (strength is not usual)
        assert set_strength(plan, kind, strength) is plan
    assert plan == sketch.plan


def test_switching_subject_order_off_keeps_its_table(sketch):
    steps = (Step(None, *sketch.school.subjects),)
    plan = set_strength(set_aim(sketch.plan, SubjectOrder(id=0, steps=steps)), SubjectOrder, Strength.OFF)
    assert aim_of(plan.school, SubjectOrder).steps == steps
    assert figures(plan).cost == 0
    assert figures(set_strength(plan, SubjectOrder, Strength.FAIRLY)).cost == 1
