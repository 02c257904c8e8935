"""Fill, Improve, Repair and the proofs where a rule leaves the doubles open."""

import random
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from itertools import count, product

import pytest

from solver.availability.hints import SlotState
from solver.availability.live import Availability, _AsSplit
from solver.diagnosis.checks import diagnose
from solver.diagnosis.findings import is_proof
from solver.editing import pattern_of
from solver.editing.any_split import any_split
from solver.editing.courses import hold_together
from solver.editing.draft import Draft
from solver.editing.pools import _free_rows
from solver.model import Lesson, Plan, Severity, Slot, Teacher, TeacherChoice, Timetable
from solver.rules.check import check
from solver.rules.counting import MostWithin
from solver.rules.doubles import Doubles
from solver.rules.relations import SameStart
from solver.rules.scope import Selection
from solver.rules.spread import DaysApart, SpreadCourses
from solver.rules.stretches import Per
from solver.rules.times import AllowedStarts
from solver.rules.validation import validate_plan
from solver.search.fill import fill
from solver.search.improve import improve
from solver.search.job import Request
from solver.search.repair import RepairRequest, repair
from tests.schools import Sketch, broken, is_valid, random_school
from tests.solver.availability.brute_force import candidates, is_clean, time_for

QUICK = Request(seconds=None, steps=20_000, workers=0, choose_doubles=True)


def lengths(plan):
    return [pattern_of(plan.school, key) for key in plan.school.courses]


def two_days(pattern=(1, 1, 1, 1), **doubles):
    """Four periods that must be on different days, of which there are two: only two doubles will do."""
    sketch = Sketch(days=2, periods=3)
    lessons = sketch.course("7A", "Ada", pattern)
    sketch.add(DaysApart, lessons=Selection(lessons=lessons))
    sketch.add(Doubles, **{"most": 2, **doubles})
    return sketch, lessons


@pytest.mark.parametrize("method", ["ejection", "exact"])
def test_fill_finds_the_one_split_that_fits(method):
    plan = two_days()[0].plan
    outcome = fill(plan, replace(QUICK, method=method))
    assert outcome.complete and is_valid(outcome.applied(plan))
    assert lengths(outcome.applied(plan)) == [(2, 2)]


def test_a_finding_about_the_present_doubles_says_so_and_is_no_proof():
    plan = two_days()[0].plan
    for finding in (*diagnose(plan).findings, *Availability(plan).problems()):
        assert finding.message.startswith("As the doubles are now")
    assert [is_proof(one) for one in diagnose(plan).findings] == [False]


def test_a_slot_that_only_the_present_doubles_need_is_no_dead_end():
    sketch = Sketch(days=1, periods=3)
    (double,) = sketch.course("7A", "Ada", (2,))
    (single,) = sketch.course("7A", "Ben")
    middle = Slot(0, 1)
    assert dead_ends(Availability(sketch.plan), single) == [middle]
    sketch.add(Doubles, lessons=Selection(course=sketch.school.lessons[double].course), most=1)
    availability = Availability(sketch.plan)
    assert dict(availability.look_ahead(single))[middle].state is SlotState.FREE
    assert [one.kind for one in availability.explain(single, middle)] == ["other_doubles"]


def test_a_slot_that_every_split_needs_stays_a_dead_end():
    sketch = Sketch(days=1, periods=3)
    sketch.course("7A", "Ada", (2,))
    (single,) = sketch.course("7A", "Ben")
    sketch.named(Teacher, "Ada", unavailable=frozenset({Slot(0, 2)}))
    sketch.add(Doubles, most=1)
    availability = Availability(sketch.plan)
    assert dead_ends(availability, single) == [Slot(0, 0), Slot(0, 1)]
    (reason, *_more) = availability.explain(single, Slot(0, 0))
    assert reason.severity is Severity.IMPOSSIBLE and set(reason.lessons) <= set(sketch.school.lessons)


