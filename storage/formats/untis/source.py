"""What Untis says about a school, whether in its text files or in XML. Everything goes by short names."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

from solver.model import InputError
from solver.model.records import Named
from solver.model.validation import MOST_DAYS, MOST_PERIODS
from solver.words import _, ngettext
from storage.formats.builder import unique
from storage.formats.decoding import at_line
from storage.formats.sheets.cells import number, whole_number
from storage.formats.untis.fields import JOIN
from storage.formats.untis.terms import When
from storage.formats.untis.text_file import TextFile, TextLine

T = TypeVar("T")
NO_NUMBER = "0"
"""Stands for a missing lesson number. It couples nothing."""
_MOST_FAULTS = 20


class Line(NamedTuple):
    """One class with one teacher. Any field may be empty."""

    group: str
    teacher: str
    subject: str
    rooms: tuple[str, ...] = ()
    student_group: str = ""
    clash_code: str = ""
    """Lessons of a class that have the same code may be held at once."""
    home_room: str = ""
    size: int = 0

    @property
    def who(self) -> tuple[str, str, str]:
        return self.group, self.teacher, self.subject


class Meeting(NamedTuple):
    """The lines that have one lesson number and one period."""

    day: int
    """Monday is 1."""
    period: int
    """As Untis numbers it."""
    lines: list[Line]


@dataclass(eq=False)
class Coupling:
    """An Untis lesson: the lines that have one number and are held together."""

    number: str
    lines: list[Line]
    lengths: list[int] = field(default_factory=list)
    """The blocks that it asks for, placed or not."""
    meetings: list[Meeting] = field(default_factory=list)
    weeks: tuple[str, ...] = ()
    """Labels out of `Source.rotation`. With none, it is held every week."""
    when: When = field(default_factory=When)
    active: bool = True
    is_course: bool = False
    """Whether students choose it, so that only its student group attends."""
    stated: bool = True
    """False if it is known from GPU001 alone, which does not say whether the whole class attends."""
    doubles: tuple[int, int] | None = None
    """The least and the most doubles, where that is a range."""


class Element(NamedTuple):
    """A class, teacher, room or subject."""

    name: str
    """The long name, if it has one."""
    fields: dict[str, Any]
    """Further fields of its record."""
    room: str = ""
    """The home room. For a room, the one to take in its place."""
    teachers: tuple[str, ...] = ()
    """The class teachers."""
    subjects: tuple[str, ...] = ()
    """Those that a teacher may teach."""


class Person(NamedTuple):
    """A student."""

    short: str
    name: str
    group: str
    student_groups: frozenset[tuple[str, str]]
    """Each after the class for which its lessons are held."""


@dataclass
class Source:
    """A school as it was read, with what there is to say about the reading."""

    name: str
    couplings: list[Coupling] = field(default_factory=list)
    elements: dict[tuple[type[Named], str], Element] = field(default_factory=dict)
    students: list[Person] = field(default_factory=list)
    rotation: list[str] = field(default_factory=lambda: [""])
    notes: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)


class Faults:
    """The faults in the lines of one file, each with what was done about it."""

    def __init__(self, name: str = "") -> None:
        self._name = name
        self._found: list[tuple[int, str, str]] = []

    def add(self, line: int, cause: object, outcome: str) -> None:
        self._found.append((line, str(cause), outcome))

    def read(self, file: TextFile, parse: Callable[[TextLine], T]) -> list[T]:
        """What `parse` makes of each line. A line for which it raises `InputError` is left out."""
        found = []
        for line in file.records:
            try:
                if line.values is None:
                    raise InputError(_("a quotation mark is not closed, or the line is far too long."))
                found.append(parse(line))
            except InputError as error:
                self.add(line.number, error, _("The line was left out."))
        return found

    def refuse_if_mostly(self, bad: int, lines: int) -> None:
        """A file makes no sense if most of its lines do not. Raises the first fault then."""
        if 2 * bad > lines:
            raise at_line(*min(self._found)[:2])

    def sentences(self) -> Iterator[str]:
        for line, cause, outcome in sorted(self._found)[:_MOST_FAULTS]:
            text = f"{at_line(line, cause)} {outcome}"
            yield f"{self._name}: {text}" if self._name else text
        if (more := len(self._found) - _MOST_FAULTS) > 0:
            text = ngettext("{count} more line has a fault.", "{count} more lines have faults.", more)
            yield f"{self._name}: {text.format(count=more)}" if self._name else text.format(count=more)


def lesson_number(text: str) -> str:
    if (found := whole_number(text or NO_NUMBER)) is None:
        raise InputError(_("“{text}” is not a lesson number.").format(text=text[:40]))
    return str(found)


def teacher_in(text: str) -> str:
    """Untis writes `?` or `?-1` for a teacher who is still to be found."""
    return "" if text.startswith("?") and re.fullmatch(r"\?[-_ ]?\d*", text) else text


@lru_cache(maxsize=4096)
def names_in(text: str) -> tuple[str, ...]:
    return unique(name.strip() for name in text.split(JOIN))


def slot_in(day: str, period: str) -> tuple[int, int]:
    found = whole_number(day), whole_number(period)
    if found[0] is None or not 1 <= found[0] <= MOST_DAYS:
        raise InputError(_("the day is “{text}”. It must be a number, with Monday as 1.").format(text=day))
    if found[1] is None or found[1] > MOST_PERIODS:
        raise InputError(_("the period is “{text}”. It must be from 0 to 64.").format(text=period))
    return found[0], found[1]


def periods_in(text: str) -> int:
    """A lesson's periods a week."""
    if (periods := number(text or "0")) > 5 * MOST_PERIODS:
        raise InputError(_("the lesson has more periods than a week can have."))
    return periods


