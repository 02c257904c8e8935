"""Typing a teacher's contract, its reductions and their planning time."""

import re

from solver.editing.courses import add_course, set_periods
from solver.editing.draft import Draft
from solver.editing.weekly_hours import NUMBER, hours_of, hours_text, parse_hours, parse_number
from solver.model import Course, InputError, Reduction, School, Subject, Teacher
from solver.model.balance import average, balance_of
from solver.words import _, amount

_REDUCTION = re.compile(rf"(.*\S)(?:\s*:\s*|\s+)({NUMBER})")


def periods_text(periods: float | None) -> str:
    """The text that `parse_periods` reads as this number. It keeps more decimals than `amount`."""
    return "" if periods is None else f"{periods:.9f}".rstrip("0").rstrip(".")


def parse_periods(text: str) -> float | None:
    """`22`, `22.5`, `22,5` or `22½` periods a week, or `None` for no text."""
    if not (text := text.strip()):
        return None
    if not re.fullmatch(NUMBER, text):
        raise InputError(_("“{text}” is not a number of periods, such as 22 or 22.5.").format(text=text))
    return average(float(parse_number(text)))


def reductions_text(teacher: Teacher) -> str:
    """`Head of year: 2; Mentoring: 0.5`."""
    return "; ".join(f"{one.name}: {periods_text(one.periods)}" for one in teacher.reductions)


def parse_reductions(text: str) -> tuple[Reduction, ...]:
    """Read `reductions_text`. The colons may be left out, and a bare number gets a general name."""
    found = []
    for part in filter(None, (" ".join(one.split()) for one in text.split(";"))):
        match = _REDUCTION.fullmatch(part)
        if re.fullmatch(NUMBER, part):
            name, periods = _("Reduction"), part
        elif match and (name := match[1].rstrip(": ")) and not re.search(r"\d, |:", name):
            periods = match[2]
        else:
            message = _("“{text}” is not a reduction. Type each like this: Head of year: 2; Mentoring: 0.5")
            raise InputError(message.format(text=part))
        found.append(Reduction(name, parse_periods(periods) or 0))
    return tuple(found)


def planning_text(school: School, teacher: int) -> str:
    """The periods of a teacher's planning time, or nothing."""
    courses = _planning_courses(school, teacher)
    if len(courses) == 1:
        return hours_text(hours_of(school, courses[0].id))
    return amount(balance_of(school, teacher).planning) if courses else ""


def set_planning(draft: Draft, teacher: Teacher, text: str) -> None:
    """Give a teacher planning time with these periods, such as `3` or `2+1`. Nothing, or 0, ends it."""
    school = draft.plan.school
    hours = parse_hours(text) if text.strip() else {}
    courses = _planning_courses(school, teacher.id)
    if len(courses) > 1 or any(len(course.teachers) > 1 for course in courses):
        if text.strip() != planning_text(school, teacher.id):
            message = _("The planning time of {name} is shared or in parts. Change it under Courses.")
            raise InputError(message.format(name=teacher.name))
    elif courses and hours:
        set_periods(draft, courses[0].id, hours)
    elif courses:
        draft.remove(courses[0])
    elif hours:
        add_course(draft, Course(id=0, subject=_planning_subject(draft).id, teachers=(teacher.id,)), hours)


def _planning_courses(school: School, teacher: int) -> list[Course]:
    own = dict.fromkeys(school.lessons[lesson].course for lesson in school.lessons_of(teacher))
    return [school.courses[key] for key in own if school.is_planning(school.courses[key])]


def _planning_subject(draft: Draft) -> Subject:
    known = next((one for one in draft.records(Subject).values() if one.planning), None)
    name = _("Planning time")
    return known or draft.put(Subject(id=draft.new_id(), name=draft.free_name(Subject, name), planning=True))
