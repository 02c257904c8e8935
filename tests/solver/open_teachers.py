"""Tiny random schools with teachers left to Fill, and their completions by trying everything."""

import random
from dataclasses import replace
from itertools import product

from solver.editing.posts import staffed
from solver.model import MUST, Plan, TeacherChoice, Timetable
from solver.model.choices import choices_of, with_choices
from solver.rules.scope import People, Who
from tests.schools import LIMITS, is_valid, random_school
from tests.solver.availability.brute_force import begun, candidates, completions, time_for

ABOUT_PEOPLE = [kind for kind in LIMITS.values() if "who" in kind.__dataclass_fields__ and not kind.needs]


def open_plan(seed, must_share=1.0):
    """Two of its three courses are open, some with a second teacher or shared. Some lessons are pinned."""
    rng = random.Random(seed)
    school = random_school(
        seed, 2, ABOUT_PEOPLE if seed % 2 else None, 3, must_share, time_for(seed) * (seed % 3 == 0)
    )
    teachers, slots = list(school.teachers), list(school.week.slots())
    changed = [
        replace(rule, who=Who(People.TEACHERS))
        for rule in school.rules.values()
        if hasattr(rule, "who") and rng.random() < 0.7
    ]
    for teacher in school.teachers.values():
        away = frozenset(rng.sample(slots, int(len(slots) * rng.choice([0, 0.2, 0.5]))))
        changed.append(replace(teacher, unavailable=away, contract=rng.choice([None, None, None, 4, 6])))
    for course in rng.sample(list(school.courses.values()), 2):
        choice = TeacherChoice(
            among=tuple(rng.sample(teachers, 2)), weight=rng.choice([MUST, MUST, MUST, 50.0])
        )
        named = course.teachers[:1] if rng.random() < 0.15 else ()
        changed.append(with_choices(course, [choice], named))
    school = school.put(changed)
    placed = begun(seed, school, len(school.lessons) - rng.choice([0, 1, 2])).timetable
    return Plan(school, placed.with_pins(placed.placements))


def within_contracts(school):
    """Whether nobody whom Fill chose teaches more than their contract."""
    chosen = {one.teacher for course in school.courses.values() for one in choices_of(course)} - {None}
    loads = {key: school.periods_a_week(school.lessons_of(key)) for key in chosen}
    return all(loads[key] <= (school.teachers[key].contract or 99) + 1e-6 for key in chosen)


def staffings(school):
    """The school under every choice of teachers that keeps to the contracts."""
    seats, options = [], []
    for course in school.courses.values():
        own = [lesson.id for lesson in school.course_lessons[course.id]]
        for position, choice in enumerate(course.choices):
            for lessons in [own] if choice.weight == MUST else [[key] for key in own]:
                seats.append([(key, position) for key in lessons])
                options.append([key for key in choice.among if key not in course.teachers])
    for teachers in product(*options):
        found = staffed(school, {seat: key for own, key in zip(seats, teachers, strict=True) for seat in own})
        if within_contracts(found):
            yield found


def times_for(school, placed):
    """Whether a school whose teachers are chosen can be completed around these placements."""
    if any(
        where.start not in {one.start for one in candidates(school, key)} for key, where in placed.items()
    ):
        return False
    options = {key: candidates(school, key) for key in school.lessons}
    for key, where in placed.items():
        options[key] = [
            replace(one, allowed=where.allowed)
            for one in options[key]
            if one.start == where.start and where.rooms in ((), one.rooms)
        ] or [where]
    return any(is_valid(Plan(school, Timetable(found))) for found in completions(school, {}, options))


def can_be_completed(school, placed):
    return any(times_for(one, placed) for one in staffings(school))
