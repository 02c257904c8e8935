"""Under bells that are not aligned, one teacher's lessons may share a row without a clash."""

import random
from dataclasses import replace
from datetime import time

import pytest

from solver.cpsat import SatStatus
from solver.engine.catalogue import FOLDED
from solver.engine.factory import full_evaluator
from solver.model import Bells, Group, Placement, Slot, Week
from solver.proof.model import SchoolModel
from solver.rules.basics import clashes, crowds, shared
from solver.rules.check import bindings, bindings_by_lesson, judged
from solver.rules.places import Place
from solver.rules.rule import PeopleRule
from solver.rules.walking import MostChangesADay
from tests.schools import LIMITS, TIME, Sketch, random_placements, random_school
from tests.solver.engine.test_monitors import loaded
from tests.solver.proof.test_model import LIMIT


def amount(school, index, placed):
    return sum(breach.amount for breach in judged(school, index, placed))


def crowded(seed, school):
    """Placements without a clash, in which lessons of the same people start together wherever they can."""
    rng, placed, rooms = (
        random.Random(seed),
        {},
        [key for key, room in school.rooms.items() if not room.parts],
    )
    drawn = list(random_placements(seed, school, share=1).items())
    for lesson, where in rng.sample(drawn, len(drawn)):
        beside = [placed[other].start for other in placed if shared(school, lesson, other)]
        for slot in dict.fromkeys([*beside, where.start]):
            start = school.first_meeting(lesson, slot)
            if school.week.holds(start, school.lessons[lesson].length):
                tried = {**placed, lesson: Placement(start, (rng.choice(rooms),))}
                if not any(crowds(school, tried)):
                    placed = tried
                    break
    return placed


@pytest.mark.parametrize("time", [("bells",), TIME], ids="+".join)
def test_placing_a_lesson_never_lowers_the_amount_of_a_must(time):
    sharing = set()
    for seed in range(80):
        school = random_school(seed, rules=30, must_share=1, time=time)
        placed = crowded(seed, school)
        whole = [amount(school, index, placed) for index in range(len(bindings(school)))]
        monitored = [0] * len(whole)
        for monitor in loaded(full_evaluator, school, placed).monitors:
            monitored[monitor.binding] += monitor.excess()
        for index, (rule, _case) in enumerate(bindings(school)):
            assert isinstance(rule, FOLDED) or monitored[index] == whole[index], (seed, rule.kind)
        for lesson, where in placed.items():
            fewer = {key: one for key, one in placed.items() if key != lesson}
            beside = {key for key in fewer if fewer[key].start == where.start and shared(school, lesson, key)}
            for index in bindings_by_lesson(school)[lesson]:
                rule, case = bindings(school)[index]
                assert amount(school, index, fewer) <= whole[index], (seed, rule.kind)
                if beside.intersection(case.lessons):
                    sharing.add(rule.kind)
    assert sharing >= {name for name, kind in LIMITS.items() if issubclass(kind, PeopleRule)}


def staggered(place, most):
    """Each period of 7B lies between two of 7A. Ada has 7A in one room and with one tag, and 7B in others."""

    def hours(minute):
        return tuple((time(hour, minute), time(hour, minute + 25)) for hour in (8, 9))

    week = Week.plain(1, 2)
    periods = (replace(one, start=a, end=b) for one, (a, b) in zip(week.periods, hours(0), strict=True))
    sketch = Sketch(week=replace(week, periods=tuple(periods)))
    bells = (Bells("Late", hours(30), groups=sketch.ids(Group, "7B")),)
    sketch.school = replace(sketch.school, week=replace(sketch.school.week, bells=bells))
    (double,) = sketch.course("7A", "Ada", (2,), rooms=("R1",), tags="hard")
    (single,) = sketch.course("7B", "Ada", rooms=("R2",), tags="sport")
    sketch.add(MostChangesADay, place=place, most=most)
    sketch.place(double, 0, 0, "R1", pinned=True)
    return sketch, single


@pytest.mark.parametrize("place", [Place.ROOM, Place.TAG])
@pytest.mark.parametrize(("period", "changes"), [(0, 2), (1, 1)])
@pytest.mark.parametrize("most", [0, 1, 2])
def test_changes_are_counted_by_the_clock(place, period, changes, most):
    sketch, single = staggered(place, most)
    school, excess = sketch.school, max(0, changes - most)
    model = SchoolModel(sketch.plan)
    model.variables.formula.any_of([model.variables.alike_of[single].starts[Slot(0, period)]])
    assert model.solve(LIMIT).verdict is (SatStatus.IMPOSSIBLE if excess else SatStatus.POSSIBLE)
    sketch.place(single, 0, period, "R2")
    assert not clashes(school, sketch.placements)
    assert amount(school, 0, sketch.placements) == excess
    assert sum(one.excess() for one in loaded(full_evaluator, school, sketch.placements).monitors) == excess
