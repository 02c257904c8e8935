"""The command line. Only the module of the command that is asked for is imported."""

import argparse
import gc
import io
import os
import sys
import time
from collections.abc import Sequence
from importlib import import_module

from app.cli.console import Status, complain
from solver.words import N_, _

COMMANDS = {
    "convert": ("convert", N_("import or export, and list whatever could not be carried over")),
    "check": ("check", N_("list clashes, broken rules, and reasons why the week cannot be completed")),
    "places": ("places", N_("list where each unplaced lesson can still start")),
    "fill": ("fill", N_("complete the timetable, then improve it")),
    "improve": ("improve", N_("move placed lessons so that wishes and aims are better met")),
    "quality": ("quality", N_("list the timetable's figures, and who is worst served")),
    "what-if": ("what_if", N_("apply staffing changes, and repair with the fewest moves")),
    "cover": ("cover", N_("record absences on some dates, and propose who covers")),
    "blocks": ("blocks", N_("make option blocks from students' subject choices")),
    "counts": ("counts", N_("export how much each teacher has covered")),
    "print": ("print_pdf", N_("print timetables as PDF")),
}
"""Each command's module in this package, with `add_arguments(parser)` and `run(arguments)`, and its help."""


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and give its exit status. Without `argv`, the process is taken to be ours alone."""
    started = time.monotonic()
    if argv is None:
        started -= time.process_time()
        _prepare_process()
    words = list(sys.argv[1:] if argv is None else argv)
    name = words.pop(0) if words and words[0] in COMMANDS else None
    if argv is None and name:
        gc.set_threshold(100_000)  # A command makes many objects and little garbage.
    command = import_module(f"{__name__}.{COMMANDS[name][0] if name else 'editor'}")
    parser = _parser(name)
    command.add_arguments(parser)
    try:
        arguments = parser.parse_args(words, argparse.Namespace(started=started))
    except SystemExit as stop:
        return int(stop.code or 0)

    from solver.model import InputError

    try:
        status = int(command.run(arguments))
        if sys.stdout:
            sys.stdout.flush()
    except InputError as error:
        complain(str(error))
        return Status.BAD_INPUT
    except MemoryError:
        complain(_("There is not enough memory for this school."))
        return Status.BAD_INPUT
    except KeyboardInterrupt:
        return Status.INTERRUPTED
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Status.PIPE_CLOSED
    if argv is None and name:
        gc.freeze()  # Spares the collection at exit.
    return status


def _prepare_process() -> None:
    # A worker starts as `python -c`, which would take a `random.py` in the user's folder for Python's own.
    os.environ["PYTHONSAFEPATH"] = "1"
    # NumPy would start a thread for each core, for linear algebra that we never ask of it.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Importing and reading make many objects and no garbage. `freeze_loaded` turns the collector on again.
    gc.disable()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _parser(name: str | None) -> argparse.ArgumentParser:
    if name:
        summary = _(COMMANDS[name][1])
        return argparse.ArgumentParser(f"weekloom {name}", description=f"{summary[0].upper()}{summary[1:]}.")
    lines = [
        _("commands:"),
        *(f"  {command:<10}{_(summary)}" for command, (_module, summary) in COMMANDS.items()),
        "",
        _("`weekloom COMMAND --help` tells more."),
        _("Exit status: 0 done, 1 a must is broken or the timetable is unfinished,"),
        _("2 bad usage or bad input, 3 proved impossible."),
    ]
    return argparse.ArgumentParser(
        "weekloom",
        usage=_("weekloom [FILE]\n       weekloom COMMAND IN [options]"),
        description=_("A school timetable editor. Without a command, it opens the window."),
        epilog="\n".join(lines),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
