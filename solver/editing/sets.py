"""A set as the user types it, with a row for each section, and the course that those rows make."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from solver.editing.draft import Draft, name_key
from solver.editing.groups import obtain_division, part_name
from solver.editing.names import (
    AND,
    OR,
    find_all,
    names_in,
    obtain_all,
    obtain_room_lists,
    pieces,
    room_lists_text,
)
from solver.editing.sections import with_subjects
from solver.editing.teacher_choices import teachers_text, with_typed_teachers
from solver.model import Course, Group, InputError, Level, School, Section, Subject, Teacher
from solver.model.choices import choices_of, named_teachers
from solver.model.sections import (
    SectionSpec,
    has_title,
    section_title,
    set_fields,
    specs_of,
    subjects_of,
    with_distinct_choices,
)
from solver.words import _


class SectionRow(NamedTuple):
    """The texts that describe one section."""

    subject: str = ""
    teachers: str = ""
    rooms: str = ""
    name: str = ""
    students: str = ""
    """Groups of the school, or the name of a part of each class. Empty is any of the set's students."""


def set_rows(school: School, course: Course) -> tuple[str, list[SectionRow]]:
    """A course's classes and its rows. A course without sections gets a row for each of its teachers."""
    specs = _row_specs(course)
    own = [() if set(spec.groups) == set(course.groups) else spec.groups for spec in specs]
    classes = _classes(school, course, {key for groups in own for key in groups})
    rows = [
        SectionRow(
            "" if spec.subject is None else school.subjects[spec.subject].name,
            teachers_text(school, spec.as_course()),
            room_lists_text(school, spec.room_needs),
            spec.name,
            _students_text(school, classes, groups),
        )
        for spec, groups in zip(specs, own, strict=True)
    ]
    return AND.join(school.names(classes)), rows


def _row_specs(course: Course) -> list[SectionSpec]:
    specs = specs_of(course)
    staff = [SectionSpec(teachers=(key,)) for key in named_teachers(course)] + [
        SectionSpec(teachers=() if one.teacher is None else (one.teacher,), choices=(one,))
        for one in choices_of(course)
    ]
    if not course.sections and len(staff) > 1:
        needs, last = course.room_needs, len(staff) - 1
        specs = [
            specs[0]._replace(
                teachers=one.teachers,
                choices=one.choices,
                room_needs=needs[at:] if at == last else needs[at : at + 1],
            )
            for at, one in enumerate(staff)
        ]
    return specs


def _classes(school: School, course: Course, named: set[int]) -> list[int]:
    """A set's groups, with a class in the place of those of its parts that the sections share out."""

    def whole(group: Group) -> int:
        is_share = group.id in named and group.level is Level.PART and len(group.parents) == 1
        if is_share and (
            group.parents[0] in course.groups or _is_made_of(school.groups, group.parents[0], named)
        ):
            return group.parents[0]
        return group.id

    return list(dict.fromkeys(whole(school.groups[key]) for key in course.groups))


def _students_text(school: School, classes: Sequence[int], groups: Sequence[int]) -> str:
    """`French` for the parts of that name in all of the classes, or else the groups' names."""
    parts = [school.groups[key] for key in groups]
    if sorted(part.parents for part in parts) == sorted((key,) for key in classes):
        names = {part_name(school.groups[part.parents[0]], part) for part in parts}
        if len(names) == 1 and all(part.level is Level.PART for part in parts):
            return names.pop()
    return AND.join(part.name for part in parts)


def _is_made_of(groups: Mapping[int, Group], whole: int, named: set[int]) -> bool:
    """Whether every student of a group is in one of those named."""
    divisions: dict[str, list[int]] = {}
    for group in groups.values() if whole not in named else ():
        if whole in group.parents:
            divisions.setdefault(group.division, []).append(group.id)
    return whole in named or any(
        all(_is_made_of(groups, key, named) for key in parts) for parts in divisions.values()
    )


def typed_set(
    draft: Draft, course: Course, classes: str, rows: Sequence[SectionRow], own_parts: bool = False
) -> Course:
    """`course` with these classes and sections. It is not put into the draft, but names that are new are.

    With `own_parts`, a row that names no students gets a part of each class, called after its section.
    """
    wholes = [draft.records(Group)[key] for key in obtain_all(draft, Group, classes)]
    if not wholes and (course.groups or not course.teachers):
        raise InputError(_("Type a class, or choose some from the list."))
    specs = [
        SectionSpec(
            draft.obtain(Subject, row.subject).id if row.subject.strip() else None,
            staff.teachers,
            room_needs=obtain_room_lists(draft, row.rooms),
            name=" ".join(row.name.split()),
            choices=staff.choices,
        )
        for row, staff in zip(rows, _staff(draft, course, rows), strict=True)
    ]
    specs = with_distinct_choices(specs)
    _check_teachers(draft, course, specs)
    texts = [" ".join(row.students.split()) for row in rows]
    if own_parts:
        texts = [text or name for text, name in zip(texts, _part_names(draft, specs), strict=True)]
    specs = [
        spec._replace(groups=own) for spec, own in zip(specs, _students(draft, wholes, texts), strict=True)
    ]
    named = {key for spec in specs for key in spec.groups}
    shared_out = all(spec.groups for spec in specs)
    beside = [
        one.id for one in wholes if not (shared_out and _is_made_of(draft.records(Group), one.id, named))
    ]
    return _like(course, replace(course, **set_fields(specs, beside)))


