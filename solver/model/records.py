"""The rows of a school's tables.

Records refer to each other by id. An id is unique within its table, and teachers, groups, rooms and
equipment share one range of ids, so that a resource's id alone tells which it is.
"""

from dataclasses import dataclass
from enum import Enum
from typing import ClassVar, NamedTuple

from solver.model.week import Slot

MUST = 100.0
"""The weight of a rule that no automatic step may break. Any lower weight makes it a wish."""

ALL: tuple[str, ...] = ()
"""A lesson is held in every week, or in every term."""
ANY_ONE = None
"""A lesson is held in one week or term: whichever it is placed in."""


class Table(Enum):
    """A kind of record, each after the tables it refers to. The value is the attribute of `School`."""

    SUBJECTS = "subjects"
    TAGS = "tags"
    BUILDINGS = "buildings"
    TEACHERS = "teachers"
    GROUPS = "groups"
    ROOMS = "rooms"
    EQUIPMENT = "equipment"
    STUDENTS = "named_students"
    COURSES = "courses"
    LESSONS = "lessons"
    RULES = "rules"

    __hash__ = object.__hash__  # `Enum`'s own hash is slow, and tables are looked up for every record.


@dataclass(frozen=True, kw_only=True)
class Record:
    """A row of one of the school's tables."""

    table: ClassVar[Table]
    id: int
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class Named(Record):
    """A record with a name, and perhaps a short name."""

    name: str
    short: str = ""
    code: str = ""
    """The id by which another program knows it, such as aSc. It need not be unique."""

    @property
    def brief(self) -> str:
        """The short name, or the name where there is none."""
        return self.short or self.name


@dataclass(frozen=True, kw_only=True)
class Subject(Named):
    """What a course teaches, such as Maths."""

    table = Table.SUBJECTS
    colour: str = ""
    """`#rrggbb`, or empty for one chosen by the program."""
    planning: bool = False
    """Whether its courses without students are planning time. See `School.is_planning`."""


@dataclass(frozen=True, kw_only=True)
class Tag(Named):
    """A label on courses, by which rules can select their lessons."""

    table = Table.TAGS
    printed: bool = True


@dataclass(frozen=True, kw_only=True)
class Building(Named):
    """A building or site that rooms belong to."""

    table = Table.BUILDINGS


@dataclass(frozen=True, kw_only=True)
class Resource(Named):
    """Someone or something that lessons take up, and that they can clash over."""

    unavailable: frozenset[Slot] = frozenset()
    avoided: frozenset[Slot] = frozenset()
    """Slots marked "rather not": a wish."""


class Reduction(NamedTuple):
    """A duty that takes periods a week off a contract, such as head of year."""

    name: str
    periods: float


@dataclass(frozen=True, kw_only=True)
class Teacher(Resource):
    """A member of staff who teaches courses."""

    table = Table.TEACHERS
    contract: float | None = None
    """Periods a week that the teacher is employed for. `solver.model.balance` sets the load against it."""
    subjects: tuple[int, ...] = ()
    """The subjects that the teacher may teach."""
    reductions: tuple[Reduction, ...] = ()

    def __post_init__(self) -> None:
        # A whole contract is an `int` wherever it was read from, so that it is never written as 23.0.
        if isinstance(self.contract, float) and self.contract.is_integer():
            object.__setattr__(self, "contract", int(self.contract))


class Level(Enum):
    """The kind of a group: a year, a class, or a part of a class."""

    YEAR = "year"
    CLASS = "class"
    PART = "part"


@dataclass(frozen=True, kw_only=True)
class Group(Resource):
    """A set of students. A group under several parents is the same students in each."""

    table = Table.GROUPS
    level: Level = Level.CLASS
    parents: tuple[int, ...] = ()
    division: str = ""
    """Children of one parent share no student if they are of one division, and do if they are not."""
    size: int = 0
    teachers: tuple[int, ...] = ()
    """The class teachers."""


@dataclass(frozen=True, kw_only=True)
class Student(Named):
    """A student who is known by name. A school needs none: lessons are given to groups."""

    table = Table.STUDENTS
    groups: tuple[int, ...] = ()
    """The class and the parts that the student is in."""


