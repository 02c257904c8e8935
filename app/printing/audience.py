"""Whose weeks a printout holds."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from difflib import get_close_matches
from typing import NamedTuple

from solver.model import (
    Course,
    Group,
    InputError,
    Lesson,
    Plan,
    Resource,
    School,
    per_school,
)
from solver.model.layout import named_groups, wording
from solver.model.publishing import Printout
from solver.model.records import Named, Section, Student
from solver.model.rosters import class_of, student_lessons, student_sections, students_in
from solver.model.sections import sections_for, sections_of
from solver.model.students import Students
from solver.staffing.notice import Notice
from solver.words import _, either
from storage.formats.views import with_lessons

Chosen = int | Student
"""Whom to print: a class, teacher or room by its id, or a named student."""


class Owner(NamedTuple):
    """Someone with a week to print."""

    resource: Resource
    """For a student, the class."""
    lessons: tuple[int, ...]
    parts: str = ""
    """In a student's view, the parts of the class that the student is in, or a named student's class."""
    student: Student | None = None
    """One without a name stands for all who take the same way through the class."""

    @property
    def name(self) -> str:
        return (self.student and self.student.name) or self.resource.name

    def sections(self, plan: Plan, lesson: int) -> tuple[Section, ...]:
        """Those sections of a lesson that belong in this week."""
        school, course = plan.school, plan.school.course_of(lesson)
        if self.student:
            return student_sections(school, course, self.student)
        return sections_for(school, course, self.resource.id, plan.timetable.placements.get(lesson))

    def title(self, plan: Plan, lesson: int) -> str:
        """The subjects of those sections."""
        titles = (wording(plan, lesson, None, section).title for section in self.sections(plan, lesson))
        return " / ".join(dict.fromkeys(titles))


def kind_of(printout: Printout) -> str:
    """Whose timetables it shows: `class`, `teacher` or `room`."""
    if printout in (Printout.CLASSES, Printout.STUDENTS, Printout.SETS, Printout.MASTER_CLASSES):
        return "class"
    return "room" if printout in (Printout.ROOMS, Printout.MASTER_ROOMS) else "teacher"


def candidates(plan: Plan, printout: Printout) -> dict[Chosen, str]:
    """Everyone for whom a printout can have a page, with a name to list them by.

    Those with no lessons are left out. Named students stand in place of their class.
    """
    found: dict[Chosen, str] = {}
    for resource in with_lessons(plan, kind_of(printout)):
        if printout is Printout.STUDENTS and (students := students_in(plan.school, [resource.id])):
            found |= {one: f"{one.name} ({_class(plan.school, one).name})" for one in students}
        else:
            found[resource.id] = resource.name
    return found


def affected(notice: Notice, printout: Printout) -> list[Chosen]:
    """Those of the `candidates` whose weeks change. Students go by their class."""
    plan = notice.after
    changed = {one.resource.id for one in notice.of_kind(kind_of(printout)) if one.stays}
    return [
        one
        for one in candidates(plan, printout)
        if (_class(plan.school, one).id if isinstance(one, Student) else one) in changed
    ]


def named(plan: Plan, printout: Printout, names: Sequence[str]) -> list[Chosen]:
    """Those with these names or short names. A year or a part of a class may be named too."""
    school = plan.school
    pool: Collection[Named] = school.teachers.values()
    unknown = _("There is no teacher called “{name}”.")
    if printout is Printout.STUDENTS and school.named_students:
        pool = [*school.groups.values(), *school.named_students.values()]
        unknown = _("There is no student or class called “{name}”.")
    elif printout is Printout.SETS:
        pool = [*school.groups.values(), *school.teachers.values()]
        unknown = _("There is no class or teacher called “{name}”.")
    elif kind_of(printout) == "class":
        pool, unknown = school.groups.values(), _("There is no class called “{name}”.")
    elif kind_of(printout) == "room":
        pool, unknown = school.rooms.values(), _("There is no room called “{name}”.")
    found: list[Chosen] = []
    for name in names:
        matches = [each for each in pool if each.name == name] or [
            each for each in pool if name and name.casefold() in (each.name.casefold(), each.short.casefold())
        ]
        if not matches:
            raise InputError(f"{unknown.format(name=name)} {_advice(school, name, pool)}".strip())
        found += [each if isinstance(each, Student) else each.id for each in matches]
    return list(dict.fromkeys(found))


def classes_or_teachers(plan: Plan, names: Sequence[str]) -> list[Chosen]:
    """As `named`, where a name may be either."""
    found: list[Chosen] = []
    for name in names:
        for printout in (Printout.CLASSES, Printout.TEACHERS):
            with suppress(InputError):
                found += named(plan, printout, [name])
                break
        else:
            raise InputError(_("There is no class or teacher called “{name}”.").format(name=name))
    return found


def names_of(school: School, chosen: Iterable[Chosen]) -> list[str]:
    return [(one if isinstance(one, Student) else school.resources[one]).name for one in chosen]


def _advice(school: School, name: str, pool: Collection[Named]) -> str:
    tables = school.groups, school.teachers, school.rooms, school.named_students
    for by, table in zip(("class", "teacher", "room", "student"), tables, strict=True):
        if any(each.name == name for each in table.values()):
            return _("To print that timetable, use --by {kind}.").format(kind=by)
    close = get_close_matches(name, [each.name for each in pool])
    return _("Did you mean {names}?").format(names=either(close)) if close else ""


def owners(plan: Plan, printout: Printout, chosen: Iterable[Chosen] | None) -> dict[Chosen, list[Owner]]:
    """The weeks to print for each of the chosen, or of all. Whoever has no lessons has none."""
    school = plan.school
    in_room: defaultdict[int, list[int]] = defaultdict(list)
    for lesson, placement in plan.placed().items():
        for room in set(placement.rooms):
            in_room[room].append(lesson)

    def weeks(one: Chosen) -> Iterable[Owner]:
        if isinstance(one, Student):
            return [_named_student(school, one)] if one.groups else []
        if printout is Printout.STUDENTS and one in school.groups:
            students = [_named_student(school, student) for student in students_in(school, [one])]
            return students or _ways_through(school, school.groups[one])
        return [Owner(school.resources[one], tuple(in_room.get(one) or school.lessons_of(one)))]

    everyone = candidates(plan, printout) if chosen is None else chosen
    return {one: [owner for owner in weeks(one) if owner.lessons] for one in everyone}


def _class(school: School, student: Student) -> Group:
    return class_of(school, student) or school.groups[student.groups[0]]


def _named_student(school: School, student: Student) -> Owner:
    group = _class(school, student)
    return Owner(group, student_lessons(school, student), group.name, student)


def _ways_through(school: School, group: Group) -> Iterator[Owner]:
    """One week for each different set of lessons and sections that a student of the group can have."""
    students = _by_sections(school)
    cohorts = {students.cohorts[at].lessons: students.cohorts[at] for at in students.cohorts_of([group.id])}
    inside = students.below(group.id) - {group.id}
    for cohort in cohorts.values():
        lessons = tuple(filter(school.lessons.__contains__, cohort.lessons))
        student = Student(id=0, name="", groups=tuple(sorted(cohort.groups)))
        taught = {
            key
            for course in set(map(school.course_of, lessons))
            for section in student_sections(school, course, student)
            for key in named_groups(school, section.groups)
        }
        parts = sorted(taught & cohort.groups & inside or cohort.groups & inside)
        yield Owner(group, lessons, ", ".join(school.names(parts)) if len(cohorts) > 1 else "", student)


@per_school
def _by_sections(school: School) -> Students:
    """Cohorts that also part the students of different sections, each of which counts as a further lesson."""
    taught = (
        school.courses[key] for key in sorted({lesson.course for lesson in school.active_lessons.values()})
    )
    sections = [section for course in taught if course.sections for section in sections_of(course)]
    if not sections:
        return school.students
    courses = {key: Course(id=key, groups=one.groups) for key, one in enumerate(sections, school.next_id)}
    lessons = {key: Lesson(id=key, course=key) for key in courses}
    return Students(school.groups, {**school.courses, **courses}, {**school.active_lessons, **lessons})
