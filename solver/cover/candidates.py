"""Who can cover a period and which rooms are free, the best first, with the reasons."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

from solver.cover.day import CoverDay
from solver.cover.meetings import Meeting, label
from solver.model import School, per_school
from solver.model.clock import Cell
from solver.model.cover import Measure
from solver.model.sections import sections_of
from solver.words import _, ngettext


class Presence(IntEnum):
    """Why a teacher is free in a period, the most suitable first."""

    FREED = 0
    """Their own lesson is off."""
    GAP = 1
    """They have lessons before and after."""
    EDGE = 2
    """They would have to come earlier or stay later."""
    RATHER_NOT = 3
    NO_LESSONS = 4
    """They have none that day, and may not be in school."""
    JOINING = 5
    """Their courses begin with a later version. They can be chosen, but are never proposed."""


class Candidate(NamedTuple):
    """A teacher who can cover a meeting. The better of two sorts first."""

    presence: Presence
    strangeness: int
    """From 0 for one who teaches both the subject and the class, over the subject and the class, to 3."""
    today: int
    """Periods covered on this date."""
    covered: int
    """Periods covered on the other dates since the term began."""
    teacher: int


class _Teaching(NamedTuple):
    """What each teacher teaches, and to whom."""

    subjects: defaultdict[int, set[int | None]]
    groups: defaultdict[int, set[int]]


@per_school
def _teaching(school: School) -> _Teaching:
    found = _Teaching(defaultdict(set), defaultdict(set))
    for teacher in school.teachers.values():
        found.subjects[teacher.id].update(teacher.subjects)
    for course in school.courses.values():
        for section in sections_of(course):
            for key in section.teachers if section.groups else ():
                found.subjects[key] |= {section.subject} - {None}
                found.groups[key].update(section.groups)
    return found


class Substitutes:
    """The ranking of substitutes on one day."""

    def __init__(self, day: CoverDay) -> None:
        assert day.day is not None
        self._day, self._known = day, _teaching(day.school)
        self._ranks = day.school.clock.ranks[day.day]
        self._own: defaultdict[int, list[int]] = defaultdict(list)
        for meeting in day.meetings:
            for key in meeting.usual_teachers:
                self._own[key].append(self._ranks[meeting.schedule][meeting.period])
        self._free: dict[Cell, dict[int, Presence]] = {}
        self.today = Counter(key for one in day.meetings for key in one.substitutes)
        self.extra = Counter(
            one.by.id for meeting in day.meetings for one in meeting.arrangements
            if one.measure is Measure.SUBSTITUTE and one.by and not one.freed
        )  # fmt: skip
        """The free periods that each teacher has given up on this date."""
        term = day.school.info.term
        first = term.first_day or min((first for _name, first, _last in term.term_dates), default=None)
        self._covered = Counter(
            one.by.id
            for one in day.cover.arrangements.values()
            if one.measure is Measure.SUBSTITUTE and one.by and day.date != one.day >= (first or one.day)
        )

    def of(self, meeting: Meeting) -> list[Candidate]:
        """Everybody who is not absent, unavailable, teaching, covering or in planning time then."""
        known, overlap = self._known, self._day.school.students.overlap
        return sorted(
            Candidate(
                presence,
                2 * (meeting.section.subject not in known.subjects[key])
                + (not overlap(meeting.groups, known.groups[key])),
                self.today[key],
                self._covered[key],
                key,
            )
            for key, presence in self._free_in(meeting.cell).items()
            if key not in meeting.usual_teachers
        )

    def _free_in(self, cell: Cell) -> dict[int, Presence]:
        if cell not in self._free:
            day, rank = self._day, self._ranks[cell[0]][cell[1]]
            busy, freed = day.teaching(cell), day.freed(cell)
            self._free[cell] = found = {}
            for key, teacher in day.school.teachers.items():
                if key in busy or day.why_not_there(key, cell):
                    continue
                if key in day.joining:
                    found[key] = Presence.JOINING
                elif key in freed:
                    found[key] = Presence.FREED
                elif not (own := self._own[key]):
                    found[key] = Presence.NO_LESSONS
                elif (day.day, cell[1]) in teacher.avoided:
                    found[key] = Presence.RATHER_NOT
                else:
                    found[key] = Presence.GAP if min(own) < rank < max(own) else Presence.EDGE
        return self._free[cell]

    def reasons(self, meeting: Meeting, candidate: Candidate) -> Iterator[str]:
        """Why a candidate ranks where they do, as short phrases."""
        yield self._presence_text(meeting, candidate)
        teaches = _("teaches the subject and the class"), _("teaches the subject"), _("teaches the class")
        yield from teaches[candidate.strangeness : candidate.strangeness + 1]
        if count := candidate.today:
            yield ngettext("covers {count} period today", "covers {count} periods today", count).format(
                count=count
            )
        if count := candidate.covered:
            text = ngettext("has covered {count} period", "has covered {count} periods", count)
            yield text.format(count=count)
        elif not candidate.today:
            yield _("has not covered yet")

    def _presence_text(self, meeting: Meeting, candidate: Candidate) -> str:
        match candidate.presence:
            case Presence.FREED:
                own = self._day.freed(meeting.cell)[candidate.teacher]
                return _("Freed from {lesson}").format(lesson=label(self._day.school, own))
            case Presence.GAP:
                return _("In school with a gap")
            case Presence.RATHER_NOT:
                return _("Would rather not teach then")
            case Presence.JOINING:
                return _("Starts with a later timetable")
            case Presence.NO_LESSONS:
                return _("Has no lessons that day")
        early = self._ranks[meeting.schedule][meeting.period] < min(self._own[candidate.teacher])
        return _("Free before their first lesson") if early else _("Free after their last lesson")


class FreeRoom(NamedTuple):
    """A room that a meeting can have. The better of two sorts first."""

    too_small: bool
    unlisted: bool
    """Whether it is not among the rooms of the course."""
    specialised: bool
    """Whether only one subject, and another, is taught in it: a gym or a laboratory."""
    elsewhere: bool
    """Whether it is in another building."""
    seats: int
    room: int

    def reasons(self) -> Iterator[str]:
        yield _("Free") if self.unlisted else _("Free, and one of the course's rooms")
        if self.seats:
            text = _("too small with {count} seats") if self.too_small else _("{count} seats")
            yield text.format(count=self.seats)
        if self.specialised:
            yield _("meant for another subject")
        if self.elsewhere:
            yield _("in another building")


@per_school
def _subjects_by_room(school: School) -> defaultdict[int, set[int | None]]:
    found = defaultdict[int, set[int | None]](set)
    for course in school.courses.values():
        for section in sections_of(course) if course.room_needs else ():
            for room in {key for at in section.needs for key in course.room_needs[at]}:
                found[room].add(section.subject)
    return found


def free_rooms(day: CoverDay, meeting: Meeting, instead_of: int | None) -> list[FreeRoom]:
    """The real rooms that a meeting can have in place of one of its own."""
    school, course, section = day.school, meeting.course, meeting.section
    listed = {key for at in section.needs if course.room_needs for key in course.room_needs[at]}
    size, taught = _size(school, meeting), _subjects_by_room(school)
    building = None if instead_of is None else school.rooms[instead_of].building
    return sorted(
        FreeRoom(
            room.capacity is not None and room.capacity < size,
            key not in listed,
            len(taught[key]) == 1 and section.subject not in taught[key],
            None not in (building, room.building) and room.building != building,
            room.capacity or 0,
            key,
        )
        for key, room in school.rooms.items()
        if not (
            room.parts or key in meeting.rooms or key == instead_of or day.why_not_there(key, meeting.cell)
        )
        and not day.room_is_taken(key, meeting, instead_of)
    )


def _size(school: School, meeting: Meeting) -> int:
    """How many students a meeting has. Sections that draw on the same groups have equal shares."""
    course = meeting.course
    if meeting.groups == course.groups:
        own = school.size_of(course) // len(sections_of(course))
    else:
        own = sum(school.groups[key].size for key in meeting.groups)
    return own + sum(_size(school, guest) for guest in meeting.guests)
