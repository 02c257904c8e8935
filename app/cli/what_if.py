"""`weekloom what-if IN -o OUT`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Any

from app.cli import files, naming
from app.cli.console import progress_line, say, say_list
from app.cli.improve import MOST_MOVES
from app.cli.report import TimetableReport, add_json
from app.cli.searching import (
    add_search_arguments,
    interruptible,
    number,
    read_for_search,
    seconds_spent,
    time_keeper,
)
from solver.budget import Budget
from solver.editing import Edited, staff_changes
from solver.editing.doubles import new_doubles
from solver.editing.edited import course_name
from solver.editing.posts import new_teachers
from solver.model import InputError, Plan, Problem, School, Severity, Slot
from solver.model.validation import check_first_day
from solver.search.job import Outcome, Progress
from solver.search.repair import RepairRequest, repair
from solver.staffing.comparison import Affected, Comparison, WeekTotals, compare
from solver.staffing.restaffing import cover
from solver.staffing.suggestions import Hire
from solver.staffing.trade_offs import trade_offs
from solver.words import _, either, listed, ngettext
from storage import versions

SECONDS = 10.0
SHORTENING_SHARE = 0.7
"""The search for fewer moves ends after this share of the time, which leaves some for the trade-offs."""
TRADING_SHARE = 0.8
"""Of what is left then, since the last search is only checked once it has been stopped."""


class _Report(TimetableReport):
    """The report of a what-if."""

    @cached_property
    def complete(self) -> bool:
        """A timetable is unfinished while a leaver's course has no teacher."""
        return super().complete and all(problem.kind != "hire" for problem in self.problems)


def add_arguments(parser: ArgumentParser) -> None:
    files.add_input(parser)
    add_search_arguments(parser, SECONDS)
    group = parser.add_argument_group(_("changes, each of which may repeat"))
    group.add_argument(
        "--away",
        metavar="TEACHER:DAY[:PERIOD]",
        dest="steps",
        action="append",
        default=[],
        type=lambda text: lambda plan: staff_changes.lose_slots(plan, *_teacher_time(plan, "--away", text)),
        help=_("a teacher becomes unavailable for a day, a period, or periods such as 3-5"),
    )
    group.add_argument(
        "--available",
        metavar="TEACHER:DAY[:PERIOD]",
        dest="steps",
        action="append",
        type=lambda text: lambda plan: _available(plan, text),
        help=_("a teacher is available again at such a time"),
    )
    group.add_argument(
        "--replace",
        metavar="OLD=NEW",
        dest="steps",
        action="append",
        type=lambda text: lambda plan: _replaced(plan, text),
        help=_("OLD leaves, and NEW takes all their courses: a colleague, or someone new"),
    )
    group.add_argument(
        "--leave",
        metavar="TEACHER",
        action="append",
        default=[],
        help=_("a teacher leaves, and qualified colleagues with spare hours take their courses"),
    )
    parser.add_argument(
        "--split", action="store_true", help=_("let a leaver's course be shared between teachers")
    )
    parser.add_argument(
        "--most-moves",
        metavar="N",
        type=number(int, 0, MOST_MOVES),
        default=0,
        help=_("of the repairs found, write the best one that moves at most so many lessons"),
    )
    parser.add_argument("--move-pins", action="store_true", help=_("let the repair move pinned lessons too"))
    parser.add_argument(
        "--valid-from",
        metavar="DATE",
        type=files.day,
        help=_(
            "the result is a new version from this day, and the present timetable is kept for the days before"
        ),
    )
    add_json(parser)


