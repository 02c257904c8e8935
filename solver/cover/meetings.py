"""The lessons of one day, period by period and section by section."""

from collections import Counter
from dataclasses import dataclass, field
from enum import Enum

from solver.model import Course, Level, Plan, School, Section, Slot, Week
from solver.model.clock import Cell
from solver.model.cover import NOBODY, Arrangement, Known, Taught
from solver.model.sections import narrowed, section_rooms, section_title, sections_of
from solver.words import _, listed

MeetingKey = tuple[int | None, int | None, tuple[int, ...], tuple[int, ...], int]
"""What a meeting is found by: its usual period, its subject, its groups, its teachers and `Taught.twin`."""


class State(Enum):
    """Whether a meeting takes place."""

    HELD = "held"
    AWAY = "away"
    """All its students are absent."""
    CANCELLED = "cancelled"
    JOINED = "joined"


@dataclass(eq=False, kw_only=True)
class Meeting:
    """One period of one lesson on one date. A set has one for each section. Only `CoverDay` changes it."""

    key: MeetingKey
    lesson: int
    course: Course
    section: Section
    schedule: int
    usual_period: int
    usual_rooms: tuple[int, ...]
    period: int
    teachers: tuple[int, ...]
    """Who is really there."""
    rooms: tuple[int, ...]
    state: State = State.HELD
    absent: tuple[int, ...] = ()
    """Its own teachers who are away."""
    vacant: bool = False
    """Whether the timetable lacks a teacher for it."""
    substitutes: tuple[int, ...] = ()
    uncovered: tuple[int, ...] = ()
    """Those of `replaceable` for whom somebody is still needed."""
    roomless: tuple[int, ...] = ()
    """Its rooms that cannot be used, and for which another is still needed."""
    missing: tuple[int, ...] = ()
    """The absent groups that have some of its students, but not all."""
    host: "Meeting | None" = None
    guests: list["Meeting"] = field(default_factory=list)
    note: str = ""
    arrangements: list[Arrangement] = field(default_factory=list)

    @property
    def groups(self) -> tuple[int, ...]:
        return self.section.groups

    @property
    def usual_teachers(self) -> tuple[int, ...]:
        return self.section.teachers

    @property
    def replaceable(self) -> tuple[int, ...]:
        """Whom a substitute can replace: each absent teacher, and `NOBODY` if a teacher is lacking."""
        return (*self.absent, NOBODY) if self.vacant or not self.usual_teachers else self.absent

    @property
    def cell(self) -> Cell:
        return self.schedule, self.period

    @property
    def moved(self) -> bool:
        return self.period != self.usual_period

    @property
    def open(self) -> bool:
        """Whether it still needs a teacher or a room."""
        return bool(self.uncovered or self.roomless)

    @property
    def changed(self) -> bool:
        """Whether anything differs from the timetable."""
        differs = self.absent or self.roomless or self.missing or self.guests or self.arrangements
        return bool(differs or self.uncovered) or self.moved or self.state is not State.HELD

    def replacing(self, key: int) -> Arrangement | None:
        """What is arranged in place of one of its own teachers or rooms."""
        return next((one for one in self.arrangements if one.instead_of and one.instead_of.id == key), None)


def meetings_on(plan: Plan, day: int) -> list[Meeting]:
    """The meetings of a day of the cycle, as the timetable has them."""
    school, found = plan.school, []
    seen: Counter[object] = Counter()
    for lesson, where in sorted(plan.placed().items()):
        if Slot(day, where.start.period) not in school.meetings(lesson, where.start):
            continue
        course = school.course_of(lesson)
        for section in sections_of(course):
            rooms = section_rooms(course, section, where)
            groups, teachers = tuple(sorted(section.groups)), tuple(sorted(section.teachers))
            for period in range(where.start.period, where.start.period + school.lessons[lesson].length):
                alike = period, section.subject, groups, teachers
                found.append(
                    Meeting(
                        key=(*alike, seen[alike]),
                        lesson=lesson,
                        course=course,
                        section=section,
                        schedule=school.clock.schedule(course.groups),
                        usual_period=period,
                        usual_rooms=rooms,
                        period=period,
                        teachers=section.teachers,
                        rooms=rooms,
                    )
                )
                seen[alike] += 1
    return found


def period_of(week: Week, known: Known) -> int | None:
    """The period of that name. If it was renamed, the one at its position."""
    names = [period.name for period in week.periods]
    if known.name in names:
        return names.index(known.name)
    return known.id if 0 <= known.id < len(names) else None


def known_period(week: Week, period: int) -> Known:
    return Known(period, week.periods[period].name)


def known_resource(school: School, key: int) -> Known:
    return Known(key, "" if key == NOBODY else school.resources[key].name)


def name_of(school: School, known: Known) -> str:
    """The present name of a teacher, group or room. If it is gone, the name that it had."""
    return school.resources[known.id].name if known.id in school.resources else known.name


def key_of(week: Week, lesson: Taught) -> MeetingKey:
    return period_of(week, lesson.period), lesson.subject, lesson.groups, lesson.teachers, lesson.twin


def taught(school: School, meeting: Meeting) -> Taught:
    """How an arrangement names a meeting."""
    return Taught(known_period(school.week, meeting.usual_period), *meeting.key[1:], label(school, meeting))


def title(school: School, meeting: Meeting) -> str:
    """`Maths`, or for a section `Maths Set 2`."""
    return section_title(school, meeting.section) or _("Lesson")


def groups_text(school: School, meeting: Meeting) -> str:
    """`7A and 7B`."""
    course = meeting.course
    own = course if meeting.groups == course.groups else narrowed(course, [meeting.section] * 2)
    return listed(school.names(school.drawn_from(own)))


def label(school: School, meeting: Meeting) -> str:
    """`Maths (7A)`."""
    groups = groups_text(school, meeting)
    return f"{title(school, meeting)} ({groups})" if groups else title(school, meeting)


def teachers_needed(school: School, meeting: Meeting) -> int:
    """How many of its teachers a meeting cannot do without.

    One is enough for a team in one room with one class. Where a course has several classes and no sections,
    nothing says that they are together, so each class or room needs a teacher.
    """
    if not meeting.groups:
        return 0
    needed = max(1, len(meeting.section.needs))
    if len(meeting.usual_teachers) > needed and not meeting.course.sections:
        below = {key for group in meeting.groups for key in school.students.below(group)}
        classes = sum(school.groups[key].level is Level.CLASS for key in below)
        needed = max(needed, classes, len(meeting.groups))
    return min(needed, len(meeting.usual_teachers))
