"""`weekloom check IN`."""

from argparse import ArgumentParser, Namespace

from app.cli import files
from app.cli.report import TimetableReport, add_json
from solver.diagnosis.checks import diagnose
from solver.rules.check import check


def add_arguments(parser: ArgumentParser) -> None:
    files.add_input(parser)
    files.add_date(parser)
    add_json(parser)


def examine(arguments: Namespace) -> TimetableReport:
    """Read `IN`, and find what is broken and what can be shown impossible."""
    found = files.read_input(arguments)
    plan = files.on_date(found.plan, arguments)
    broken = check(plan)
    diagnosis = diagnose(plan, judge=lambda _plan: broken)
    cautions = [warning.message for warning in diagnosis.warnings]
    return TimetableReport(plan, [*diagnosis.findings, *broken], found.notes, cautions=cautions)


def run(arguments: Namespace) -> int:
    report = examine(arguments)
    if arguments.json:
        report.print_json()
    else:
        report.say_problems()
        report.say_summary()
    return report.status