def run(arguments: Namespace) -> int:
    format = files.output_format(arguments)
    found = read_for_search(arguments, format)
    _check_start(found.plan, arguments.valid_from)
    before = plan = found.plan.unpinned(found.loose)
    told: list[str] = []
    for step in arguments.steps:
        edited = step(plan)
        plan, told = edited.plan, [*told, *edited.notes]
    leavers = list(dict.fromkeys(naming.teacher_named(plan.school, name).id for name in arguments.leave))
    hires: Sequence[Hire] = ()
    with interruptible() as stop:
        with progress_line(_line) as progress:
            request = _request(plan, arguments)
            budget = Budget.lasting(request.seconds, stop=stop)
            if leavers:
                tried = cover(plan, leavers, request, progress, stop, arguments.split)
                told += [*tried.suggestion.handovers(plan.school), *tried.edited.notes]
                plan, hires, repaired = tried.edited.plan, tried.suggestion.hires, tried.repaired
            else:
                repaired = repair(plan, request, progress, stop)
            offered = trade_offs(
                before, plan, repaired, budget.share(TRADING_SHARE), request.movable_pins, arguments.seed
            )
        taken = [offered[0], *(one for one in offered if one.moves <= arguments.most_moves)][-1]
        repaired = taken.outcome
        after = repaired.applied(plan)
        told += new_teachers(plan, after)
        problems = [*repaired.problems, *(_hire_problem(after.school, hire) for hire in hires)]
        problems.sort(key=lambda problem: problem.severity)
        not_written = files.write_output(arguments, _dated(found.plan, after, arguments), found.scenarios)
        report = _Report(after, problems, found.notes, not_written)
    comparison = compare(before, after)
    if arguments.json:
        seconds = seconds_spent(arguments)
        fields = _as_json(comparison, repaired, hires)
        trades = [{"moves": one.moves, "written": one is taken, **one.after._asdict()} for one in offered]
        report.print_json(**fields, trade_offs=trades, staffing=told, seconds=seconds)
    else:
        say_list(_("Staffing:"), told)
        _say_comparison(comparison)
        others = (f"--most-moves {one.moves}: {one.label()}" for one in offered if one is not taken)
        say_list(_("Other repairs:"), others)
        report.say_problems(briefly=True)
        say(" ".join([_moves(comparison, repaired), *new_doubles(before, after)]))
        report.say_summary()
    return report.search_status


def _teacher_time(plan: Plan, option: str, text: str) -> tuple[int, list[Slot]]:
    school, cuts = plan.school, list(naming.splits(text, ":"))
    if not cuts:
        message = _("{option} “{text}” names no day. Write TEACHER:DAY or TEACHER:DAY:PERIOD.")
        raise InputError(message.format(option=option, text=text))
    name, when = next((cut for cut in reversed(cuts) if naming.find_teacher(school, cut[0])), cuts[0])
    return naming.teacher_named(school, name).id, naming.slots_named(school.week, when)


def _available(plan: Plan, text: str) -> Edited:
    edited = staff_changes.regain_slots(plan, *_teacher_time(plan, "--available", text))
    if edited.plan != plan:
        return edited
    note = _("--available “{text}” changes nothing: the teacher was not unavailable then.")
    return Edited(plan, (note.format(text=text),))


def _check_start(plan: Plan, day: date | None) -> None:
    if day is None:
        return
    check_first_day(day)
    if (steps := plan.school.info.changeovers) and day < steps[-1].day:
        text = _(
            "what-if changes the latest version, which starts on {date}. --valid-from cannot be earlier."
        )
        raise InputError(text.format(date=steps[-1].day))


def _dated(before: Plan, after: Plan, arguments: Namespace) -> Plan:
    return versions.adopted(before, after, arguments.valid_from) if arguments.valid_from else after


def _replaced(plan: Plan, text: str) -> Edited:
    school, cuts = plan.school, list(naming.splits(text, "="))
    if not cuts:
        raise InputError(_("--replace “{text}” names no successor. Write OLD=NEW.").format(text=text))
    old, new = next((cut for cut in reversed(cuts) if naming.find_teacher(school, cut[0])), cuts[0])
    leaver, colleague = naming.teacher_named(school, old), naming.find_teacher(school, new)
    edited = staff_changes.replace_teacher(plan, leaver.id, colleague.id if colleague else new)
    near = [name for name in naming.similar_teachers(school, new, 0.85) if name != leaver.name]
    if near and not colleague:
        note = _("“{name}” was taken to be someone new, and not {names}.").format(
            name=new, names=either(near)
        )
        return replace(edited, notes=(*edited.notes, note))
    return edited