@dataclass(frozen=True, kw_only=True)
class Room(Resource):
    """A room in which lessons are held, or a combination of such rooms."""

    table = Table.ROOMS
    capacity: int | None = None
    building: int | None = None
    parts: tuple[tuple[int, ...], ...] = ()
    """Makes this a combined room: a lesson in it takes one real room out of each list. Only those clash."""
    at_once: int | None = 1
    """How many lessons it holds at the same time. `None` is any number. `capacity` is for each of them."""


@dataclass(frozen=True, kw_only=True)
class Equipment(Resource):
    """A thing that lessons use, such as a trolley of laptops."""

    table = Table.EQUIPMENT
    at_once: int | None = 1
    """How many lessons can use it at the same time. `None` is any number."""


@dataclass(frozen=True, kw_only=True)
class Section:
    """One of the parts that a set is taught in side by side, such as French in an option block.

    It only says who is with whom. Its teachers, groups and rooms are among the course's own, and clashes
    are judged on those. `solver.model.sections` reads it.
    """

    name: str = ""
    subject: int | None = None
    """`None` is the course's subject."""
    teachers: tuple[int, ...] = ()
    groups: tuple[int, ...] = ()
    """If there are none, its students come from all of the course's groups."""
    needs: tuple[int, ...] = ()
    """Its rooms, as positions in `Course.room_needs` and so in `Placement.rooms`."""
    posts: tuple[int, ...] = ()
    """Its teachers that are left to Fill, as positions in `Course.choices`. `teachers` has the chosen."""


@dataclass(frozen=True, kw_only=True)
class TeacherChoice:
    """One of a course's teachers that is left to Fill. `solver.model.choices` reads it."""

    among: tuple[int, ...] = ()
    """The candidates. If there are none, any qualified teacher is one."""
    teacher: int | None = None
    """Who has been chosen. They are among the course's own teachers too, and rules are judged on those."""
    pinned: bool = False
    """No automatic step chooses again."""
    weight: float = MUST
    """How much one teacher for the whole course is wanted. A wish costs once for each further teacher."""
    counts_as: int | None = None
    """How many periods of a contract the whole course takes, where that is not its periods a week."""


@dataclass(frozen=True, kw_only=True)
class Course(Record):
    """A subject taught by any number of teachers to any number of groups. Its lessons give the pattern."""

    table = Table.COURSES
    subject: int | None = None
    teachers: tuple[int, ...] = ()
    groups: tuple[int, ...] = ()
    equipment: tuple[int, ...] = ()
    tags: tuple[int, ...] = ()
    room_needs: tuple[tuple[int, ...], ...] = ()
    """Each lesson takes one room out of each ranked list."""
    size: int | None = None
    """The number of students, where it is not the sum over the groups."""
    sections: tuple[Section, ...] = ()
    """Empty where all of its teachers and students are together."""
    code: str = ""
    """The id by which another program knows it, such as Untis's lesson number. It need not be unique."""
    choices: tuple[TeacherChoice, ...] = ()
    whole: int | None = None
    """A course that teachers share has a record for each teacher's lessons. These have one number here."""

    @property
    def resources(self) -> tuple[int, ...]:
        """The resources that each lesson takes wherever it is held."""
        return self.teachers + self.groups + self.equipment


@dataclass(frozen=True, kw_only=True)
class Lesson(Record):
    """One block of a course: the card in the grid."""

    table = Table.LESSONS
    course: int
    length: int = 1
    active: bool = True
    """A lesson that is switched off is kept, but is not placed, checked, counted or printed."""
    weeks: tuple[str, ...] | None = ANY_ONE
    """The weeks of the rotation that it is held in, by their labels, or `ALL` or `ANY_ONE`."""
    terms: tuple[str, ...] | None = ALL
    """The same for the terms."""


@dataclass(frozen=True, kw_only=True)
class RuleRecord(Record):
    """What every rule has. The kinds are in `solver.rules`."""

    table = Table.RULES
    weight: float = MUST
    """From 0 to 100. Breaking a wish by one unit costs `weight / 100`."""
    active: bool = True

    @property
    def must(self) -> bool:
        return self.weight >= MUST

    def watched_in_sets(self) -> tuple[int, ...]:
        """The subjects and teachers for which it must know who of a set's students has them."""
        return ()
