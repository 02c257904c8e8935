"""The teachers of a course that are left to Fill, and how a choice is put into the course."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from solver.model.records import Course, Section, TeacherChoice


def choices_of(course: Course) -> tuple[TeacherChoice, ...]:
    """A course's choices. In a set, each belongs to a section.

    A program may take a teacher out of a course and leave its choices as they were. That one is open again.
    """
    if not course.choices:
        return ()
    return tuple(
        one if one.teacher in course.teachers else replace(one, teacher=None, pinned=False)
        for one in course.choices
    )


def named_teachers(course: Course) -> tuple[int, ...]:
    """The teachers of a course who are no choice."""
    chosen = {one.teacher for one in choices_of(course)}
    return tuple(key for key in course.teachers if key not in chosen)


def with_choices(
    course: Course, choices: Sequence[TeacherChoice], named: Iterable[int] | None = None
) -> Course:
    """The course with these choices, and with their teachers after the `named` ones: by default its own.

    A set's choices must keep their positions, and its teachers stay in the order of its sections.
    """
    teachers = list(named_teachers(course) if named is None else named)
    kept = []
    for one in choices:
        if one.teacher is None or one.teacher in teachers:
            kept.append(replace(one, teacher=None, pinned=False))
        else:
            kept.append(one)
            teachers.append(one.teacher)
    sections = tuple(_with_chosen(one, kept, teachers) for one in course.sections)
    ordered = dict.fromkeys([*(key for one in sections for key in one.teachers), *teachers])
    return replace(course, teachers=tuple(ordered), choices=tuple(kept), sections=sections)


def _with_chosen(section: Section, choices: Sequence[TeacherChoice], teachers: Sequence[int]) -> Section:
    chosen = {one.teacher: at for at, one in enumerate(choices) if one.teacher is not None}
    named = (key for key in section.teachers if key in teachers and key not in chosen)
    return replace(section, teachers=(*named, *(key for key, at in chosen.items() if at in section.posts)))


def without_choices(course: Course) -> Course:
    """The course with the teachers that it has now as its named ones."""
    return replace(course, choices=(), sections=tuple(replace(one, posts=()) for one in course.sections))


def picked(choice: TeacherChoice, teacher: int | None) -> TeacherChoice:
    """A choice that was made by hand, and so is pinned. The teacher becomes a candidate."""
    if teacher is None or not choice.among or teacher in choice.among:
        return replace(choice, teacher=teacher, pinned=teacher is not None)
    return replace(choice, among=(*choice.among, teacher), teacher=teacher, pinned=True)


def lacks_teacher(course: Course) -> bool:
    """Whether a teacher is still to be chosen."""
    return any(one.teacher is None for one in choices_of(course))