def _request(plan: Plan, arguments: Namespace) -> RepairRequest:
    seconds = time_keeper(arguments)()
    return RepairRequest(
        seconds=seconds,
        shortening=SHORTENING_SHARE * seconds,
        seed=arguments.seed,
        movable_pins=frozenset(plan.placed() if arguments.move_pins else ()),
    )


def _line(best: Progress) -> str:
    text = _("{seconds:.0f} s: repaired with {moved} moved. Ctrl-C keeps the best so far.")
    if best.waiting:
        text = _("{seconds:.0f} s: {waiting} still to place. Ctrl-C keeps the best so far.")
    return text.format(seconds=best.seconds, moved=best.moved, waiting=best.waiting)


def _hire_problem(school: School, hire: Hire) -> Problem:
    return Problem(kind="hire", severity=Severity.OPEN, message=hire.sentence(school), lessons=hire.lessons)


def _say_comparison(comparison: Comparison) -> None:
    differences = comparison.differences.values()
    for heading, chosen in (
        (_("Moved:"), [one for one in differences if one.moved]),
        (_("Sent to the tray:"), [one for one in differences if one.to_tray]),
        (_("In another room:"), [one for one in differences if one.rehoused]),
    ):
        say_list(heading, map(comparison.sentence, chosen))
    say_list(_("Teachers affected:"), (f"{who.name}: {who.summary}" for who in comparison.teachers))
    if classes := [who.name for who in comparison.classes]:
        say_list(_("Classes affected:"), [listed(classes, len(classes))])
    if comparison.differences:
        say_list(_("Before and after:"), comparison.summary())


def _moves(comparison: Comparison, repaired: Outcome) -> str:
    count = len(comparison.moved)
    parts = [ngettext("{count} lesson moved.", "{count} lessons moved.", count).format(count=count)]
    if count and repaired.least:
        parts.append(_("No repair moves fewer."))
    if repaired.pins_in_the_way:
        parts.append(_("--move-pins lets pinned lessons move."))
    return " ".join(parts)


def _as_json(comparison: Comparison, repaired: Outcome, hires: Sequence[Hire]) -> dict[str, Any]:
    school = comparison.after.school
    restaffed = {key for key, one in comparison.differences.items() if one.restaffed}

    def held(plan: Plan, lesson: int) -> dict[str, Any] | None:
        if lesson not in plan.school.active_lessons:
            return None
        week, where = plan.school.week, plan.timetable.placements.get(lesson)
        meetings = plan.school.meetings(lesson, where.start) if where else []
        return {
            "start": where and [week.days[where.start.day].label, week.periods[where.start.period].name],
            "teachers": plan.school.names(plan.school.course_of(lesson).teachers),
            "rooms": plan.school.names(where.rooms if where else ()),
            **({} if plan.school.cycle.single else {"days": [week.days[day].label for day, _at in meetings]}),
        }

    def figures(side: WeekTotals | None) -> dict[str, Any] | None:
        return side._asdict() if side else None

    def people(affected: Sequence[Affected]) -> list[dict[str, Any]]:
        return [
            {"name": who.name, "before": figures(who.before), "after": figures(who.after)} for who in affected
        ]

    return {
        "moved": [str(lesson) for lesson in repaired.moved],
        "least": repaired.least,
        "changes": [
            {"lesson": str(key), "before": held(comparison.before, key), "after": held(comparison.after, key)}
            for key in comparison.differences
        ],
        "teachers": people(comparison.teachers),
        "classes": people(comparison.classes),
        "before": comparison.totals[0]._asdict(),
        "after": comparison.totals[1]._asdict(),
        "hire": [
            {
                "subject": None if hire.subject is None else school.subjects[hire.subject].name,
                "periods": hire.periods,
            }
            for hire in hires
        ],
        "shared": [
            {
                "course": course_name(school, school.courses[whole]),
                "lessons": {
                    str(one.id): school.names(school.course_of(one.id).teachers) for one in own if one.active
                },
            }
            for whole, own in school.whole_courses.items()
            if whole in school.shares and not restaffed.isdisjoint(one.id for one in own)
        ],
        "pins_in_the_way": [str(pin) for pin in repaired.pins_in_the_way],
    }
