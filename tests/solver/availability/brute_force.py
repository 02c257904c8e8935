"""Completions found by trying everything, judged by the plain rules alone."""

import random
from dataclasses import replace
from itertools import product

from solver.editing.overlaps import allow_clashes
from solver.model import Placement, Plan, Timetable, per_school
from solver.rules.basics import crowds, is_allowed, lesson_problems
from solver.rules.check import bindings, bindings_by_lesson, judged
from solver.rules.room_needs import room_needs
from tests.schools import TIME, broken

TIMES = [("weeks",), ("terms",), ("bells",), ("halves",), ("weeks", "bells"), TIME]
"""What the property tests draw beside one week and one bell: each by itself, and together."""


def time_for(seed):
    """One of `TIMES` for each seed in turn, or for one in seven a single week with one bell."""
    return [(), *TIMES][seed % (len(TIMES) + 1)]


def housings(school, lesson):
    needs = room_needs(school)[lesson]
    if not needs.required:
        return [()]
    found = [(main, *rest) for main in needs.main for rest in product(*needs.beside(school, main))]
    return [rooms for rooms in found if len(set(rooms)) == len(rooms)]


def candidates(school, lesson):
    """The placements that are sound whatever else is placed."""
    record, known = school.lessons[lesson], _candidates(school)
    if (kind := (replace(record, id=0), room_needs(school)[lesson])) not in known:

        def is_sound(where):
            return not any(one.severity.breaks_must for one in lesson_problems(school, lesson, where))

        starts = [slot for slot in school.week.slots() if school.week.holds(slot, record.length)]
        starts = [at for at in starts if school.first_meeting(lesson, at) == at and is_sound(Placement(at))]
        found = (Placement(*pair) for pair in product(starts, housings(school, lesson)))
        known[kind] = [where for where in found if not where.rooms or is_sound(where)]
    return list(known[kind])


@per_school
def _candidates(school):
    """Those of lessons that differ only in their ids."""
    return {}


def is_clean(school, placed, lesson, where):
    after = {**placed, lesson: where}
    weekday = school.cycle.weekday
    near = {
        key: there for key, there in after.items() if weekday[there.start.day] == weekday[where.start.day]
    }
    if not all(is_allowed(school, near, crowd) for crowd in crowds(school, near)):
        return False
    return not any(
        bindings(school)[index].rule.must or breach.firm
        for index in bindings_by_lesson(school)[lesson]
        for breach in judged(school, index, after)
    )


def completions(school, placed, options):
    """Every way to give each lesson of `options` one of its placements without breaking a must."""
    if not options:
        yield placed
        return
    left = {}
    for lesson in sorted(options, key=lambda key: len(options[key])):
        left[lesson] = [where for where in options[lesson] if is_clean(school, placed, lesson, where)]
        if not left[lesson]:
            return
    lesson = min(left, key=lambda key: len(left[key]))
    for where in left.pop(lesson):
        yield from completions(school, {**placed, lesson: where}, left)


def with_allowed_clash(school, placed, lesson, choices):
    """The placements with a lesson added in an allowed clash, if any of the choices breaks nothing else."""
    for where in choices:
        plan = allow_clashes(Plan(school, Timetable({**placed, lesson: where})))
        if plan.placed()[lesson].allowed and not broken(plan):
            return plan.placed()
    return placed


def begun(seed, school, left, clashing=0.25):
    """A clean timetable with about `left` lessons in the tray. Those that fit nowhere stay there too.

    For the `clashing` share of the seeds, some of its lessons are in allowed clashes.
    """
    rng, luck = random.Random(seed), random.Random(f"clashes {seed}")
    clashing = luck.random() < clashing
    placed = {}
    lessons = rng.sample(list(school.lessons), len(school.lessons))
    for lesson in lessons[left:]:
        choices = candidates(school, lesson)
        rng.shuffle(choices)
        if clashing and luck.random() < 0.5:
            placed = with_allowed_clash(school, placed, lesson, choices[:8])
        if lesson in placed:
            continue
        if where := next((where for where in choices if is_clean(school, placed, lesson, where)), None):
            placed[lesson] = where
    return Plan(school, Timetable(placed))
