"""What the printed notice and the web pages say of a day's cover. They never give a reason for an absence."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from solver.cover import wording
from solver.cover.day import CoverDay
from solver.cover.meetings import Meeting, State
from solver.model import Group, Resource, School
from solver.model.cover import NOBODY
from solver.words import _, ngettext


class Line(NamedTuple):
    """A lesson that differs from the timetable, in one period or in several in a row that are alike."""

    first: Meeting
    last: Meeting

    def periods(self, school: School) -> str:
        """`3` or `3–4`."""
        own = dict.fromkeys((self.first.period, self.last.period))
        return "–".join(school.week.periods[period].name for period in own)


class Table(NamedTuple):
    """The headings and rows of a notice."""

    headings: tuple[str, ...]
    rows: list[tuple[str, ...]]


def lines(day: CoverDay) -> list[Line]:
    """The day's changes by period. That a class is away is said once, by `away`, and not for each lesson."""
    found: list[Line] = []
    ends: dict[object, int] = {}
    for one in day.changes:
        if one.state is State.AWAY and not one.note:
            continue
        shift = one.period - one.usual_period
        said = wording.outcome(day.school, replace(one, usual_period=one.period))
        alike = one.lesson, one.key[1:], shift, one.teachers, one.rooms, said
        if not shift and (at := ends.pop((alike, one.period - 1), None)) is not None:
            found[at] = Line(found[at].first, one)
        else:
            at = len(found)
            found.append(Line(one, one))
        ends[alike, one.period] = at
    return found


def away(day: CoverDay, with_teachers: bool, group: int | None = None) -> list[str]:
    """Who is away and which rooms are closed, a sentence for each kind. With `group`, only its students."""
    school, found = day.school, []
    groups = [key for key in school.groups if group is None or school.students.overlap([key], [group])]
    for text, keys in (
        (_("Teachers away: {names}."), school.teachers if with_teachers else ()),
        (_("Students away: {names}."), groups),
        (_("Rooms closed: {names}."), school.rooms if group is None else ()),
    ):
        names = {wording.absence_text(day, one) for one in day.absences if one.who.id in keys}
        if names:
            found.append(text.format(names=", ".join(sorted(names, key=str.casefold))))
    return found


def staff_table(day: CoverDay) -> Table:
    """By period, with the teachers who step in set apart, so that each finds their own name."""
    school, rows = day.school, list[tuple[str, ...]]()
    for line in lines(day):
        one = line.first
        replaced = [teacher for _substitute, teacher in _pairs(one)]
        rows.append(
            (
                line.periods(school),
                _names(school, one.teachers if one.host else one.substitutes),
                wording.groups_text(school, one),
                wording.title(school, one),
                _names(school, one.rooms),
                _names(school, dict.fromkeys((*replaced, *one.absent)) or one.usual_teachers),
                _besides_substitutes(school, one),
            )
        )
    return Table((_("Period"), _("Cover"), _("Class"), _("Lesson"), _("Room"), _("Usually"), _("Note")), rows)


def student_table(day: CoverDay) -> Table:
    """By class. A lesson of several classes is listed under each."""
    school = day.school
    own: defaultdict[int, list[tuple[str, ...]]] = defaultdict(list)
    for line in lines(day):
        for whole in school.classes:
            if concerns(school, line.first, whole.id):
                own[whole.id].append((whole.name, *own_row(school, line, whole.id)))
    rows = [row for whole in school.classes for row in own[whole.id]]
    return Table((_("Class"), *own_headings()), rows)


def own_headings() -> tuple[str, ...]:
    return _("Period"), _("Lesson"), _("Room"), _("What happens")


def own_row(school: School, line: Line, viewer: int) -> tuple[str, ...]:
    """A line for one class, teacher or room. A class is told the lesson's groups only if it is for a part."""
    one, title = line.first, wording.title(school, line.first)
    groups = wording.groups_text(school, one)
    if isinstance(school.resources[viewer], Group):
        parts = school.students.below(viewer) - {viewer}
        groups = _names(school, (key for key in one.groups if key in parts))
    lesson = f"{title} ({groups})" if groups else title
    return line.periods(school), lesson, _names(school, one.rooms), what_happens(school, one)


def what_happens(school: School, meeting: Meeting) -> str:
    """A meeting's outcome. Where it has several teachers, it says whose place each substitute takes."""
    if len(meeting.usual_teachers) < 2 or meeting.vacant:
        return wording.outcome(school, meeting)
    text = _("{substitute} covers for {teacher}.")
    names = map(school.names, _pairs(meeting))
    said = [text.format(substitute=substitute, teacher=teacher) for substitute, teacher in names]
    return " ".join(filter(None, (*said, _besides_substitutes(school, meeting))))


def _pairs(meeting: Meeting) -> list[tuple[int, int]]:
    """Each substitute, with the teacher whom they replace."""
    pairs = ((one.by.id, one.instead_of.id) for one in meeting.arrangements if one.by and one.instead_of)
    return [pair for pair in pairs if pair[0] in meeting.substitutes and pair[1] != NOBODY]


def _besides_substitutes(school: School, meeting: Meeting) -> str:
    rest = replace(meeting, substitutes=(), absent=meeting.uncovered, vacant=False)
    return wording.outcome(school, rest if meeting.substitutes else meeting)


def concerns(school: School, meeting: Meeting, viewer: int) -> bool:
    """Whether a meeting is, or usually is, one of a group's, a teacher's or a room's."""
    if viewer in school.groups:
        return school.students.overlap([viewer], meeting.groups)
    return viewer in (*meeting.usual_teachers, *meeting.teachers, *meeting.usual_rooms, *meeting.rooms)


def warnings(day: CoverDay) -> Iterator[str]:
    """What whoever publishes the day should know."""
    if count := sum(one.open for one in day.changes):
        text = ngettext(
            "{day}: {count} period still needs a teacher or a room.",
            "{day}: {count} periods still need a teacher or a room.",
            count,
        )
        yield text.format(day=wording.day_title(day), count=count)
    yield from stale_notes(day)


def stale_notes(day: CoverDay) -> list[str]:
    text = _("This cover no longer fits, and is not shown: {what}")
    return [text.format(what=wording.stale_text(stale)) for stale in day.stale]


def stand_ins(days: Iterable[CoverDay]) -> list[Resource]:
    """The substitutes and rooms of these days' changes. They need a page even if they have no lesson."""
    found = {
        key: day.school.resources[key]
        for day in days
        for one in day.changes
        for key in one.substitutes + one.rooms
    }
    return list(found.values())


def _names(school: School, keys: Iterable[int]) -> str:
    return ", ".join(school.names(keys))
