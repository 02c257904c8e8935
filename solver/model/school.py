"""The school: everything but where the lessons are."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from datetime import date
from functools import cached_property, wraps
from typing import Any, TypeVar

from solver.model.clock import Clock
from solver.model.cover import Cover
from solver.model.cycle import Cycle
from solver.model.publishing import PrintSettings, Term
from solver.model.records import (
    Building,
    Course,
    Equipment,
    Group,
    Lesson,
    Level,
    Record,
    Resource,
    Room,
    RuleRecord,
    Student,
    Subject,
    Table,
    Tag,
    Teacher,
)
from solver.model.students import Students
from solver.model.week import Slot, Week
from solver.words import _, listed

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True)
class Changeover:
    """The start of a new version of the school and its timetable."""

    day: date
    name: str = ""
    """What the new version was adopted as."""
    before: bytes = field(repr=False)
    """The version that was in force until then, packed. `storage.versions` reads it."""


@dataclass(frozen=True, kw_only=True)
class Info:
    """The school's name, logo and settings: what it has outside its week and its tables."""

    name: str = ""
    note: str = ""
    logo: bytes = b""
    """A PNG or JPEG image."""
    printing: PrintSettings = field(default_factory=PrintSettings)
    term: Term = field(default_factory=Term)
    left_out: tuple[str, ...] = ()
    """What an import could not carry over. While it lists anything, `complete` is said with a warning."""
    origin: tuple[tuple[str, tuple[str, ...]], ...] = ()
    """What an import keeps only so that an export in the same format can give it back, by key."""
    changeovers: tuple[Changeover, ...] = ()
    """In the order of their days. The school that holds them is in force from the last."""
    used_ids: int = 0
    """Other versions use ids up to this one, so no new record gets any of those."""


