"""`weekloom convert IN OUT`."""

from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction, Namespace
from dataclasses import replace
from datetime import date
from pathlib import Path

from app.cli import files
from app.cli.console import Status, say
from app.cli.report import say_left_out
from solver import words
from solver.model import InputError, Plan, School, Term
from solver.model.cover import Cover
from solver.model.history import with_info
from solver.words import _, listed
from storage.formats.builder import folded
from storage.versions import position_on, versions


def add_arguments(parser: ArgumentParser) -> None:
    files.add_input(parser)
    parser.add_argument("output", metavar="OUT", type=Path, help=_("the file or folder to write"))
    files.add_output_format(parser)
    files.add_date(parser)
    term = parser.add_argument_group(_("the term, for calendars (dates are YYYY-MM-DD)"))
    term.add_argument("--first-day", metavar="DATE", type=files.day, help=_("its first day"))
    term.add_argument("--last-day", metavar="DATE", type=files.day, help=_("its last day"))
    term.add_argument("--time-zone", metavar="NAME", help=_("such as Europe/London"))
    term.add_argument(
        "--holiday",
        metavar="FIRST[:LAST]",
        type=_days,
        action="append",
        help=_("days without lessons; may repeat"),
    )
    term.add_argument(
        "--term",
        metavar="NAME:FIRST:LAST",
        type=_term_dates,
        action="append",
        help=_("the dates of one of the school's terms; may repeat"),
    )
    term.add_argument(
        "--pause-rotation",
        action=BooleanOptionalAction,
        help=_("whether weeks A and B stop taking turns in a week without school"),
    )


def run(arguments: Namespace) -> int:
    format = files.output_format(arguments)
    found = files.read_input(arguments)
    plan = files.on_date(whole := _with_term(found.plan, arguments), arguments)
    if plan is not whole and format.holds_scenarios:
        # In a file of its own it is the latest version, which has no end.
        plan = with_info(plan, printing=replace(plan.school.info.printing, valid_until=None))
    if plan is not whole and format.dated:
        plan = plan.with_cover(_cover_of_version(whole, arguments.on))
    not_written = files.write_output(arguments, plan, found.scenarios)
    say_left_out(plan, found.notes, not_written)
    if plan is not whole:
        text = _("Only the version in force on {date} is written, without the other versions and any cover.")
        if format.dated:
            text = _("Only the version in force on {date} is written, with any cover on its dates.")
        say(text.format(date=arguments.on))
    lessons = words.lessons(len(plan.school.active_lessons))
    text = _("Wrote {path}: {lessons}, {placed} placed.")
    say(text.format(path=arguments.output, lessons=lessons, placed=len(plan.placed())))
    return Status.DONE


def _cover_of_version(plan: Plan, when: date) -> Cover:
    """The cover on the days of the version that is in force on a date."""
    version, cover = versions(plan)[position_on(plan, when)], plan.school.cover
    first, last = version.first_day or date.min, version.last_day or date.max
    absences = {
        key: replace(one, first_day=max(first, one.first_day), last_day=min(last, one.last_day))
        for key, one in cover.absences.items()
        if first <= one.last_day and one.first_day <= last
    }
    return Cover(absences, {key: one for key, one in cover.arrangements.items() if version.holds(one.day)})


def _with_term(plan: Plan, arguments: Namespace) -> Plan:
    given = {name: getattr(arguments, name) for name in ("first_day", "last_day", "time_zone")}
    given["holidays"] = tuple(arguments.holiday or ())
    info = plan.school.info
    term = _with_term_dates(plan.school, arguments.term) if arguments.term else info.term
    term = replace(term, **{name: value for name, value in given.items() if value})
    if arguments.pause_rotation is not None:
        term = replace(term, pause_rotation=arguments.pause_rotation)
    return Plan(replace(plan.school, info=replace(info, term=term)), plan.timetable)


def _with_term_dates(school: School, given: list[tuple[str, date, date]]) -> Term:
    """The school's dates with those of some terms replaced. A stored first and last day no longer apply."""
    names = {folded(name): name for name in school.cycle.terms if name}
    known = {name: (first, last) for name, first, last in school.info.term.term_dates}
    for name, first, last in given:
        if folded(name) not in names:
            text = _("The school has no term “{name}”. Its terms are: {names}.")
            raise InputError(text.format(name=name, names=listed(names.values(), 12) or _("none")))
        known[names[folded(name)]] = first, last
    dates = tuple((name, *known[name]) for name in names.values() if name in known)
    return replace(school.info.term, first_day=None, last_day=None, term_dates=dates)


def _term_dates(text: str) -> tuple[str, date, date]:
    name, *days = text.rsplit(":", 2)
    if len(days) < 2:
        raise ArgumentTypeError(_("“{text}” is not of the form NAME:FIRST:LAST").format(text=text))
    return name, *_days(":".join(days))


def _days(text: str) -> tuple[date, date]:
    first, _colon, last = text.partition(":")
    span = files.day(first), files.day(last or first)
    if span[1] < span[0]:
        raise ArgumentTypeError(_("“{text}” ends before it begins").format(text=text))
    return span
