"""Edits of cover. Each also takes away the arrangements that it makes void, and says which."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import date
from itertools import count
from typing import NamedTuple

from solver.cover.day import CoverDay, Stale
from solver.cover.meetings import Meeting, key_of, known_period, known_resource, period_of
from solver.cover.wording import stale_text
from solver.model import InputError, Room, School
from solver.model.cover import Absence, Arrangement, Cover, Measure, check_entries
from solver.words import _

DayOn = Callable[[date], CoverDay]
"""Gives a date's lessons by the version in force then."""

_OFF = (Measure.CANCEL, Measure.JOIN)
_STAFFING = (Measure.SUBSTITUTE, Measure.NO_SUBSTITUTE)


class Revised(NamedTuple):
    """Cover after an edit."""

    cover: Cover
    dropped: tuple[Stale, ...] = ()
    """The arrangements that the edit made void, such as those of a substitute who has fallen ill."""


def new_absence(
    school: School, resource: int, first: date, last: date, periods: Iterable[int] = (), reason: str = ""
) -> Absence:
    """An absence that is not recorded yet. Raises `InputError` if it makes no sense."""
    record = school.resources[resource]
    if isinstance(record, Room) and record.parts:
        raise InputError(_("{name} is a combination of rooms. Name the real rooms.").format(name=record.name))
    chosen = sorted(set(periods))
    absence = Absence(
        id=0,
        who=known_resource(school, resource),
        first_day=first,
        last_day=last,
        periods=tuple(
            known_period(school.week, at) for at in chosen if len(chosen) < len(school.week.periods)
        ),
        reason=" ".join(reason.split()),
    )
    check_entries([absence])
    return absence


def with_absences(
    on: DayOn, cover: Cover, new: Iterable[Absence] = (), gone: Iterable[Absence] = ()
) -> Revised:
    """Record some absences and remove others. One that is recorded already is not recorded twice."""
    rows: dict[int, Absence | None] = {one.id: None for one in gone}
    touched = [cover.absences[key] for key in rows]
    kept = [one for one in cover.absences.values() if one.id not in rows]
    ids = count(max(cover.absences, default=0) + 1)
    for one in new:
        same = next((old for old in kept if replace(old, id=one.id, reason=one.reason) == one), None)
        one = replace(same, reason=one.reason or same.reason) if same else replace(one, id=next(ids))
        rows[one.id] = one
        touched.append(one)
        kept.append(one)
    revised, dropped = cover.changed(absences=rows), list[Stale]()
    for when in sorted(cover.by_day):
        if any(one.first_day <= when <= one.last_day for one in touched):
            revised, lost = _tidied(on(when).with_cover(cover), revised)
            dropped += lost
    return Revised(revised, tuple(dropped))


def arrange(day: CoverDay, entries: Sequence[Arrangement], gone: Iterable[Arrangement] = ()) -> Revised:
    """Make arrangements in place of those that they contradict. Raises `InputError` if one cannot hold."""
    rows: dict[int, Arrangement | None] = {one.id: None for one in gone}
    ids, week = count(max(day.cover.arrangements, default=0) + 1), day.school.week
    for entry in entries:
        meeting = day.find(key_of(week, entry.lesson))
        assert meeting
        for one in day.block(meeting) if entry.measure is Measure.MOVE else [meeting]:
            rows |= {old.id: None for old in one.arrangements if _contradicts(entry, old)}
        if not _is_empty(day, entry, meeting):
            key = next(ids)
            rows[key] = replace(entry, id=key)
    revised = _tidied(day, day.cover.changed(arrangements=rows))
    if refused := next((one for one in revised.dropped if one.arrangement.id in rows), None):
        raise InputError(stale_text(refused))
    return revised


def take_back(day: CoverDay, entries: Iterable[Arrangement]) -> Revised:
    return arrange(day, (), entries)


def _contradicts(new: Arrangement, old: Arrangement) -> bool:
    if new.measure in _OFF:
        return old.measure in (*_OFF, *_STAFFING, Measure.ROOM)
    if new.measure in (*_STAFFING, Measure.ROOM):
        replaced = [one.instead_of and one.instead_of.id for one in (new, old)]
        return old.measure in _OFF or (old.measure in (*_STAFFING, Measure.ROOM) and len(set(replaced)) == 1)
    return new.measure is old.measure


def _is_empty(day: CoverDay, entry: Arrangement, meeting: Meeting) -> bool:
    """Whether an arrangement only says what the timetable says."""
    if entry.measure is Measure.MOVE and entry.by:
        return period_of(day.school.week, entry.by) == meeting.usual_period
    return entry.measure is Measure.NOTE and not entry.note


def _tidied(before: CoverDay, cover: Cover) -> Revised:
    """Drop what has become void on a day, and note anew which substitutes are freed.

    What was stale before stays. An edit of the timetable made it so, and undoing that brings it back.
    """
    day, known = before.with_cover(cover), {one.arrangement.id for one in before.stale}
    dropped = tuple(one for one in day.stale if one.arrangement.id not in known)
    rows: dict[int, Arrangement | None] = {one.arrangement.id: None for one in dropped}
    for meeting in day.meetings:
        for one in meeting.arrangements:
            if one.measure is Measure.SUBSTITUTE and one.by:
                rows[one.id] = replace(one, freed=one.by.id in day.freed(meeting.cell))
    return Revised(cover.changed(arrangements=rows), dropped)