def dead_ends(availability, lesson):
    hints = availability.hints(lesson) | dict(availability.look_ahead(lesson))
    return [slot for slot, hint in hints.items() if hint.state is SlotState.DEAD_END]


def test_too_many_periods_are_proved_impossible_whatever_the_split():
    sketch, _lessons = two_days((2, 2, 2, 1), most=3)
    for problems in (diagnose(sketch.plan).findings, fill(sketch.plan, QUICK).problems):
        (proof,) = filter(is_proof, problems)
        assert "doubles" not in proof.message


def test_a_pinned_single_stays_single():
    sketch, lessons = two_days()
    sketch.place(lessons[0], 0, 0, pinned=True)
    outcome = fill(sketch.plan, QUICK)
    assert not outcome.complete
    assert outcome.applied(sketch.plan).school.lessons[lessons[0]].length == 1


def test_linked_courses_choose_alike():
    sketch = Sketch(days=2, periods=3)
    for name in ("French", "German"):
        sketch.course(name, name, (1, 1, 1))
    sketch.add(SpreadCourses, weight=50.0)
    sketch.add(Doubles, least=0, most=1)
    sketch.add(AllowedStarts, slots=frozenset({Slot(0, 0), Slot(1, 0)}))
    draft = Draft(sketch.plan)
    hold_together(draft, list(sketch.school.courses.values()))
    plan = draft.finish().plan
    after = fill(plan, QUICK).applied(plan)
    assert is_valid(after) and lengths(after) == [(2, 1), (2, 1)]
    ties = [rule.lessons.lessons for rule in after.school.rules.values() if isinstance(rule, SameStart)]
    assert sorted([after.school.lessons[key].length for key in tie] for tie in ties) == [[1, 1], [2, 2]]


def test_a_rule_that_listed_two_singles_still_holds_when_they_are_split_again():
    sketch = Sketch(days=2, periods=2)
    rule = sketch.add(DaysApart, lessons=Selection(lessons=sketch.course("7A", "Ada", (1, 1))))
    key = sketch.add(Doubles, least=1, most=1)
    joined = fill(sketch.plan, QUICK).applied(sketch.plan)
    plan = Plan(joined.school.put([Doubles(id=key, least=0, most=0)]), joined.timetable)
    after = fill(plan, QUICK).applied(plan)
    assert (lengths(joined), lengths(after)) == ([(2,)], [(1, 1)])
    assert rule in after.school.rules and {where.start.day for where in after.placed().values()} == {0, 1}


def test_improve_joins_singles_for_a_wish():
    sketch = Sketch(days=2, periods=2)
    for day, lessons in enumerate(
        zip(sketch.course("7A", "Ada", (1, 1)), sketch.course("7A", "Ben", (1, 1)), strict=True)
    ):
        for period, lesson in enumerate(lessons):
            sketch.place(lesson, day, period)
    sketch.add(Doubles, least=1, most=1, weight=50.0)
    assert lengths(improve(sketch.plan, QUICK).applied(sketch.plan)) == [(2,), (2,)]
    assert improve(sketch.plan, replace(QUICK, most_moves=4)).school is None


@pytest.mark.parametrize(("away", "pattern"), [([(0, 1)], (2,)), ([(0, 1), (1, 1)], (1, 1))])
def test_repair_splits_a_double_only_where_moving_it_is_not_enough(away, pattern):
    sketch = Sketch(days=2, periods=2)
    sketch.place(*sketch.course("7A", "Ada", (2,)), 0, 0)
    sketch.add(Doubles)
    sketch.named(Teacher, "Ada", unavailable=frozenset(map(Slot._make, away)))
    outcome = repair(sketch.plan, RepairRequest(seconds=None, steps=50_000))
    assert outcome.complete and is_valid(outcome.applied(sketch.plan))
    assert (lengths(outcome.applied(sketch.plan)), len(outcome.moved)) == ([pattern], 1)


