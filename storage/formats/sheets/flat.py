"""The flat table: a row for each lesson, in the plain form, so that it imports again.

A set has a row for each section. After the lessons comes a row for each thing that they do not tell: the
parts of a class, a room's building, a teacher, day or period that has no lesson, and the periods of each
set of bells.
"""

import csv
from collections.abc import Iterable, Iterator
from datetime import time
from itertools import count
from pathlib import Path

from solver.editing.doubles import doubles_text, own_rules
from solver.model import ANY_ONE, Equipment, Group, Level, Plan, Resource, Room, Table
from solver.model.cycle import HeldIn
from solver.model.records import Named
from solver.model.sections import section_rooms, sections_of, specs_of, subjects_of
from solver.rules.growth import Growth
from solver.words import _
from storage.formats.builder import numbered, tidy
from storage.formats.cycle import is_mostly_alike
from storage.formats.outgoing import (
    beyond_tables,
    clock_times,
    contract_details_left_out,
    dates_left_out,
    distinct_names,
    overlaps_left_out,
    required_rooms,
    students_left_out,
)
from storage.formats.sheets.cells import guarded, joined
from storage.formats.sheets.columns import Role
from storage.formats.sheets.held import ANY, EVERY, is_word
from storage.formats.sheets.names import KINDS
from storage.formats.sheets.teachers import choice_details_left_out, teacher_cells

Cells = dict[Role, str | int]
_ALWAYS = (Role.CLASS, Role.SUBJECT, Role.TEACHER, Role.PERIODS, Role.ROOM, Role.DAY, Role.PERIOD)


def write(plan: Plan, path: Path) -> list[str]:
    write_csv(flat_rows(plan), path)
    return flat_left_out(plan)


def write_csv(rows: Iterable[Iterable[str | int]], path: Path) -> None:
    # Excel takes a file without the byte-order mark to be in the local code page.
    with path.open("w", encoding="utf-8-sig", newline="") as stream:
        dialect = csv.excel_tab if path.suffix.lower() in (".tsv", ".tab") else csv.excel
        csv.writer(stream, dialect).writerows([guarded(str(cell)) for cell in row] for row in rows)


def flat_left_out(plan: Plan) -> list[str]:
    school = plan.school
    own = (rule for one in school.active_lessons.values() for rule in own_rules(school, one.course))
    doubles = {rule.id for rule in own if rule.growth is Growth.STEADY}
    found = [
        *beyond_tables(school, len(doubles), people_kept=True),
        *students_left_out(school),
        *dates_left_out(school),
        *contract_details_left_out(school),
        *choice_details_left_out(school),
        *overlaps_left_out(plan, school.at_once),
    ]
    unlike = len(school.cycle.rotation) > 1 and school.week.fold_weeks != is_mostly_alike(school)
    if unlike or (len(school.cycle.terms) > 1 and not school.week.fold_terms):
        found.append(_("Whether the weeks and terms are shown as one week or side by side."))
    return [*found, _("Short names, colours, contracts, class sizes and recesses.")]


def flat_rows(plan: Plan) -> list[list[str | int]]:
    """The headings, then the rows. A column that would be empty is left out."""
    flat = _Flat(plan)
    rows = [row for key in plan.school.active_lessons for row in flat.sections(key)]
    rows += [*flat.resources(), *flat.times(rows), *flat.bells()]
    used = {role for row in rows for role, cell in row.items() if cell != ""}
    if Role.ROOM in used:
        used.add(Role.ROOM_CHOICES)
    roles = [role for role in Role if role in _ALWAYS or role in used]
    return [[role.value for role in roles], *([row.get(role, "") for role in roles] for row in rows)]


def _clock(value: time | None) -> str:
    return f"{value:%H:%M}" if value else ""


def _held(held: HeldIn, every: tuple[str, ...], placed_in: str | None) -> str:
    """The Week or Term cell of a lesson. `placed_in` is the week or term of its first meeting."""
    if held is ANY_ONE:
        return ANY if placed_in is None else joined([placed_in])
    return joined(held or every) if held or any(map(is_word, every)) else EVERY


