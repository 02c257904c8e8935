"""iCalendar files: one for each class and teacher, with a repeating event for each lesson.

On a date on which cover changes a lesson, that event is excepted, and single events take its place.
"""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from datetime import UTC, date, datetime, timedelta
from math import gcd
from pathlib import Path
from typing import NamedTuple
from uuid import NAMESPACE_URL, uuid5
from zoneinfo import ZoneInfo

from icalendar import Calendar, Event

from solver.model import InputError, Plan, Resource, Term
from solver.model.clock import Span
from solver.words import _, listed, ngettext
from storage.cover_days import CoverDays
from storage.formats.builder import tidy
from storage.formats.calendar_dates import CalendarDates, term_spans
from storage.formats.cover_events import CoverEvents, EventText
from storage.formats.cover_notice import stale_notes, stand_ins
from storage.formats.outgoing import (
    clock_times,
    file_names,
    left_out_of_weeks,
)
from storage.formats.time_zones import zone_component
from storage.formats.views import Words, folder_for, lessons_in, shared_sections, words
from storage.versions import Version, position_on, versions

_EPOCH = datetime(2025, 1, 1, tzinfo=UTC)


def write(plan: Plan, path: Path) -> list[str]:
    calendars = _Calendars(plan, datetime.now(UTC).replace(microsecond=0))
    folder = folder_for(path, (".ics",))
    plans = [one.plan for one in calendars.stretches]
    for kind, _title, resources in shared_sections(plans, stand_ins(calendars.covered)):
        if kind != "room":
            names = file_names(resources, kind)
            for resource in resources:
                (folder / f"{names[resource.id]}.ics").write_bytes(calendars.of(resource))
    if folder != path:
        path.write_bytes(calendars.of(None))
    stale = (text for day in calendars.covered for text in stale_notes(day))
    return [*_outside_term(plan, len(plans)), *left_out_of_weeks(plans), *stale]


def _outside_term(plan: Plan, written: int) -> list[str]:
    count = len(versions(plan)) - written
    text = ngettext(
        "{count} version is left out, because it is not in force in this term.",
        "{count} versions are left out, because they are not in force in this term.",
        count,
    )
    return [text.format(count=count)] if count else []


def check_term(term: Term, names: Sequence[str] = ("",)) -> None:
    """Refuse dates that make no calendar for a school whose terms have these names."""
    term_spans(term, names)
    _zone(term)


def check_clock_times(plan: Plan) -> None:
    """Refuse a timetable in which some lesson has no time of day."""
    school, periods = plan.school, plan.school.week.periods
    lacking = set()
    for lesson, where in plan.placed().items():
        for slot in school.meetings(lesson, where.start):
            start, end = clock_times(
                school, school.course_of(lesson).groups, slot, school.lessons[lesson].length
            )
            if start is None or end is None or end <= start:
                lacking.add(slot.period)
    if lacking:
        message = _(
            "A calendar needs clock times. In the school's week, give a start and a later end to: {names}."
        )
        raise InputError(message.format(names=listed((periods[index].name for index in sorted(lacking)), 8)))


def _zone(term: Term) -> ZoneInfo | None:
    """With no zone, the times are those of the clock wherever the calendar is read."""
    try:
        return ZoneInfo(term.time_zone) if term.time_zone else None
    except (KeyError, ValueError, OSError):
        message = _("“{name}” is not a time zone. Give one such as Europe/London.")
        raise InputError(message.format(name=term.time_zone)) from None


class _Stretch(NamedTuple):
    """One version, with the dates on which it is taught."""

    plan: Plan
    of_day: list[list[date]]
    """For each day of its cycle."""


class _Series(NamedTuple):
    """What the meetings of one repeating event have in common."""

    span: Span
    weekday: int
    said: Words


def _stretch(version: Version) -> _Stretch:
    try:
        check_clock_times(version.plan)
        dates = CalendarDates(version.plan.school)
    except InputError as error:
        if version.last_day is None:
            raise
        text = _("In the version until {date}: {reason}")
        raise InputError(text.format(date=version.last_day, reason=error)) from error
    return _Stretch(version.plan, [list(filter(version.holds, own)) for own in dates.of_day])


