"""Who is with whom in a set: a course's sections, as pages and exports show them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count, takewhile
from typing import Any, NamedTuple

from solver.model.choices import choices_of, named_teachers, with_choices
from solver.model.records import Course, Section, TeacherChoice
from solver.model.school import School
from solver.model.timetable import Placement
from solver.words import _, listed


class SectionSpec(NamedTuple):
    """A section as a form or a file gives it: with its own rooms, not with positions in a course's."""

    subject: int | None = None
    teachers: tuple[int, ...] = ()
    groups: tuple[int, ...] = ()
    room_needs: tuple[tuple[int, ...], ...] = ()
    """It takes one room out of each ranked list."""
    name: str = ""
    choices: tuple[TeacherChoice, ...] = ()
    """Its teachers that are left to Fill. Those chosen are in `teachers`."""

    def as_course(self) -> Course:
        """A plain course with the section's subject, people and choices."""
        return Course(
            id=0, subject=self.subject, teachers=self.teachers, groups=self.groups, choices=self.choices
        )


def with_distinct_choices(specs: Sequence[SectionSpec]) -> list[SectionSpec]:
    """A choice is open again if another section names its teacher, or an earlier one has chosen them."""
    courses = [spec.as_course() for spec in specs]
    taken, found = {key for course in courses for key in named_teachers(course)}, []
    for spec, course in zip(specs, courses, strict=True):
        if spec.choices:
            own = [replace(one, teacher=None) if one.teacher in taken else one for one in choices_of(course)]
            freed = with_choices(course, own)
            taken.update(freed.teachers)
        found.append(spec._replace(teachers=freed.teachers, choices=freed.choices) if spec.choices else spec)
    return found


def set_fields(specs: Sequence[SectionSpec], groups: Iterable[int] = ()) -> dict[str, Any]:
    """The `subject`, `teachers`, `choices`, `groups`, `room_needs` and `sections` of a course of these.

    `groups` attend besides those that the sections name. A subject that all have becomes the course's.
    Sections that need the same single room share it. One section with nothing to tell makes a plain course.
    """
    specs, posts = with_distinct_choices(specs), count()
    subjects = {spec.subject for spec in specs}
    common = subjects.pop() if len(subjects) == 1 else None
    needs: list[tuple[int, ...]] = []
    single: dict[tuple[int, ...], int] = {}
    sections = []
    for spec in specs:
        positions = []
        for need in filter(None, spec.room_needs):
            at = single.setdefault(need, len(needs)) if len(need) == 1 else len(needs)
            if at == len(needs):
                needs.append(need)
            positions.append(at)
        sections.append(
            Section(
                name=spec.name,
                subject=None if common is not None else spec.subject,
                teachers=_once(spec.teachers),
                groups=_once(spec.groups),
                needs=_once(positions),
                posts=tuple(next(posts) for _choice in spec.choices),
            )
        )
    return {
        "subject": common,
        "teachers": _once(key for spec in specs for key in spec.teachers),
        "choices": tuple(one for spec in specs for one in spec.choices),
        "groups": _once([*groups, *(key for spec in specs for key in spec.groups)]),
        "room_needs": tuple(needs),
        "sections": tuple(sections) if len(specs) > 1 or any(spec.name for spec in specs) else (),
    }


def _once(ids: Iterable[int]) -> tuple[int, ...]:
    return tuple(dict.fromkeys(ids))


def set_rooms(course: Course, rooms: Sequence[Sequence[int]]) -> tuple[int, ...]:
    """`Placement.rooms` for a lesson whose sections have these rooms, given in the order of `set_fields`.

    Rooms go by position, so the result ends before the first need that has no room.
    """
    found: dict[int, int] = {}
    for section, own in zip(course.sections or sections_of(course), rooms, strict=True):
        found.update(zip(section.needs, own, strict=False))
    return tuple(found[at] for at in takewhile(found.__contains__, count()))


