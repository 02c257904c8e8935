"""What printouts, the workbook, web pages and calendars share: whose weeks, and the words of a card."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import time
from pathlib import Path
from typing import NamedTuple

from solver.model import Day, Plan, Resource, School, Slot, Table
from solver.model.history import validity, validity_text
from solver.model.layout import Card, clusters, held_label, wording
from solver.model.summing import summed_up
from solver.words import _
from storage.formats.outgoing import clock_times

MOST_LANES = 3
"""The most lessons that a page or a sheet shows side by side. More are listed one below the other."""


class Audience(NamedTuple):
    """All classes, all teachers or all rooms that get a page."""

    kind: str
    """A word for file names."""
    title: str
    resources: list[Resource]


class Words(NamedTuple):
    """What a card says, as text."""

    title: str
    groups: str
    teachers: str
    rooms: str
    subject: int | None = None
    """What gives the card its colour."""
    sections: tuple[str, ...] = ()
    """Who teaches what where, if the card stands for several sections of a set."""

    @property
    def details(self) -> list[str]:
        return [line for line in (self.groups, *(self.sections or (self.teachers, self.rooms))) if line]


def with_lessons(plan: Plan, kind: str) -> list[Resource]:
    """Every `class`, `teacher` or `room` that has lessons. Someone who has left gets no page."""
    school = plan.school
    if kind == "room":
        used = {room for where in plan.placed().values() for room in where.rooms}
        return [room for room in school.rooms.values() if room.id in used]
    everyone = school.classes if kind == "class" else school.teachers.values()
    return [resource for resource in everyone if school.lessons_of(resource.id)]


def sections(plan: Plan) -> list[Audience]:
    return shared_sections([plan])


def shared_sections(plans: Sequence[Plan], more: Sequence[Resource] = ()) -> list[Audience]:
    """Who has lessons in any of some versions, oldest first, and `more`. Each is the latest of its id."""
    found = []
    for kind, title, table in (
        ("class", _("Classes"), Table.GROUPS),
        ("teacher", _("Teachers"), Table.TEACHERS),
        ("room", _("Rooms"), Table.ROOMS),
    ):
        own = {one.id: one for plan in plans for one in with_lessons(plan, kind)}
        own |= {one.id: one for one in more if one.table is table and one.id not in own}
        found += [Audience(kind, title, list(own.values()))] if own else []
    return found


def lessons_in(plan: Plan, resource: int) -> tuple[int, ...]:
    """As `Plan.lessons_of`, in a version that may not have the resource."""
    return plan.lessons_of(resource) if resource in plan.school.resources else ()


def words(plan: Plan, lesson: int, viewer: int | None) -> Words:
    said = wording(plan, lesson, viewer)
    lists = (said.groups, said.teachers, said.rooms)
    groups, teachers, rooms = (summed_up(plan.school, records, viewer) for records in lists)
    sections = tuple(filter(None, (one.line() for one in said.sections)))
    if not (said.subject or said.brief):
        # Without a subject a card is known by its teachers, or in their own week by its students.
        if groups and viewer in plan.school.teachers:
            return Words(groups, "", teachers, rooms, None, sections)
        return Words(teachers or said.title, groups, "", rooms, None, sections)
    return Words(said.title, groups, teachers, rooms, said.subject_id, sections)


def _hours(times: tuple[time | None, time | None]) -> str:
    """`8:00–9:30`, or nothing where there are no clock times."""
    return "–".join(f"{at.hour}:{at.minute:02}" for at in times if at) if times[0] else ""


def _shown_day(school: School, column: int) -> Day:
    """The day that heads a column. It has no week or term where those are folded."""
    week, day = school.week, school.week.days[school.cycle.columns[column][0]]
    return replace(day, week="" if week.fold_weeks else day.week, term="" if week.fold_terms else day.term)


class WeekView:
    """The timetable of one class, teacher or room as a sheet or a web page shows it.

    Its days are the positions in `Cycle.columns`, so that a folded school has one week.
    """

    def __init__(self, plan: Plan, resource: Resource) -> None:
        self.plan, self.resource, school = plan, resource, plan.school
        self._columns = school.cycle.columns
        self.runs: list[list[list[Card]]] = [[] for _column in self._columns]
        """For each column, its runs of cards that overlap in time."""
        for run in clusters(plan, plan.lessons_of(resource.id), folded=True):
            self.runs[run[0].start.day].append(run)
        self.labels: list[str] = []
        """The heading of each column."""
        self.grids: dict[str, list[int]] = {}
        """The columns of each week that is shown, by its heading."""
        for column in range(len(self._columns)):
            day = _shown_day(school, column)
            week = _("Week {label}").format(label=day.week) if day.week else ""
            self.labels.append(day.label)
            self.grids.setdefault(", ".join(filter(None, (day.term, week))), []).append(column)
        groups = [resource.id] if resource.id in school.groups else []
        days = range(len(school.week.days) if school.week.bells else 1)
        self._usual = [
            Counter(clock_times(school, groups, Slot(day, period)) for day in days).most_common(1)[0][0]
            for period in range(len(school.week.periods))
        ]

    def row_hours(self, period: int) -> str:
        """The clock times that a period has for this class on most days."""
        return _hours(self._usual[period])

    def card_hours(self, card: Card) -> str:
        """A card's clock times. Where they differ from week to week, each is named with its weeks."""
        school, found = self.plan.school, defaultdict[str, list[str]](list)
        for start in school.meetings(card.lesson, self.plan.timetable.placements[card.lesson].start):
            if start.day in self._columns[card.start.day]:
                day = school.week.days[start.day]
                times = clock_times(school, school.course_of(card.lesson).groups, start, card.length)
                found[_hours(times)].append(" ".join(filter(None, (day.week, day.term))))
        if len(found) == 1:
            return next(iter(found))
        return ", ".join(f"{hours} ({'+'.join(weeks)})" for hours, weeks in found.items() if hours)

    def own_hours(self, card: Card) -> str:
        """A card's clock times where the headings of its rows do not tell them, or else nothing."""
        first, last = self._usual[card.start.period], self._usual[card.start.period + card.length - 1]
        hours = self.card_hours(card) if self.plan.school.week.bells else ""
        return "" if hours == _hours((first[0], last[1])) else hours

    def words(self, card: Card) -> Words:
        """What a card says. Its title tells its weeks and terms where the column does not: `Art (A)`."""
        said, label = words(self.plan, card.lesson, self.resource.id), held_label(self.plan, card.lesson)
        return said._replace(title=f"{said.title} ({label})") if label else said

    def is_closed(self, column: int, period: int) -> bool:
        return all(self.plan.school.week.is_closed(Slot(day, period)) for day in self._columns[column])

    def is_break(self, column: int, period: int) -> bool:
        """Whether a slot is a break in every week of its column, while the school is open."""
        breaks = self.plan.school.week.breaks
        return all((day, period) in breaks for day in self._columns[column]) and not self.is_closed(
            column, period
        )


def subheading(plan: Plan, dated: bool = True) -> str:
    """The line under a heading: the school and its own line, from when it holds, and if it is a draft."""
    info = plan.school.info
    parts = [info.name, info.printing.heading_line, validity_text(*validity(info)) if dated else ""]
    if info.printing.mark_draft and plan.unplaced():
        parts.append(_("Draft: not every lesson is placed"))
    return " · ".join(filter(None, parts))


def folder_for(path: Path, endings: tuple[str, ...]) -> Path:
    """Make the folder for an export of many files: `site` beside `site.html`, or else the path itself."""
    folder = path.with_suffix("") if path.suffix.lower() in endings else path
    folder.mkdir()
    return folder
