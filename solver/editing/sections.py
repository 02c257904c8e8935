"""Changing a course so that its sections stay right. For a plain course these are plain changes."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import starmap
from typing import Any, TypeVar

from solver.editing.edited import course_name, some
from solver.model import Course, School, Section
from solver.model.choices import choices_of, named_teachers, picked, with_choices
from solver.model.sections import has_title, narrowed, section_title, sections_of
from solver.words import _, listed, ngettext

T = TypeVar("T")
RoomLists = tuple[tuple[int, ...], ...]


def spelt_out(course: Course) -> list[Section]:
    """`sections_of`, but a section that has all of the course's groups names none, and so follows them."""
    return [
        replace(
            one,
            groups=() if set(one.groups) == set(course.groups) else one.groups,
            needs=one.needs if course.room_needs else (),
        )
        for one in sections_of(course)
    ]


def with_sections(course: Course, sections: Sequence[Section]) -> Course:
    """The course with these sections, whose subjects are spelt out, and with only their staff and rooms.

    A subject that all have becomes the course's. One section without a name makes a plain course.
    """
    used = sorted({at for one in sections for at in one.needs})
    position = {at: place for place, at in enumerate(used)}
    posts = {at: one for one in sections for at in one.posts}
    choices = tuple(
        course.choices[at] if course.choices[at].teacher in one.teachers else picked(course.choices[at], None)
        for at, one in posts.items()
    )
    subjects = {one.subject for one in sections}
    is_title = len(sections) > 1 and None not in subjects and has_title(course)
    subject = course.subject if is_title else subjects.pop() if len(subjects) == 1 else None
    stored = tuple(
        replace(
            one,
            subject=None if one.subject == subject else one.subject,
            needs=tuple(position[at] for at in one.needs),
            posts=tuple(map(list(posts).index, one.posts)),
        )
        for one in sections
    )
    return replace(
        course,
        subject=subject,
        teachers=tuple(dict.fromkeys(key for one in sections for key in one.teachers)),
        choices=choices,
        room_needs=tuple(course.room_needs[at] for at in used),
        sections=stored if len(stored) > 1 or any(one.name for one in stored) else (),
    )


def _successors(old: Sequence[T], new: Sequence[T]) -> dict[int, int]:
    """For positions in a list as it was, their positions in it as it was retyped.

    What stays is followed, and what is new takes the places of what went. In a list that was only put into
    another order, each position stays, so that its sections swap.
    """
    if len(old) == len(new) and all(old.count(item) == new.count(item) for item in old):
        return {at: at for at in range(len(old))}
    found = {at: at for at, item in enumerate(old) if len(old) == len(new) and new[at] == item}
    for only_equal in (True, False):
        for at, item in enumerate(old):
            free = (to for to in range(len(new)) if to not in found.values())
            place = next((to for to in free if new[to] == item or not only_equal), None)
            if at not in found and place is not None:
                found[at] = place
    return found


def with_teachers(course: Course, teachers: Sequence[int], among: Sequence[Section] = ()) -> Course:
    """A new teacher takes the section of one who went, or else one that has none, or else a new one.

    With `among`, some of `sections_of`, these are the teachers of those sections only.
    """
    if not course.sections:
        return replace(course, teachers=tuple(teachers))
    own = [at for at, one in enumerate(sections_of(course)) if not among or one in among]
    had = narrowed(course, among).teachers
    heirs = {had[at]: teachers[to] for at, to in _successors(had, teachers).items()}
    sections = spelt_out(course)
    for at in own:
        sections[at] = replace(
            sections[at], teachers=tuple(heirs[key] for key in sections[at].teachers if key in heirs)
        )
    for teacher in (key for key in teachers if key not in heirs.values()):
        if (at := next((at for at in own if not sections[at].teachers), -1)) < 0:
            sections.append(Section(subject=narrowed(course, among).subject))
        sections[at] = replace(sections[at], teachers=(teacher,))
    return with_sections(course, sections)


