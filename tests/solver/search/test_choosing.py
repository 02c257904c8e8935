"""Fill, repair, the checks and the hints where teachers are left to Fill."""

import random
from dataclasses import replace

import pytest

from solver.availability.hints import SlotState
from solver.availability.live import Availability
from solver.budget import Budget
from solver.diagnosis.checks import diagnose
from solver.diagnosis.findings import is_proof
from solver.editing import staff_changes
from solver.editing.posts import chosen_in, staffed
from solver.model import Plan, Severity, Slot, Subject, Teacher, TeacherChoice
from solver.proof.prover import look_for_reason
from solver.rules.check import check
from solver.rules.doubles import Doubles
from solver.rules.gaps import MostGapsADay
from solver.rules.load import LeastDays, MostDays
from solver.rules.relations import SameStart
from solver.rules.room_needs import is_complete
from solver.rules.scope import People, Selection, Who
from solver.rules.spread import DaysApart
from solver.search.choosing.easing import Easing
from solver.search.fill import fill
from solver.search.job import Request
from solver.search.repair import RepairRequest, repair
from solver.staffing.restaffing import cover
from tests.schools import Sketch, is_valid
from tests.solver.open_teachers import can_be_completed, open_plan, within_contracts

QUICK = Request(seconds=None, steps=150_000, workers=0, first=True, choose_doubles=True)
REPAIR = RepairRequest(seconds=None, steps=5000)


def open_course(sketch, groups, among="Ash Birch", pattern=(1,), chosen="", **fields):
    teacher = next(iter(sketch.ids(Teacher, chosen)), None)
    choice = TeacherChoice(among=sketch.ids(Teacher, among), teacher=teacher, **fields)
    return sketch.course(groups, chosen, pattern, choices=(choice,))


def away(sketch, name, *days):
    sketch.named(Teacher, name, unavailable=frozenset(s for s in sketch.school.week.slots() if s.day in days))


def who(sketch, name):
    return Who(People.TEACHERS, sketch.ids(Teacher, name))


def filled(plan, **fields):
    return fill(plan, replace(QUICK, **fields)).applied(plan)


def taught_by(plan, lessons):
    return [" ".join(plan.school.names(plan.school.course_of(key).teachers)) for key in lessons]


def proofs(problems):
    return [one.message for one in problems if one.severity is Severity.IMPOSSIBLE]


def test_a_course_without_its_teacher_is_open_work():
    sketch = Sketch()
    sketch.place(*open_course(sketch, "7A"), 0, 0)
    assert [(one.kind, one.severity) for one in check(sketch.plan)] == [("teacher_open", Severity.OPEN)]
    assert not is_complete(sketch.plan)
    assert is_valid(result := filled(sketch.plan)) and result.timetable == sketch.plan.timetable


@pytest.mark.parametrize(
    ("method", "among"),
    [("ejection", "Ash Birch Cedar"), ("ejection", "Cedar Birch Ash"), ("exact", "Ash Birch Cedar")],
)
def test_the_one_choice_that_the_times_allow_is_found(method, among):
    sketch = Sketch(3, 2)
    lessons = open_course(sketch, "7A", among, (1, 1))
    sketch.add(DaysApart, lessons=Selection(lessons=lessons), least=1)
    sketch.add(MostDays, who=who(sketch, "Ash"), most=1)
    away(sketch, "Cedar", 0, 1)
    sketch.course("7B", "Birch", (1, 1, 1, 1))
    assert is_valid(result := filled(sketch.plan, method=method))
    assert taught_by(result, lessons) == ["Birch", "Birch"]