class _Flat:
    """The builder of the flat table's rows."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._school = plan, plan.school
        self._names = {
            table: distinct_names(
                plan.school, (one for one in plan.school.records(table).values() if isinstance(one, Named))
            )
            for table in Table
        }
        self._numbers = {course: number for number, course in enumerate(plan.school.courses, 1)}
        self._sets = count(1)

    def _cell(self, table: Table, keys: tuple[int, ...], sign: str = "+") -> str:
        return joined((self._names[table][key] for key in keys), sign)

    def _name(self, table: Table, key: int | None) -> str:
        return "" if key is None else self._names[table][key]

    def _choices(self, needs: Iterable[tuple[int, ...]]) -> str:
        return " + ".join(self._cell(Table.ROOMS, need, "|") for need in needs)

    def sections(self, key: int) -> Iterator[Cells]:
        """The row of a lesson, or for a set one row for each section."""
        course, row = self._school.course_of(key), self._lesson(key)
        if not course.sections:
            yield row
            return
        sections, where = sections_of(course), self._plan.timetable.placements.get(key)
        attending = tuple(dict.fromkeys(group for one in sections for group in one.groups))
        row[Role.ACTIVITY] = next(self._sets)
        row[Role.SET_SUBJECT] = "" if subjects_of(course) == (course.subject,) else row[Role.SUBJECT]
        row[Role.SET_CLASSES] = "" if attending == course.groups else row[Role.CLASS]
        for section, spec in zip(sections, specs_of(course), strict=True):
            rooms = section_rooms(course, section, where)[: len(spec.room_needs)]
            yield row | {
                Role.CLASS: self._cell(Table.GROUPS, spec.groups),
                Role.SUBJECT: self._name(Table.SUBJECTS, spec.subject),
                **teacher_cells(spec.as_course(), self._names[Table.TEACHERS]),
                Role.ROOM: self._cell(Table.ROOMS, rooms),
                Role.ROOM_CHOICES: self._choices(spec.room_needs),
                Role.SECTION: spec.name,
            }

    def _lesson(self, key: int) -> Cells:
        school = self._school
        course, length = school.course_of(key), school.lessons[key].length
        row: Cells = {
            Role.CLASS: self._cell(Table.GROUPS, course.groups),
            Role.SUBJECT: self._name(Table.SUBJECTS, course.subject),
            **teacher_cells(course, self._names[Table.TEACHERS]),
            Role.PERIODS: length,
            Role.BLOCK: length,
            Role.DOUBLES: doubles_text(own_rules(school, course.id)),
            Role.ROOM_CHOICES: self._choices(required_rooms(school, key)),
            Role.EQUIPMENT: self._cell(Table.EQUIPMENT, course.equipment),
            Role.TAGS: self._cell(Table.TAGS, course.tags),
            Role.NOTE: course.note,
            Role.COURSE: self._numbers[school.whole_of(course.id)],
            Role.CODE: course.code,
        }
        if where := self._plan.timetable.placements.get(key):
            start, end = clock_times(school, course.groups, where.start, length)
            row |= self._day(where.start.day) | self._period(where.start.period)
            row |= {Role.START: _clock(start), Role.END: _clock(end)}
            row |= {
                Role.ROOM: self._cell(Table.ROOMS, where.rooms),
                Role.PINNED: "yes" if where.pinned else "no",
            }
        lesson, day = school.lessons[key], school.week.days[where.start.day] if where else None
        for role, is_open, held, every, placed_in in (
            (Role.WEEK, Role.ANY_WEEK, lesson.weeks, school.cycle.rotation, day.week if day else None),
            (Role.TERM, Role.ANY_TERM, lesson.terms, school.cycle.terms, day.term if day else None),
        ):
            if len(every) > 1:
                row |= {role: _held(held, every, placed_in), is_open: "yes" if held is ANY_ONE else "no"}
        return row

    def _day(self, index: int) -> Cells:
        day = self._school.week.days[index]
        names = {Role.DAY: day.name, Role.WEEK: day.week, Role.TERM: day.term}
        return {**{role: joined([name]) for role, name in names.items()}, Role.DAY_NUMBER: index + 1}

    def _period(self, index: int) -> Cells:
        period = self._school.week.periods[index]
        return {
            Role.PERIOD: joined([period.name]),
            Role.PERIOD_NUMBER: index + 1,
            Role.START: _clock(period.start),
            Role.END: _clock(period.end),
        }

    def resources(self) -> Iterator[Cells]:
        school = self._school
        busy = {key for lesson in school.active_lessons for key in school.course_of(lesson).resources}
        busy.update(room for where in self._plan.placed().values() for room in where.rooms)
        for role, kind in KINDS.items():
            for key, record in school.records(kind.table).items():
                assert isinstance(record, Named)
                told = self._about(record) | {Role.CODE: record.code}
                if any(cell != "" for cell in told.values()) or (
                    isinstance(record, Resource) and key not in busy
                ):
                    alone = role in (Role.SUBJECT, Role.BUILDING)
                    name = self._name(kind.table, key) if alone else self._cell(kind.table, (key,))
                    level = {Role.LEVEL: record.level.value} if isinstance(record, Group) else {}
                    yield {role: name, **level, **told}

    def _about(self, record: Named) -> Cells:
        """What a record's lessons do not tell about it."""
        told: Cells = {}
        if isinstance(record, Group):
            told[Role.CLASS_TEACHER] = self._cell(Table.TEACHERS, record.teachers)
            if record.parents or record.level is not Level.CLASS:
                told[Role.PART_OF] = self._cell(Table.GROUPS, record.parents)
                told |= {Role.DIVISION: record.division, Role.LEVEL: record.level.value}
        if isinstance(record, Room):
            told[Role.BUILDING] = self._name(Table.BUILDINGS, record.building)
            told[Role.CAPACITY] = "" if record.capacity is None else record.capacity
        if isinstance(record, Room | Equipment) and record.at_once != 1:
            told[Role.AT_ONCE] = record.at_once or ANY
        return told

    def times(self, lessons: list[Cells]) -> Iterator[Cells]:
        week = self._school.week
        # A lesson's row may name several weeks, and has the times of its own bells.
        days = {row.get(Role.DAY_NUMBER) for row in lessons if self._school.cycle.single}
        periods = {row.get(Role.PERIOD_NUMBER) for row in lessons if row[Role.BLOCK] == 1 and not week.bells}
        yield from (self._day(day) for day in range(len(week.days)) if day + 1 not in days)
        yield from (self._period(index) for index in range(len(week.periods)) if index + 1 not in periods)

    def bells(self) -> Iterator[Cells]:
        """For each set of bells, a row for each day on which it is rung, and one for each period."""
        week = self._school.week
        for name, bells in zip(
            numbered(tidy(one.name) or "?" for one in week.bells), week.bells, strict=True
        ):
            head: Cells = {Role.BELLS: name, Role.BELLS_FOR: self._cell(Table.GROUPS, bells.groups)}
            yield from (head | self._day(day) | {Role.DAY_NUMBER: ""} for day in bells.days)
            for period, span in zip(week.periods, bells.times, strict=True):
                if span:
                    times: Cells = {Role.START: _clock(span[0]), Role.END: _clock(span[1])}
                    yield head | {Role.PERIOD: joined([period.name])} | times
