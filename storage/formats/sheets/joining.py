"""Rows that are one lesson: those of one activity id, and those that a class or teacher has at one time."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import TypeVar

from solver.model import Slot
from storage.formats.sheets.columns import Role
from storage.formats.sheets.report import Remark, Report
from storage.formats.sheets.rows import Block, Taught

T = TypeVar("T", bound=Hashable)
_MOST_TRIED = 20
"""With how many lessons of one person at one time a row is compared."""
_MOST_PEOPLE = 500
"""A lesson with this many teachers and groups takes no more, since each row is compared with them all."""


def one_for_each_id(rows: Sequence[Taught]) -> list[Taught]:
    """The rows of one activity id are one lesson: its periods one after another, or its sections."""
    by_id: defaultdict[object, list[Taught]] = defaultdict(list)
    for at, row in enumerate(rows):
        by_id[row.entry.get(Role.ACTIVITY) or at].append(row)
    found: list[Taught] = []
    for own in by_id.values():
        at_once: dict[tuple[Block, ...], Taught] = {}
        for row in own:
            first = at_once.setdefault(tuple(row.blocks), row)
            if first is row:
                continue
            if _what(first) == _what(row) and Role.COURSE not in row.entry.cells:
                # Periods in the tray have no start to tell them apart.
                first.blocks = _longer(first, row) if _start(row) is None else first.blocks
            else:
                first.sections.append(row)
        found += _in_blocks(list(at_once.values()))
    return found


def _what(row: Taught) -> tuple[object, ...]:
    return row.subject, row.groups, row.teachers, row.posts, row.rooms, [_what(one) for one in row.sections]


def _start(row: Taught) -> Slot | None:
    """Where a row starts, if it is just one lesson, and placed."""
    return row.blocks[0].start if len(row.blocks) == 1 else None


def _longer(row: Taught, by: Taught) -> list[Block]:
    return [row.blocks[0]._replace(length=row.blocks[0].length + by.blocks[0].length), *row.blocks[1:]]


def _in_blocks(rows: list[Taught]) -> list[Taught]:
    found: list[Taught] = []
    for row in sorted(rows, key=lambda row: _start(row) or (-1, -1)):
        before = _start(found[-1]) if found else None
        if before and _what(found[-1]) == _what(row):
            length, held, _slot = found[-1].blocks[0]
            if (_start(row), row.blocks[0].held) == ((before.day, before.period + length), held):
                found[-1].blocks, found[-1].entry = _longer(found[-1], row), found[-1].entry.copy()
                found[-1].entry.put(Role.END, row.entry.get(Role.END))
                continue
        found.append(row)
    return found


def joined_by_time(rows: Sequence[Taught], report: Report, side_by_side: bool) -> list[Taught]:
    """Rows at one time with one subject, and a teacher or a class in common, are one lesson.

    With `side_by_side`, a class's other lessons at that time are sections of one set. Else they clash.
    """
    rows = list(_cut_to_match(rows))
    slots: defaultdict[Block, list[Taught]] = defaultdict(list)
    for row in filter(_start, rows):
        slots[row.blocks[0]].append(row)
    gone: set[int] = set()
    for own in slots.values():
        if len(own) > 1:
            left = _gathered(own, report)
            left = _in_sets(left, report, side_by_side)
            gone |= set(map(id, own)) - set(map(id, left))
    return [row for row in rows if id(row) not in gone]


def _people(row: Taught) -> tuple[int, ...]:
    return row.teachers + row.groups


def _has_room(row: Taught) -> bool:
    return len(row.teachers) + len(row.groups) < _MOST_PEOPLE


def _cut_to_match(rows: Sequence[Taught]) -> Iterator[Taught]:
    """A block that another row gives period by period is cut into its periods too."""
    singles: defaultdict[tuple[Slot, int], list[Taught]] = defaultdict(list)
    for row in rows if any(row.blocks[0].length > 1 for row in rows) else ():
        if (start := _start(row)) and row.blocks[0].length == 1:
            for key in _people(row):
                singles[start, key].append(row)
    for row in rows:
        length, held, start = row.blocks[0]
        slots = [Slot(start.day, start.period + at) for at in range(length)] if start and _start(row) else []
        near = (one for slot in slots for key in _people(row) for one in singles.get((slot, key), ())[:3])
        if length == 1 or not any(one.blocks[0].held == held and _is_same(row, one) for one in near):
            yield row
            continue
        for slot in slots:
            entry = row.entry.copy()
            entry.put(Role.START, entry.get(Role.START) if slot == slots[0] else "")
            entry.put(Role.END, entry.get(Role.END) if slot == slots[-1] else "")
            yield replace(row, entry=entry, blocks=[Block(1, held, slot)], sections=[])


def _agree(one: object, other: object) -> bool:
    return one in (None, (), "") or other in (None, (), "") or one == other


def _is_same(one: Taught, other: Taught) -> bool:
    if not _agree(one.subject, other.subject):
        return False
    teacher = not set(one.teachers).isdisjoint(other.teachers)
    group = not set(one.groups).isdisjoint(other.groups)
    in_one_room = not (one.rooms and other.rooms) or not set(one.rooms).isdisjoint(other.rooms)
    return (teacher and group) or (in_one_room and (teacher or group))


def _at_one_time(one: Taught, other: Taught) -> bool:
    """Under different bells, one period is two times."""
    return _agree(one.entry.get(Role.START), other.entry.get(Role.START))


def _gathered(rows: list[Taught], report: Report) -> list[Taught]:
    found: dict[int, Taught] = {}
    of_person: defaultdict[int, list[int]] = defaultdict(list)
    # A row without a subject could belong to several lessons, so those that have one go first.
    for at, row in sorted(enumerate(rows), key=lambda pair: pair[1].subject is None):
        near = sorted({key for person in _people(row) for key in of_person[person][-_MOST_TRIED:]})
        same = [key for key in near if key in found and _has_room(found[key]) and _is_same(found[key], row)]
        same.sort(key=lambda key: set(found[key].teachers).isdisjoint(row.teachers))
        found[own := at] = row
        for key in same:
            if _is_same(found[key], found[own]) and _at_one_time(found[key], found[own]):
                _join(found[key], other := found.pop(own), report)
                for person in _people(other):
                    of_person[person].append(key)
                own = key
        for person in _people(row) if own == at else ():
            of_person[person].append(at)
    return [found[key] for key in sorted(found)]


def _both(one: tuple[T, ...], other: tuple[T, ...]) -> tuple[T, ...]:
    return tuple(dict.fromkeys(one + other))


def _join(row: Taught, other: Taught, report: Report) -> None:
    pairs = ((row.groups, other.groups), (row.teachers, other.teachers))
    more = any(own and not set(own) >= set(theirs) for own, theirs in pairs)
    if more or not other.entry.where:  # A workbook of grids shows each lesson on several sheets.
        report.remark(other.entry, Remark.JOINED if more else Remark.AGAIN)
    row.subject = other.subject if row.subject is None else row.subject
    row.groups, row.teachers = _both(row.groups, other.groups), _both(row.teachers, other.teachers)
    row.rooms, row.equipment = _both(row.rooms, other.rooms), _both(row.equipment, other.equipment)
    row.tags, row.posts = _both(row.tags, other.tags), row.posts or other.posts
    notes = dict.fromkeys(filter(None, (one.entry.get(Role.NOTE) for one in (row, other))))
    row.entry = row.entry._replace(cells=other.entry.cells | row.entry.cells)
    row.entry.put(Role.NOTE, "; ".join(notes)[:2000])


def _in_sets(rows: list[Taught], report: Report, any_subject: bool) -> list[Taught]:
    """A class that has one subject with two teachers in two rooms is taught in two sections."""
    tops = list(range(len(rows)))

    def top(at: int) -> int:
        while tops[at] != at:
            at = tops[at] = tops[tops[at]]
        return at

    first: dict[tuple[int, int | None, str], int] = {}
    for at, row in enumerate(rows):
        for group in row.groups:
            other = first.setdefault(
                (group, None if any_subject else row.subject, row.entry.get(Role.START)), at
            )
            if set(row.teachers).isdisjoint(rows[other].teachers):
                low, high = sorted((top(at), top(other)))
                tops[high] = low
    found = []
    for _top, members in groupby(sorted(range(len(rows)), key=top), top):
        head, *others = (rows[at] for at in members)
        head.sections += others
        found.append(head)
        for row in others:
            report.remark(row.entry, Remark.SIDE_BY_SIDE)
    return found