def _staff(draft: Draft, course: Course, rows: Sequence[SectionRow]) -> Iterator[Course]:
    """Each row's teachers and choices. Fill's are kept from the section that read the same or stood there."""
    had = dict(enumerate(_row_specs(course)))
    old = dict(enumerate(set_rows(draft.plan.school, course)[1])) if course.choices else {}
    sources: dict[int, int] = {}
    for fields in (slice(None), slice(2)):
        for at, row in enumerate(rows):
            alike = (key for key in old if old[key][fields] == row[fields] and key not in sources.values())
            if at not in sources and (source := next(alike, None)) is not None:
                sources[at] = source
    for at, row in enumerate(rows):
        spec = had.get(sources.get(at, -1 if at in sources.values() else at), SectionSpec())
        yield with_typed_teachers(draft, spec.as_course(), row.teachers)


def _like(old: Course, new: Course) -> Course:
    """`new`, with what the rows do not show kept from `old`."""
    if set(new.groups) == set(old.groups):
        new = replace(new, groups=old.groups)
    if not (old.sections and new.sections):
        return new
    specs = specs_of(new)
    if has_title(old) and all(spec.subject not in (None, old.subject) for spec in specs):
        own = (replace(one, subject=spec.subject) for one, spec in zip(new.sections, specs, strict=True))
        new = replace(new, subject=old.subject, sections=tuple(own))
    if len(old.sections) == len(specs) and [one.room_needs for one in specs] == [
        one.room_needs for one in specs_of(old)
    ]:
        own = (replace(one, needs=had.needs) for one, had in zip(new.sections, old.sections, strict=True))
        new = replace(new, room_needs=old.room_needs, sections=tuple(own))
    return new


def _check_teachers(draft: Draft, course: Course, specs: Sequence[SectionSpec]) -> None:
    """An import may bring a teacher who has two sections. Nobody else can be given two."""
    had, typed = ([key for spec in own for key in spec.teachers] for own in (specs_of(course), specs))
    if twice := [key for key in typed if typed.count(key) > max(1, had.count(key))]:
        text = _("{name} cannot teach two sections, as they are held at the same time.")
        raise InputError(text.format(name=draft.records(Teacher)[twice[0]].name))


def _part_names(draft: Draft, specs: Sequence[SectionSpec]) -> list[str]:
    """`French` and `Latin`, or where sections are called alike `Maths 1` and `Maths 2`."""
    subjects = School(subjects=draft.records(Subject))
    titles = [
        section_title(subjects, Section(name=spec.name, subject=spec.subject)) or _("Section")
        for spec in specs
    ]
    return [
        title if titles.count(title) == 1 else f"{title} {titles[: at + 1].count(title)}"
        for at, title in enumerate(titles)
    ]


def _students(draft: Draft, classes: Sequence[Group], texts: Sequence[str]) -> list[tuple[int, ...]]:
    """The groups that each text stands for. The parts that a class lacks are added, in one division."""
    groups = draft.records(Group).values()
    parts = {
        name_key(part_name(one, part))
        for one in classes
        for part in groups
        if one.id in part.parents and part.level is Level.PART
    }

    def is_part(text: str) -> bool:
        if name_key(text) in parts and draft.find(Group, text, short=False) is None:
            return True
        names = names_in(draft, Group, text)
        return len(names) == 1 and draft.find(Group, names[0]) is None

    found = {text: () if is_part(text) else find_all(draft, Group, text) for text in texts}
    wanted = [text for text, own in found.items() if text and not own]
    if wanted and not classes:
        raise InputError(_("Type a class, or choose some from the list."))
    listed = [draft.records(Group)[key] for own in found.values() for key in own]
    for whole in classes if wanted else ():
        beside = dict.fromkeys(
            part_name(whole, part) for part in listed if whole.id in part.parents and part.level is Level.PART
        )
        known = set(draft.records(Group))
        for text, part in zip(wanted, obtain_division(draft, whole, [*wanted, *beside]), strict=False):
            # Sets are seldom of one size, and a guess could rule out the rooms that they really have.
            found[text] += (part.id if part.id in known else draft.put(replace(part, size=0)).id,)
    return [found[text] for text in texts]


def subject_text(school: School, course: Course) -> str:
    """`Maths`, or for a set of several subjects `French / Spanish`."""
    subjects = subjects_of(course) if course.subject is None else [course.subject]
    return OR.join(school.subjects[key].name for key in subjects)


def set_subject(draft: Draft, course: Course, text: str) -> None:
    """Take a text like that of `subject_text`."""
    had = subjects_of(course)
    if course.subject is not None or not had:
        draft.put(replace(course, subject=draft.obtain(Subject, text).id if text.strip() else None))
        return
    names = [name for _before, name in pieces(text, "/", lambda name: draft.find(Subject, name))]
    if len(names) not in (1, len(had)):
        text = _("Type one subject for all sections, or {count} with / between them. Or press Sections.")
        raise InputError(text.format(count=len(had)))
    subjects = [draft.obtain(Subject, name).id for name in names] * len(had)
    draft.put(with_subjects(course, dict(zip(had, subjects, strict=False))))
