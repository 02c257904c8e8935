"""Tells the two Untis files apart, and reads either."""

from pathlib import Path

from solver.editing import new_school
from solver.model import InputError
from solver.words import _
from storage.formats import Imported, Options
from storage.formats.builder import Builder, naming
from storage.formats.decoding import decode
from storage.formats.delimited import at_line, split_rows
from storage.formats.untis.lessons import read_lessons
from storage.formats.untis.timetable import read_timetable


def read(path: Path, options: Options) -> Imported:
    with naming(path):
        decoded = decode(path.read_bytes(), options.encoding)
        rows = split_rows(decoded.text)
        if not rows or not rows[0].cell(0).isdecimal():
            raise InputError(
                _("This is not an Untis GPU001 or GPU002 file: it does not start with a lesson number.")
            )
        for row in rows:
            if not row.cell(0).isdecimal() or len(row.cells) < 2:
                raise at_line(row.line, _("this is not a lesson number followed by its fields."))
        # In GPU001 a class may be a number too, but the subject and the teacher are hardly all numbers.
        counts = sum(all(row.cell(c).isdecimal() for c in (1, 2, 3)) or len(row.cells) > 12 for row in rows)
        builder = Builder(new_school(path.stem), key=str)
        notes = [*(read_lessons if 2 * counts > len(rows) else read_timetable)(rows, builder)]
        return Imported(builder.plan(), (), (*decoded.notes(), *notes))