def test_a_candidate_who_has_no_time_for_a_double_can_take_two_singles():
    sketch = Sketch(2, 2)
    lessons = open_course(sketch, "7A", pattern=(2,))
    sketch.add(Doubles, lessons=Selection(course=sketch.school.lessons[lessons[0]].course), least=0, most=1)
    sketch.named(Teacher, "Ash", contract=0)
    sketch.named(Teacher, "Birch", unavailable=frozenset({Slot(0, 0), Slot(1, 0)}))
    assert not any(map(is_proof, diagnose(sketch.plan).findings))
    assert is_valid(result := filled(sketch.plan, first=False))
    assert taught_by(result, result.school.lessons) == ["Birch", "Birch"]


def test_easing_finds_teachers_and_times_without_a_clash():
    sketch, names = Sketch(2, 3), ["Ash", "Birch", "Cedar", "Dale"]
    for number, name in enumerate(names):
        sketch.named(Teacher, name, contract=6)
        for other in range(3):
            open_course(sketch, f"C{number}", f"{name} {names[(number + other + 1) % 4]}", (1, 1))
    easing, budget = Easing(sketch.plan, 0), Budget(steps=200_000)
    offers = filter(None, (easing.step(budget) for _step in range(20)))
    assert any(is_valid(Plan(easing.trials.of(choice).school, easing.timetable)) for choice in offers)


def tight_school(seed):
    """Every class and teacher is busy in every period, and courses may be shared."""
    rng, sketch, names = random.Random(seed), Sketch(3, 3), [f"T{number}" for number in range(6)]
    for number, name in enumerate(names):
        sketch.named(Teacher, name, contract=9)
        sketch.course(f"C{number}", name, (1, 1))
        for pattern in ((1, 1, 1, 1), (2, 1)):
            among = dict.fromkeys([name, *rng.sample(names, 2)])
            open_course(sketch, f"C{number}", " ".join(among), pattern, weight=50.0)
    return sketch.plan


@pytest.mark.parametrize(
    ("make", "seeds"), [(tight_school, range(8)), (open_plan, (*range(6), 25, 108, 129, 219))]
)
def test_what_easing_offers_as_free_of_clashes_has_none(make, seeds):
    offers = 0
    for seed in seeds:
        easing, budget = Easing(plan := make(seed), seed), Budget(steps=20_000)
        chooser = easing.trials.chooser
        for _step in range(3 if chooser.parts else 0):
            if (choice := easing.step(budget)) and not easing.faults:
                result = Plan(easing.trials.of(choice).school, easing.timetable)
                assert not [one for one in check(result) if one.kind in ("clash", "unavailable")], seed
                assert within_contracts(result.school) and plan.pins().keys() <= result.pins().keys(), seed
                offers += 1
    assert offers > 3


def test_a_must_that_only_the_open_course_can_keep_is_no_proof():
    sketch = Sketch(2, 3)
    lessons = open_course(sketch, "7A")
    for period in (0, 2):
        sketch.place(*sketch.course("7B", "Birch"), 0, period, pinned=True)
    sketch.add(MostGapsADay, who=who(sketch, "Birch"), most=0)
    assert not diagnose(sketch.plan).findings
    assert is_valid(result := filled(sketch.plan)) and taught_by(result, lessons) == ["Birch"]


def test_the_prover_neither_blames_nor_trusts_the_present_choice():
    sketch = Sketch(2, 1)
    lessons = open_course(sketch, "7A", pattern=(1, 1), chosen="Ash")
    away(sketch, "Ash", 0)
    assert not diagnose(sketch.plan).findings
    assert look_for_reason(sketch.plan, lessons, lambda: False) is None


def test_contracts_that_leave_no_period_spare_are_filled_exactly():
    sketch, names = Sketch(5, 6), [f"T{n}" for n in range(6)]
    for name in names:
        sketch.named(Teacher, name, contract=12)
    for number, periods in enumerate([5, 4, 3] * 3 + [7, 5] * 3):
        open_course(sketch, f"C{number}", " ".join(names), [1] * periods)
    assert is_valid(result := filled(sketch.plan)) and within_contracts(result.school)