def handed(course: Course, heirs: Mapping[int, int | None]) -> Course:
    """The course with other teachers in the places of some. `None` leaves a place open.

    One who takes the place of Fill's choice is pinned.
    """

    def replaced(teachers: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(dict.fromkeys(new for key in teachers if (new := heirs.get(key, key)) is not None))

    passed = tuple(
        one if (key := one.teacher) is None or key not in heirs else picked(one, heirs[key])
        for one in choices_of(course)
    )
    if not course.sections:
        return with_choices(course, passed, replaced(named_teachers(course)))
    sections = [replace(one, teachers=replaced(one.teachers)) for one in spelt_out(course)]
    return with_sections(replace(course, choices=passed), sections)


def open_sections(course: Course) -> list[int]:
    """The positions in `sections_of` of those that have no teacher."""
    if not course.sections:
        return [] if course.teachers else [0]
    return [at for at, one in enumerate(sections_of(course)) if not one.teachers]


def share_of(course: Course, teacher: int | None, section: int | None = None) -> Course:
    """A course `narrowed` to a teacher's sections. For nobody, to this section or else to all open ones."""
    sections = sections_of(course)
    if teacher is not None:
        return narrowed(course, [one for one in sections if teacher in one.teachers])
    return narrowed(
        course, [sections[at] for at in (open_sections(course) if section is None else [section])]
    )


def joined_by(course: Course, teacher: int, section: int | None = None) -> Course:
    """The course with one more teacher: in this section, or else the first open one, or else a new one."""
    choices = list(choices_of(course))
    posts = [
        at for place, one in enumerate(sections_of(course)) if section in (None, place) for at in one.posts
    ]
    if waiting := [at for at in posts if choices[at].teacher is None]:
        at = next((at for at in waiting if teacher in choices[at].among), waiting[0])
        choices[at] = picked(choices[at], teacher)
        return with_choices(course, choices)
    if not course.sections:
        return replace(course, teachers=(*course.teachers, teacher))
    sections = spelt_out(course)
    at = next(iter(open_sections(course)), len(sections)) if section is None else section
    if at == len(sections):
        sections.append(Section(subject=course.subject))
    sections[at] = replace(sections[at], teachers=(*sections[at].teachers, teacher))
    return with_sections(course, sections)


def with_groups(course: Course, groups: Sequence[int]) -> Course:
    """A section that loses all its groups ends, unless new groups come in their place."""
    if not course.sections:
        return replace(course, groups=tuple(groups))
    went = [key for key in course.groups if key not in groups]
    came = [key for key in groups if key not in course.groups]
    heirs = dict(zip(went, came, strict=True)) if len(went) == len(came) else {}
    sections = []
    for one in spelt_out(course):
        own = tuple(new for key in one.groups if (new := heirs.get(key, key)) in groups)
        if own or came or not one.groups or not groups:
            sections.append(replace(one, groups=own))
    # Where only groups are left that no section named, the sections go on for those.
    sections = sections or [replace(one, groups=()) for one in spelt_out(course)]
    return with_sections(replace(course, groups=tuple(groups)), sections)


def with_room_needs(course: Course, needs: RoomLists) -> Course:
    """A further list of rooms goes to the first section that has none, or else to the last."""
    if not course.sections:
        return replace(course, room_needs=needs)
    moved = _successors(course.room_needs, needs)
    sections = _with_positions(spelt_out(course), moved)
    for new in sorted(set(range(len(needs))) - set(moved.values())):
        at = next((at for at, one in enumerate(sections) if not one.needs), -1)
        sections[at] = replace(sections[at], needs=(*sections[at].needs, new))
    return with_sections(replace(course, room_needs=needs, sections=tuple(sections)), sections)


def _with_positions(sections: list[Section], moved: Mapping[int, int]) -> list[Section]:
    return [replace(one, needs=tuple(moved[at] for at in one.needs if at in moved)) for one in sections]


def with_subjects(course: Course, heirs: Mapping[int, int]) -> Course:
    """A set with other subjects in the places of some."""
    sections = [
        one if one.subject is None else replace(one, subject=heirs.get(one.subject, one.subject))
        for one in spelt_out(course)
    ]
    return with_sections(course, sections)


def ending_sections(course: Course, subjects: Collection[int], groups: Collection[int]) -> list[int]:
    """The positions in `sections_of` of those that cannot stand without these subjects and groups."""
    return [
        at
        for at, one in enumerate(sections_of(course))
        if one.subject in subjects or (one.groups and all(key in groups for key in one.groups))
    ]


def set_without(
    course: Course,
    subjects: Collection[int],
    teachers: Collection[int],
    groups: Collection[int],
    rooms: Collection[int],
) -> Course:
    """A set without deleted records. A section that ends takes its own teachers, rooms and groups along.

    A choice that loses all its candidates ends.
    """
    left = [tuple(key for key in one.among if key not in teachers) for one in course.choices]
    ending, had = ending_sections(course, subjects, groups), spelt_out(course)
    needs = tuple(tuple(room for room in need if room not in rooms) for need in course.room_needs)
    sections = [
        replace(
            one,
            teachers=tuple(key for key in one.teachers if key not in teachers),
            groups=tuple(key for key in one.groups if key not in groups),
            needs=tuple(at for at in one.needs if needs[at]),
            posts=tuple(at for at in one.posts if left[at] or not course.choices[at].among),
        )
        for place, one in enumerate(had)
        if place not in ending
    ]
    freed = {key for at in ending for key in had[at].groups}
    freed.difference_update(key for one in sections for key in one.groups or course.groups)
    fields: dict[str, Any] = {
        "subject": None if course.subject in subjects else course.subject,
        "groups": tuple(key for key in course.groups if key not in groups and key not in freed),
        "choices": tuple(replace(one, among=own) for one, own in zip(course.choices, left, strict=True)),
        "size": None if freed else course.size,
    }
    return with_sections(replace(course, room_needs=needs, **fields), sections)


def ended_note(school: School, ended: Sequence[tuple[Course, Section]]) -> list[str]:
    """Names sections that an edit ends, each with its set and what leaves the set together with it."""

    def phrase(course: Course, section: Section) -> str:
        rooms = (room for at in section.needs if course.room_needs for room in course.room_needs[at])
        names = listed(school.names(dict.fromkeys((*section.teachers, *rooms))), 4)
        title = section_title(school, section)
        return _("{section} of {course}").format(
            section=f"{title} ({names})" if title and names else title or names or _("a section"),
            course=course_name(school, course),
        )

    text = ngettext(
        "{count} section is deleted, and its teachers and rooms leave the set: {names}.",
        "{count} sections are deleted, and their teachers and rooms leave the set: {names}.",
        len(ended),
    )
    return [text.format(count=len(ended), names=some(starmap(phrase, ended), len(ended)))] if ended else []
