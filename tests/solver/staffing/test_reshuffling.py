import random
from collections import Counter
from functools import partial
from itertools import product

import pytest

from solver.editing.staff import load_of
from solver.model import ALL, Slot, Subject, Teacher
from solver.rules.relations import Consecutive
from solver.search.repair import RepairRequest
from solver.staffing.restaffing import Restaffings, cover, leaving
from solver.staffing.suggestions import Need, suggest_relief
from tests.schools import Sketch, is_valid
from tests.solver.rules.test_school_time import fortnight, held

QUICKLY = RepairRequest(seconds=None, steps=2000)


def employ(sketch, name, contract, subjects="Maths", **fields):
    return sketch.named(Teacher, name, contract=contract, subjects=sketch.ids(Subject, subjects), **fields)


def leaver(pattern, **contracts):
    """Ada has Maths with 7A, each lesson at the start of a day."""
    sketch = Sketch()
    for day, lesson in enumerate(sketch.course("7A", "Ada", pattern)):
        sketch.place(lesson, day, 0)
    for name, contract in contracts.items():
        employ(sketch, name, contract)
    return sketch


def need(sketch, split=True):
    return Need.of_leavers(sketch.plan, sketch.ids(Teacher, "Ada"), split)


def test_sharing_is_offered_before_hiring():
    sketch = leaver((2, 1, 1, 1), Ben=3, Cy=2)
    first, *_others, last = need(sketch).suggestions()
    assert sorted(first.sentences(sketch.school)) == [
        "Ben takes 3 of the 5 periods of Maths (7A), and then has 3 periods of 3.",
        "Cy takes 2 of the 5 periods of Maths (7A), and then has 2 periods of 2.",
    ]
    assert (first.shared, last.hired) == (1, 5)
    assert [one.hired for one in need(sketch, split=False).suggestions()] == [5]


def test_a_course_that_fits_one_colleague_is_not_shared():
    assert not any(one.shared for one in need(leaver((1, 1, 1), Ben=3, Cy=2, Di=1)).suggestions())


def test_a_course_that_an_import_cut_into_two_records_keeps_one_teacher():
    sketch = leaver((1, 1, 1), Ben=4, Cy=4)
    sketch.course("7A", "Ada")
    best = need(sketch).suggestions()[0]
    assert (len(best.takers), best.shared) == (1, 0)
    for name in ("Ben", "Cy"):
        employ(sketch, name, 3)
    assert need(sketch).suggestions()[0].shared == 1


def test_a_double_stays_whole_even_if_a_rule_makes_it_of_two_singles():
    assert need(leaver((2, 2), Ben=3, Cy=1)).suggestions()[0].hired == 2
    sketch = leaver((1, 1), Ben=1, Cy=1)
    assert need(sketch).suggestions()[0].hired == 0
    sketch.add(Consecutive, lessons=tuple(sketch.school.lessons))
    assert need(sketch).suggestions()[0].hired == 2


def test_a_weekly_lesson_and_a_fortnightly_one_count_their_own_hours():
    sketch = fortnight()
    weekly, _fortnightly = sketch.course("7A", "Ada", (1, 1))
    held(sketch, [weekly], weeks=ALL)
    ben, _cy = employ(sketch, "Ben", 1), employ(sketch, "Cy", 0.5)
    best = need(sketch).suggestions()[0]
    assert (best.hired, best.applied(sketch.plan).plan.school.lessons_of(ben)) == (0, (weekly,))


def test_a_colleague_makes_room_by_passing_a_course_on():
    sketch = leaver((1, 1, 1))
    for teacher, subject in (("Ben", "Physics"), ("Cy", "Biology")):
        sketch.course("8A", teacher, (1, 1, 1), subject)
    employ(sketch, "Ben", 3, "Maths Physics")
    employ(sketch, "Cy", 3, "Physics Biology")
    employ(sketch, "Di", 4, "Biology")
    assert need(sketch, split=False).suggestions()[0].sentences(sketch.school) == [
        "Ben takes Maths (7A), and then has 3 periods of 3.",
        "Cy takes Physics (8A) from Ben, and then has 3 periods of 3.",
        "Di takes Biology (8A) from Cy, and then has 3 periods of 4.",
    ]


def test_relief_shares_a_course_that_nobody_can_take_whole():
    sketch = leaver((1, 1, 1, 1), Ada=3, Ben=2)
    ada = sketch.named(Teacher, "Ada")
    best = suggest_relief(sketch.plan, ada, split=True)[0]
    assert (best.hired, load_of(best.applied(sketch.plan).plan.school, ada).spare >= 0) == (0, True)


