"""Random steps of a school's year: sharing a course, changing a contract, absences and their cover."""

import random
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta

from solver.cover import choices
from solver.cover.editing import arrange, new_absence, with_absences
from solver.editing.staff_changes import give_lessons
from solver.model import InputError, Plan, Reduction, Term
from solver.model.history import with_info
from storage.cover_days import CoverDays

FIRST, LAST = date(2026, 9, 7), date(2026, 9, 25)
TERM = Term(
    first_day=FIRST,
    last_day=LAST,
    term_dates=(("Autumn", FIRST, FIRST + timedelta(11)), ("Spring", LAST - timedelta(4), LAST)),
)


def some_day(seed):
    return FIRST + timedelta(seed % (LAST - FIRST).days)


def with_a_share(plan, seed):
    """One lesson goes to another teacher. It is the same plan where there is no such lesson."""
    school = plan.school
    options = [
        ([lesson], teacher, school.course_of(lesson).teachers[0])
        for lesson in school.active_lessons
        for teacher in school.teachers
        if school.course_of(lesson).teachers and teacher not in school.course_of(lesson).teachers
    ]
    return give_lessons(plan, *random.Random(seed).choice(options)).plan if options else plan


def with_contracts(plan, seed):
    terms = {
        "contract": seed % 100 / 4,
        "reductions": (Reduction("Head of year", seed % 7 / 3),) * (seed % 3),
    }
    return Plan(
        plan.school.put(replace(one, **terms) for one in plan.school.teachers.values()), plan.timetable
    )


def other_cover(plan, seed):
    """The plan's cover with an absence ended, or with a new one and some of its lessons dealt with."""
    rng, cover, days = random.Random(seed), plan.school.cover, CoverDays(with_info(plan, term=TERM))
    if cover.absences and rng.random() < 0.25:
        return with_absences(days.on, cover, gone=[rng.choice(list(cover.absences.values()))]).cover
    dates = filter(days.is_school_day, map(some_day, range(seed, seed + 14)))
    day = days.on(next(dates, FIRST))
    teachers = [key for one in day.meetings for key in one.usual_teachers] or list(day.school.teachers)
    if not teachers:
        return cover
    absence = new_absence(
        day.school, rng.choice(teachers), day.date, day.date + timedelta(seed % 3), (), "Flu"
    )
    day = day.with_cover(with_absences(days.on, cover, [absence]).cover)
    for key in [one.key for one in day.changes if one.absent]:
        one = day.find(key)
        if one.absent:
            offered = [
                *choices.substitutes(day, one, one.absent[0]),
                *choices.joins(day, one),
                *choices.moves(day, one),
            ]
            entries = rng.choice([*(choice.entries for choice in offered), [choices.cancellation(day, one)]])
            with suppress(InputError):  # The random timetables have clashes, which rule some choices out.
                day = day.with_cover(arrange(day, entries).cover)
    return day.cover
