"""What each of the six files says about a school: its records, each with the fields that Weekloom knows."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from functools import cached_property
from itertools import product
from typing import NamedTuple

from solver.model import Course, Group, Placement, Plan, Room, School, Subject, Teacher
from solver.model.balance import average
from solver.model.records import Named, Section
from solver.model.sections import section_rooms, sections_of
from solver.rules.doubles import Doubles, doubles_rules
from solver.rules.rooms import HomeRooms
from solver.rules.rule import rules_of
from storage.formats import WeekGroup
from storage.formats.builder import numbered as told_apart
from storage.formats.builder import tidy, unique
from storage.formats.outgoing import required_rooms, target_periods
from storage.formats.sheets.cells import whole_number
from storage.formats.two_levels import Classes, Part
from storage.formats.untis import fields as f
from storage.formats.untis.elements import colour_field
from storage.formats.untis.fields import JOIN, Kind, Time, Unit
from storage.formats.untis.numbering import Held, Numbered, numbered
from storage.formats.untis.origin import is_from_untis
from storage.formats.untis.source import lengths_of, teacher_in
from storage.formats.untis.terms import Dates
from storage.formats.untis.text_file import exact
from storage.formats.untis.week_groups import HALVES, week_label

Record = dict[int, str]
"""The values of a line by the numbers of their fields."""

_MOST_CLASH_CODES = 9


class _Line(NamedTuple):
    section: Section
    part: Part | None
    group: str
    teacher: str
    subject: str


class Records:
    """The records of a plan. `week_groups` are the names that the school's own files have for its weeks."""

    def __init__(self, plan: Plan, week_groups: Sequence[WeekGroup] = ()) -> None:
        self.plan, self._school = plan, plan.school
        self.classes = Classes(plan.school)
        self.numbers = numbered(plan)
        self._week_groups = {group.meaning: group.name for group in reversed(week_groups)}
        self.tables: dict[type[Named], Sequence[Named]] = {
            Group: self.classes.classes,
            Teacher: list(self._school.teachers.values()),
            Room: [room for room in self._school.rooms.values() if not room.parts],
            Subject: list(self._school.subjects.values()),
        }
        self.shorts = {table: _short_names(records) for table, records in self.tables.items()}
        rotation = self._school.cycle.rotation
        usual = [week_label(at) for at in range(len(rotation))]
        self._labels = rotation if sorted(rotation) == usual else usual
        self._lines: dict[int, list[_Line]] = {}

    def of(self, kind: Kind) -> list[Record]:
        if kind is Kind.TIMETABLE:
            found = [record for one in self.numbers for record in self._times(one)]
            return list({tuple(record.values()): record for record in found}.values())
        if kind is Kind.LESSONS:
            return list(self._units())
        return [self._element(record) for record in self.tables[f.RECORDS[kind]]]

    @cached_property
    def waiting(self) -> Mapping[str, int]:
        """For each lesson number, its periods that are not placed."""
        found = Counter[str]()
        for one in self.numbers:
            found[one.number] += sum(lesson.length for lesson in one.lessons if not lesson.where)
        return found

    def _lines_of(self, course: Course) -> list[_Line]:
        if course.id not in self._lines:
            shorts = self.shorts
            self._lines[course.id] = [
                _Line(
                    section,
                    part,
                    shorts[Group][part.owner] if part else "",
                    "" if teacher is None else shorts[Teacher][teacher],
                    "" if section.subject is None else shorts[Subject][section.subject],
                )
                for section in sections_of(course)
                for teacher, part in product(
                    section.teachers or [None], self._parts(course, section) or [None]
                )
            ]
        return self._lines[course.id]

    def _parts(self, course: Course, section: Section) -> Sequence[Part | None]:
        """A section's students. Those whom no section has are put with the first."""
        sections = sections_of(course)
        taken = {key for one in sections for key in one.groups}
        rest = [key for key in course.groups if taken.isdisjoint(self._school.students.below(key))]
        return self.classes.of([*section.groups, *(rest if section == sections[0] else ())])

    def _rooms(self, rooms: Iterable[int]) -> str:
        return JOIN.join(unique(self.shorts[Room].get(room, "") for room in rooms))

    def _times(self, one: Numbered) -> Iterator[Record]:
        opening = whole_number(self._school.week.periods[0].name)
        first = opening if opening == 0 or (opening and is_from_untis(self._school)) else 1
        for line, lesson in product(self._lines_of(one.course), one.lessons):
            if lesson.where and lesson.active:
                rooms = self._rooms(section_rooms(one.course, line.section, lesson.where))
                day, period = lesson.where.start
                for step in range(lesson.length):
                    values = one.number, line.group, line.teacher, line.subject, rooms
                    yield dict(enumerate((*values, str(day + 1), str(period + step + first)), Time.NUMBER))

    def _units(self) -> Iterator[Record]:
        # Courses that an import made of one number, because their rooms differ, are one lesson again.
        alike: dict[object, list[Numbered]] = {}
        for one in self.numbers:
            who = frozenset(line[1:] for line in self._lines_of(one.course))
            when = [lesson[2:] for lesson in one.lessons[:1]]
            alike.setdefault((one.number, who, *when), []).append(one)
        for own in alike.values():
            course, lessons = own[0].course, [lesson for one in own for lesson in one.lessons]
            common = {Unit.NUMBER: own[0].number, Unit.STUDENTS: self._size(course)}
            common |= _pattern([lesson.length for lesson in lessons]) | self._when(lessons)
            if rule := self.doubles.get(course.id):
                common |= {Unit.LEAST_DOUBLES: str(rule.least), Unit.MOST_DOUBLES: str(rule.most)}
            asked = self._asked(course)
            for line in self._lines_of(course):
                yield (
                    common
                    | self._student_group(line.part)
                    | {
                        Unit.CLASS: line.group,
                        Unit.TEACHER: line.teacher,
                        Unit.SUBJECT: line.subject,
                        Unit.ROOM: self._rooms(section_rooms(course, line.section, asked)),
                    }
                )

    @cached_property
    def doubles(self) -> Mapping[int, Doubles]:
        """The rule that gives a lesson its range of doubles, where the lesson is all of one course."""
        school, numbers = self._school, Counter(one.number for one in self.numbers)
        courses = Counter(school.whole_of(one.course.id) for one in self.numbers)
        return {
            key: min(rules, key=lambda rule: (not rule.must, rule.most - rule.least))
            for one in self.numbers
            if numbers[one.number] == courses[key := one.course.id] == 1
            and (rules := doubles_rules(school).get(key))
        }

    def _size(self, course: Course) -> str:
        return "" if course.sections else str(course.size or "")

    def _asked(self, course: Course) -> Placement:
        """The first choice for each of a course's rooms, in the form of a placement."""
        school = self._school
        active = [lesson.id for lesson in school.course_lessons[course.id] if lesson.active]
        needs = required_rooms(school, active[0]) if active else course.room_needs
        rooms = [need[0] for need in needs if need]
        real = [part[0] for room in rooms[:1] for part in school.rooms[room].parts if part]
        return Placement(next(school.week.slots()), (*rooms, *real))

    def _student_group(self, part: Part | None) -> Record:
        if not (part and part.division):
            return {Unit.STUDENT_GROUP: "", Unit.CLASH_CODE: ""}
        code = str(part.division) if part.division <= _MOST_CLASH_CODES else ""
        return {Unit.STUDENT_GROUP: self._student_groups[part], Unit.CLASH_CODE: code}

    @cached_property
    def _student_groups(self) -> Mapping[Part, str]:
        found: dict[Part, str] = {}
        for owner, parts in self.classes.parts.items():
            groups = [self._school.groups[part.group] for part in parts[1:]]
            names = (
                (is_from_untis(self._school) and group.code)
                or f"{self.shorts[Group][owner]}_{tidy(group.brief)}"
                for group in groups
            )
            found.update(zip(parts[1:], told_apart(names), strict=True))
        return found

    def _when(self, lessons: Sequence[Held]) -> Record:
        cycle, dates = self._school.cycle, term_dates(self._school)
        everything = frozenset(range(len(cycle.rotation))), frozenset(range(len(cycle.terms)))
        weeks, terms = lessons[0][2:4] if lessons else everything
        labels = [] if weeks == everything[0] else sorted(self._labels[at] for at in weeks)
        if not dates and terms != everything[1]:
            labels.append(HALVES[min(terms)])
        spelt = "+".join(
            label if label <= "D" or label in HALVES else _numbered_week(label) for label in labels
        )
        span = (dates[min(terms)][0], dates[max(terms)][1]) if dates else ()
        first, last = [f"{day:%Y%m%d}" for day in span] or ("", "")
        return {
            Unit.WEEK_GROUP: self._week_groups.get("+".join(labels), spelt),
            Unit.FIRST_DATE: first,
            Unit.LAST_DATE: last,
            Unit.FLAGS: "" if all(lesson.active for lesson in lessons) else f.IGNORED,
        }

    @cached_property
    def homes(self) -> Mapping[int, HomeRooms]:
        """The rule that gives a teacher or a class its home room."""
        rules = rules_of(self._school).values()
        own = (rule for rule in rules if isinstance(rule, HomeRooms) and rule.active and rule.rooms)
        listed = self.shorts[Group].keys() | self.shorts[Teacher].keys()
        return {key: rule for rule in own for key in rule.who.members(self._school) if key in listed}

    def _element(self, record: Named) -> Record:
        short, name = self.shorts[type(record)][record.id], tidy(record.name)
        found = {f.SHORT: short, f.LONG: "" if name == tidy(short) else name}
        home = self._rooms(self.homes[record.id].rooms[:1]) if record.id in self.homes else ""
        match record:
            case Group():
                teachers = JOIN.join(self.shorts[Teacher][key] for key in record.teachers)
                size = str(record.size or "") if is_from_untis(self._school) else ""
                return found | {f.CLASS_ROOM: home, f.CLASS_TEACHERS: teachers, f.CLASS_SIZE: size}
            case Teacher():
                target = round(target_periods(self._school, record.id) or 0, 3)
                return found | {f.TEACHER_ROOM: home, f.CONTRACT: str(average(target) or "")}
            case Room():
                return found | {f.SEATS: str(record.capacity or "")}
            case Subject():
                return found | {f.COLOUR: colour_field(record.colour)}
        return found


