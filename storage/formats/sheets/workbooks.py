"""The cells of XLSX and ODS workbooks, as text. A merged cell's text is repeated down its rows."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time
from xml.etree.ElementTree import Element

from solver.model import InputError
from solver.words import _
from storage.formats import MOST_BYTES
from storage.formats.delimited import MOST_CELLS, MOST_COLUMNS, MOST_ROWS, Row, kept, too_large
from storage.formats.xml_text import XmlText

_LAST_ROW = 1_048_576
"""Excel's. Empty rows are made up as far as the next row's number says, so reading stops here."""
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_OFFICE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}" for part in ("office", "table", "text")
)
Merge = tuple[int, int, int]
"""A column from 0, and the first and last line."""


def read_workbook(data: bytes) -> dict[str, list[Row]]:
    """The rows of each sheet, by its name."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
                message = _("The workbook unpacks to more than {size} MB, which is the limit.")
                raise InputError(message.format(size=MOST_BYTES // 10**6))
            if "xl/workbook.xml" in archive.namelist():
                return _read_xlsx(data)
            if "content.xml" in archive.namelist():
                return _read_ods(archive.read("content.xml"))
    except InputError:
        raise
    except Exception as error:
        # zipfile, zlib and openpyxl have no common error: a damaged part raises anything from KeyError on.
        message = _(
            "The workbook is damaged ({cause}). Open it in your spreadsheet program and save it again."
        )
        raise InputError(
            message.format(cause=str(error.__cause__ or error)[:120] or type(error).__name__)
        ) from None
    raise InputError(_("This is an archive or a document, not an XLSX or ODS workbook."))


def _read_xlsx(data: bytes) -> dict[str, list[Row]]:
    from openpyxl.reader.excel import ExcelReader
    from openpyxl.utils import column_index_from_string

    # openpyxl warns of every feature that it would lose on saving; nothing is saved here.
    with warnings.catch_warnings(action="ignore"):
        reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        reader.read()
        parts = {sheet.name: link.target for sheet, link in reader.parser.find_sheets()}
        found, cells = {}, 0
        for sheet in reader.wb.worksheets:
            # The stated size is often wrong, and every row would be padded to it.
            sheet.reset_dimensions()
            values = enumerate(sheet.iter_rows(values_only=True), 1)
            rows = kept(
                Row(line, tuple(map(_text, cells))) for line, cells in values if cells or line > _LAST_ROW
            )
            merges = [
                (column_index_from_string(column.decode()) - 1, int(first), int(last))
                for column, first, last in _MERGED.findall(reader.archive.read(parts[sheet.title]))
            ]
            found[sheet.title] = _filled_down(rows, merges)
            cells = _counted(cells, rows)
    return found


def _counted(cells: int, rows: list[Row]) -> int:
    """The cells of the sheets so far, which the limit holds for together."""
    cells += sum(len(row.cells) for row in rows)
    if cells > MOST_CELLS:
        raise too_large()
    return cells


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, time):
        return f"{value:%H:%M}"
    if isinstance(value, datetime):
        return value.date().isoformat()
    return "" if value is None else str(value)


def _filled_down(rows: list[Row], merges: list[Merge]) -> list[Row]:
    cells = {row.line: list(row.cells) for row in rows}
    tall = [
        (c, first, min(last, rows[-1].line)) for c, first, last in merges if c < len(cells.get(first, ()))
    ]
    if sum(max(last - first, 0) for _column, first, last in tall) > MOST_CELLS:
        raise too_large()
    for column, first, last in tall:
        for line in range(first + 1, last + 1):
            if line in cells:
                cells[line] += [""] * (column + 1 - len(cells[line]))
                cells[line][column] = cells[first][column]
    return [Row(line, tuple(row)) for line, row in cells.items()]


def _read_ods(content: bytes) -> dict[str, list[Row]]:
    book = XmlText(content).root.find(f"{_OFFICE}body/{_OFFICE}spreadsheet")
    if book is None:
        raise InputError(_("This is a text or a presentation, not an ODS workbook."))
    found, cells = {}, 0
    for table in book.iterfind(f"{_TABLE}table"):
        merges: list[Merge] = []
        rows = kept(_ods_rows(table, merges))
        found[table.get(f"{_TABLE}name", "")] = _filled_down(rows, merges)
        cells = _counted(cells, rows)
    return found


def _ods_rows(table: Element, merges: list[Merge]) -> Iterator[Row]:
    """Runs of equal cells and rows are stored once, and the empty ones reach to the edge of the sheet."""
    line = 1
    for row in table.iter(f"{_TABLE}table-row"):
        cells: list[str] = []
        column = 0
        for cell in row:
            times = _count(cell, "number-columns-repeated")
            if text := _ods_text(cell):
                if column + times > MOST_COLUMNS:
                    raise too_large()
                cells += [""] * (column - len(cells)) + [text] * times
                merges.append((column, line, line + _count(cell, "number-rows-spanned") - 1))
            column += times
        times = _count(row, "number-rows-repeated")
        if cells:
            if times > MOST_ROWS:
                raise too_large()
            yield from (Row(line + step, tuple(cells)) for step in range(times))
        line += times


def _count(element: Element, name: str) -> int:
    return max(int(element.get(_TABLE + name, 1)), 1)


def _ods_text(cell: Element) -> str:
    for space in cell.iter():
        if space.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
            space.text = " "
    shown = " ".join("".join(part.itertext()) for part in cell.iterfind(f"{_TEXT}p"))
    return shown or cell.get(f"{_OFFICE}value", "")
