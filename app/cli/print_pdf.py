"""`weekloom print IN -o OUT.pdf`."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from app.cli import files
from app.cli.console import Status, complain, progress_line, say, say_list
from solver.model import InputError, Plan
from solver.model.publishing import Printout
from solver.staffing.notice import Notice
from solver.words import _, listed, ngettext
from storage.disk import check_writable
from storage.scenario import left_out_note
from storage.versions import position_on, versions

if TYPE_CHECKING:
    from app.printing.pdf import Printed, Progress


CHANGES = "changes"
COVER = {"cover": (True, True), "cover-staff": (True, False), "cover-students": (False, True)}
"""Whether each word asks for the staff room's notice, and for the students'."""


def add_arguments(parser: ArgumentParser) -> None:
    files.add_input(parser)
    parser.add_argument(
        "-o", "--output", metavar="OUT.pdf", type=Path, required=True, help=_("the file to write")
    )
    parser.add_argument(
        "--by",
        choices=[printout.value for printout in Printout] + [CHANGES, *COVER],
        default="class",
        help=_("whose timetables to print (default: class)"),
    )
    parser.add_argument(
        "--only", metavar="NAME", action="append", default=[], help=_("print just this one; may repeat")
    )
    files.add_date(parser)
    parser.add_argument(
        "--affected", action="store_true", help=_("print just those whose week this version changes")
    )
    parser.add_argument("--no-draft", action="store_true", help=_("leave out the DRAFT stamp"))
    parser.add_argument("--heading", metavar="TEXT", help=_("a line of your own in each page's heading"))


def run(arguments: Namespace) -> int:
    from app.printing.pdf import write_pdf

    path: Path = arguments.output
    # A slip of the hand must not put a PDF in the place of a school.
    if path.suffix.lower() != ".pdf":
        raise InputError(_("{path} is not the name of a PDF file. End it in .pdf.").format(path=path))
    check_writable(path)
    found = files.read_input(arguments)
    text = _("Printing: {done} of {total}")
    with progress_line(lambda done, total: text.format(done=done, total=total)) as progress:
        plan = _with_settings(found.plan, arguments)
        if arguments.by == CHANGES:
            printed = _write_notice(plan, arguments, progress)
        elif arguments.by in COVER:
            printed = _write_cover(plan, arguments)
        else:
            notice = _notice(plan, arguments.on) if arguments.affected else None
            shown = files.on_date(plan, arguments)
            printed = write_pdf(shown, path, arguments.by, arguments.only, progress, complain, notice)
    say_list(_("Notes on the import:"), found.notes)
    for warning in (*printed.warnings, *left_out_note(found.scenarios)):
        complain(warning)
    text = ngettext("Wrote {path}: {count} page.", "Wrote {path}: {count} pages.", printed.pages)
    say(text.format(path=path, count=printed.pages))
    return Status.DONE


def _notice(plan: Plan, day: date | None) -> Notice:
    """What the version in force on a day changes. With no day, it is the latest."""
    known = versions(plan)
    position = position_on(plan, day) if day else len(known) - 1
    if len(known) == 1:
        raise InputError(_("This school has one version, so nothing changes. what-if --valid-from adds one."))
    if position == 0:
        raise _no_changeover(plan, day)
    return Notice(known[position - 1].plan, known[position].plan)


def _no_changeover(plan: Plan, day: date | None) -> InputError:
    days = [str(one.day) for one in plan.school.info.changeovers]
    text = _("No new version starts on {date}. The timetable changes on {dates}.")
    return InputError(text.format(date=day, dates=listed(days, len(days))))


def _write_notice(plan: Plan, arguments: Namespace, progress: "Progress | None") -> "Printed":
    from app.printing.audience import classes_or_teachers
    from app.printing.pdf import length_notice, make_notice_pdf

    notice = _notice(plan, arguments.on)
    if arguments.on and all(one.day != arguments.on for one in plan.school.info.changeovers):
        raise _no_changeover(plan, arguments.on)
    chosen = classes_or_teachers(notice.after, arguments.only) if arguments.only else None
    printed = make_notice_pdf(notice, notice.after.school.info.printing, chosen, progress)
    for text in length_notice(printed.pages):
        complain(text)
    printed.save(arguments.output)
    return printed


def _write_cover(plan: Plan, arguments: Namespace) -> "Printed":
    from app.printing.cover import notices
    from app.printing.pdf import make_listings_pdf
    from storage.cover_days import CoverDays

    if arguments.on is None:
        raise InputError(_("Cover is printed for one day. Name it with --on YYYY-MM-DD."))
    if arguments.only or arguments.affected:
        raise InputError(_("The cover notice is for everyone. Leave out --only and --affected."))
    day = CoverDays(plan).on(arguments.on)
    if day.day is None:
        raise InputError(_("There is nothing to print: there is no school on {date}.").format(date=day.date))
    printed = make_listings_pdf(plan.school, notices(day, *COVER[arguments.by]))
    printed.save(arguments.output)
    return printed


def _with_settings(plan: Plan, arguments: Namespace) -> Plan:
    """The plan with the print settings that the flags give in place of the school's own."""
    info = plan.school.info
    settings = replace(
        info.printing,
        mark_draft=info.printing.mark_draft and not arguments.no_draft,
        heading_line=info.printing.heading_line if arguments.heading is None else arguments.heading,
    )
    return replace(plan, school=replace(plan.school, info=replace(info, printing=settings)))