@dataclass(frozen=True, kw_only=True)
class School:
    """A school's week, records and rules, as an immutable value.

    Each table maps ids to records, in the order of the ids. `put` and `without` make changed copies.
    """

    info: Info = field(default_factory=Info)
    week: Week = field(default_factory=Week.plain)
    subjects: Mapping[int, Subject] = field(default_factory=dict)
    tags: Mapping[int, Tag] = field(default_factory=dict)
    buildings: Mapping[int, Building] = field(default_factory=dict)
    teachers: Mapping[int, Teacher] = field(default_factory=dict)
    groups: Mapping[int, Group] = field(default_factory=dict)
    rooms: Mapping[int, Room] = field(default_factory=dict)
    equipment: Mapping[int, Equipment] = field(default_factory=dict)
    named_students: Mapping[int, Student] = field(default_factory=dict)
    courses: Mapping[int, Course] = field(default_factory=dict)
    lessons: Mapping[int, Lesson] = field(default_factory=dict)
    rules: Mapping[int, RuleRecord] = field(default_factory=dict)
    cover: Cover = field(default_factory=Cover)

    def __getstate__(self) -> dict[str, Any]:
        # What was derived is cheaper to derive again than to send to a worker.
        return {part.name: getattr(self, part.name) for part in fields(self)}

    def records(self, table: Table) -> Mapping[int, Record]:
        found: Mapping[int, Record] = getattr(self, table._value_)  # `value` is far slower.
        return found

    def put(self, records: Iterable[Record]) -> "School":
        """A copy with these records added, or in place of those with their ids."""
        tables: dict[str, Any] = {}
        for record in records:
            if (name := record.table._value_) not in tables:
                tables[name] = dict(self.records(record.table))
            tables[name][record.id] = record
        tables = {name: dict(sorted(rows.items())) for name, rows in tables.items()}
        return replace(self, **tables)

    def without(self, records: Iterable[Record]) -> "School":
        """A copy without these records. What refers to them is the caller's to mend."""
        tables: dict[str, Any] = {}
        for record in records:
            if record.table.value not in tables:
                tables[record.table.value] = dict(self.records(record.table))
            del tables[record.table.value][record.id]
        return replace(self, **tables)

    def with_cover(self, cover: Cover) -> "School":
        """A copy with other cover. It keeps what was derived, since none of that depends on cover."""
        if cover is self.cover or not (cover or self.cover):
            return self
        copy = replace(self)
        vars(copy).update(vars(self), cover=cover)
        vars(copy).pop("next_id", None)
        return copy

    @cached_property
    def next_id(self) -> int:
        """The first of the ids that no table uses; all above it are free too."""
        used = self.info.used_ids, self.cover.highest_id
        return 1 + max(*used, *(max(self.records(table), default=0) for table in Table))

    @cached_property
    def resources(self) -> Mapping[int, Resource]:
        return {**self.teachers, **self.groups, **self.rooms, **self.equipment}

    @cached_property
    def at_once(self) -> Mapping[int, int | None]:
        """The rooms and equipment that several lessons can share, with how many. `None` is any number."""
        real = (room for room in self.rooms.values() if not room.parts)
        things: list[Room | Equipment] = [*real, *self.equipment.values()]
        return {one.id: one.at_once for one in things if one.at_once != 1}

    @cached_property
    def classes(self) -> tuple[Group, ...]:
        """The groups that get a timetable of their own: classes, and top groups that hold no class."""
        named = {group.id for group in self.groups.values() if group.level is Level.CLASS}
        return tuple(
            group
            for group in self.groups.values()
            if group.id in named or (not group.parents and named.isdisjoint(self.students.below(group.id)))
        )

    @cached_property
    def active_lessons(self) -> Mapping[int, Lesson]:
        return {key: lesson for key, lesson in self.lessons.items() if lesson.active}

    @cached_property
    def students(self) -> Students:
        watched = {key for rule in self.rules.values() for key in rule.watched_in_sets()}
        return Students(self.groups, self.courses, self.active_lessons, self.named_students.values(), watched)

    @cached_property
    def cycle(self) -> Cycle:
        return Cycle(self.week)

    @cached_property
    def clock(self) -> Clock:
        return Clock(self.week, self.groups)

    def meetings(self, lesson: int, start: Slot) -> list[Slot]:
        """Where a lesson with this start begins in each week and term that it is held in."""
        if self.cycle.single:
            return [start]
        return [Slot(day, start.period) for day in self.cycle.pattern(self.lessons[lesson]).days[start.day]]

    def first_meeting(self, lesson: int, slot: Slot) -> Slot | None:
        """The start that puts a lesson on this weekday and period, or `None` where it cannot have that day.

        Where the lesson may be in any one week or term, it is put in that of `slot`.
        """
        return next(iter(self.meetings(lesson, slot)), None)

    def periods_a_week(self, lessons: Iterable[int]) -> float:
        """How many periods some lessons take in a week, on average over the weeks and terms."""
        records, cycle = map(self.lessons.__getitem__, lessons), self.cycle
        if cycle.single:
            return sum(record.length for record in records)
        return sum(record.length * cycle.pattern(record).meetings for record in records) / len(cycle.weeks)

    @cached_property
    def course_lessons(self) -> Mapping[int, tuple[Lesson, ...]]:
        """Each course's lessons in order, those switched off included."""
        found: dict[int, list[Lesson]] = {key: [] for key in self.courses}
        for lesson in self.lessons.values():
            found[lesson.course].append(lesson)
        return {key: tuple(lessons) for key, lessons in found.items()}

    @cached_property
    def shares(self) -> Mapping[int, int]:
        """For each record of a course that teachers share, the first of its records."""
        first: dict[object, int] = {}
        return {
            key: first.setdefault((course.whole, course.subject, course.groups), key)
            for key, course in self.courses.items()
            if course.whole is not None
        }

    @cached_property
    def whole_courses(self) -> Mapping[int, tuple[Lesson, ...]]:
        """`course_lessons` as rules see them: a shared course has all its lessons under its first record."""
        if not self.shares:
            return self.course_lessons
        found: dict[int, list[Lesson]] = {self.shares.get(key, key): [] for key in self.courses}
        for lesson in self.lessons.values():
            found[self.shares.get(lesson.course, lesson.course)].append(lesson)
        return {key: tuple(lessons) for key, lessons in found.items()}

    def whole_of(self, course: int) -> int:
        """The key of a course in `whole_courses`."""
        return self.shares.get(course, course)

    @cached_property
    def _attended(self) -> Mapping[int, tuple[int, ...]]:
        found: defaultdict[int, list[int]] = defaultdict(list)
        for lesson in self.active_lessons.values():
            course = self.courses[lesson.course]
            for resource in course.teachers + course.equipment:
                found[resource].append(lesson.id)
        return {resource: tuple(lessons) for resource, lessons in found.items()}

    def lessons_of(self, resource: int) -> tuple[int, ...]:
        """The active lessons of a teacher, a piece of equipment, or any student of a group.

        Which lessons a room holds depends on the timetable: see `Plan.lessons_of`.
        """
        if resource in self.groups:
            return self.students.lessons_of(resource)
        return self._attended.get(resource, ())

    def course_of(self, lesson: int) -> Course:
        return self.courses[self.lessons[lesson].course]

    def is_planning(self, course: Course) -> bool:
        """Whether a course is planning time: it is placed, but is no teaching load and needs no cover."""
        return not course.groups and course.subject is not None and self.subjects[course.subject].planning

    def size_of(self, course: Course) -> int:
        """How many students a room must seat."""
        if course.size is not None:
            return course.size
        return sum([self.groups[group].size for group in course.groups])

    def names(self, resources: Iterable[int]) -> list[str]:
        return [self.resources[resource].name for resource in resources]

    def title(self, course: Course) -> str:
        """What heads a course's cards: its subject, or else its sections' subjects, or else its teachers."""
        if course.subject is not None:
            return self.subjects[course.subject].name
        if taught := dict.fromkeys(one.subject for one in course.sections if one.subject is not None):
            return " / ".join(self.subjects[key].name for key in taught)
        return listed(self.names(course.teachers)) or _("Lesson")

    def drawn_from(self, course: Course) -> tuple[int, ...]:
        """The groups to name a course by. In a set, a class stands for several of its parts."""
        if len(course.sections) < 2:
            return course.groups
        groups = [self.groups[key] for key in course.groups]
        parts = {one.id: one.parents[0] for one in groups if one.level is Level.PART and one.parents}
        counts = Counter(parts.values())
        return tuple(
            dict.fromkeys(
                parts[key] if key in parts and counts[parts[key]] > 1 else key for key in course.groups
            )
        )

    def describe(self, lesson: int) -> str:
        """A lesson in a sentence: `Maths (7A, Ada Byron)`."""
        course = self.course_of(lesson)
        groups = self.drawn_from(course)
        who = [groups] if course.subject is None or course.sections else [groups, course.teachers]
        detail = ", ".join(listed(self.names(ids), 3) for ids in who if ids)
        return f"{self.title(course)} ({detail})" if detail else self.title(course)


def per_school(derive: Callable[[School], T]) -> Callable[[School], T]:
    """Have `derive` run once for each school value, and keep its result as long as that value lives."""
    key = f"{derive.__module__}.{derive.__qualname__}"

    @wraps(derive)
    def cached(school: School) -> T:
        kept = vars(school)
        if key not in kept:
            kept[key] = derive(school)
        result: T = kept[key]
        return result

    return cached
