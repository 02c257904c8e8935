"""One date as it really happens: the timetable in force, with that day's absences and arrangements."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from datetime import date
from typing import NamedTuple

from solver.cover.meetings import (
    Meeting,
    MeetingKey,
    State,
    key_of,
    label,
    meetings_on,
    period_of,
    teachers_needed,
)
from solver.cover.vacancies import is_vacant
from solver.model import Plan, School, Slot
from solver.model.clock import Cell
from solver.model.cover import NOBODY, Arrangement, Cover, Measure
from solver.words import _


class Stale(NamedTuple):
    """An arrangement that no longer fits its day, and so is not carried out."""

    arrangement: Arrangement
    why: str

    @property
    def substitute_is_absent(self) -> bool:
        return self.arrangement.measure is Measure.SUBSTITUTE and self.why == _absent_too()


class CoverDay:
    """The meetings of one date, with its absences and arrangements applied.

    Each arrangement is checked against the timetable as it is now. One that fails is listed in `stale` and
    the day is worked out again without it, since others may have relied on it.
    """

    def __init__(
        self,
        when: date,
        plan: Plan,
        day: int | None,
        cover: Cover,
        earlier: Callable[[], Iterable[School]] = tuple,
        joining: Collection[int] = (),
    ) -> None:
        self._earlier = earlier
        """Gives the versions before this one, newest first."""
        self.joining = joining
        """The teachers whose courses begin with a later version, and who may not have started yet."""
        self.date, self.plan, self.school, self.cover = when, plan, plan.school, cover
        self.day = day
        """The position in `Week.days`, or `None` where there is no school."""
        self.absences = cover.absences_on(when)
        self._away: defaultdict[int, set[int]] = defaultdict(set)
        week = self.school.week
        for one in self.absences:
            if one.who.id in self.school.resources:
                named = {period_of(week, period) for period in one.periods}
                self._away[one.who.id].update(n for n in range(len(week.periods)) if n in named or not named)
        self.stale: list[Stale] = []
        self.meetings: list[Meeting] = []
        self._by_key: dict[MeetingKey, Meeting] = {}
        self._during: dict[Cell, list[Meeting]] = {}
        entries = cover.by_day.get(when, [])
        while faults := self._settle(entries):
            self.stale += faults
            entries = [one for one in entries if all(one is not fault.arrangement for fault in faults)]

    def with_cover(self, cover: Cover) -> "CoverDay":
        return CoverDay(self.date, self.plan, self.day, cover, self._earlier, self.joining)

    @property
    def changes(self) -> list[Meeting]:
        """The meetings that differ from the timetable, by period. Planning time is never among them."""
        return [one for one in self.meetings if one.changed and not self.school.is_planning(one.course)]

    def find(self, key: MeetingKey) -> Meeting | None:
        return self._by_key.get(key)

    def block(self, meeting: Meeting) -> list[Meeting]:
        """A meeting with the other sections of its set, which move with it."""
        own = meeting.lesson, meeting.usual_period
        return [one for one in self.meetings if (one.lesson, one.usual_period) == own]

    def meet(self, one: Cell, other: Cell) -> bool:
        """Whether two periods, each under its own bells, overlap by the clock."""
        clock = self.school.clock
        if clock.plain or self.day is None:
            return one[1] == other[1]
        return bool(clock.meets(one[0], other[0])[self.day][one[1]] >> other[1] & 1)

    def during(self, cell: Cell) -> list[Meeting]:
        """The meetings that overlap a period by the clock, held or not."""
        if cell not in self._during:
            self._during[cell] = [one for one in self.meetings if self.meet(cell, one.cell)]
        return self._during[cell]

    def held_during(self, cell: Cell) -> Iterator[Meeting]:
        return (one for one in self.during(cell) if one.state is State.HELD)

    def is_away(self, resource: int, period: int) -> bool:
        return period in self._away.get(resource, ())

    def groups_away(self, period: int) -> list[int]:
        return [key for key, periods in self._away.items() if period in periods and key in self.school.groups]

    def why_not_there(self, resource: int, cell: Cell) -> str:
        """Why a teacher or room cannot be given anything in a period, its lessons aside. Empty if it can.

        Under other bells, an absence also rules out the periods that overlap it by the usual ones.
        """
        record = self.school.resources[resource]
        if any(away == cell[1] or self.meet(cell, (0, away)) for away in self._away.get(resource, ())):
            text = (
                _("{name} is closed then.") if resource in self.school.rooms else _("{name} is absent then.")
            )
            return text.format(name=record.name)
        if (self.day, cell[1]) in record.unavailable:
            return _("{name} is not available then.").format(name=record.name)
        return ""

    def teaching(self, cell: Cell) -> dict[int, Meeting]:
        """The teachers who are in a lesson, a meeting or planning time during a period."""
        return {key: one for one in self.held_during(cell) for key in one.teachers}

    def freed(self, cell: Cell) -> dict[int, Meeting]:
        """The teachers whose own lesson during a period is not held, with that lesson."""
        off = (one for one in self.during(cell) if one.state is not State.HELD)
        return {key: one for one in off for key in one.usual_teachers}

    def room_is_taken(self, room: int, meeting: Meeting, instead_of: int | None) -> bool:
        """Whether a room is full. Sections that shared the room that they lose may share this one too."""
        users = {
            one.lesson
            for one in self.held_during(meeting.cell)
            if room in one.rooms
            and one is not meeting
            and not (one.lesson == meeting.lesson and instead_of in one.usual_rooms)
        }
        return self._is_full(room, users)

    def why_not_at(self, meeting: Meeting, period: int, moving: Collection[Meeting]) -> str:
        """Why a meeting cannot be held in a period once `moving` have left. Empty if it can."""
        school, cell = self.school, (meeting.schedule, period)
        assert self.day is not None
        slot = Slot(self.day, period)
        if slot in school.week.breaks:
            return _("There are no lessons in that period.")
        if self._all_away(meeting, period):
            return _("Its students are away then.")
        others = [one for one in self.during(cell) if one not in moving]
        held = [one for one in others if one.state is State.HELD]
        teachers = [key for key in meeting.usual_teachers if not self.is_away(key, period)]
        students = school.students
        cohorts = (students.cohorts[key] for key in students.cohorts_of(meeting.groups))
        if any(slot in one.unavailable for one in cohorts):
            return _("Its students are not available then.")
        for key in (*teachers, *meeting.course.equipment):
            users = {one.lesson for one in held if key in one.teachers + one.course.equipment}
            if why := self.why_not_there(key, cell):
                return why
            if self._is_full(key, users):
                return _("{name} has another lesson then.").format(name=school.resources[key].name)
        if clash := next(iter(self.with_students_of(meeting, others)), None):
            return _("Its students have {lesson} then.").format(lesson=label(school, clash))
        return ""

    def with_students_of(self, meeting: Meeting, others: Iterable[Meeting]) -> list[Meeting]:
        """Those of some meetings that any student of this one attends."""
        attended = (one for one in others if one.state in (State.HELD, State.JOINED))
        return [one for one in attended if self.school.students.overlap(meeting.groups, one.groups)]

    def _is_full(self, resource: int, users: Collection[int]) -> bool:
        most = self.school.at_once.get(resource, 1)
        return most is not None and len(users) >= most

    def _all_away(self, meeting: Meeting, period: int) -> bool:
        away = self.groups_away(period)
        return bool(away and meeting.groups) and self.school.students.within(meeting.groups, away)

    def _settle(self, entries: list[Arrangement]) -> list[Stale]:
        """Work the day out step by step. Gives the arrangements that fail in the first step where any do."""
        self.meetings = [] if self.day is None else meetings_on(self.plan, self.day)
        for one in self.meetings:
            one.vacant = is_vacant(one, self._earlier())
        self._by_key, self._during = {one.key: one for one in self.meetings}, {}
        found = [(one, self.find(key_of(self.school.week, one.lesson))) for one in entries]
        if self.day is None:
            return [Stale(one, _("There is no school on that day.")) for one in entries]
        if lost := [one for one, meeting in found if meeting is None]:
            return [Stale(one, _("The timetable no longer has this lesson then.")) for one in lost]
        pairs = [(one, meeting) for one, meeting in found if meeting]

        def failing(step: Callable[[Arrangement, Meeting], str], *measures: Measure) -> list[Stale]:
            results = ((one, step(one, meeting)) for one, meeting in pairs if one.measure in measures)
            return [Stale(one, why) for one, why in results if why]

        if faults := failing(self._move, Measure.MOVE):
            return faults
        self.meetings.sort(key=lambda one: one.period)
        for meeting in self.meetings if self._away else ():
            self._take_absences(meeting)
        faults = (
            failing(self._attach, *Measure)
            or failing(self._cancel, Measure.CANCEL)
            or failing(self._join, Measure.JOIN)
            or failing(self._check_move, Measure.MOVE)
            or failing(self._substitute, Measure.SUBSTITUTE, Measure.NO_SUBSTITUTE)
            or failing(self._check_host, Measure.JOIN)
            or failing(self._leave_room, Measure.ROOM)
            or failing(self._enter_room, Measure.ROOM)
        )
        if not faults:
            self._finish()
        return faults

    def _move(self, entry: Arrangement, meeting: Meeting) -> str:
        assert entry.by
        if (period := period_of(self.school.week, entry.by)) is None:
            return _("There are no lessons in that period.")
        for one in self.block(meeting):
            one.period = period
        return ""

    def _take_absences(self, meeting: Meeting) -> None:
        period = meeting.period
        meeting.absent = tuple(key for key in meeting.usual_teachers if self.is_away(key, period))
        meeting.teachers = _without(meeting.teachers, meeting.absent)
        meeting.roomless = tuple(key for key in meeting.rooms if self.is_away(key, period))
        meeting.rooms = _without(meeting.rooms, meeting.roomless)
        if self._all_away(meeting, period):
            meeting.state = State.AWAY
        else:
            overlap = self.school.students.overlap
            meeting.missing = tuple(key for key in self.groups_away(period) if overlap([key], meeting.groups))

    def _attach(self, entry: Arrangement, meeting: Meeting) -> str:
        period = meeting.usual_period if entry.measure is Measure.MOVE else meeting.period
        if entry.cause is not None and not self.is_away(entry.cause, period):
            return _("The absence that it was for has ended.")
        meeting.arrangements.append(entry)
        meeting.note = entry.note or meeting.note
        return ""

    def _cancel(self, _entry: Arrangement, meeting: Meeting) -> str:
        if meeting.state is State.HELD:
            meeting.state = State.CANCELLED
        return ""

    def _join(self, entry: Arrangement, meeting: Meeting) -> str:
        assert entry.host
        host = self.find(key_of(self.school.week, entry.host))
        if meeting.state is not State.HELD or meeting.guests:
            return _not_held(meeting)
        if not (
            host and host is not meeting and host.state is State.HELD and self.side_by_side(meeting, host)
        ):
            return _("{lesson} is not held then.").format(lesson=entry.host.label)
        meeting.state, meeting.host = State.JOINED, host
        host.guests.append(meeting)
        return ""

    def side_by_side(self, one: Meeting, other: Meeting) -> bool:
        """Whether two meetings begin and end together, so that one can join the other."""
        assert self.day is not None
        spans = [self.school.clock.span(m.schedule, Slot(self.day, m.period)) for m in (one, other)]
        return spans[0] == spans[1] if all(spans) else one.period == other.period

    def _check_move(self, _entry: Arrangement, meeting: Meeting) -> str:
        block = self.block(meeting)
        if all(one.state is State.AWAY for one in block):
            return _not_held(meeting)
        attended = (one for one in block if one.state in (State.HELD, State.JOINED))
        return next(filter(None, (self.why_not_at(one, one.period, block) for one in attended)), "")

    def _substitute(self, entry: Arrangement, meeting: Meeting) -> str:
        assert entry.instead_of
        if meeting.state is not State.HELD:
            return _not_held(meeting)
        if entry.instead_of.id not in meeting.replaceable:
            return _("The absence that it was for has ended.")
        if entry is not meeting.replacing(entry.instead_of.id):
            return _("Something else is arranged for it.")
        if entry.by is None:
            return ""
        if why := self._why_not_usable(entry, meeting, self.school.teachers):
            return why
        if entry.by.id in self.teaching(meeting.cell):
            return _("{name} has another lesson then.").format(name=self.school.teachers[entry.by.id].name)
        meeting.substitutes += (entry.by.id,)
        meeting.teachers += (entry.by.id,)
        return ""

    def _why_not_usable(self, entry: Arrangement, meeting: Meeting, table: Collection[int]) -> str:
        assert entry.by
        if entry.by.id not in table:
            return _("{name} is no longer in the school.").format(name=entry.by.name)
        if entry.measure is Measure.SUBSTITUTE and self.is_away(entry.by.id, meeting.period):
            return _absent_too()
        return self.why_not_there(entry.by.id, meeting.cell)

    def _check_host(self, entry: Arrangement, meeting: Meeting) -> str:
        assert entry.by and entry.host and meeting.host
        if entry.by.id in meeting.host.teachers:
            return ""
        return _("{name} does not take {lesson} then.").format(name=entry.by.name, lesson=entry.host.label)

    def _leave_room(self, entry: Arrangement, meeting: Meeting) -> str:
        if meeting.state is not State.HELD:
            return _not_held(meeting)
        if left := entry.instead_of:
            if left.id not in meeting.rooms + meeting.roomless:
                return _("The lesson is no longer in {room}.").format(room=left.name)
            meeting.rooms = _without(meeting.rooms, [left.id])
            meeting.roomless = _without(meeting.roomless, [left.id])
        return ""

    def _enter_room(self, entry: Arrangement, meeting: Meeting) -> str:
        assert entry.by
        if why := self._why_not_usable(entry, meeting, self.school.rooms):
            return why
        if self.room_is_taken(entry.by.id, meeting, entry.instead_of.id if entry.instead_of else None):
            return _("{name} has another lesson then.").format(name=self.school.rooms[entry.by.id].name)
        meeting.rooms += (entry.by.id,)
        return ""

    def _finish(self) -> None:
        """Find what is still needed, and empty the meetings that are not held."""
        for meeting in self.meetings:
            if meeting.state is not State.HELD:
                continue
            if meeting.absent:
                waiting = tuple(key for key in meeting.absent if not meeting.replacing(key))
                staffed = len(meeting.usual_teachers) - len(waiting)
                meeting.uncovered = waiting[: max(0, teachers_needed(self.school, meeting) - staffed)]
            if meeting.vacant and not meeting.replacing(NOBODY):
                meeting.uncovered += (NOBODY,)
            if meeting.moved:
                self._give_up_rooms(meeting)
            if self.school.is_planning(meeting.course) or not (meeting.groups or meeting.teachers):
                meeting.roomless = ()
        for meeting in self.meetings:
            if meeting.state is not State.HELD:
                host = meeting.host
                meeting.teachers, meeting.rooms = (host.teachers, host.rooms) if host else ((), ())
                meeting.roomless = ()

    def _give_up_rooms(self, meeting: Meeting) -> None:
        """A lesson that has moved loses those of its usual rooms that are in use at the new time."""
        real = (
            key for key in meeting.rooms if key in meeting.usual_rooms and not self.school.rooms[key].parts
        )
        lost = [
            key
            for key in real
            if self.room_is_taken(key, meeting, key) or self.why_not_there(key, meeting.cell)
        ]
        meeting.rooms, meeting.roomless = _without(meeting.rooms, lost), (*meeting.roomless, *lost)


def _without(keys: tuple[int, ...], gone: Collection[int]) -> tuple[int, ...]:
    return tuple(key for key in keys if key not in gone)


def _absent_too() -> str:
    return _("The substitute is absent too.")


def _not_held(meeting: Meeting) -> str:
    if meeting.state is State.AWAY:
        return _("Its students are away then.")
    return _("Something else is arranged for it.")
