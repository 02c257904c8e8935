"""Typing who may teach a course, and picking, pinning and sharing the teachers that are left to Fill."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count, zip_longest

from solver.editing.draft import Draft, name_key
from solver.editing.edited import course_name
from solver.editing.names import AND, OR, names_in, obtain_all, pieces
from solver.editing.sections import spelt_out, with_sections, with_teachers
from solver.model import MUST, Course, InputError, School, Section, Teacher, TeacherChoice
from solver.model.choices import choices_of, named_teachers, picked, with_choices
from solver.model.sections import (
    SectionSpec,
    section_of_choice,
    section_title,
    sections_of,
    specs_of,
    with_distinct_choices,
)
from solver.words import N_, _, either

ANY = N_("any")
"""Stands for any qualified teacher."""
OPEN = "?"
"""Stands for a teacher who is still to be chosen."""
SHARING_WEIGHT = 50.0
"""How much one teacher is still wanted for a course that may be shared."""

Entry = int | tuple[int, ...]
"""A teacher who is named outright, or a list of candidates."""


def candidates_text(school: School, choice: TeacherChoice) -> str:
    return OR.join(school.names(choice.among)) or _(ANY)


def teachers_text(school: School, course: Course) -> str:
    """`Cedar + Ash / Birch`: Cedar, and one of the other two. A set's are in the order of its sections."""
    if not course.choices:
        return AND.join(school.names(course.teachers))
    entries = (one for spec in specs_of(course) for one in _entries(spec.as_course()))
    return AND.join(
        school.teachers[one].name
        if isinstance(one, int)
        else candidates_text(school, TeacherChoice(among=one))
        for one in entries
    )


def _entries(course: Course) -> list[Entry]:
    return [*named_teachers(course), *(one.among for one in course.choices)]


def choice_title(school: School, course: Course, position: int) -> str:
    """What tells one of a course's choices from the others: `Teacher 2`, or in a set `Teacher 2 (French)`."""
    title, section = _("Teacher {number}").format(number=position + 1), section_of_choice(course, position)
    return f"{title} ({own})" if section and (own := section_title(school, section)) else title


def chosen_text(school: School, course: Course) -> str:
    """A name or `OPEN` for each choice, or nothing where none is made."""
    chosen = [one.teacher for one in choices_of(course)]
    names = (OPEN if key is None else school.teachers[key].name for key in chosen)
    return AND.join(names) if any(key is not None for key in chosen) else ""


def choice_sentence(school: School, choice: TeacherChoice) -> str:
    among = either(school.names(choice.among), 6) or _("any qualified teacher")
    if choice.teacher is None:
        return _("Fill is to choose {candidates}").format(candidates=among)
    text = _("{name} is pinned as the teacher") if choice.pinned else _("{name} is Fill's choice")
    return text.format(name=school.teachers[choice.teacher].name)


def with_typed_teachers(draft: Draft, course: Course, text: str, among: Sequence[Section] = ()) -> Course:
    """The course with the teachers and choices of a `teachers_text`. New names are put into the draft.

    A teacher whom the course had stays, as Fill's choice, if they are a candidate.
    """
    entries = _parsed(draft, text)
    if course.sections and (course.choices or not all(isinstance(one, int) for one in entries)):
        return _set_with(course, entries, among)
    return _with_entries(course, entries, among)


def _set_with(course: Course, entries: Sequence[Entry], among: Sequence[Section]) -> Course:
    """Each list of candidates finds its section as a teacher would, under an id that no teacher has."""
    had, stand_ins = specs_of(course), dict[tuple[Entry, int], int]()

    def ids(own: Iterable[Entry], seen: Counter[Entry]) -> Iterator[int]:
        for one in own:
            seen[one] += 1
            yield one if isinstance(one, int) else stand_ins.setdefault((one, seen[one]), -1 - len(stand_ins))

    own = [at for at, one in enumerate(sections_of(course)) if not among or one in among]
    seen, sections = Counter[Entry](), spelt_out(course)
    for at in dict.fromkeys([*own, *range(len(had))]):
        teachers = tuple(ids(_entries(had[at].as_course()), seen))
        sections[at] = replace(sections[at], teachers=teachers, posts=())
    masked = with_sections(course, sections)
    masked = with_teachers(masked, list(ids(entries, Counter())), [sections_of(masked)[at] for at in own])
    lists, sections = {key: one for (one, _number), key in stand_ins.items()}, spelt_out(masked)
    parts = (
        _with_entries((old or SectionSpec()).as_course(), [lists.get(key, key) for key in one.teachers])
        for old, one in zip_longest(had, sections)
    )
    specs = with_distinct_choices([SectionSpec(teachers=one.teachers, choices=one.choices) for one in parts])
    posts, choices = count(), tuple(one for spec in specs for one in spec.choices)
    sections = [
        replace(one, teachers=spec.teachers, posts=tuple(next(posts) for _choice in spec.choices))
        for one, spec in zip(sections, specs, strict=True)
    ]
    return with_sections(replace(masked, choices=choices), sections)


