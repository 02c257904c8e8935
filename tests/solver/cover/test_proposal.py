import random
from collections import Counter
from datetime import timedelta
from itertools import product

import pytest

from solver.cover import assignment, choices, editing
from solver.cover.assignment import Option, assign
from solver.cover.meetings import State
from solver.model import Placement, Plan, Slot, Term
from solver.model.history import with_info
from tests.schools import random_school
from tests.solver.cover.days import RandomDay
from tests.solver.cover.diary import MONDAY, Diary


@pytest.mark.parametrize("shifts", [(0,), (0, 20, 35)])
def test_the_proposal_is_the_optimum_of_trying_every_way(shifts):
    scores = set()
    for seed in range(20):
        case = RandomDay(seed, teachers=7, away=3, shifts=shifts, trips=seed % 2)
        case.diary.propose()
        proposed = case.proposed()
        assert sorted(proposed) == sorted(case.needs()), seed
        assert case.score(proposed) == case.optimum(), seed
        scores.add(case.score(proposed))
    assert len(scores) > 6 and any(uncovered for uncovered, _spread in scores)


CHAIN = [frozenset({0}), frozenset({0, 1}), frozenset({1, 2})]
"""Three tasks, of which the middle one overlaps the others."""


def test_two_tasks_that_overlap_in_part_never_go_to_one_taker(monkeypatch):
    options = [Option(0, 1, 9), Option(1, 1, 0), Option(2, 1, 0)]
    assert assign(options, CHAIN, {}) == ([options[0], options[2]], True)
    monkeypatch.setattr(assignment, "MOST_SECONDS", 0)
    assert assign(options, CHAIN, {}) == ([options[1]], False)


def test_what_is_arranged_stays_and_counts_towards_the_spread():
    assert assign([Option(0, 1, 0), Option(0, 2, 50)], CHAIN, {1: 1}).options == [Option(0, 2, 50)]


def scattered(seed):
    """A school with sets, rooms and bells, and those of its lessons that fit on its first day."""
    rng, school = random.Random(seed), random_school(seed, rules=0, courses=14, time=("bells",) * (seed % 2))
    plan = with_info(Plan(school), term=Term(first_day=MONDAY, last_day=MONDAY + timedelta(30)))
    for key, lesson in school.lessons.items():
        start = Slot(0, rng.randrange(len(school.week.periods) - lesson.length + 1))
        needs = school.courses[lesson.course].room_needs
        rooms = tuple(next(room for room in need if not school.rooms[room].parts) for need in needs)
        trial = plan.moved({key: Placement(start, rooms)})
        if not clashes(Diary(trial).day):
            plan = trial
    return plan


def clashes(day):
    """Who or what is in two places, or is used although absent."""
    school, found = day.school, []
    held = [one for one in day.meetings if one.state is State.HELD]
    for at, one in enumerate(held):
        found += [key for key in one.teachers + one.rooms if day.is_away(key, one.period)]
        for other in held[:at]:
            if one.lesson != other.lesson and day.meet(one.cell, other.cell):
                found += set(one.teachers + one.rooms) & set(other.teachers + other.rooms)
                found += one.groups if school.students.overlap(one.groups, other.groups) else ()
    return found


@pytest.mark.parametrize("seed", range(8))
def test_whatever_is_offered_can_be_done_and_leaves_no_clash(seed):
    rng, diary = random.Random(seed), Diary(start := scattered(seed))
    school = start.school
    names = [one.name for one in school.resources.values() if not getattr(one, "parts", ())]
    for _ in range(25):
        day = diary.day
        meeting = rng.choice(day.changes if day.changes and rng.random() < 0.7 else day.meetings)
        offers = [choices.joins(day, meeting), choices.moves(day, meeting)]
        offers += (choices.substitutes(day, meeting, key) for key in meeting.absent)
        offers += (choices.rooms(day, meeting, key) for key in meeting.usual_rooms)
        offers = [one for one in offers if one] if meeting.state is not State.AWAY else []
        step = rng.random()
        if step < 0.2:
            diary.absent(rng.choice(names), *rng.sample(range(len(school.week.periods)), rng.randint(0, 2)))
        elif step < 0.28 and day.absences:
            diary.back(rng.choice(day.absences).who.name)
        elif step < 0.36:
            diary.propose()
        elif step < 0.44:
            diary.take(editing.take_back(day, meeting.arrangements))
        elif step < 0.5:
            diary.take(editing.arrange(day, [choices.cancellation(day, meeting)]))
        elif offers:
            diary.take(editing.arrange(day, rng.choice(rng.choice(offers)).entries))
        assert (diary.day.stale, clashes(diary.day)) == ([], [])
    assert diary.plan.timetable == start.timetable


@pytest.mark.parametrize("overlap", [False, True])
def test_of_the_best_assignments_it_takes_one_with_the_most_whole_doubles(overlap):
    moments = [frozenset({at % 2 + at // 4}) for at in range(6)]
    if overlap:
        moments[0] = frozenset({0, 1})
    doubles = [(2, 3), (4, 5)] if overlap else [(0, 1), (2, 3), (4, 5)]

    def score(chosen):
        takers = {one.task: one.taker for one in chosen}
        loads = Counter(one.taker for one in chosen if one.burdens)
        whole = sum(takers.get(a, -1) == takers.get(b) for a, b in doubles)
        return -len(chosen), sum(n * n for n in loads.values()), sum(one.cost for one in chosen), -whole

    def fits(chosen):
        taken = [(one.taker, moment) for one in chosen for moment in moments[one.task]]
        return len(taken) == len(set(taken))

    mended = 0
    for seed in range(15):
        rng = random.Random(seed)
        own = [
            [Option(task, taker, int(rng.random() < 0.2), taker > 1) for taker in rng.sample(range(4), 3)]
            for task in range(6)
        ]
        options = [one for some in own for one in some]
        ways = ([one for one in way if one] for way in product(*([None, *some] for some in own)))
        found = assign(options, moments, {}, doubles).options
        assert fits(found) and score(found) == min(map(score, filter(fits, ways))), seed
        mended += score(found) < score(assign(options, moments, {}).options)
    assert mended