def test_a_leavers_share_goes_back_to_whoever_has_the_rest():
    sketch = leaver((1, 1, 1, 1, 1), Ben=3, Cy=2)
    plan = need(sketch).suggestions()[0].applied(sketch.plan).plan
    sketch.school, sketch._ids = plan.school, iter(range(plan.school.next_id, 1000))
    ben, cy, _di = employ(sketch, "Ben", 5), sketch.named(Teacher, "Cy"), employ(sketch, "Di", 20)
    school = Need.of_leavers(sketch.plan, [cy]).suggestions()[0].applied(sketch.plan).plan.school
    assert [course.teachers for course in school.courses.values()] == [(ben,)]


def test_planning_time_is_handed_to_nobody():
    sketch = leaver((1,), Ben=9)
    sketch.course("", "Ada", subject="Planning")
    sketch.named(Subject, "Planning", planning=True)
    assert len(need(sketch).vacancies) == 1


def test_what_cannot_be_repaired_is_not_offered_and_the_reason_is_given():
    sketch = leaver((1, 1))
    employ(sketch, "Ben", 9, unavailable=frozenset({Slot(0, 0)}))
    sketch.placements = dict(sketch.plan.timetable.with_pins(sketch.school.lessons).placements)
    tried = cover(sketch.plan, sketch.ids(Teacher, "Ada"), QUICKLY, split=True)
    assert is_valid(after := tried.repaired.applied(tried.edited.plan))
    assert [hire.sentence(after.school) for hire in tried.suggestion.hires] == [
        "Hire 1 period of Maths: no timetable was found in which a colleague takes part of Maths (7A) "
        "and the pinned lessons stay."
    ]


def small_school(seed):
    """Two classes fill three slots each. Ada has two or three of the six lessons, and Ben and Cy the rest."""
    dice, sketch = random.Random(seed), Sketch(days=3, periods=1)
    subjects = {"Ada": "Maths Art", "Ben": "Maths Art", "Cy": dice.choice(["Art", "Maths Art"])}
    own = dice.randint(2, 3)
    courses = [("7A", "Ada", "Maths", own), ("7A", "Cy", "Art", 3 - own)]
    courses += [("7B", "Ben", "Art", 2), ("7B", "Ben", "Maths", 1)]
    days = {"7A": iter(range(3)), "7B": iter(dice.sample(range(3), 3))}
    for group, teacher, subject, count in (one for one in courses if one[3]):
        for lesson in sketch.course(group, teacher, [1] * count, subject):
            sketch.place(lesson, next(days[group]), 0)
    for name, taught in (*subjects.items(), ("Di", dice.choice(["Art", "Maths"]))):
        key = sketch.named(Teacher, name)
        busy = {sketch.placements[lesson].start for lesson in sketch.school.lessons_of(key)}
        away = frozenset(
            slot for slot in sketch.school.week.slots() if slot not in busy and dice.random() < 0.4
        )
        employ(sketch, name, len(busy) + dice.randint(0, 2), taught, unavailable=away)
    return sketch


def staffings(sketch, split):
    """Every way to give each lesson to a qualified teacher within the hours, or one of Ada's to nobody."""
    school, ada = sketch.school, sketch.named(Teacher, "Ada")
    lessons, options = list(school.lessons.values()), []
    for course in (school.courses[one.course] for one in lessons):
        able = [key for key, one in school.teachers.items() if key != ada and course.subject in one.subjects]
        options.append([*able, None] if ada in course.teachers else able)
    for teachers in product(*options):
        loads = Counter(filter(None, teachers))
        further = len({(one.course, who) for one, who in zip(lessons, teachers, strict=True)}) - len(
            school.courses
        )
        room = {key: min(one.contract, 3 - len(one.unavailable)) for key, one in school.teachers.items()}
        if all(loads[key] <= room[key] for key in loads) and (split or not further):
            yield teachers


def has_timetable(school, teachers):
    slots, groups = list(school.week.slots()), [school.course_of(key).groups for key in school.lessons]
    free = [
        [one for one in slots if who is None or one not in school.teachers[who].unavailable]
        for who in teachers
    ]
    for starts in product(*free):
        taken = [
            pair
            for pair in (*zip(groups, starts, strict=True), *zip(teachers, starts, strict=True))
            if pair[0]
        ]
        if len(set(taken)) == len(taken):
            return True
    return False


@pytest.mark.parametrize(("seed", "split"), list(product(range(40, 55), (False, True))))
def test_as_few_periods_are_hired_as_brute_force_can_staff_and_timetable(seed, split):
    sketch = small_school(seed)
    every = sorted(staffings(sketch, split), key=lambda teachers: teachers.count(None))
    assert need(sketch, split).suggestions()[0].hired == every[0].count(None)
    leave = partial(leaving, sketch.ids(Teacher, "Ada"))
    offered = list(Restaffings(need(sketch, split), leave, QUICKLY))
    best = next(teachers for teachers in every if has_timetable(sketch.school, teachers))
    assert offered[0].suggestion.hired == best.count(None)
    for one in offered:
        assert is_valid(after := one.repaired.applied(one.edited.plan))
        assert all(load_of(after.school, key).spare >= 0 for key in after.school.teachers)
