"""`weekloom quality IN`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from typing import Any

from app.cli import files
from app.cli.console import Status, say_list
from app.cli.report import TimetableReport, add_json
from app.cli.searching import number
from app.quality import wording
from app.quality.bounds import sentences
from app.quality.summary import summarise
from solver.bounds.least import LowerBound, lower_bound
from solver.budget import Budget
from solver.model import School
from solver.quality.figures import Figures, WeekFigures
from solver.rules.aim import figure
from solver.rules.aims import AIMS
from solver.rules.check import check
from solver.rules.rule import rules_of
from solver.rules.scope import People
from solver.words import _

MOST_RANKED = 5
DIGITS = 6
BOUND_SECONDS = 3.0


def add_arguments(parser: ArgumentParser) -> None:
    files.add_input(parser)
    files.add_date(parser)
    parser.add_argument(
        "--seconds",
        metavar="N",
        type=number(float, 0, 10**7),
        default=BOUND_SECONDS,
        help=_("how long to work out how good a timetable can be at best (default: %(default)g)"),
    )
    add_json(parser)


def run(arguments: Namespace) -> int:
    found = files.read_input(arguments)
    plan = files.on_date(found.plan, arguments)
    school, report = plan.school, TimetableReport(plan, check(plan), found.notes)
    summary = summarise(plan, report.problems)
    figures = summary.figures
    bound = lower_bound(plan, budget=Budget.lasting(arguments.seconds), in_detail=True)
    if arguments.json:
        teachers, classes = _weeks(school, figures.teachers), _weeks(school, figures.classes)
        report.print_json(
            **as_json(figures), teachers=teachers, classes=classes, at_least=_least(school, bound)
        )
    else:
        say_list(_("Figures:"), _table(figures))
        say_list(_("At best:"), sentences(plan, bound, figures) if report.complete else ())
        for people, heading in (
            (People.TEACHERS, _("Worst-served teachers:")),
            (People.GROUPS, _("Worst-served classes:")),
        ):
            worst = summary.rankings[people][:MOST_RANKED]
            say_list(heading, (f"{school.resources[one.resource].name}: {one.text}" for one in worst))
        report.say_problems(briefly=True)
        report.say_summary()
    return Status.DONE if report.complete else Status.UNFINISHED


def as_json(figures: Figures) -> dict[str, Any]:
    return {
        "cost": round(figures.cost, DIGITS),
        "minor_cost": round(figures.minor_cost, DIGITS),
        "aims": {
            aim.kind.kind: {
                "figure": round(aim.amount, DIGITS),
                "strength": aim.strength.value,
                "cost": round(aim.cost, DIGITS),
            }
            for aim in figures.aims
        },
    }


def _least(school: School, bound: LowerBound) -> dict[str, Any]:
    return {
        "cost": round(bound.wishes, DIGITS),
        "minor_cost": round(bound.minor, DIGITS),
        "aims": {
            kind.kind: {
                "figure": round(bound.figures.get(kind, 0.0), DIGITS),
                "cost": round(bound.aims.get(kind, 0.0), DIGITS),
            }
            for kind in AIMS
        },
        "wishes": [
            {"rule": rules_of(school)[key].sentence(school), "cost": round(cost, DIGITS)}
            for key, cost in bound.rules.items()
        ],
    }


def _weeks(school: School, weeks: Iterable[WeekFigures]) -> list[dict[str, Any]]:
    return [
        {
            "name": school.resources[week.resource].name,
            "periods": round(week.periods, DIGITS),
            "days": round(week.days, DIGITS),
            "figures": {kind.kind: round(amount, DIGITS) for kind, amount in week.amounts.items()},
        }
        for week in weeks
    ]


def _table(figures: Figures) -> list[str]:
    rows = [(_(wording.WISHES), figure(figures.cost), "")]
    rows += [(_(aim.kind.title), figure(aim.amount), aim.strength.label) for aim in figures.aims]
    titles, amounts = (max(len(row[column]) for row in rows) for column in (0, 1))
    return [f"{title:<{titles}}  {amount:>{amounts}}  {word}".rstrip() for title, amount, word in rows]
