"""The tables that are printed about a timetable: loads, free teachers, and what is left to do in a draft."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import time
from itertools import product

from app.printing.audience import Owner, owners
from app.printing.headings import clock_times
from app.printing.plain_table import Listing
from app.printing.shown_week import days_label, shown_week
from app.printing.times import lesson_schedule, timed
from solver.editing.contracts import reductions_text
from solver.model import Period, Plan, Problem, Slot
from solver.model.balance import balance_of
from solver.model.layout import held_label, wording
from solver.model.publishing import Printout
from solver.model.sections import sections_of
from solver.model.summing import MOST_NAMED, summed_up
from solver.words import _, listed


def loads(plan: Plan, teachers: Sequence[Owner], everyone: bool) -> list[Listing]:
    """The periods of these teachers and, with `everyone`, of the classes and rooms too.

    With several weeks or terms, the figures are averages a week.
    """
    school = plan.school
    days = [day.label for day in shown_week(school).days]
    headings = [_("Teacher"), _("Subjects"), _("Contract"), _("Reductions"), _("Periods"), *days]
    headings += [_("Planning"), _("Balance")]
    rows = [_load_row(plan, owner) for owner in teachers]
    used = [at for at in range(len(headings)) if at < 2 or any(row[at] != "" for row in rows)]
    headings, rows = [headings[at] for at in used], [[row[at] for at in used] for row in rows]
    subtitle = _("Periods in all, and those placed on each day")
    if not school.cycle.single:
        subtitle = _("Periods in an average week, and those placed on each day")
    found = [Listing(_("Teachers' loads"), headings, rows, subtitle)]
    if everyone:
        shown_weeks = len(school.cycle.weeks) / _folded_weeks(plan)
        subtitle = _("Periods with a lesson, in all and on each day")
        if not school.cycle.single:
            subtitle = _("Periods with a lesson, in an average week and on each day")
        for title, kind, printout in (
            (_("Classes' loads"), _("Class"), Printout.CLASSES),
            (_("Use of rooms"), _("Room"), Printout.ROOMS),
        ):
            daily = [
                (owner.name, _by_day(plan, owner.lessons))
                for own in owners(plan, printout, None).values()
                for owner in own
            ]
            table: list[list[str | float]] = [
                [name, sum(counts) / shown_weeks, *counts] for name, counts in daily
            ]
            found.append(Listing(title, [kind, _("Periods"), *days], table, subtitle))
    return [listing for listing in found if listing.rows]


def _load_row(plan: Plan, owner: Owner) -> list[str | float]:
    school, teacher = plan.school, plan.school.teachers[owner.resource.id]
    balance = balance_of(school, teacher.id)
    taught = [key for key in owner.lessons if not school.is_planning(school.course_of(key))]
    return [
        teacher.name,
        ", ".join(dict.fromkeys(owner.title(plan, lesson) for lesson in taught)),
        "" if balance.contract is None else balance.contract,
        reductions_text(teacher),
        balance.teaching,
        *_by_day(plan, taught),
        balance.planning or "",
        "" if balance.left is None else -balance.left,
    ]


def free_teachers(plan: Plan, teachers: Sequence[Owner]) -> Listing:
    """Who is free by the clock. A period has a row for each of its times, and for each week that differs."""
    school, clock = plan.school, plan.school.clock
    schedules = sorted({lesson_schedule(school, lesson) for lesson in school.active_lessons})
    taught = [(owner.resource, _periods_by_day(plan, owner.lessons)) for owner in teachers]

    def free(schedule: int, slot: Slot) -> tuple[str, ...]:
        meeting = {other: clock.meets(schedule, other)[slot.day][slot.period] for other in schedules}
        return tuple(
            teacher.name
            for teacher, days in taught
            if slot not in teacher.unavailable
            and not any(meeting[other] >> period & 1 for other, period in days[slot.day])
        )

    rows = []
    for column, row in shown_week(school).slots():
        alike: defaultdict[tuple[Period, tuple[str, ...]], set[int]] = defaultdict(set)
        for schedule, day in product(schedules, school.cycle.columns[column]):
            if (slot := Slot(day, row)) not in school.week.breaks:
                period = timed(school.week.periods[row], clock.span(schedule, slot))
                alike[period, free(schedule, slot)].add(day)
        for period, names in sorted(alike, key=lambda key: key[0].start or time.min):
            when = f"{period.name}  ({times})" if (times := clock_times(period)) else period.name
            rows.append((days_label(school, alike[period, names]), when, len(names), ", ".join(names)))
    headings = _("Day"), _("Period"), _("Free"), _("Teachers")
    return Listing(_("Free teachers"), headings, rows, _("Available, and with no lesson"))


def unplaced_lessons(plan: Plan, lessons: Iterable[int]) -> Listing:
    school, by_course = plan.school, dict[int, list[int]]()
    for lesson in lessons:
        by_course.setdefault(school.lessons[lesson].course, []).append(lesson)
    rows = []
    for course, alike in by_course.items():
        lengths = "+".join(_length(plan, key) for key in alike)
        for section in sections_of(school.courses[course]):
            said = wording(plan, alike[0], None, section)
            rows.append(
                (said.title, summed_up(school, said.groups), summed_up(school, said.teachers), lengths)
            )
    return Listing(_("Not yet placed"), (_("Subject"), _("Classes"), _("Teachers"), _("Periods")), rows)


def clash_list(plan: Plan, clashes: Iterable[Problem]) -> Listing:
    school = plan.school
    rows = [
        (
            f"{days_label(school, (day for day, _period in clash.slots))} "
            f"{school.week.periods[clash.slots[0].period].name}",
            listed(school.names(clash.resources), MOST_NAMED),
            "; ".join(map(school.describe, clash.lessons)),
        )
        for clash in sorted(clashes, key=lambda clash: clash.slots)
    ]
    headings = _("When"), _("Wanted twice"), _("Lessons")
    return Listing(_("Clashes"), headings, rows, _("Their cards have a heavy outline"))


def _length(plan: Plan, lesson: int) -> str:
    length, label = plan.school.lessons[lesson].length, held_label(plan, lesson)
    return f"{length} ({label})" if label else str(length)


def _periods_by_day(plan: Plan, lessons: Iterable[int]) -> list[set[tuple[int, int]]]:
    """For each day of the cycle, the schedule and the period of all that these lessons take."""
    school, placements = plan.school, plan.timetable.placements
    found: list[set[tuple[int, int]]] = [set() for _day in school.week.days]
    for key in placements.keys() & lessons:
        schedule = lesson_schedule(school, key)
        for day, first in school.meetings(key, placements[key].start):
            found[day].update((schedule, first + step) for step in range(school.lessons[key].length))
    return found


def _folded_weeks(plan: Plan) -> int:
    """How many weeks of the cycle one shown week stands for."""
    return max(map(len, plan.school.cycle.columns))


def _by_day(plan: Plan, lessons: Iterable[int]) -> list[float]:
    """The periods with a lesson on each shown day, on average over the weeks that are folded into it."""
    schedules = plan.school.clock.schedules
    counts = [
        len({(period, schedules[schedule][day][period]) for schedule, period in taken})
        for day, taken in enumerate(_periods_by_day(plan, lessons))
    ]
    return [sum(counts[day] for day in days) / _folded_weeks(plan) for days in plan.school.cycle.columns]
