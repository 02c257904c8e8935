"""The class x subject table of hours, and the totals that run beside it."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache

from solver.editing.courses import add_course, set_groups, set_periods
from solver.editing.draft import Draft
from solver.editing.teacher_choices import teachers_text, with_typed_teachers
from solver.editing.weekly_hours import NUMBER, hours_of, hours_text, parse_hours
from solver.model import Course, Group, InputError, Resource, School, Section, Teacher, per_school
from solver.model.balance import average as average
from solver.model.balance import balance_of
from solver.model.sections import narrowed, sections_for, sections_of
from solver.words import _, amount

HOURS = re.compile(rf"\s*({NUMBER}(?:\s*[+xX×*]\s*{NUMBER})*)(?:\s+|$)")
"""The periods with which a cell begins. Teachers may follow."""


def periods_a_week(school: School, lessons: Iterable[int]) -> float:
    return average(school.periods_a_week(lessons))


@per_school
def course_periods(school: School) -> Mapping[int, float]:
    """Each course's periods a week, on average over the weeks and terms."""
    return {
        course: periods_a_week(school, [lesson.id for lesson in lessons if lesson.active])
        for course, lessons in school.course_lessons.items()
    }


@per_school
def _loads(school: School) -> dict[int, float]:
    """A cache of each resource's load, filled as totals are asked for."""
    return {}


def load(school: School, resource: int) -> float:
    """Periods a week, on average: of a teacher or a piece of equipment, or of a group's busiest student."""
    known = _loads(school)
    if resource not in known:
        weeks = [school.lessons_of(resource)] if resource not in school.groups else _weeks(school, resource)
        known[resource] = max((periods_a_week(school, week) for week in weeks), default=0)
    return known[resource]


def _weeks(school: School, group: int) -> list[tuple[int, ...]]:
    return [school.students.cohorts[key].lessons for key in school.students.cohorts_of([group])]


def open_periods(school: School, resource: Resource) -> float:
    """The slots a week, on average, that are neither a break nor unavailable."""
    week, away = school.week, resource.unavailable
    if isinstance(resource, Group):
        away = away.union(*(school.groups[key].unavailable for key in school.students.above(resource.id)))
    return average((len(week.days) * len(week.periods) - len(week.breaks | away)) / len(school.cycle.weeks))


def contract(school: School, teacher: Teacher) -> float | None:
    """The periods a week that a teacher is to teach."""
    return balance_of(school, teacher.id).due


def overload(school: School, resource: Resource) -> str:
    """Why a total is too high, or nothing."""
    periods = load(school, resource.id)
    if periods > (room := open_periods(school, resource)):
        return _("{name} has {count} periods, but only {open} are open.").format(
            name=resource.name, count=amount(periods), open=amount(room)
        )
    if not isinstance(resource, Teacher) or ((balance := balance_of(school, resource.id)).left or 0) >= 0:
        return ""
    text = _("{name} has {count} periods, but a contract for {due}.")
    if balance.reductions:
        text = _("{name} has {count} periods, but the contract less its reductions is {due}.")
    return text.format(name=resource.name, count=amount(balance.teaching), due=amount(balance.due or 0))


@per_school
def cells(school: School) -> Mapping[tuple[int, int | None], list[Course]]:
    """By class and subject, the courses that any of its students attend.

    Of a set, a cell has only the class's sections in that subject.
    """
    students, classes = school.students, {group.id for group in school.classes}

    @cache
    def related(groups: tuple[int, ...]) -> set[int]:
        return {key for group in groups for key in students.above(group) | students.below(group)} & classes

    found: dict[tuple[int, int | None], list[Course]] = {}
    for course in school.courses.values():
        own: dict[tuple[int, int | None], list[Section]] = {}
        for section in sections_of(course):
            for whole in related(section.groups):
                own.setdefault((whole, section.subject), []).append(section)
        for cell, sections in own.items():
            found.setdefault(cell, []).append(narrowed(course, sections))
    return found


def patterns_text(school: School, courses: list[Course]) -> str:
    return " / ".join(dict.fromkeys(hours_text(hours_of(school, course.id)) for course in courses))


def cell_text(school: School, whole: int, subject: int) -> str:
    """`2+1+1 Ada Byron`. For several courses, their periods alone."""
    courses = cells(school).get((whole, subject), [])
    teachers = teachers_text(school, courses[0]) if len(courses) == 1 else ""
    return f"{patterns_text(school, courses)} {teachers}".strip()


def set_cell(draft: Draft, whole: int, subject: int, text: str) -> None:
    """Take `4`, `0.5`, `4 Ada Byron` or `Ada Byron` for a class and subject. Nothing, or 0, ends the course.

    A new course without a teacher gets the only teacher of its subject, where there is just one.
    """
    shown = cells(draft.plan.school).get((whole, subject), [])
    courses = [draft.records(Course)[old.id] for old in shown]
    match = HOURS.match(text)
    lengths = parse_hours(match[1]) if match else None
    names = text[match.end() if match else 0 :].strip()
    if lengths == {} or text.strip() in ("", "-", "–"):
        _leave(draft, whole, courses)
    elif not courses:
        if lengths is None:
            raise InputError(_("Begin with the periods in figures, such as 4 or 2+1+1."))
        able = tuple(key for key, teacher in draft.records(Teacher).items() if subject in teacher.subjects)
        new = Course(id=0, subject=subject, groups=(whole,), teachers=able if len(able) == 1 else ())
        add_course(
            draft, with_typed_teachers(draft, replace(new, teachers=()), names) if names else new, lengths
        )
    elif len(courses) > 1 and (
        names or len({patterns_text(draft.plan.school, [one]) for one in courses}) > 1
    ):
        raise InputError(_("This cell stands for several courses. Change them under Courses."))
    else:
        for course, part in zip(courses, shown, strict=True):
            if names:
                draft.put(with_typed_teachers(draft, course, names, part.sections))
            if lengths:
                set_periods(draft, course.id, lengths)


def _leave(draft: Draft, whole: int, courses: list[Course]) -> None:
    """Take a class out of its courses. Those that it shares go on for the others."""
    for course in courses:
        own = draft.plan.school.students.below(whole)
        others = tuple(group for group in course.groups if group not in own)
        if others == course.groups:
            raise InputError(_("This course is for the whole year. Change it under Courses."))
        if len({one.subject for one in sections_for(draft.plan.school, course, whole, None)}) > 1:
            raise InputError(_("This subject is one section of a set. Change the set under Courses."))
        if others:
            set_groups(draft, course, others)
        else:
            draft.remove(course)
