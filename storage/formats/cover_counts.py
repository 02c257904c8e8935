"""Each teacher's counts of cover over a range of dates, as a table and as a spreadsheet."""

from datetime import date
from pathlib import Path

from solver.cover.counts import COLUMNS, counts
from solver.model import InputError, School
from solver.words import _
from storage.disk import check_writable, replacing
from storage.formats.sheets.flat import write_csv


def counts_table(school: School, first: date | None, last: date | None) -> list[list[str | int]]:
    """The headings, then a row for each teacher. `None` leaves an end of the range open."""
    if first and last and last < first:
        raise InputError(
            _("The last day, {last}, is before the first, {first}.").format(first=first, last=last)
        )
    rows = ([getattr(one, field) for field, _heading in COLUMNS] for one in counts(school, first, last))
    return [[_(heading) for _field, heading in COLUMNS], *rows]


def range_text(first: date | None, last: date | None) -> str:
    if first and last:
        return _("{first} to {last}").format(first=first, last=last)
    if first or last:
        return (_("From {date}") if first else _("Until {date}")).format(date=first or last)
    return _("All dates")


def write_counts(school: School, path: Path, first: date | None = None, last: date | None = None) -> None:
    """Write a workbook or a CSV file, whole or not at all. Each row bears the range, where one is given."""
    if path.suffix.lower() not in (".xlsx", ".csv"):
        raise InputError(
            _("{path} is not the name of a spreadsheet. End it in .xlsx or .csv.").format(path=path)
        )
    check_writable(path)
    headings, *rows = counts_table(school, first, last)
    ends = {heading: str(day) for heading, day in ((_("First day"), first), (_("Last day"), last)) if day}
    table = [[*headings, *ends], *([*row, *ends.values()] for row in rows)]
    with replacing(path) as draft:
        if path.suffix.lower() == ".csv":
            write_csv(table, draft)
        else:
            _write_workbook(table, draft)


def _write_workbook(table: list[list[str | int]], path: Path) -> None:
    from openpyxl import Workbook

    from storage.formats.workbook import put_table

    book = Workbook()
    book.remove(book.worksheets[0])
    put_table(book.create_sheet(_("Cover")), table)
    book.save(path)