def test_hours_that_suffice_only_in_pieces_need_sharing():
    sketch = Sketch()
    courses = [open_course(sketch, group, pattern=(1, 1)) for group in ("7A", "7B", "7C")]
    for name in ("Ash", "Birch"):
        sketch.named(Teacher, name, contract=3)
    outcome = fill(sketch.plan, QUICK)
    assert not outcome.complete and "within the contracts" in proofs(outcome.problems)[0]
    assert within_contracts(outcome.school) and not outcome.applied(sketch.plan).unplaced()

    spread = sketch.add(
        DaysApart, lessons=Selection(course=sketch.school.lessons[courses[0][0]].course), least=4
    )
    first = sketch.school.course_of(courses[0][0])
    school = sketch.school.put([replace(first, choices=(replace(first.choices[0], weight=30.0),))])
    result = filled(Plan(school), first=False)
    assert is_valid(result) and sorted(taught_by(result, courses[0])) == ["Ash", "Birch"]
    assert [(one.kind, one.cost) for one in check(result)] == [("shared_course", 0.3)]
    assert result.school.rules[spread].lessons.members(result.school) == courses[0]
    assert staffed(result.school, dict.fromkeys(chosen_in(result.school))) == school


def test_a_course_that_may_be_shared_is_not_shared_needlessly():
    sketch = Sketch()
    lessons = open_course(sketch, "7A", pattern=[1] * 5, weight=50.0)
    assert len(set(taught_by(filled(sketch.plan), lessons))) == 1


def test_the_next_fill_chooses_afresh_unless_the_teacher_is_pinned():
    for pinned, teacher in ((False, "Birch"), (True, "Ash")):
        sketch = Sketch()
        lessons = open_course(sketch, "7A", chosen="Ash", pinned=pinned)
        sketch.named(Teacher, "Ash", contract=0)
        assert taught_by(filled(sketch.plan), lessons) == [teacher]


def test_filling_one_class_leaves_the_teachers_of_others():
    sketch = Sketch()
    own, other, taken = (
        open_course(sketch, name, chosen="Ash" * (name == "7C")) for name in ("7A", "7B", "7C")
    )
    sketch.named(Teacher, "Ash", contract=1)
    outcome = fill(sketch.plan, replace(QUICK, only=frozenset(own)))
    assert outcome.complete
    assert taught_by(outcome.applied(sketch.plan), own + other + taken) == ["Birch", "", "Ash"]


def test_any_qualified_teacher_is_one_with_the_subject():
    sketch = Sketch()
    lessons = open_course(sketch, "7A", among="")
    sketch.named(Teacher, "Ash", subjects=sketch.ids(Subject, "Art"))
    assert "nobody may teach Maths (7A)" in diagnose(sketch.plan).findings[0].message
    sketch.named(Teacher, "Birch", subjects=sketch.ids(Subject, "Maths"))
    assert taught_by(filled(sketch.plan), lessons) == ["Birch"]


def test_the_checks_count_over_the_candidates():
    sketch = Sketch()
    lessons = [open_course(sketch, group, pattern=(2,))[0] for group in ("7A", "7B", "7C")]
    untied = sketch.school
    sketch.add(SameStart, lessons=Selection(lessons=tuple(lessons)))
    assert "need 3 teachers at one time, and only 2" in diagnose(sketch.plan).findings[0].message
    short = Plan(untied.put(replace(one, contract=2) for one in untied.teachers.values()))
    (finding,) = diagnose(short).findings
    assert "need 6 periods a week, but the contracts of Ash and Birch leave only 4" in finding.message


