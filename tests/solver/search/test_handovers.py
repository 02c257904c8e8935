"""Fill and Improve give courses to other candidates where the wishes gain by it."""

from dataclasses import replace

import pytest

from solver.budget import Budget
from solver.editing.posts import chosen_in
from solver.model import Plan, Slot, Teacher
from solver.quality.figures import figures
from solver.rules.load import MostDays
from solver.rules.scope import Selection
from solver.rules.times import AllowedSlots
from solver.search.choosing.handovers import Handovers
from solver.search.improve import improve
from solver.search.job import Request
from tests.schools import Sketch, is_valid
from tests.solver.open_teachers import open_plan, staffings, within_contracts
from tests.solver.search.test_choosing import filled, open_course, taught_by, who

BRIEF = Request(seconds=None, steps=3000, workers=0)


def improved(plan, **fields):
    return improve(plan, replace(BRIEF, **fields)).applied(plan)


def two_days_each(**fields):
    """Ash and Birch would each come in on one day, if they swapped. The times are pinned."""
    sketch, lessons = Sketch(2, 2), []
    for day, (there, other) in enumerate([("Ash", "Birch"), ("Birch", "Ash")]):
        sketch.named(Teacher, there, contract=2)
        sketch.place(*sketch.course("7B", there), day, 0, pinned=True)
        sketch.place(*(own := open_course(sketch, "7A", chosen=other, **fields)), day, 1, pinned=True)
        lessons += own
    sketch.add(MostDays, who=who(sketch, "Ash Birch"), most=1, weight=80.0)
    return sketch, lessons


def test_improve_swaps_where_the_contracts_allow_no_handover():
    sketch, lessons = two_days_each()
    result = improved(sketch.plan)
    assert taught_by(result, lessons) == ["Ash", "Birch"] and figures(result).cost == 0
    assert result.timetable == sketch.plan.timetable


@pytest.mark.parametrize("hindrance", ["pinned", "most_moves", "only"])
def test_improve_keeps_teachers_that_it_may_not_change(hindrance):
    sketch, lessons = two_days_each(pinned=hindrance == "pinned")
    fields = {"most_moves": {"most_moves": 5}, "only": {"only": frozenset(lessons[:1])}}.get(hindrance, {})
    assert taught_by(improved(sketch.plan, **fields), lessons) == ["Birch", "Ash"]


@pytest.mark.parametrize(("keen", "unwilling"), [("Ash", "Birch"), ("Birch", "Ash")])
def test_fill_gives_a_course_to_the_candidate_whose_wishes_it_suits(keen, unwilling):
    sketch = Sketch(2, 1)
    lessons = open_course(sketch, "7A", pattern=(1, 1))
    sketch.add(MostDays, who=who(sketch, unwilling), most=1, weight=80.0)
    assert taught_by(filled(sketch.plan, first=False, steps=20_000), lessons) == [keen] * 2


def test_a_gap_and_a_rule_about_one_teachers_lessons_are_reasons_too():
    sketch = Sketch(1, 3)
    sketch.place(*sketch.course("7B", "Ash"), 0, 0, pinned=True)
    sketch.place(*(lessons := open_course(sketch, "7A", chosen="Ash")), 0, 2, pinned=True)
    result = improved(sketch.plan)
    assert taught_by(result, lessons) == ["Birch"]
    his = Selection(teacher=sketch.named(Teacher, "Birch"))
    rule = AllowedSlots(id=result.school.next_id, lessons=his, slots=frozenset({Slot(0, 0)}), weight=10.0)
    assert taught_by(improved(Plan(result.school.put([rule]), result.timetable)), lessons) == ["Ash"]


def costs(plan):
    found = figures(plan)
    return round(found.cost, 6), round(found.minor_cost, 6)


def compare_with_every_handover(seed):
    """Returns how many of a school's valid choices of teachers were improved."""
    plan = open_plan(seed, must_share=0.3)
    timetable = filled(plan, steps=2000).timetable
    valid = [one for school in staffings(plan.school) if is_valid(one := Plan(school, timetable))][:6]
    gains = 0
    for start in valid if not Plan(plan.school, timetable).unplaced() else ():
        handovers = Handovers(start, start.placed(), seed)
        gains += handovers.run(Budget())
        result = Plan(handovers.school, timetable)
        assert is_valid(result) and within_contracts(result.school) and costs(result) <= costs(start), seed
        ours = chosen_in(result.school)
        for other in valid:
            changed = {seat for seat, key in chosen_in(other.school).items() if key != ours[seat]}
            assert len(changed) != 1 or costs(other) >= costs(result), seed
    return gains


def test_handovers_break_nothing_and_leave_none_that_would_gain():
    assert sum(map(compare_with_every_handover, range(25))) > 3