def blocks_in(text: str) -> list[int]:
    """Block sizes, such as `3,2`."""
    found = [number(part.strip()) for part in text.split(",") if part.strip()]
    if max(found, default=0) > MOST_PERIODS:
        raise InputError(_("a block has more periods than a day can have."))
    return [size for size in found if size]


def lengths_of(periods: int, blocks: list[int], doubles: int = 0) -> list[int]:
    """The lessons that some periods are cut into. A lone block size is used as often as it fits."""
    found = []
    for size in blocks * periods if len(blocks) == 1 and blocks[0] > 1 else blocks:
        if 1 < size <= periods:
            found.append(size)
            periods -= size
    doubles = max(0, min(doubles - found.count(2), periods // 2))
    return found + [2] * doubles + [1] * (periods - 2 * doubles)


@lru_cache
def date_in(text: str) -> date | None:
    if not text.strip("0"):
        return None
    for form in ("%Y%m%d", "%Y-%m-%d", "%d.%m.%Y"):
        with suppress(ValueError):
            found = datetime.strptime(text, form).date()
            if len(text) >= 8 and 1900 < found.year < 9000:
                return found
    raise InputError(_("“{text}” is not a date such as 20260824.").format(text=text))


def dates_in(first: str, last: str) -> tuple[date, date]:
    """A first and a last day. One that is missing lies as far off as can be."""
    found = date_in(first) or date.min, date_in(last) or date.max
    if found[1] < found[0]:
        raise InputError(_("the lesson's last date comes before its first."))
    return found


@lru_cache
def amount_in(text: str) -> int:
    """`decimal_in`, rounded to a count."""
    return int(decimal_in(text) + 0.5)


def decimal_in(text: str) -> float:
    """A number such as `25.500`. Untis writes 0 or nothing where it is not known."""
    if text and not re.fullmatch(r"[0-9]{1,5}([.,][0-9]*)?", text):
        raise InputError(_("“{text}” is not a number.").format(text=text[:40]))
    return float(text.replace(",", ".") or 0)


def optional(faults: Faults, line: Callable[[], int], empty: T, parse: Callable[..., T], *texts: str) -> T:
    """The value of fields that a record can do without. With a fault, which is listed, it is `empty`."""
    try:
        return parse(*texts)
    except InputError as error:
        faults.add(line(), error, _("That field was passed over."))
        return empty
