"""Absences, and what happens instead on their dates. `solver.cover` reads them against the timetable.

They outlive the records that they name. So they hold no link that an edit of the school would have to mend,
and keep each name beside its id.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from enum import Enum
from functools import cached_property
from typing import NamedTuple, TypeVar

from solver.model.errors import InputError
from solver.words import _

LONGEST_ABSENCE = 731
"""In days."""


class Known(NamedTuple):
    """A teacher, group or room by its id, or a period by its position, with the name that it had."""

    id: int
    name: str


NOBODY = -1
"""Stands for the teacher whom a lesson does not have, where a substitute takes that place."""


class Taught(NamedTuple):
    """One period of a lesson, or of a section of a set, as the timetable had it.

    It names no lesson's id, so it is found again after a course's lessons were split or joined.
    """

    period: Known
    subject: int | None
    groups: tuple[int, ...]
    teachers: tuple[int, ...]
    twin: int
    """Tells apart those that are alike in all of the above."""
    label: str
    """`Maths (7A)`, for when the timetable no longer has it."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Absence:
    """A teacher or a group of students is away, or a room cannot be used."""

    id: int
    who: Known
    first_day: date
    last_day: date
    periods: tuple[Known, ...] = ()
    """On each of the days. With none, it lasts all day."""
    reason: str = ""
    """Private: no notice shows it."""


class Measure(Enum):
    """What an arrangement does."""

    SUBSTITUTE = "substitute"
    NO_SUBSTITUTE = "no-substitute"
    """The lesson goes on without the absent teacher, and nobody is looked for."""
    ROOM = "room"
    JOIN = "join"
    MOVE = "move"
    """It moves all sections of a set. A swap is two or more moves."""
    CANCEL = "cancel"
    NOTE = "note"


@dataclass(frozen=True, slots=True, kw_only=True)
class Arrangement:
    """One cover entry: what happens instead in one period of one lesson, on one date."""

    id: int = 0
    day: date
    measure: Measure
    lesson: Taught
    cause: int | None = None
    """The absent teacher or room. The arrangement ends with that absence."""
    instead_of: Known | None = None
    """The teacher or room that is replaced. Its id is `NOBODY` for a place that has no teacher."""
    by: Known | None = None
    """The substitute, the other room, the teacher who takes the class in, or the period that it moves to."""
    host: Taught | None = None
    """The lesson that it joins."""
    freed: bool = False
    """Whether the substitute's own lesson is off at that time, so that they lose no free period."""
    note: str = ""


Entry = TypeVar("Entry", Absence, Arrangement)


@dataclass(frozen=True)
class Cover:
    """All absences and arrangements of a school, each by its id. It belongs to no one version."""

    absences: Mapping[int, Absence] = field(default_factory=dict)
    arrangements: Mapping[int, Arrangement] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.absences or self.arrangements)

    def __reduce__(self) -> tuple[type["Cover"], tuple[object, ...]]:
        return Cover, (self.absences, self.arrangements)

    def absences_on(self, day: date) -> list[Absence]:
        found = (one for one in self.absences.values() if one.first_day <= day <= one.last_day)
        return sorted(found, key=lambda one: one.id)

    @cached_property
    def by_day(self) -> Mapping[date, list[Arrangement]]:
        """The arrangements of each date that has any, oldest first."""
        found = defaultdict(list)
        for key in sorted(self.arrangements):
            found[self.arrangements[key].day].append(self.arrangements[key])
        return dict(found)

    @cached_property
    def highest_id(self) -> int:
        """The highest id of a record that it names. No new record may get that id or a lower one."""
        ids = [one.who.id for one in self.absences.values()]
        for one in self.arrangements.values():
            ids += (*one.lesson.groups, *one.lesson.teachers, one.lesson.subject or 0)
            if one.by and one.measure is not Measure.MOVE:
                ids.append(one.by.id)
        return max(ids, default=0)

    def changed(
        self,
        absences: Mapping[int, Absence | None] | None = None,
        arrangements: Mapping[int, Arrangement | None] | None = None,
    ) -> "Cover":
        """A copy with these entries added or replaced. `None` removes one."""
        return Cover(_changed(self.absences, absences), _changed(self.arrangements, arrangements))


def _changed(old: Mapping[int, Entry], rows: Mapping[int, Entry | None] | None) -> Mapping[int, Entry]:
    if not rows:
        return old
    return {key: one for key, one in {**old, **rows}.items() if one is not None}


def check_entries(entries: Iterable[Absence | Arrangement]) -> None:
    """Raise `InputError` for an absence or arrangement that is not well formed."""
    for one in entries:
        if isinstance(one, Absence):
            _check_absence(one)
        elif not _is_whole(one):
            text = _("The cover for {lesson} on {date} is incomplete.")
            raise InputError(text.format(lesson=one.lesson.label, date=one.day))


def _check_absence(one: Absence) -> None:
    if one.last_day < one.first_day:
        raise InputError(_("The absence of {name} ends before it begins.").format(name=one.who.name))
    if (one.last_day - one.first_day).days >= LONGEST_ABSENCE:
        raise InputError(_("The absence of {name} lasts more than two years.").format(name=one.who.name))


def _is_whole(one: Arrangement) -> bool:
    match one.measure:
        case Measure.SUBSTITUTE:
            return bool(one.instead_of and one.by)
        case Measure.NO_SUBSTITUTE:
            return bool(one.instead_of)
        case Measure.JOIN:
            return bool(one.host and one.by)
        case Measure.ROOM | Measure.MOVE:
            return bool(one.by)
    return True
