"""How much each teacher has covered. It is counted from what was recorded, whatever the timetable is now."""

from collections import Counter, defaultdict
from datetime import date
from typing import NamedTuple

from solver.cover.meetings import name_of
from solver.model import School
from solver.model.cover import NOBODY, Known, Measure
from solver.words import N_


class Count(NamedTuple):
    """One teacher's cover, in periods."""

    teacher: int
    name: str
    covered: int = 0
    """As a substitute."""
    freed: int = 0
    """Those of `covered` in which the teacher's own lesson was off."""
    joined: int = 0
    """In which the teacher took in another class."""
    missed: int = 0
    """Of the teacher's own, which a substitute took."""


COLUMNS = (
    ("name", N_("Teacher")),
    ("covered", N_("Periods covered")),
    ("freed", N_("Of these, while freed")),
    ("joined", N_("Classes taken in")),
    ("missed", N_("Covered by others")),
)
"""The fields of a `Count` that a table shows, with their headings."""


def counts(school: School, first: date | None = None, last: date | None = None) -> list[Count]:
    """A count for each teacher of the school, and for each who has left but has any, by name."""
    names = {key: one.name for key, one in school.teachers.items()}
    found: defaultdict[int, Counter[str]] = defaultdict(Counter)

    def add(teacher: Known | None, **amounts: int) -> None:
        assert teacher
        names[teacher.id] = name_of(school, teacher)
        found[teacher.id].update(amounts)

    for day, entries in sorted(school.cover.by_day.items()):
        for one in entries if (first or day) <= day <= (last or day) else ():
            if one.measure is Measure.SUBSTITUTE:
                add(one.by, covered=1, freed=int(one.freed))
                if one.instead_of and one.instead_of.id != NOBODY:
                    add(one.instead_of, missed=1)
            elif one.measure is Measure.JOIN:
                add(one.by, joined=1)
    rows = (Count(key, name, **found[key]) for key, name in names.items())
    return sorted(rows, key=lambda one: one.name.casefold())
