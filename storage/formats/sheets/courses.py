"""From the rows of a table to courses and their lessons."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any, NamedTuple

from solver.editing.doubles import check_room_for, parse_doubles
from solver.model import Course, Group, InputError, Placement, Subject
from solver.model.choices import named_teachers, picked, with_choices
from solver.model.sections import SectionSpec, set_fields, set_rooms, subjects_of
from solver.rules.doubles import Doubles
from solver.rules.scope import Selection
from solver.rules.spread import DaysApart
from solver.words import _
from storage.formats.builder import Builder, ranked_needs
from storage.formats.sheets.cells import is_yes, names_in, number
from storage.formats.sheets.columns import Role
from storage.formats.sheets.entry import Entry
from storage.formats.sheets.held import HeldReader
from storage.formats.sheets.report import Outcome, Remark, Report
from storage.formats.sheets.rows import Taught, weight_of


class Who(NamedTuple):
    """The key of a course: rows with the same subjects, groups and teachers are one course."""

    subjects: frozenset[int]
    groups: frozenset[int]
    teachers: frozenset[int]
    candidates: frozenset[frozenset[int]]

    @classmethod
    def of(cls, course: Course) -> "Who":
        people = frozenset(course.groups), frozenset(named_teachers(course))
        return cls(
            frozenset(subjects_of(course)), *people, frozenset(frozenset(one.among) for one in course.choices)
        )


class Courses:
    """A builder of courses from rows, one at a time. `finish` completes what depends on all rows."""

    def __init__(self, builder: Builder, held: HeldReader, roles: Collection[Role], report: Report) -> None:
        self._builder, self._held, self._roles, self._report = builder, held, set(roles), report
        self._known = set(map(Who.of, builder.base.school.courses.values()))
        self._courses: dict[tuple[object, ...], int] = {}
        self._shares: dict[tuple[object, ...], list[int]] = {}
        """The courses that differ only in whom Fill has chosen."""
        self._rooms_used: dict[int, list[tuple[int, ...]]] = {}
        self._doubles: dict[int, Entry] = {}
        """For a course with a Doubles cell, the first row that has one."""
        self._lengths: defaultdict[int, list[int]] = defaultdict(list)

    def add(self, row: Taught) -> int | None:
        """Add a row. Gives the first lesson that it places, if there is one."""
        entry, placed = row.entry, row.blocks[0].start is not None
        fields = self._fields(row)
        draft = Course(id=0, **fields)
        if (who := Who.of(draft)) in self._known:
            for one in (row, *row.sections):
                self._report.remark(one.entry, Remark.KNOWN)
            return None
        if not draft.groups and Role.COURSE not in entry.cells:
            self._report.remark(entry, Remark.NO_CLASS)
        # The rooms of placed rows say where the lessons are, and may differ within one course.
        follows = (
            row.choices is None and placed and not draft.sections and all(len(n) == 1 for n in row.rooms)
        )
        sections = with_choices(draft, [picked(one, None) for one in draft.choices]).sections
        shape = (draft.subject, sections, draft.equipment, draft.tags, draft.note, draft.code)
        key = (who, entry.get(Role.COURSE), shape, follows or draft.room_needs, draft.choices)
        if key not in self._courses:
            self._courses[key] = self._builder.add(Course, **fields).id
            if draft.choices:
                self._shares.setdefault(key[:-1], []).append(self._courses[key])
        elif not (placed or entry.is_timed or {Role.COURSE, Role.SPLIT, Role.WEEK, Role.TERM} & self._roles):
            self._report.remark(entry, Remark.REPEATS)
        rooms = [tuple(need[0] for need in one.rooms) for one in (row, *row.sections)]
        if follows:
            self._rooms_used.setdefault(self._courses[key], []).append(rooms[0])
        lessons = self._lessons(
            row, self._courses[key], set_rooms(draft, rooms) if draft.sections else rooms[0]
        )
        self._spread(row, lessons)
        self._note_doubles(row, self._shares.get(key[:-1], [self._courses[key]])[0])
        return lessons[0] if placed else None

    def finish(self) -> None:
        for shares in (own for own in self._shares.values() if len(own) > 1):
            for course in shares:
                self._builder.change(Course, course, whole=shares[0])
        for course, used in self._rooms_used.items():
            self._builder.change(Course, course, room_needs=ranked_needs(used))
        for course, entry in self._doubles.items():
            try:
                check_room_for(ranges := parse_doubles(entry.get(Role.DOUBLES)), self._lengths[course])
            except InputError as error:
                self._report.fault(entry, error, Outcome.CELL_EMPTY)
                continue
            for one in ranges:
                self._builder.add(Doubles, lessons=Selection(course=course), **one._asdict())

    def _note_doubles(self, row: Taught, course: int) -> None:
        self._lengths[course] += [block.length for block in row.blocks]
        for entry in (one.entry for one in (row, *row.sections) if Role.DOUBLES in one.entry.cells):
            first = self._doubles.setdefault(course, entry).get(Role.DOUBLES)
            if parse_doubles(first) != parse_doubles(entry.get(Role.DOUBLES)):
                cause = _("an earlier row gives this course other doubles: {text}.").format(text=first)
                self._report.fault(entry, cause, Outcome.CELL_EMPTY)

    def _fields(self, row: Taught) -> dict[str, Any]:
        entry, rows = row.entry, (row, *row.sections)
        specs = [
            SectionSpec(
                one.subject,
                one.teachers,
                one.groups,
                one.rooms if one.choices is None else one.choices,
                one.entry.get(Role.SECTION),
                one.posts,
            )
            for one in rows
        ]
        if row.sections or specs[0].name:
            fields = set_fields(specs, self._builder.all_named(Group, names_in(entry.get(Role.SET_CLASSES))))
        else:
            fields = {key: value for key, value in specs[0]._asdict().items() if key != "name"}
        if (title := entry.get(Role.SET_SUBJECT)) and row.sections:
            # The sections keep a subject that they have in common as their own.
            sections = set_fields([*specs, SectionSpec(subject=-1)])["sections"][:-1]
            fields |= {"subject": self._builder.named(Subject, title), "sections": sections}
        return fields | {
            "equipment": tuple(dict.fromkeys(key for one in rows for key in one.equipment)),
            "tags": tuple(dict.fromkeys(key for one in rows for key in one.tags)),
            "note": "; ".join(dict.fromkeys(filter(None, (one.entry.get(Role.NOTE) for one in rows)))),
            "code": entry.get(Role.CODE),
        }

    def _lessons(self, row: Taught, course: int, rooms: tuple[int, ...]) -> list[int]:
        entry = row.entry
        pinned = is_yes(entry.get(Role.PINNED)) if Role.PINNED in self._roles else True
        found = []
        for length, held, start in row.blocks:
            where = None if start is None else Placement(start, rooms, pinned)
            if self._held.is_counted_over_cycle(entry, bool(where)):
                self._report.remark(entry, Remark.WHOLE_CYCLE)
            weeks, terms = self._held.stored(entry, held, bool(where))
            found.append(self._builder.lesson(course, length, where, weeks=weeks, terms=terms))
        return found

    def _spread(self, row: Taught, lessons: list[int]) -> None:
        """FET's least days between the lessons of a row."""
        least = number(row.entry.get(Role.MIN_DAYS) or "0")
        if least and len(lessons) > 1:
            self._builder.add(
                DaysApart,
                lessons=Selection(lessons=tuple(lessons)),
                least=least,
                weight=weight_of(row.entry),
                touch=is_yes(row.entry.get(Role.CONSECUTIVE)),
                never_three=True,
            )
