"""The cells of a table that name a course's teachers, or the candidates among whom Fill chooses."""

from collections.abc import Iterator, Mapping
from itertools import zip_longest

from solver.editing.teacher_choices import SHARING_WEIGHT
from solver.model import MUST, Course, InputError, School, Teacher, TeacherChoice
from solver.model.choices import choices_of, named_teachers
from solver.words import _
from storage.formats.builder import Builder, folded
from storage.formats.sheets.cells import choices_in, is_yes, joined, names_in
from storage.formats.sheets.columns import Role
from storage.formats.sheets.entry import Entry
from storage.formats.sheets.held import ANY
from storage.formats.sheets.report import Outcome, Remark, Report


def read_teachers(
    builder: Builder, entry: Entry, report: Report, as_written: bool
) -> tuple[tuple[int, ...], tuple[TeacherChoice, ...]]:
    """A row's teachers, and its choices.

    The last entries of the Teacher cell are what was chosen from the lists of the Teacher choices cell. In a
    table that is `as_written` by Weekloom, `any` may also be a teacher's name.
    """
    cell, offered = entry.get(Role.TEACHER), choices_in(entry.get(Role.TEACHER_CHOICES))
    if not offered and "|" not in cell and ANY not in cell.casefold():
        return builder.all_named(Teacher, names_in(cell)), ()
    is_name = any(folded(one.name) == ANY for one in builder.base.school.teachers.values())

    def is_any(names: list[str]) -> bool:
        return len(names) == 1 and folded(names[0]) == ANY and not is_name

    given, pairs = choices_in(cell), list[tuple[list[str], list[str]]]()
    for among in reversed(offered):
        fits = given and (is_any(among) or set(map(folded, given[-1])) <= set(map(folded, among)))
        pairs.insert(0, (among, given.pop() if fits else []))
    lists = [names for names in given if len(names) > 1 or (is_any(names) and not as_written)]
    if any(map(is_any, lists)):
        report.remark(entry, Remark.ANY_TEACHER)
    teachers = list(builder.all_named(Teacher, [names[0] for names in given if names not in lists]))
    pairs += [(names, []) for names in lists]
    pinned, shared = (_ticks(entry, role, len(pairs), report) for role in (Role.TEACHER_PINNED, Role.SHARED))
    choices = []
    for (among, chosen), pin, share in zip(pairs, pinned, shared, strict=True):
        candidates = () if is_any(among) else builder.all_named(Teacher, among)
        teacher = builder.named(Teacher, chosen[0]) if len(chosen) == 1 and not is_any(chosen) else None
        teacher = None if teacher in teachers else teacher
        teachers += [] if teacher is None else [teacher]
        weight = SHARING_WEIGHT if share else MUST
        choices.append(
            TeacherChoice(
                among=candidates, teacher=teacher, pinned=pin and teacher is not None, weight=weight
            )
        )
    return tuple(teachers), tuple(choices)


def _ticks(entry: Entry, role: Role, count: int, report: Report) -> list[bool]:
    """A yes or no for each choice. The last that is given stands for the rest."""
    try:
        ticks = [is_yes(word) for word in names_in(entry.get(role))] or [False]
    except InputError as error:
        report.fault(entry, error, Outcome.CELL_EMPTY)
        ticks = [False]
    return [tick for tick, _at in zip_longest(ticks[:count], range(count), fillvalue=ticks[-1])]


def teacher_cells(course: Course, names: Mapping[int, str]) -> dict[Role, str | int]:
    """The cells that `read_teachers` reads."""
    choices = choices_of(course)
    lists = [joined((names[key] for key in one.among), "|") or ANY for one in choices]
    named = [joined([names[key]]) for key in named_teachers(course)]
    chosen = [
        own if one.teacher is None else joined([names[one.teacher]])
        for one, own in zip(choices, lists, strict=True)
    ]
    ticks = {
        Role.TEACHER_PINNED: [one.pinned for one in choices],
        Role.SHARED: [one.weight < MUST for one in choices],
    }
    return {
        Role.TEACHER: " + ".join([*named, *chosen]),
        Role.TEACHER_CHOICES: " + ".join(lists),
        **{
            role: joined("yes" if tick else "no" for tick in own) if any(own) else ""
            for role, own in ticks.items()
        },
    }


def choice_details_left_out(school: School) -> Iterator[str]:
    choices = [one for course in school.courses.values() for one in choices_of(course)]
    if any(one.weight not in (MUST, SHARING_WEIGHT) for one in choices):
        yield _("How much one teacher is wanted for a course that may be shared.")
    if any(one.counts_as is not None for one in choices):
        yield _("How much of a contract a course takes, where that is not its periods.")
