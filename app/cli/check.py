"""`weekloom check IN`."""

from argparse import ArgumentParser, Namespace

from app.cli import files
from app.cli.console import settle
from app.cli.report import Report, add_json
from solver.availability.live import Availability
from solver.rules.check import check


def add_arguments(parser: ArgumentParser) -> None:
    files.add_input(parser)
    add_json(parser)


def examine(arguments: Namespace) -> tuple[Report, Availability]:
    """Read `IN`, and find what is broken and what can be shown impossible."""
    found = files.read_input(arguments)
    settle()
    availability = Availability(found.plan)
    problems = dict.fromkeys([*availability.problems(), *check(found.plan)])
    return Report(
        found.plan, sorted(problems, key=lambda problem: problem.severity), found.notes
    ), availability


def run(arguments: Namespace) -> int:
    report, _availability = examine(arguments)
    if arguments.json:
        report.print_json()
    else:
        report.say_problems()
        report.say_summary()
    return report.status