def sections_of(course: Course) -> tuple[Section, ...]:
    """A course's sections, each with its subject and groups filled in. A plain course is one section.

    A program may change a course's teachers, groups or rooms and leave its sections as they were. So what
    the course no longer has is left out, and the teachers and rooms that no section has make one more.
    """
    needs, posts = tuple(range(max(1, len(course.room_needs)))), tuple(range(len(course.choices)))
    if not course.sections:
        return (
            Section(
                subject=course.subject,
                teachers=course.teachers,
                groups=course.groups,
                needs=needs,
                posts=posts,
            ),
        )
    found = [
        replace(
            one,
            subject=course.subject if one.subject is None else one.subject,
            teachers=tuple(key for key in one.teachers if key in course.teachers),
            groups=tuple(key for key in one.groups if key in course.groups) or course.groups,
            needs=tuple(at for at in one.needs if at in needs),
            posts=tuple(at for at in one.posts if at in posts),
        )
        for one in course.sections
    ]
    teachers = tuple(key for key in course.teachers if all(key not in one.teachers for one in found))
    spare = tuple(at for at in needs if course.room_needs and all(at not in one.needs for one in found))
    if teachers or spare:
        found.append(Section(subject=course.subject, teachers=teachers, groups=course.groups, needs=spare))
    return tuple(found)


def specs_of(course: Course) -> list[SectionSpec]:
    """`sections_of`, each with its own lists of rooms and its own choices."""
    choices = choices_of(course)
    return [
        SectionSpec(
            one.subject,
            one.teachers,
            one.groups,
            tuple(course.room_needs[at] for at in one.needs if course.room_needs),
            one.name,
            tuple(choices[at] for at in one.posts),
        )
        for one in sections_of(course)
    ]


def section_of_choice(course: Course, position: int) -> Section | None:
    """The one of a set's `sections_of` for which a teacher is to be chosen. `None` in a plain course."""
    return (
        next((one for one in sections_of(course) if position in one.posts), None) if course.sections else None
    )


def section_rooms(course: Course, section: Section, where: Placement | None) -> tuple[int, ...]:
    """The rooms that one of `sections_of` has in a placement. A combined room brings its real rooms."""
    if where is None:
        return ()
    own = max(1, len(course.room_needs))
    real = where.rooms[own:] if 0 in section.needs else ()
    return (*(where.rooms[at] for at in section.needs if at < len(where.rooms)), *real)


def sections_for(
    school: School, course: Course, resource: int, where: Placement | None
) -> tuple[Section, ...]:
    """The sections that belong in the week of a teacher, a room or a group. Failing any, all of them."""
    sections = sections_of(course)
    if len(sections) == 1:
        return sections
    if resource in school.groups:
        own = [one for one in sections if school.students.overlap([resource], one.groups)]
    else:
        own = [one for one in sections if resource in one.teachers + section_rooms(course, one, where)]
    return tuple(own) or sections


def subjects_of(course: Course) -> tuple[int, ...]:
    """The subjects that are taught in a course."""
    if not course.sections:
        return () if course.subject is None else (course.subject,)
    return _once(one.subject for one in sections_of(course) if one.subject is not None)


def has_title(course: Course) -> bool:
    """Whether a set has a subject that only names it, such as `Languages`, and that no section teaches."""
    return course.subject is not None and course.subject not in subjects_of(course)


def narrowed(course: Course, sections: Sequence[Section]) -> Course:
    """A course as far as some of `sections_of` go, to name them or to ask about their subjects and people."""
    if not course.sections or not sections:
        return course
    subjects = {one.subject for one in sections}
    return replace(
        course,
        subject=subjects.pop() if len(subjects) == 1 else None,
        teachers=_once(key for one in sections for key in one.teachers),
        groups=_once(key for one in sections for key in one.groups),
        room_needs=(),
        sections=tuple(sections),
    )


def section_title(school: School, section: Section, brief: bool = False) -> str:
    """`French`, or with a name of its own `Maths Set 2`. Empty where it has neither."""
    if section.subject is None:
        return section.name
    subject = school.subjects[section.subject]
    if subject.name.casefold() in section.name.casefold():
        return section.name
    return f"{subject.brief if brief else subject.name} {section.name}".strip()


def section_label(school: School, course: Course, section: Section) -> str:
    """What tells one of `sections_of` from the others: its title, with its teachers if that is not enough."""
    title = section_title(school, section)
    if title and sum(section_title(school, other) == title for other in sections_of(course)) == 1:
        return title
    teachers = listed(school.names(section.teachers), 2) or _("no teacher")
    return f"{title} ({teachers})" if title else teachers
