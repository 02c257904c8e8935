"""A day's cover in words. No sentence here gives the reason for an absence."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from solver.cover.day import CoverDay, Stale
from solver.cover.meetings import Meeting, State, groups_text, label, name_of, period_of, title
from solver.model import Day, School, Week
from solver.model.cover import NOBODY, Absence, Arrangement, Measure
from solver.words import _, listed, ngettext

__all__ = [
    "absence_text",
    "arrangement_text",
    "day_title",
    "groups_text",
    "outcome",
    "periods_text",
    "stale_text",
    "stale_warning",
    "summary",
    "teacherless_text",
    "title",
    "unplaced_text",
    "week_text",
]


def day_title(day: CoverDay) -> str:
    """`Tuesday 2026-12-22, week B`."""
    if day.day is None:
        return day.date.isoformat()
    own = day.school.week.days[day.day]
    text = f"{own.name} {day.date}"
    return _("{day}, week {week}").format(day=text, week=own.week) if own.week else text


def week_text(day: CoverDay) -> str:
    """The week of the rotation and the term, where the school has several: `Week B · Autumn`."""
    own = Day("") if day.day is None else day.school.week.days[day.day]
    return " · ".join(filter(None, (own.week and _("Week {name}").format(name=own.week), own.term)))


def periods_text(week: Week, periods: Iterable[int]) -> str:
    """`period 3`, or `periods 1–3 and 6`."""
    ordered = sorted(set(periods))
    runs = [
        [period for _at, period in run] for _key, run in groupby(enumerate(ordered), lambda p: p[1] - p[0])
    ]
    names = ("–".join(week.periods[at].name for at in sorted({run[0], run[-1]})) for run in runs)
    text = ngettext("period {names}", "periods {names}", len(ordered))
    return text.format(names=listed(names, len(runs)))


def absence_text(day: CoverDay, absence: Absence) -> str:
    """`Ada Byron`, or `Ada Byron (periods 1–3)`."""
    week, name = day.school.week, name_of(day.school, absence.who)
    periods = [at for one in absence.periods if (at := period_of(week, one)) is not None]
    return f"{name} ({periods_text(week, periods)})" if periods else name


def outcome(school: School, meeting: Meeting) -> str:
    """What happens in a meeting, in a sentence or a few: `Ada Byron covers. In Lab 2.`"""
    moved = _("Moved from period {period}.").format(period=school.week.periods[meeting.usual_period].name)
    if meeting.state is State.AWAY:
        parts = [_("The class is away.")]
    elif meeting.state is State.CANCELLED:
        parts = [_("Cancelled.")]
    elif meeting.host:
        text = _("Joins {lesson} with {teachers}.")
        parts = [text.format(lesson=label(school, meeting.host), teachers=_names(school, meeting.teachers))]
        parts.append(_("In {rooms}.").format(rooms=_names(school, meeting.rooms)) if meeting.rooms else "")
    else:
        parts = [_staff(school, meeting), _rooms(school, meeting), *_students(school, meeting)]
    return " ".join(filter(None, (moved if meeting.moved else "", *parts, meeting.note)))


def _names(school: School, keys: Iterable[int]) -> str:
    return listed(school.names(keys))


def _staff(school: School, meeting: Meeting) -> str:
    parts = []
    if count := len(meeting.substitutes):
        text = ngettext("{names} covers.", "{names} cover.", count)
        parts.append(text.format(names=_names(school, meeting.substitutes)))
    if waiting := [key for key in meeting.uncovered if key != NOBODY]:
        text = _("No teacher yet for {names}.") if meeting.teachers else _("No teacher yet.")
        parts.append(text.format(names=_names(school, waiting)))
    elif meeting.uncovered:
        parts.append(_("One teacher short.") if meeting.teachers else _("No teacher yet."))
    elif (meeting.absent or meeting.vacant) and not meeting.substitutes:
        if meeting.teachers and not meeting.absent:
            parts.append(_("Goes on one teacher short."))
        elif meeting.teachers:
            parts.append(_("Goes on without {names}.").format(names=_names(school, meeting.absent)))
        else:
            parts.append(_("Without a teacher.") if meeting.groups else _("Needs no cover."))
    return " ".join(parts)


def _rooms(school: School, meeting: Meeting) -> str:
    new = [key for key in meeting.rooms if key not in meeting.usual_rooms]
    parts = [_("In {rooms}.").format(rooms=_names(school, new))] if new else []
    return " ".join([*parts, *([_("No room yet.")] if meeting.roomless else [])])


def _students(school: School, meeting: Meeting) -> Iterable[str]:
    if meeting.missing:
        yield _("Without {groups}.").format(groups=_names(school, meeting.missing))
    if meeting.guests:
        yield _("Joined by {lessons}.").format(lessons=listed(label(school, one) for one in meeting.guests))


def summary(days: Sequence[CoverDay]) -> str:
    """How much is covered on some days, and what is still open."""
    meetings = [one for day in days for one in day.meetings]
    parts = []
    if count := sum(len(one.substitutes) for one in meetings):
        text = ngettext("{count} period has a substitute.", "{count} periods have a substitute.", count)
        parts.append(text.format(count=count))
    if count := sum(len(one.uncovered) for one in meetings):
        text = ngettext("{count} period needs a teacher.", "{count} periods need a teacher.", count)
        parts.append(text.format(count=count))
    if count := sum(len(one.roomless) for one in meetings):
        text = ngettext("{count} period needs a room.", "{count} periods need a room.", count)
        parts.append(text.format(count=count))
    if not any(one.open for one in meetings):
        settled = any(one.arrangements for one in meetings)
        parts.append(_("Nothing is left open.") if settled else _("No lesson needs cover."))
    return " ".join(parts)


def unplaced_text(day: CoverDay) -> str:
    """A warning if an absent teacher has lessons that are not in the timetable, and so cannot be covered."""
    school, placed = day.school, day.plan.timetable.placements
    away = dict.fromkeys(one.who.id for one in day.absences if one.who.id in school.teachers)
    names = school.names(key for key in away if any(one not in placed for one in school.lessons_of(key)))
    text = _("Some lessons of {names} are not placed yet, so they get no cover.")
    return text.format(names=listed(names)) if names else ""


def teacherless_text(day: CoverDay) -> str:
    """A hint if lessons have no teacher, and are not taken to need one."""
    count = sum(bool(one.groups) and not (one.usual_teachers or one.changed) for one in day.meetings)
    text = ngettext(
        "{count} period has no teacher in the timetable. Tick All lessons to give it a substitute.",
        "{count} periods have no teacher in the timetable. Tick All lessons to give one a substitute.",
        count,
    )
    return text.format(count=count) if count else ""


def arrangement_text(entry: Arrangement) -> str:
    """What an arrangement that no longer holds said, by the names that it recorded."""
    text = {
        Measure.SUBSTITUTE: _("{name} was to cover"),
        Measure.NO_SUBSTITUTE: _("no substitute"),
        Measure.ROOM: _("in {name}"),
        Measure.JOIN: _("joins {host}"),
        Measure.MOVE: _("moved to period {name}"),
        Measure.CANCEL: _("cancelled"),
        Measure.NOTE: "{note}",
    }[entry.measure]
    return text.format(name=entry.by and entry.by.name, host=entry.host and entry.host.label, note=entry.note)


def stale_warning(entries: Sequence[Arrangement]) -> str:
    """That some arrangements, of which there is at least one, no longer fit."""
    text = ngettext(
        "{count} cover entry no longer fits the timetable. It is on {date}.",
        "{count} cover entries no longer fit the timetable. The first is on {date}.",
        len(entries),
    )
    return text.format(count=len(entries), date=min(one.day for one in entries))


def stale_text(stale: Stale) -> str:
    """`Maths (7A), period 3 on 2026-12-22: Ada Byron was to cover, but is absent too.`"""
    entry = stale.arrangement
    text = (
        _("{lesson}, period {period} on {date}: {name} was to cover, but is absent too.")
        if stale.substitute_is_absent
        else _("{lesson}, period {period} on {date}: {arranged}. {why}")
    )
    return text.format(
        name=entry.by and entry.by.name,
        lesson=entry.lesson.label,
        period=entry.lesson.period.name,
        date=entry.day,
        arranged=arrangement_text(entry),
        why=stale.why,
    )
