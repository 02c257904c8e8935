"""The calendar events that stand in for a lesson on a date on which it differs from the timetable."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import groupby
from typing import NamedTuple

from solver.cover import wording
from solver.cover.day import CoverDay
from solver.cover.meetings import Meeting, State
from solver.model import InputError, School, Slot
from solver.model.clock import Span
from solver.words import _
from storage.formats.cover_notice import concerns, what_happens
from storage.formats.outgoing import clock_times
from storage.formats.views import words


class EventText(NamedTuple):
    """What an event says."""

    summary: str
    location: str
    description: tuple[str, ...]
    cancelled: bool = False


class OneOff(NamedTuple):
    """An event on one date, for one period of a lesson or for several in a row that are alike."""

    span: Span
    text: EventText


class CoverEvents:
    """The lessons that differ on some days, as each class or teacher sees them."""

    def __init__(self, days: Iterable[CoverDay]) -> None:
        self._changed: list[tuple[CoverDay, list[Meeting]]] = []
        for day in days:
            lessons: dict[int, list[Meeting]] = {one.lesson: [] for one in day.changes}
            for one in day.meetings:
                lessons.get(one.lesson, []).append(one)
            self._changed += [(day, meetings) for meetings in lessons.values()]

    def of(self, viewer: int | None) -> dict[tuple[int, date], list[OneOff]]:
        """By lesson and date, what replaces the usual event. `None` is the whole school."""
        found = {}
        for day, meetings in self._changed:
            own = [one for one in meetings if viewer is None or concerns(day.school, one, viewer)]
            if any(one.changed for one in own):
                attended = [one for one in own if not _is_spared(one, viewer)]
                found[own[0].lesson, day.date] = list(_events(day, attended, viewer))
        return found


def _is_spared(meeting: Meeting, viewer: int | None) -> bool:
    """An absent teacher gets no event, and one who takes a class in has it in their own lesson's event."""
    return viewer in meeting.absent or (meeting.host is not None and viewer in meeting.teachers)


def _events(day: CoverDay, meetings: Sequence[Meeting], viewer: int | None) -> Iterator[OneOff]:
    by_period = defaultdict(list)
    for one in meetings:
        by_period[one.period].append(one)
    texts = {period: _text(day, own, viewer) for period, own in sorted(by_period.items())}
    for (text, _offset), run in groupby(enumerate(texts), lambda pair: (texts[pair[1]], pair[1] - pair[0])):
        periods = [period for _at, period in run]
        assert day.day is not None
        start, end = clock_times(
            day.school, meetings[0].course.groups, Slot(day.day, periods[0]), len(periods)
        )
        if start is None or end is None or end <= start:
            message = _("A lesson is moved to period {name} on {date}. Give that period its clock times.")
            raise InputError(message.format(name=day.school.week.periods[periods[0]].name, date=day.date))
        yield OneOff((start, end), text)


def _text(day: CoverDay, meetings: Sequence[Meeting], viewer: int | None) -> EventText:
    """For the sections of a lesson that someone has in one period."""
    school, first = day.school, meetings[0]
    if viewer in first.substitutes:
        parts = wording.title(school, first), wording.groups_text(school, first)
    else:
        parts = words(day.plan, first.lesson, viewer)[:2]
    held = (State.HELD,) if viewer in school.teachers else (State.HELD, State.JOINED)
    cancelled = all(one.state not in held for one in meetings)
    summary = " · ".join(filter(None, parts))
    if cancelled:
        summary = _("Cancelled: {lesson}").format(lesson=summary)
    elif viewer in first.substitutes:
        summary = _("Cover: {lesson}").format(lesson=summary)
    elif any(one.changed for one in meetings):
        summary = _("Changed: {lesson}").format(lesson=summary)
    rooms = ", ".join(school.names(dict.fromkeys(key for one in meetings for key in one.rooms)))
    lines = tuple(_line(school, one, len(meetings) > 1) for one in meetings)
    return EventText(summary, rooms, lines, cancelled)


def _line(school: School, meeting: Meeting, named: bool) -> str:
    usual = ", ".join(school.names(meeting.teachers + (meeting.rooms if named else ())))
    said = what_happens(school, meeting) if meeting.changed else usual
    return f"{wording.title(school, meeting)}: {said}" if named else said
