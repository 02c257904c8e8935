"""The cover of any date: which version is in force then, and which day of its cycle the date is."""

from collections.abc import Iterator
from datetime import date, timedelta

from solver.cover.day import CoverDay
from solver.model import Info, InputError, Plan, School, Term, per_school
from solver.model.cover import Arrangement
from solver.words import _
from storage.formats.calendar_dates import CalendarDates
from storage.versions import in_force

_DAYS_AHEAD = 30
_ANY_MONDAY = date(2024, 1, 1)


class DatesNeeded(InputError):
    """An error for a school whose weeks or terms differ, and that has no term dates to tell them apart."""


class CoverDays:
    """The dates of a file's plan, each as it really happens."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan

    def on(self, when: date) -> CoverDay:
        plan = in_force(self._plan, when)
        return CoverDay(when, plan, cycle_day(plan.school, when), self._plan.school.cover)

    def is_school_day(self, when: date) -> bool:
        return cycle_day(in_force(self._plan, when).school, when) is not None

    def changed(self, first: date | None = None, last: date | None = None) -> Iterator[CoverDay]:
        """The days on which a lesson differs from the timetable or an arrangement is stale, in order."""
        cover = self._plan.school.cover
        dates = set(cover.by_day).union(
            *(between(one.first_day, one.last_day) for one in cover.absences.values())
        )
        days = (self.on(when) for when in sorted(dates) if (first or when) <= when <= (last or when))
        return (day for day in days if day.changes or day.stale)

    def coming(self) -> list[date]:
        """The next dates that have arrangements. Later ones are checked when they come nearer."""
        today = date.today()
        return sorted(when for when in self._plan.school.cover.by_day if when >= today)[:_DAYS_AHEAD]

    def stale_on(self, when: date) -> list[Arrangement]:
        """The arrangements of a date that no longer fit. If it cannot be told which day it is, none fits."""
        try:
            return [one.arrangement for one in self.on(when).stale]
        except InputError:
            return self._plan.school.cover.by_day.get(when, [])


def between(first: date, last: date) -> list[date]:
    """The dates from one to another, both included."""
    return [first + timedelta(step) for step in range((last - first).days + 1)]


def cycle_day(school: School, when: date) -> int | None:
    """The position in `Week.days` of the day that falls on a date, or `None` where there is no school.

    A school with one week needs no term dates: its days go by their weekdays.
    """
    term = school.info.term
    if term.term_dates or (term.first_day and term.last_day):
        return _dated(school).get(when)
    days = _by_weekday(school)
    off = any(first <= when <= last for first, last in term.holidays)
    return (
        None
        if off or not (term.first_day or when) <= when <= (term.last_day or when)
        else days.get(when.weekday())
    )


@per_school
def _dated(school: School) -> dict[date, int]:
    try:
        return {when: day for day, dates in enumerate(CalendarDates(school).of_day) for when in dates}
    except InputError as error:
        raise DatesNeeded(str(error)) from error


@per_school
def _by_weekday(school: School) -> dict[int, int]:
    if school.cycle.single:
        term = Term(first_day=_ANY_MONDAY, last_day=_ANY_MONDAY + timedelta(13))
        dates = CalendarDates(School(info=Info(term=term), week=school.week))
        if dates.weeks == 1:
            return {own[0].weekday(): day for day, own in enumerate(dates.of_day)}
    raise DatesNeeded(_("This school's weeks differ, so cover needs the term's dates."))
