"""What can be done about one meeting. Each choice holds the arrangements that carry it out."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from solver.cover.candidates import Substitutes, free_rooms
from solver.cover.day import CoverDay
from solver.cover.meetings import Meeting, State, known_period, known_resource, label, taught
from solver.model.cover import NOBODY, Arrangement, Measure
from solver.words import _, listed


class Choice(NamedTuple):
    """One way of dealing with a meeting."""

    title: str
    reasons: str
    entries: tuple[Arrangement, ...]


def _entry(day: CoverDay, meeting: Meeting, measure: Measure, **values: Any) -> Arrangement:
    return Arrangement(day=day.date, measure=measure, lesson=taught(day.school, meeting), **values)


def _cause(day: CoverDay, meeting: Meeting, period: int) -> int | None:
    """A teacher or room of the meeting that is away in a period."""
    return next(
        (key for key in meeting.usual_teachers + meeting.usual_rooms if day.is_away(key, period)), None
    )


def substitution(day: CoverDay, meeting: Meeting, absent: int, teacher: int | None) -> Arrangement:
    """With no `teacher`, the meeting goes on without the absent one."""
    school, measure = day.school, Measure.NO_SUBSTITUTE if teacher is None else Measure.SUBSTITUTE
    by = None if teacher is None else known_resource(school, teacher)
    cause = None if absent == NOBODY else absent
    return _entry(day, meeting, measure, cause=cause, instead_of=known_resource(school, absent), by=by)


def room_change(day: CoverDay, meeting: Meeting, old: int | None, room: int) -> Arrangement:
    cause = old if old is not None and day.is_away(old, meeting.period) else None
    left = None if old is None else known_resource(day.school, old)
    return _entry(
        day, meeting, Measure.ROOM, cause=cause, instead_of=left, by=known_resource(day.school, room)
    )


def cancellation(day: CoverDay, meeting: Meeting) -> Arrangement:
    return _entry(day, meeting, Measure.CANCEL, cause=_cause(day, meeting, meeting.period))


def note(day: CoverDay, meeting: Meeting, text: str) -> Arrangement:
    """A remark for the notice. An empty one removes it."""
    return _entry(day, meeting, Measure.NOTE, note=" ".join(text.split()))


def substitutes(day: CoverDay, meeting: Meeting, absent: int) -> list[Choice]:
    ranking = Substitutes(day)
    return [
        Choice(
            day.school.teachers[one.teacher].name,
            ", ".join(ranking.reasons(meeting, one)),
            (substitution(day, meeting, absent, one.teacher),),
        )
        for one in ranking.of(meeting)
    ]


def rooms(day: CoverDay, meeting: Meeting, old: int | None) -> list[Choice]:
    """Other rooms in place of `old`, which is one of the meeting's usual rooms or `None` if it has none."""
    return [
        Choice(
            day.school.rooms[one.room].name,
            ", ".join(one.reasons()),
            (room_change(day, meeting, old, one.room),),
        )
        for one in free_rooms(day, meeting, old)
    ]


def joins(day: CoverDay, meeting: Meeting) -> list[Choice]:
    """The lessons that can take the class in: first its own set, then its subject, then its year."""
    school, found = day.school, []
    years = school.students.containing(meeting.groups)
    for host in () if meeting.guests or not meeting.groups else day.held_during(meeting.cell):
        if (
            host is meeting
            or host.open
            or not (host.groups and host.teachers and day.side_by_side(meeting, host))
        ):
            continue
        alike = {
            _("the same set"): host.lesson == meeting.lesson,
            _("the same subject"): host.section.subject == meeting.section.subject,
            _("the same year"): not years.isdisjoint(school.students.containing(host.groups)),
        }
        reasons = [listed(school.names(host.teachers)), *school.names(host.rooms[:1])]
        reasons += [text for text, holds in alike.items() if holds]
        reasons += [_("already joined by another")] if host.guests else []
        entry = replace(
            cancellation(day, meeting),
            measure=Measure.JOIN,
            host=taught(school, host),
            by=known_resource(school, host.teachers[0]),
        )
        rank = bool(host.guests), *(not holds for holds in alike.values())
        found.append((rank, Choice(label(school, host), ", ".join(reasons), (entry,))))
    return [choice for _rank, choice in sorted(found, key=lambda pair: pair[0])]


def moves(day: CoverDay, meeting: Meeting) -> list[Choice]:
    """The moves and swaps within the day. No lesson is moved to a period in which its teacher is away."""
    periods = (at for at in range(len(day.school.week.periods)) if at != meeting.period)
    return [choice for period in periods for choice in _moves_to(day, meeting, period)]


def _move(day: CoverDay, meeting: Meeting, period: int) -> Arrangement:
    cause = _cause(day, meeting, meeting.usual_period)
    return _entry(day, meeting, Measure.MOVE, cause=cause, by=known_period(day.school.week, period))


def _can_move(day: CoverDay, block: list[Meeting], period: int, leaving: list[Meeting]) -> bool:
    """Whether some meetings can be held in a period with their own teachers."""
    return not any(
        one.host
        or one.guests
        or day.why_not_at(one, period, leaving)
        or any(day.is_away(key, period) for key in one.usual_teachers)
        for one in block
        if one.state is not State.AWAY or len(block) == 1
    )


def _moves_to(day: CoverDay, meeting: Meeting, period: int) -> Iterator[Choice]:
    school, block = day.school, day.block(meeting)
    name = school.week.periods[period].name
    there = [one for one in day.during((meeting.schedule, period)) if one not in block]
    met = [other for one in block for other in day.with_students_of(one, there)]
    heads = list({(one.lesson, one.usual_period): one for one in met}.values())
    others = [one for head in heads for one in day.block(head)]
    if any(one.period != period or one.course == meeting.course for one in others):
        return
    if not _can_move(day, others, meeting.period, block + others):
        return
    back = tuple(_move(day, one, meeting.period) for one in heads)
    lessons = listed((label(school, one) for one in heads), 2)
    instead = [_("In its place: {lessons}.").format(lessons=lessons)] if others else []
    if _can_move(day, block, period, block + others):
        text = _("Swap with period {period}") if others else _("Move to period {period}")
        reason = _("The teacher is there then.") if meeting.absent else _("Everybody is free.")
        entries = _move(day, meeting, period), *back
        yield Choice(text.format(period=name), " ".join([*instead, reason]), entries)
    elif others and (meeting.absent or meeting.vacant) and len(block) == 1 and not meeting.guests:
        own = [one.period for one in day.with_students_of(meeting, day.meetings)]
        if min(own) < meeting.period < max(own) and period in (min(own), max(own)):
            reason = _("The class ends earlier.") if period == max(own) else _("The class starts later.")
            title = _("Cancel, and fill from period {period}").format(period=name)
            yield Choice(title, " ".join([*instead, reason]), (cancellation(day, meeting), *back))