def test_hints_tell_a_busy_choice_from_a_slot_that_no_candidate_has():
    sketch = Sketch(1, 3)
    (lesson,) = open_course(sketch, "7A")
    for group, teacher, period in (("7B", "Ash", 0), ("7C", "Birch", 0), ("7B", "Ash", 1)):
        sketch.place(*sketch.course(group, teacher), 0, period)
    availability = Availability(sketch.plan)
    assert [hint.state for hint in availability.hints(lesson).values()] == [
        SlotState.DEAD_END,
        *[SlotState.FREE] * 2,
    ]
    assert "without a teacher" in availability.explain(lesson, Slot(0, 0))[0].message

    availability.update(
        Plan(staffed(sketch.school, {(lesson, 0): sketch.named(Teacher, "Ash")}), sketch.plan.timetable)
    )
    assert availability.hints(lesson)[Slot(0, 1)].state is SlotState.CLASH
    assert [[one.kind for one in availability.explain(lesson, Slot(0, at))] for at in (0, 1)] == [
        ["clash"],
        ["clash", "other_teacher"],
    ]


@pytest.mark.parametrize(("days", "teacher", "moves"), [((0,), "Ash", 1), ((0, 1), "Birch", 0)])
def test_repair_changes_a_teacher_only_where_moving_is_not_enough(days, teacher, moves):
    sketch = Sketch(3, 2)
    lessons = open_course(sketch, "7A", pattern=(1, 1), chosen="Ash")
    sketch.add(DaysApart, lessons=Selection(lessons=lessons), least=1)
    for day, lesson in enumerate(lessons):
        sketch.place(lesson, day, 0)
    away(sketch, "Ash", *days)
    outcome = repair(sketch.plan, REPAIR)
    assert outcome.complete and is_valid(result := outcome.applied(sketch.plan))
    assert (taught_by(result, lessons), len(outcome.moved)) == ([teacher] * 2, moves)


def test_a_leaver_is_replaced_by_another_candidate_and_a_handover_is_pinned():
    sketch = Sketch()
    sketch.place(*(lessons := open_course(sketch, "7A", "Ash Birch", chosen="Ash")), 0, 0)
    ash, cedar = sketch.ids(Teacher, "Ash Cedar")
    _suggestion, edited, repaired = cover(sketch.plan, [ash], REPAIR)
    assert repaired.complete and taught_by(repaired.applied(edited.plan), lessons) == ["Birch"]
    given = staff_changes.give(sketch.plan, sketch.school.lessons[lessons[0]].course, cedar, ash).plan
    assert taught_by(filled(given), lessons) == ["Cedar"]


def test_a_successor_becomes_a_candidate():
    sketch = Sketch()
    (lesson,) = open_course(sketch, "7A")
    school = staff_changes.replace_teacher(sketch.plan, sketch.named(Teacher, "Ash"), "Cedar").plan.school
    assert school.names(school.course_of(lesson).choices[0].among) == ["Cedar", "Birch"]


def test_a_choice_that_cannot_keep_a_must_is_not_called_complete():
    sketch = Sketch(2, 2)
    open_course(sketch, "7A")
    sketch.add(LeastDays, who=Who(People.TEACHERS), least=2)
    outcome = fill(sketch.plan, QUICK)
    assert not outcome.complete and "every choice of teachers" in proofs(outcome.problems)[0]


@pytest.mark.parametrize("seed", range(26))
def test_against_trying_everything(seed):
    plan = open_plan(seed)
    outcome, possible = fill(plan, replace(QUICK, seed=seed)), can_be_completed(plan.school, plan.placed())
    result = outcome.applied(plan)
    assert is_valid(result) == possible and within_contracts(result.school)
    if not possible:
        return
    assert outcome.complete and not diagnose(plan).findings
    # Another choice than the one that works must not make a dead end of its starts.
    first = {seat: plan.school.course_of(seat[0]).choices[0].among[-1] for seat in chosen_in(plan.school)}
    for school in (plan.school, staffed(plan.school, first)):
        assert not diagnose(Plan(school, plan.timetable)).findings
        availability = Availability(Plan(school, plan.timetable))
        for lesson in plan.unplaced():
            start = result.timetable.placements[lesson].start
            hints = availability.hints(lesson) | dict(availability.look_ahead(lesson))
            assert start in availability.places(lesson) and hints[start].state is not SlotState.DEAD_END
