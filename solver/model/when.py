"""When a lesson is held, in words: its weekday, weeks and terms, and its time by the clock."""

import re
from collections.abc import Sequence

from solver.model.clock import Span
from solver.model.school import School
from solver.model.week import Day, Slot


def common_day(school: School, days: Sequence[int]) -> Day:
    """One `Day` for the same weekday in several weeks. It names weeks and terms unless it has them all."""
    own, cycle = [school.week.days[day] for day in days], school.cycle
    weeks, terms = dict.fromkeys(day.week for day in own), dict.fromkeys(day.term for day in own)
    return Day(
        own[0].name,
        "" if 1 < len(weeks) == len(cycle.rotation) else "+".join(weeks),
        "" if 1 < len(terms) == len(cycle.terms) else "+".join(terms),
    )


def meeting_day(school: School, lesson: int, day: int) -> Day:
    """The `common_day` of a lesson that is put on this day."""
    return common_day(school, school.cycle.pattern(school.lessons[lesson]).days[day] or (day,))


def start_label(school: School, lesson: int, start: Slot) -> str:
    """`Monday 3` for a lesson of every week, and `Monday B 3` for one of week B."""
    return f"{meeting_day(school, lesson, start.day).label} {school.week.periods[start.period].name}"


def lesson_span(school: School, lesson: int, start: Slot) -> Span | None:
    """When a lesson with this start begins and ends, by the bells of its students."""
    schedule = school.clock.schedule(school.course_of(lesson).groups)
    return school.clock.span(schedule, start, school.lessons[lesson].length)


def span_text(span: Span | None) -> str:
    """`08:00–08:45`, or nothing where the times are not known."""
    return f"{span[0]:%H:%M}–{span[1]:%H:%M}" if span else ""


def periods_text(school: School, lesson: int, start: Slot) -> str:
    """`3–4`. Of periods that are named by their starts, `8:00–9:00` would read as a single hour."""
    names = [one.name for one in school.week.periods[start.period :][: school.lessons[lesson].length]]
    if len(names) == 1:
        return names[0]
    if re.search(r"\d[:.]\d\d", names[-1]):
        return span_text(lesson_span(school, lesson, start)) or " + ".join(names)
    return f"{names[0]}–{names[-1]}"