class _Calendars:
    """The builder of one school's calendars. Each version gives the lessons of its own dates."""

    def __init__(self, plan: Plan, now: datetime) -> None:
        self._plan, self._now = plan, now
        self._dates = dates = CalendarDates(plan.school)
        self._zone = _zone(plan.school.info.term)
        self._zone_rules = self._zone and zone_component(self._zone, dates.first.year, dates.last.year)
        self._last_day = plan.school.info.term.last_day or dates.last
        first = position_on(plan, plan.school.info.term.first_day or dates.first)
        self.stretches = list(map(_stretch, versions(plan)[first : position_on(plan, self._last_day) + 1]))
        self.covered = list(
            CoverDays(plan).changed(plan.school.info.term.first_day or dates.first, self._last_day)
        )
        self._cover = CoverEvents(self.covered)

    def of(self, viewer: Resource | None) -> bytes:
        """The calendar of a class or a teacher, or of the whole school."""
        calendar = Calendar()
        calendar.add("prodid", "-//Weekloom//Timetable//EN")
        calendar.add("version", "2.0")
        names = [viewer.name if viewer else "", self._plan.school.info.name]
        calendar.add("x-wr-calname", tidy(" · ".join(filter(None, names))))
        if self._zone_rules:
            calendar.add_component(self._zone_rules)
        for event in self._events(viewer.id if viewer else None):
            calendar.add_component(event)
        data: bytes = calendar.to_ical()
        return data

    def _events(self, viewer: int | None) -> Iterator[Event]:
        instead = self._cover.of(viewer)
        for lesson, series in self._series(viewer).items():
            for number, ((span, _weekday, said), dates) in enumerate(series.items()):
                summary = " · ".join(filter(None, (said.title, said.groups)))
                text = EventText(summary, said.rooms, said.sections or (said.teachers,))
                # The id has neither time nor room, so a lesson that has moved replaces its old event.
                # A later version adds to a lesson's series, so the earlier ones keep their numbers.
                event = self._event(f"{viewer}/{lesson}/{number}", text, min(dates), span)
                self._repeat(event, span, sorted(dates), {at for at in dates if (lesson, at) in instead})
                yield event
        for (lesson, at), events in instead.items():
            for number, (span, text) in enumerate(events):
                yield self._event(f"{viewer}/{lesson}/{at}/{number}", text, at, span)

    def _event(self, key: str, text: EventText, at: date, span: Span) -> Event:
        event = Event()
        # The last day tells one term's calendar from the next, and holds if it is made again midway.
        name = f"weekloom:{self._plan.school.info.name}/{self._last_day}/{key}"
        event.add("uid", str(uuid5(NAMESPACE_URL, name)))
        event.add("sequence", max(int((self._now - _EPOCH).total_seconds()), 0))
        event.add("dtstamp", self._now)
        event.add("summary", tidy(text.summary))
        event.add("dtstart", datetime.combine(at, span[0], self._zone))
        event.add("dtend", datetime.combine(at, span[1], self._zone))
        for name, lines in (("location", (text.location,)), ("description", text.description)):
            if any(lines):
                event.add(name, "\n".join(map(tidy, lines)))
        if text.cancelled:
            event.add("status", "CANCELLED")
        return event

    def _series(self, viewer: int | None) -> dict[int, dict[_Series, list[date]]]:
        """The dates of each lesson. A series runs on through the versions that leave it as it is."""
        found: defaultdict[int, dict[_Series, list[date]]] = defaultdict(dict)
        for plan, of_day in self.stretches:
            school, placements = plan.school, plan.timetable.placements
            lessons = school.active_lessons if viewer is None else lessons_in(plan, viewer)
            for lesson in filter(placements.__contains__, lessons):
                said, groups = words(plan, lesson, viewer), school.course_of(lesson).groups
                for slot in school.meetings(lesson, placements[lesson].start):
                    start, end = clock_times(school, groups, slot, school.lessons[lesson].length)
                    assert start is not None and end is not None
                    for at in of_day[slot.day]:
                        found[lesson].setdefault(_Series((start, end), at.weekday(), said), []).append(at)
        return found

    def _repeat(self, event: Event, span: Span, dates: list[date], covered: Container[date]) -> None:
        """Have an event come at the longest interval that reaches all its dates, and except the others."""
        weeks = {(at - dates[0]).days // 7 for at in dates}
        interval = gcd(self._dates.weeks, *weeks)
        steps = range(0, max(weeks) + 1, interval)
        event.add("rrule", {"freq": "weekly", "interval": interval, "count": len(steps)})
        repeats = {step: dates[0] + timedelta(weeks=step) for step in steps}
        if off := [at for step, at in repeats.items() if step not in weeks or at in covered]:
            event.add("exdate", [datetime.combine(at, span[0], self._zone) for at in off])