def _with_entries(course: Course, entries: Sequence[Entry], among: Sequence[Section] = ()) -> Course:
    named = [one for one in entries if isinstance(one, int)]
    if not (lists := [one for one in entries if not isinstance(one, int)]):
        return with_teachers(replace(course, choices=()), named, among)
    had, spare = choices_of(course), [key for key in reversed(course.teachers) if key not in named]
    choices = []
    for at, candidates in enumerate(lists):
        old = had[at] if at < len(had) else TeacherChoice()
        able = [key for key in spare if key in candidates or not candidates]
        teacher = old.teacher if old.teacher in able else next(iter(able), None)
        spare = [key for key in spare if key != teacher]
        choices.append(
            replace(old, among=candidates, teacher=teacher, pinned=old.pinned and teacher == old.teacher)
        )
    return with_choices(course, choices, named)


def set_teachers(draft: Draft, course: Course, text: str) -> None:
    """Take a `teachers_text`. Candidates are for all shares of a course."""
    if draft.put(with_typed_teachers(draft, course, text)).choices:
        for other in _shares(draft, course):
            draft.put(with_typed_teachers(draft, other, text))


def _parsed(draft: Draft, text: str) -> list[Entry]:

    def is_any(name: str) -> bool:
        return name_key(name) in (ANY, name_key(_(ANY))) and not draft.find(Teacher, name)

    typed: list[list[str]] = []
    for before, name in pieces(text, "+;/|", lambda name: draft.find(Teacher, name)):
        if before not in ("/", "|") or not typed:
            typed.append([])
        typed[-1].append(name)
    if not any(len(names) > 1 or is_any(names[0]) for names in typed) and not {"/", "|"} & set(text):
        return list(obtain_all(draft, Teacher, text))
    found: list[Entry] = []
    for names in typed:
        if any(map(is_any, names)):
            found.append(())
        elif len(names) == 1:
            found += [key for key in obtain_all(draft, Teacher, names[0]) if key not in found]
        elif any(len(names_in(draft, Teacher, name)) > 1 for name in names):
            raise InputError(_("Put / between candidates, and + between teachers who teach together."))
        else:
            found.append(tuple(dict.fromkeys(draft.obtain(Teacher, name).id for name in names)))
    return found


def _shares(draft: Draft, course: Course) -> Iterable[Course]:
    """The records of a course that have choices, as they stand now."""
    school, now = draft.plan.school, draft.records(Course)
    keys = [key for key, first in school.shares.items() if first == school.whole_of(course.id)] or [course.id]
    return [now[key] for key in keys if now[key].choices]


def _choices(draft: Draft, course: Course) -> tuple[TeacherChoice, ...]:
    if choices := choices_of(course):
        return choices
    text = _("{name} leaves no teacher to Fill. Type candidates under Teachers first, such as Ash / Birch.")
    raise InputError(text.format(name=course_name(draft.plan.school, course)))


def pick(draft: Draft, course: Course, position: int, teacher: int | None) -> None:
    """Make one choice by hand, and pin it. With `None` it is open again."""
    choices = list(_choices(draft, course))
    if teacher in course.teachers and teacher != choices[position].teacher:
        text = _("{name} teaches {course} already. Choose someone else.")
        name = draft.records(Teacher)[teacher].name
        raise InputError(text.format(name=name, course=course_name(draft.plan.school, course)))
    choices[position] = picked(choices[position], teacher)
    draft.put(with_choices(course, choices))


def set_chosen(draft: Draft, course: Course, text: str) -> None:
    """Take a `chosen_text`. A name that changes is pinned."""
    had = _choices(draft, course) if text.strip() else choices_of(course)
    names = [name for _before, name in pieces(text, "+", lambda name: draft.find(Teacher, name))]
    if len(names) > len(had):
        raise InputError(_("There are more names than Fill has teachers to choose for this course."))
    chosen = [None if name == OPEN else obtain_all(draft, Teacher, name)[0] for name in names]
    chosen += [None] * (len(had) - len(chosen))
    changed = [at for at, one in enumerate(had) if one.teacher != chosen[at]]
    for teachers in ([None] * len(had), chosen):
        for at in changed:
            pick(draft, draft.records(Course)[course.id], at, teachers[at])


def pin_teachers(draft: Draft, course: Course, pinned: bool, only: Collection[int] | None = None) -> None:
    """Pin or unpin a course's choices, or `only` those at some positions."""
    choices = _choices(draft, course) if pinned else choices_of(course)
    if pinned and all(one.teacher is None for one in choices):
        raise InputError(_("No teacher is chosen yet. Type one under Chosen, or let Fill choose."))
    new = [
        replace(one, pinned=pinned) if only is None or at in only else one for at, one in enumerate(choices)
    ]
    draft.put(with_choices(course, new))


def allow_sharing(draft: Draft, course: Course, allowed: bool) -> None:
    """Say whether Fill may give a course's lessons to different teachers."""
    if allowed:
        _choices(draft, course)
    weight = SHARING_WEIGHT if allowed else MUST
    for share in _shares(draft, course):
        new = (
            one if (one.weight < MUST) == allowed else replace(one, weight=weight) for one in share.choices
        )
        draft.put(replace(share, choices=tuple(new)))
