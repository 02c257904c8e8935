"""`weekloom cover IN -o OUT --absent NAME:FIRST[..LAST][:PERIODS]`."""

import json
import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path
from typing import NamedTuple

from app.cli import files, naming
from app.cli.console import Status, say, say_list
from app.cli.report import add_json, say_left_out
from solver.cover import editing, wording
from solver.cover.day import CoverDay
from solver.cover.meetings import Meeting, label
from solver.cover.proposal import propose
from solver.model import InputError, Plan
from solver.model.cover import NOBODY, Absence
from solver.words import _, listed
from storage.cover_days import CoverDays, DatesNeeded, between

_DATE = r"\d+-\d+-\d+"
_FORM = re.compile(rf"(.+?):({_DATE})(?:\.\.({_DATE}))?(?::(.+))?", re.DOTALL)


class _Asked(NamedTuple):
    """One `--absent`, before its names are looked up."""

    name: str
    first: date
    last: date
    periods: str


def add_arguments(parser: ArgumentParser) -> None:
    files.add_input(parser)
    parser.add_argument(
        "-o", "--output", metavar="OUT", type=Path, required=True, help=_("the file to write")
    )
    files.add_output_format(parser)
    parser.add_argument(
        "--absent",
        metavar="NAME:FIRST[..LAST][:PERIODS]",
        type=_asked,
        action="append",
        required=True,
        help=_(
            "a teacher, class or room is away on these dates, all day or in periods such as 1-3; may repeat"
        ),
    )
    add_json(parser)


def _asked(text: str) -> _Asked:
    if not (found := _FORM.fullmatch(text)):
        message = _("“{text}” is not of the form NAME:FIRST[..LAST][:PERIODS], such as Ada:2026-11-03:1-3")
        raise ArgumentTypeError(message.format(text=text))
    name, first, last, periods = found.groups("")
    return _Asked(name, files.day(first), files.day(last or first), periods)


def run(arguments: Namespace) -> int:
    files.output_format(arguments)
    found = files.read_input(arguments)
    warnings: list[str] = []
    absences = [_absence(found.plan, one, warnings) for one in arguments.absent]
    try:
        plan, days, dropped = _covered(found.plan, absences, warnings)
    except DatesNeeded as error:
        advice = _("Set them with weekloom convert and --first-day, --last-day or --term.")
        raise InputError(f"{error} {advice}") from error
    not_written = files.write_output(arguments, plan, found.scenarios)
    if arguments.json:
        result = {
            "cover": [entry for day in days for entry in _teachers(day)],
            "rooms": [entry for day in days for entry in _rooms(day)],
            "dropped": dropped,
            "warnings": warnings,
            "left_out": plan.school.info.left_out,
            "not_written": not_written,
            "notes": found.notes,
        }
        print(json.dumps(result))
    else:
        for day in days:
            say_list(f"{wording.day_title(day)}:", _lines(day))
        say_list(_("Taken back, as it no longer fits:"), dropped)
        say_left_out(plan, found.notes, not_written)
        say(" ".join([wording.summary(days), *warnings]))
    return Status.UNFINISHED if any(one.uncovered for day in days for one in day.meetings) else Status.DONE


def _absence(plan: Plan, asked: _Asked, warnings: list[str]) -> Absence:
    """The name is looked up in the version of the first day, and failing that in the version of the last."""
    school = CoverDays(plan).plan_on(asked.first).school
    try:
        key, doubt = naming.absentee(school, asked.name)
    except InputError:
        school = CoverDays(plan).plan_on(asked.last).school
        key, doubt = naming.absentee(school, asked.name)
    warnings += filter(None, [doubt])
    periods = naming.periods_named(school.week, asked.periods) if asked.periods else ()
    return editing.new_absence(school, key, asked.first, asked.last, periods)


def _covered(
    plan: Plan, absences: Sequence[Absence], warnings: list[str]
) -> tuple[Plan, list[CoverDay], list[str]]:
    """Record the absences and propose day by day, so that each day knows who has covered on those before."""
    calendar, dates = CoverDays(plan), set[date]()
    for one in absences:
        if not (own := set(filter(calendar.is_school_day, between(one.first_day, one.last_day)))):
            text = _("There is no school on the days on which {name} is absent.")
            warnings.append(text.format(name=one.who.name))
        dates |= own
    cover, dropped = editing.with_absences(calendar.on, plan.school.cover, absences)
    days = []
    for when in sorted(dates):
        day = CoverDays(plan.with_cover(cover)).on(when)
        cover, more, best = propose(day)
        dropped += more
        days.append(day.with_cover(cover))
        if not best:
            warnings.append(_("On {date}, a better proposal may exist.").format(date=when))
    warnings += dict.fromkeys(filter(None, map(wording.unplaced_text, days)))
    return plan.with_cover(cover), days, list(map(wording.stale_text, dropped))


def _lines(day: CoverDay) -> Iterator[str]:
    school = day.school
    for one in day.changes:
        text = (
            _("Period {period}, {lesson}, for {names}: {outcome}")
            if one.absent
            else _("Period {period}, {lesson}: {outcome}")
        )
        yield text.format(
            period=school.week.periods[one.period].name,
            lesson=label(school, one),
            names=listed(school.names(one.absent)),
            outcome=wording.outcome(school, one),
        )


def _entry(day: CoverDay, meeting: Meeting, absent: int, field: str) -> dict[str, str | None]:
    """One replacement of a teacher or a room."""
    school, arranged = day.school, meeting.replacing(absent)
    return {
        "date": day.date.isoformat(),
        "period": school.week.periods[meeting.period].name,
        "lesson": label(school, meeting),
        "absent": None if absent == NOBODY else school.resources[absent].name,
        field: school.resources[arranged.by.id].name if arranged and arranged.by else None,
    }


def _teachers(day: CoverDay) -> Iterator[dict[str, str | None]]:
    for meeting in day.meetings:
        for key in meeting.replaceable:
            if key in meeting.uncovered or ((arranged := meeting.replacing(key)) and arranged.by):
                yield _entry(day, meeting, key, "teacher")


def _rooms(day: CoverDay) -> Iterator[dict[str, str | None]]:
    for meeting in day.meetings:
        for key in meeting.usual_rooms:
            if key in meeting.roomless or meeting.replacing(key):
                yield _entry(day, meeting, key, "room")
