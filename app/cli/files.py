"""The `IN` and `OUT` of the commands."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

from app.cli.console import EXAMPLE, complain, freeze_loaded
from solver.editing.overlaps import allow_clashes
from solver.model import Plan, School
from solver.words import _
from storage import formats, versions
from storage.formats.acceptance import brought_clashes
from storage.scenario import Scenario

BY_NAME = {known.name: known for known in formats.FORMATS}


def add_input(parser: ArgumentParser) -> None:
    parser.add_argument(
        "input", metavar="IN", help=_("a file that Weekloom reads, or example:riverside or example:craigmore")
    )
    group = parser.add_argument_group(_("where IN does not tell"))
    readers = [name for name, known in BY_NAME.items() if known.reader]
    group.add_argument("--from", dest="input_format", choices=readers, help=_("its format"))
    group.add_argument("--encoding", metavar="NAME", help=_("the encoding of its text, such as cp1250"))
    group.add_argument("--sheet", metavar="NAME", help=_("the sheet of a workbook"))
    group.add_argument(
        "--columns",
        metavar="ROLES",
        type=lambda text: tuple(
            None if role.strip() in ("", "-") else role.strip() for role in text.split(",")
        ),
        help=_("what each column of a table holds, such as class,subject,-,periods"),
    )
    group.add_argument(
        "--grid",
        metavar="WHAT=ROLE",
        type=_grid_answers,
        action="extend",
        help=_("what a grid's rows, columns and parts of cells are, such as 2=period,A=teacher,part1=class"),
    )
    group.add_argument(
        "--week-group",
        metavar="NAME=WHEN",
        type=_week_group,
        action="append",
        help=_("when an Untis week group is held: all, week A to D, or half-year H1 or H2; may repeat"),
    )
    group.add_argument(
        "--classes",
        choices=("years", "groups", "subgroups"),
        help=_("which level of a FET file's students holds the classes"),
    )
    group.add_argument("--instance", metavar="ID", help=_("which instance of an XHSTT file to read"))
    group.add_argument(
        "--no-solution", action="store_true", help=_("read an XHSTT instance without the file's solutions")
    )
    group.add_argument(
        "--allow-clashes", action="store_true", help=_("allow the clashes that its timetable has")
    )
    group.add_argument("--strict", action="store_true", help=_("refuse a table with a fault in any row"))
    group.add_argument("--add-to", metavar="SCHOOL", help=_("a school to add the rows of a table to"))


def _grid_answers(text: str) -> list[tuple[str, str]]:
    """A comma parts two answers, except in `split=,`. With no answer, the table is still read as a grid."""
    pairs = [piece.partition("=") for piece in re.split(r"(?<!=),(?=[^,]*=)", text) if text]
    if not all(name.strip() and sign for name, sign, _role in pairs):
        raise ArgumentTypeError(
            _("“{text}” is not of the form WHAT=ROLE, such as 2=period").format(text=text)
        )
    return [(name.strip(), role) for name, _sign, role in pairs]


def _week_group(text: str) -> tuple[str, str]:
    name, _sign, meaning = text.rpartition("=")
    if not (name and meaning):
        raise ArgumentTypeError(_("“{text}” is not of the form NAME=WHEN, such as WU=A").format(text=text))
    return name, meaning


def day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(
            _("“{text}” is not a date of the form YYYY-MM-DD").format(text=text)
        ) from None


def add_date(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--on", metavar="DATE", type=day, help=_("take the version in force on this day, and not the latest")
    )


def on_date(plan: Plan, arguments: Namespace) -> Plan:
    """The version that `--on` asks for, without the others. Without `--on`, the whole plan."""
    return versions.alone(plan, arguments.on) if arguments.on else plan


def add_output_format(parser: ArgumentParser) -> None:
    writers = [name for name, known in BY_NAME.items() if known.writer]
    parser.add_argument(
        "--to",
        dest="output_format",
        choices=writers,
        help=_("the format of OUT, where its ending does not tell"),
    )


def read_input(arguments: Namespace) -> formats.Imported:
    school = None if arguments.add_to is None else read_school(arguments.add_to)
    into = school.plan if school else None
    options = formats.Options(
        encoding=arguments.encoding,
        sheet=arguments.sheet,
        columns=arguments.columns,
        grid=None if arguments.grid is None else tuple(arguments.grid),
        into=into,
        strict=arguments.strict,
        classes=arguments.classes,
        timetable=not arguments.no_solution,
        instance=arguments.instance,
        week_groups=tuple(arguments.week_group or ()),
    )
    found = read_school(arguments.input, options, BY_NAME.get(arguments.input_format))
    if arguments.allow_clashes:
        found = replace(found, plan=allow_clashes(found.plan, brought_clashes(found.plan, into)))
    freeze_loaded()
    return replace(found, scenarios=school.scenarios) if school else found


def output_format(arguments: Namespace, school: School | None = None) -> formats.Format:
    """Raises `InputError` if `OUT` cannot be written. Ask before the work, and again with the school."""
    return formats.check_target(arguments.output, BY_NAME.get(arguments.output_format), school)


def write_output(arguments: Namespace, plan: Plan, scenarios: Sequence[Scenario]) -> tuple[str, ...]:
    """Write `OUT`. Gives what its format could not hold, and warns of cover that no longer fits."""
    left_out = formats.write(plan, arguments.output, output_format(arguments, plan.school), scenarios)
    if plan.school.cover:
        _warn_of_stale_cover(plan)
    return left_out


def _warn_of_stale_cover(plan: Plan) -> None:
    from solver.cover.wording import stale_warning
    from storage.cover_days import CoverDays

    days = CoverDays(plan)
    if stale := [entry for when in days.coming() for entry in days.stale_on(when)]:
        complain(stale_warning(stale))


def read_school(
    name: str, options: formats.Options | None = None, format: formats.Format | None = None
) -> formats.Imported:
    if name.startswith(EXAMPLE):
        from resources.examples import example

        return formats.Imported(example(name.removeprefix(EXAMPLE)).load())
    return formats.read(Path(name), options, format)
