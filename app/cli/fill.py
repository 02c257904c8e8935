"""`weekloom fill IN -o OUT`."""

import signal
import threading
import time
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

from app.cli import files
from app.cli.console import Status, complain, progress_line, settle
from app.cli.report import Report, add_json
from solver.model import Plan
from solver.search.fill import fill
from solver.search.job import Outcome, Progress, Request
from solver.words import _
from storage import formats

MOST_WORKERS = 256
WRITING_SHARE = 0.4
"""Checking, writing and exiting are given this share of the time that starting and reading took."""


def add_arguments(parser: ArgumentParser) -> None:
    files.add_input(parser)
    parser.add_argument(
        "-o", "--output", metavar="OUT", type=Path, required=True, help=_("the file to write")
    )
    files.add_output_format(parser)
    parser.add_argument(
        "--seconds",
        metavar="N",
        type=_number(float, 0, 10**7),
        default=Request().seconds,
        help=_("the time for everything, reading and writing included (default: %(default)g)"),
    )
    parser.add_argument("--first", action="store_true", help=_("stop at the first complete timetable"))
    parser.add_argument(
        "--seed",
        metavar="N",
        type=_number(int, 0, 2**32 - 1),
        default=0,
        help=_("another number gives another search"),
    )
    parser.add_argument(
        "--workers",
        metavar="N",
        type=_number(int, 1, MOST_WORKERS),
        help=_("how many searches run side by side (default: one for each core)"),
    )
    add_json(parser)


def run(arguments: Namespace) -> int:
    format = files.output_format(arguments)
    found = files.read_input(arguments)
    # Importing the writer can take longer than writing, so it is done while the clock is still watched.
    import_module(format.writer.partition(":")[0])
    settle()
    with _interruptible() as interrupted:
        outcome = _search(found.plan, arguments, interrupted)
        plan = Plan(found.plan.school, outcome.timetable)
        report = Report(plan, outcome.problems, found.notes, formats.write(plan, arguments.output, format))
    if arguments.json:
        report.print_json(seconds=round(time.monotonic() - arguments.started, 3))
    else:
        report.say_problems(briefly=True)
        report.say_summary()
    return Status.DONE if report.complete else max(report.status, Status.UNFINISHED)


def _search(plan: Plan, arguments: Namespace, stop: Callable[[], bool]) -> Outcome:
    held_back = WRITING_SHARE * (time.monotonic() - arguments.started)

    def attempt(workers: int | None) -> Outcome:
        left = max(0.0, arguments.started + arguments.seconds - time.monotonic())
        seconds = max(left - held_back, 0.75 * left)
        request = Request(seconds=seconds, first=arguments.first, seed=arguments.seed, workers=workers)
        with progress_line() as show:
            return fill(plan, request, (lambda best: show(_line(best))) if show else None, stop)

    if arguments.workers != 1:
        from solver.search.workers import WorkerError

        try:
            return attempt(arguments.workers)
        except WorkerError:
            if not stop():
                complain(_("The searching processes ended early. The search carries on in this one."))
    return attempt(0)


def _line(best: Progress) -> str:
    text = _("{seconds:.0f} s: {placed} of {lessons} placed. Ctrl-C keeps the best so far.")
    if best.cost is not None:
        text = _("{seconds:.0f} s: all placed, broken wishes cost {cost:.2f}. Ctrl-C keeps the best so far.")
    return text.format(seconds=best.seconds, placed=best.placed, lessons=best.lessons, cost=best.cost)


@contextmanager
def _interruptible() -> Iterator[Callable[[], bool]]:
    """Gives what tells whether Ctrl-C was pressed. A second Ctrl-C ends the program as usual."""
    pressed = threading.Event()

    def note(*_details: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, usual)

    usual = signal.signal(signal.SIGINT, note)
    try:
        yield pressed.is_set
    finally:
        signal.signal(signal.SIGINT, usual)


def _number(kind: Callable[[str], float], least: int, most: int) -> Callable[[str], float]:
    def parsed(text: str) -> float:
        try:
            if least <= kind(text) <= most:
                return kind(text)
        except ValueError:
            pass
        wanted = _("“{text}” is not a whole number from {least} to {most}")
        if kind is float:
            wanted = _("“{text}” is not a number from {least} to {most}")
        raise ArgumentTypeError(wanted.format(text=text, least=least, most=most))

    return parsed