@pytest.mark.parametrize("placed", [False, True])
def test_a_double_may_be_split_so_that_two_teachers_share_it(placed):
    sketch = Sketch(days=2, periods=2)
    among = tuple(sketch.named(Teacher, name, contract=1) for name in ("Ada", "Ben"))
    (double,) = sketch.course("7A", "", (2,), choices=(TeacherChoice(among=among, weight=50.0),))
    sketch.add(Doubles)
    if placed:
        sketch.place(double, 0, 0)
    outcome = fill(sketch.plan, QUICK)
    assert not any(map(is_proof, (*outcome.problems, *diagnose(sketch.plan).findings)))
    assert placed or (outcome.complete and is_valid(outcome.applied(sketch.plan)))


def open_school(seed):
    """A tiny random school with open doubles, rules that name whole courses, and perhaps a pin."""
    rng = random.Random(seed)
    school = random_school(
        seed, rules=3, courses=3, must_share=0.7, time=time_for(seed) if seed % 3 == 0 else ()
    )
    rules = []
    for rule in school.rules.values():
        if isinstance(chosen := getattr(rule, "lessons", None), Selection) and not getattr(
            rule, "ties", False
        ):
            named = Selection(course=school.lessons[chosen.lessons[0]].course) if chosen.lessons else chosen
            rules.append(replace(rule, lessons=replace(named, length=rng.choice([None, None, 1, 2]))))
    for key, course in enumerate(school.courses, school.next_id):
        least, chosen = rng.choice([0, 0, 1]), Selection(course=course)
        least = min(least, sum(one.length for one in school.course_lessons[course]) // 2)
        rules.append(
            Doubles(
                id=key,
                lessons=chosen,
                least=least,
                most=least + rng.choice([0, 1, 2]),
                weight=rng.choice([100.0, 100.0, 60.0]),
            )
        )
        spread = [
            MostWithin(id=key + 9, lessons=chosen, per=Per.DAY),
            SpreadCourses(id=key + 9, lessons=chosen),
        ]
        rules += rng.sample(spread, rng.randint(0, 1))
    school = school.put(rules)
    lesson = rng.choice(list(school.lessons))
    pins = [replace(where, pinned=True) for where in candidates(school, lesson)] if seed % 4 == 0 else []
    return Plan(school, Timetable({lesson: rng.choice(pins)} if pins else {}))


def splits(plan):
    """Each school that joining and splitting can make, written without the code under test."""
    school, free = plan.school, free_lessons(plan)
    totals = Counter()
    for one in free:
        totals[one.course, one.weeks, one.terms] += one.length
    for counts in product(*(range(total // 2 + 1) for total in totals.values())):
        made = [
            {"course": course, "weeks": weeks, "terms": terms, "length": length}
            for ((course, weeks, terms), total), doubles in zip(totals.items(), counts, strict=True)
            for length in [2] * doubles + [1] * (total - 2 * doubles)
        ]
        yield school.without(free).put(
            Lesson(id=key, **fields) for key, fields in enumerate(made, school.next_id)
        )


def free_lessons(plan):
    return [
        plan.school.lessons[key]
        for key, *tied in _free_rows(plan.school)
        if not tied and key not in plan.pins()
    ]


class TooLargeError(Exception):
    """Brute force would take too long on this school."""


def can_be_completed(school, pins):
    plan, tries = Plan(school, Timetable(pins)), count()
    musts = [rule for rule in school.rules.values() if isinstance(rule, Doubles) and rule.must]
    if broken(plan) or any(
        not rule.least <= pattern_of(school, rule.lessons.course).count(2) <= rule.most for rule in musts
    ):
        return False
    options = {key: candidates(school, key) for key in plan.unplaced()}

    def extends(placed, left):
        if next(tries) > 150:
            raise TooLargeError
        clean = (
            (where for where in options[left[0]] if is_clean(school, placed, left[0], where)) if left else ()
        )
        return not left or any(extends({**placed, left[0]: where}, left[1:]) for where in clean)

    return extends(pins, sorted(options, key=lambda key: len(options[key])))


def compare_with_brute_force(seed):
    """Returns whether the school can be completed, and whether that needs another split."""
    plan = open_school(seed)
    if broken(plan):
        return None
    try:
        possible = any(can_be_completed(school, plan.pins()) for school in splits(plan))
        needs_another = possible and not can_be_completed(plan.school, plan.pins())
        assert not possible or can_be_completed(any_split(plan).school, plan.pins()), seed
    except TooLargeError:
        return None
    outcome = fill(plan, replace(QUICK, seed=seed, steps=20_000 if possible else 2000, first=seed % 2 == 0))
    after = outcome.applied(plan)
    validate_plan(after)
    assert {type(one) for one in after.school.lessons.values()} == {Lesson}, seed
    assert outcome.complete == possible == is_valid(after), seed
    for key, own in plan.school.course_lessons.items():
        assert sum(one.length for one in own) == sum(pattern_of(after.school, key)), seed
    for key, pin in plan.pins().items():
        assert (after.school.lessons[key], after.placed()[key].start) == (plan.school.lessons[key], pin.start)
    assert all(key in after.school.lessons for problem in outcome.problems for key in problem.lessons), seed
    if possible:
        assert not any(map(is_proof, (*outcome.problems, *diagnose(plan).findings))), seed
    return possible, needs_another


def test_fill_and_the_proofs_agree_with_trying_every_split():
    seen = Counter(map(compare_with_brute_force, range(45)))
    assert min(seen[False, False], seen[True, False], seen[True, True]) >= 3


def compare_dead_ends(seed, most=1):
    """Returns how many dead ends were shown, and how many more the present split has."""
    plan = open_school(seed)
    if broken(plan):
        return 0, 0
    lesson = random.Random(seed).choice(plan.unplaced())
    shown, now = (dead_ends(kind(plan), lesson) for kind in (Availability, _AsSplit))
    places = [one for one in candidates(plan.school, lesson) if one.start in shown]
    for where in random.Random(seed).sample(places, min(most, len(places))):
        pinned = plan.moved({lesson: replace(where, pinned=True)})
        with suppress(TooLargeError):
            assert not any(can_be_completed(school, pinned.pins()) for school in splits(pinned)), seed
    return len(shown), len(now) - len(shown)


def test_no_split_completes_the_week_from_a_dead_end():
    shown, spared = map(sum, zip(*map(compare_dead_ends, range(16)), strict=True))
    assert shown > 10 and spared > 0


def test_improve_and_repair_keep_a_timetable_valid():
    resplit = 0
    for seed in range(40):
        plan = open_school(seed)
        if broken(plan) or not is_valid(
            plan := fill(plan, replace(QUICK, steps=2000, first=True)).applied(plan)
        ):
            continue
        improved = improve(plan, replace(QUICK, steps=3000))
        assert is_valid(improved.applied(plan)), seed
        assert sum(one.cost for one in improved.problems) <= sum(one.cost for one in check(plan)) + 1e-6, seed
        lesson, where = next(iter(plan.placed().items()))
        teacher = plan.school.teachers[plan.school.course_of(lesson).teachers[0]]
        away = replace(teacher, unavailable=teacher.unavailable | {where.start})
        changed = Plan(plan.school.put([away]), plan.timetable)
        repaired = repair(changed, RepairRequest(seconds=None, steps=20_000))
        validate_plan(repaired.applied(changed))
        assert repaired.complete == is_valid(repaired.applied(changed)), seed
        resplit += bool(improved.school)
    assert resplit


@pytest.mark.parametrize("method", ["ejection", "exact", "appleby"])
def test_a_script_that_does_not_ask_for_doubles_gets_a_timetable_of_its_own_lessons(method):
    plan = two_days()[0].plan
    outcome = fill(plan, Request(seconds=None, steps=2000, workers=0, method=method))
    assert outcome.school is None and not outcome.complete
    assert not any(map(is_proof, outcome.problems))
    assert outcome.timetable.placements.keys() < plan.school.lessons.keys()