def _numbered_week(label: str) -> str:
    return f"W{ord(label) - ord('A') + 1}"


def has_term_dates(school: School) -> bool:
    return {name for name, _first, _last in school.info.term.term_dates} >= set(school.cycle.terms)


def term_dates(school: School) -> list[Dates]:
    """The dates that tell the terms apart. Two half-years need none, and more are given some if need be."""
    terms, term = school.cycle.terms, school.info.term
    if has_term_dates(school):
        known = {name: (first, last) for name, first, last in term.term_dates}
        return [known[name] for name in terms]
    if len(terms) <= len(HALVES):
        return []
    first, length = term.first_day or date(date.today().year, 8, 1), timedelta(weeks=52 // len(terms) or 1)
    return [(first + at * length, first + (at + 1) * length - timedelta(1)) for at in range(len(terms))]


def _pattern(lengths: list[int]) -> Record:
    """The periods, doubles and blocks of some lessons."""
    periods, doubles = sum(lengths), lengths.count(2)
    blocks = sorted((length for length in lengths if length > 2), reverse=True)
    if blocks and sorted(lengths_of(periods, blocks[:1], doubles)) == sorted(lengths):
        blocks = blocks[:1]
    elif len(blocks) == 1:
        blocks.append(2 if doubles else 1)  # A lone size would be used again.
    sizes = list(map(str, blocks)) if len(blocks) <= len(Unit.BLOCKS) else [",".join(map(str, blocks))]
    found = {Unit.PERIODS: str(periods)} | dict.fromkeys(Unit.BLOCKS, "")
    found |= dict.fromkeys((Unit.LEAST_DOUBLES, Unit.MOST_DOUBLES), str(doubles or ""))
    return found | dict(zip(Unit.BLOCKS, sizes, strict=False))


def _short_names(records: Sequence[Named]) -> dict[int, str]:
    """A short name for each record that no other has, and that Untis takes for one name."""
    briefs = [exact(record.brief) for record in records]
    times = Counter(briefs)
    names = (
        short if times[short] == 1 or short == record.code else tidy(record.name)
        for record, short in zip(records, briefs, strict=True)
    )
    usable = (
        name if name and name == record.code else teacher_in(name.replace(JOIN, "-")) or f"N{record.id}"
        for record, name in zip(records, names, strict=True)
    )
    return {record.id: name for record, name in zip(records, told_apart(usable), strict=True)}
