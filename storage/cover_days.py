"""The cover of any date: which version is in force then, and which day of its cycle the date is."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from functools import partial

from solver.cover.day import CoverDay
from solver.model import Info, InputError, Plan, School, Teacher, Term, per_school
from solver.model.cover import NOBODY, Arrangement, Measure
from solver.words import _
from storage.formats.calendar_dates import CalendarDates
from storage.versions import in_force, position_on, versions

_DAYS_AHEAD = 30
_ANY_MONDAY = date(2024, 1, 1)


class DatesNeeded(InputError):
    """An error for a school whose weeks or terms differ, and that has no term dates to tell them apart."""


class CoverDays:
    """The dates of a file's plan, each as it really happens."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan

    def on(self, when: date) -> CoverDay:
        own, latest, plan = in_force(self._plan, when).school, self._plan.school, self.plan_on(when)
        later = (key for key in latest.teachers if key not in own.teachers)
        joining = {key for key in later if latest.lessons_of(key)}
        earlier = partial(self._schools, range(position_on(self._plan, when) - 1, -1, -1))
        return CoverDay(when, plan, cycle_day(own, when), latest.cover, earlier, joining)

    def plan_on(self, when: date) -> Plan:
        """The version in force, with the teachers who were entered since. Only the latest can be edited."""
        plan, latest = in_force(self._plan, when), self._plan.school
        school = plan.school
        others = [latest]
        entries = latest.cover.by_day.get(when, ())
        named = {one.by.id for one in entries if one.by and one.measure is Measure.SUBSTITUTE}
        if named := named - school.teachers.keys() - latest.teachers.keys():
            # A supply teacher who has come and gone is only in the versions between.
            others += self._schools(range(position_on(self._plan, when) + 1, len(latest.info.changeovers)))
        new = {
            key: one
            if other.week == school.week
            else replace(one, unavailable=frozenset(), avoided=frozenset())
            for other in others
            for key, one in other.teachers.items()
            if key not in school.resources and (other is latest or key in named)
        }
        if not new:
            return plan
        known = _with_teachers(school)
        if (teachers := tuple(new.values())) not in known:
            known[teachers] = school.put(teachers)
        return Plan(known[teachers], plan.timetable)

    def _schools(self, positions: range) -> Iterator[School]:
        """The schools of some versions, each unpacked when it is reached. A damaged one is passed over."""
        for position in positions:
            with suppress(InputError):
                yield versions(self._plan)[position].plan.school

    def why_no_school(self, when: date) -> str:
        """Why a date that is no school day is none."""
        school = in_force(self._plan, when).school
        term = school.info.term
        spans = [(first, last) for name, first, last in term.term_dates if name in school.cycle.terms]
        opening = term.first_day or min((first for first, _last in spans), default=when)
        closing = term.last_day or max((last for _first, last in spans), default=when)
        if when < opening:
            return _("There is no school on this day: the term dates begin on {date}.").format(date=opening)
        if when > closing:
            return _("There is no school on this day: the term dates end on {date}.").format(date=closing)
        for first, last in term.holidays:
            if first <= when <= last:
                text = (
                    _("There is no school on this day: it is a holiday.")
                    if first == last
                    else _("There is no school on this day: it is in the holiday from {first} to {last}.")
                )
                return text.format(first=first, last=last)
        if spans and not any(first <= when <= last for first, last in spans):
            return _("There is no school on this day: it lies between two terms.")
        return _("There is no school on this day: the timetable does not have this day of the week.")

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
        cover = self._plan.school.cover
        entries = cover.by_day.get(when, [])
        try:
            if any(one.instead_of and one.instead_of.id == NOBODY for one in entries):
                day = self.on(when)
            else:  # This runs after every edit, and looking for vacancies may unpack every version.
                school = in_force(self._plan, when).school
                day = CoverDay(when, self.plan_on(when), cycle_day(school, when), cover)
            return [one.arrangement for one in day.stale]
        except InputError:
            return entries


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
def _with_teachers(_school: School) -> dict[tuple[Teacher, ...], School]:
    """Copies of a school by the teachers that are added, kept so that each is analysed only once."""
    return {}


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
