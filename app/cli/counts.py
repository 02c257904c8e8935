"""`weekloom counts IN -o OUT`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from app.cli import files
from app.cli.console import Status, say
from solver.model import InputError
from solver.words import _
from storage.formats.cover_counts import write_counts


def add_arguments(parser: ArgumentParser) -> None:
    files.add_input(parser)
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        type=Path,
        required=True,
        help=_("an .xlsx, .csv or .pdf file to write"),
    )
    parser.add_argument("--first-day", metavar="DATE", type=files.day, help=_("count from this day on"))
    parser.add_argument("--last-day", metavar="DATE", type=files.day, help=_("count up to and with this day"))


def run(arguments: Namespace) -> int:
    path: Path = arguments.output
    if path.suffix.lower() not in (".xlsx", ".csv", ".pdf"):
        raise InputError(
            _("Weekloom cannot write {path}. End the name in .xlsx, .csv or .pdf.").format(path=path)
        )
    school = files.read_input(arguments).plan.school
    if not school.cover:
        raise InputError(_("There is nothing to count: the school has no absence and no cover."))
    if path.suffix.lower() == ".pdf":
        from app.printing.cover import counts_listing
        from app.printing.pdf import make_listings_pdf

        make_listings_pdf(school, [counts_listing(school, arguments.first_day, arguments.last_day)]).save(
            path
        )
    else:
        write_counts(school, path, arguments.first_day, arguments.last_day)
    say(_("Wrote {path}.").format(path=path))
    return Status.DONE
