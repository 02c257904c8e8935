"""What the workbook, the web pages and the calendars show: whose weeks, and the words of a card."""

from itertools import chain
from pathlib import Path
from typing import NamedTuple

from solver.model import Period, Plan, Resource
from solver.model.layout import wording
from solver.words import _


class Section(NamedTuple):
    kind: str
    """A word for file names."""
    title: str
    resources: list[Resource]


class Words(NamedTuple):
    title: str
    groups: str
    teachers: str
    rooms: str

    @property
    def details(self) -> list[str]:
        return [line for line in self[1:] if line]


def sections(plan: Plan) -> list[Section]:
    """The classes, teachers and rooms that have lessons. Someone who has left gets no page."""
    school = plan.school
    rooms = set(chain.from_iterable(where.rooms for where in plan.placed().values()))
    found = [
        Section("class", _("Classes"), [one for one in school.classes if school.lessons_of(one.id)]),
        Section(
            "teacher", _("Teachers"), [one for one in school.teachers.values() if school.lessons_of(one.id)]
        ),
        Section("room", _("Rooms"), [one for one in school.rooms.values() if one.id in rooms]),
    ]
    return [section for section in found if section.resources]


def words(plan: Plan, lesson: int, viewer: int | None) -> Words:
    said = wording(plan, lesson, viewer)
    lists = (said.groups, said.teachers, said.rooms)
    return Words(said.title, *(", ".join(one.name for one in records) for records in lists))


def hours(first: Period, last: Period) -> str:
    """`8:00–9:30`, or nothing where the periods have no clock times."""
    return (
        "–".join(f"{at.hour}:{at.minute:02}" for at in (first.start, last.end) if at) if first.start else ""
    )


def standing(plan: Plan) -> str:
    """The line under a heading: the school, from when the timetable holds, and whether it is unfinished."""
    info = plan.school.info
    parts = [info.name]
    if info.printing.valid_from:
        parts.append(_("Valid from {date}").format(date=info.printing.valid_from.isoformat()))
    if plan.unplaced():
        parts.append(_("Draft: not every lesson is placed"))
    return " · ".join(filter(None, parts))


def folder_for(path: Path, endings: tuple[str, ...]) -> Path:
    """Make the folder for an export of many files: `site` beside `site.html`, or else the path itself."""
    folder = path.with_suffix("") if path.suffix.lower() in endings else path
    folder.mkdir()
    return folder
