"""A course's periods as an average a week, in which `0.5` is one period every other week."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction

from solver.model import ALL, InputError, Lesson, School
from solver.words import _, amount

MOST_PERIODS = 64 * 64
"""The slots of the largest week, which no course can exceed."""

WeeklyHours = dict[int, Fraction]
"""For each length of lesson, how many such lessons a week has on average."""

_SIGNS = {"½": "1/2", "⅓": "1/3", "⅔": "2/3", "¼": "1/4", "¾": "3/4"}
NUMBER = r"(?:(?:\d{1,6} )?\d{1,2}/[1-9]\d?|\d{0,6}[½⅓⅔¼¾]|\d{0,6}[.,]\d{1,16}|\d{1,6})"
"""`2`, `1.5`, `0,5`, `1 1/3` or `1½`."""
_TERM = re.compile(rf"\s*({NUMBER})\s*(?:[xX×*]\s*(\d{{1,6}})\s*)?")
_ROUNDING = Fraction(1, 140)
"""How far a number with two decimals, such as 0.33 or 0.66, may lie from the fraction that it stands for."""


def parse_number(text: str) -> Fraction:
    """The value of a text that matches `NUMBER`."""
    for sign, fraction in _SIGNS.items():
        text = text.replace(sign, f" {fraction}")
    return sum(map(Fraction, text.replace(",", ".").split()), Fraction())


def parse_hours(text: str) -> WeeklyHours:
    """Read a pattern that may have fractions: `1.5` singles a week, `2+0.5`, or `0.5x2` doubles a week."""
    terms = [_TERM.fullmatch(term) for term in text.split("+")]
    found: WeeklyHours = {}
    for term in terms:
        times, length = (parse_number(term[1]), int(term[2] or 1)) if term else (Fraction(), 0)
        if term and not term[2] and len(terms) > 1 and times.denominator == 1:
            times, length = Fraction(1), int(times)
        if length < 1:
            message = _(
                "“{text}” is not a number of periods. Type 4 for four single lessons, or 2+1+1, or 3x2, "
                "or 0.5 for one every other week."
            )
            raise InputError(message.format(text=text.strip()))
        if times:
            found[length] = found.get(length, 0) + times
    if sum(length * times for length, times in found.items()) > MOST_PERIODS:
        raise InputError(_("“{text}” is more periods than any week has.").format(text=text.strip()))
    return found


def required_hours(text: str) -> WeeklyHours:
    """`parse_hours` for a course that is being made, which must have some."""
    if not (text.strip() and (hours := parse_hours(text))):
        raise InputError(_("Type the periods a week, such as 4 or 2+1+1."))
    return hours


def hours_text(hours: WeeklyHours) -> str:
    """The text that `parse_hours` reads as these hours, longest first."""
    if hours.keys() <= {1}:
        return amount(float(hours.get(1, 0)))
    terms = []
    for length in sorted(hours, reverse=True):
        whole, part = divmod(hours[length], 1)
        terms += [str(length)] * whole
        if part:
            terms.append(amount(float(part)) + (f"x{length}" if length > 1 else ""))
    return f"1x{terms[0]}" if len(terms) == 1 and terms[0].isdigit() else "+".join(terms)


def counted_lessons(lessons: Sequence[Lesson]) -> Sequence[Lesson]:
    """The lessons that make a course's pattern: those switched on, or all where the whole course is off."""
    return [lesson for lesson in lessons if lesson.active] or lessons


def week_count(school: School, lesson: Lesson) -> int:
    """In how many weeks of the rotation a lesson is held."""
    return len(school.cycle.rotation) if lesson.weeks == ALL else len(lesson.weeks or [None])


def meetings_by_length(school: School, lessons: Iterable[Lesson]) -> Counter[int]:
    """For each length, how often such lessons meet in one turn of the rotation."""
    found = Counter[int]()
    for lesson in lessons:
        found[lesson.length] += week_count(school, lesson)
    return found


def hours_of(school: School, course: int) -> WeeklyHours:
    """A course's hours in the terms in which it is held."""
    meetings = meetings_by_length(school, counted_lessons(school.course_lessons[course]))
    return {length: Fraction(count, len(school.cycle.rotation)) for length, count in meetings.items()}


def meetings_wanted(hours: WeeklyHours, weeks: int) -> Counter[int]:
    """What `meetings_by_length` must be to give these hours in a rotation of so many weeks."""
    found = Counter({length: round(times * weeks) for length, times in hours.items()})
    for length, times in hours.items():
        if not found[length] or abs(Fraction(found[length], weeks) - times) > _ROUNDING:
            text = _(
                "{count} lessons a week do not come out even over {weeks} weeks. Type a multiple of {step}, "
                "or choose another number of weeks under Days and periods."
            )
            raise InputError(text.format(count=f"{float(times):g}", weeks=weeks, step=amount(1 / weeks)))
    return found
