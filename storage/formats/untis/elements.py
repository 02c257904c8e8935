"""Reads GPU003 to GPU006: the classes, teachers, rooms and subjects."""

import re
from itertools import pairwise

from solver.model import InputError
from solver.words import N_, _
from storage.formats.untis import fields as f
from storage.formats.untis.fields import Kind
from storage.formats.untis.source import (
    Element,
    Faults,
    Source,
    amount_in,
    decimal_in,
    names_in,
    optional,
    teacher_in,
)
from storage.formats.untis.text_file import TextFile, TextLine

_LIMITS = {
    Kind.CLASSES: (range(7, 13), N_("The classes' limits, such as periods a day and lunch breaks.")),
    Kind.TEACHERS: (range(8, 15), N_("The teachers' limits, such as periods a day and gaps.")),
    Kind.SUBJECTS: (range(7, 13), N_("The subjects' limits, such as periods in the afternoon.")),
}
_HEADINGS = ("name", "kurzname", "kürzel", "short name")
_WHITE = 0xFFFFFF


def read_elements(file: TextFile, source: Source, faults: Faults) -> None:
    table, seen, headings = f.RECORDS[file.kind], set[str](), _headings(file)

    def add(line: TextLine) -> None:
        short = line.get(f.SHORT)
        if (
            not short
            or line.number in headings
            or (len(line.values or ()) == 1 and file.separator in file.text)
        ):
            raise InputError(_("this is not a short name followed by its fields."))
        if short in seen:
            raise InputError(_("an earlier line has the short name “{name}”.").format(name=short))
        seen.add(short)
        if file.kind is not Kind.TEACHERS or teacher_in(short):
            source.elements[table, short] = _element(file.kind, line, faults)

    faults.refuse_if_mostly(len(file.records) - len(faults.read(file, add)), len(file.records))
    limits, text = _LIMITS.get(file.kind, ((), ""))
    if any(line.get(field).strip("0") for line in file.records for field in limits):
        source.left_out.append(_(text))


def _headings(file: TextFile) -> set[int]:
    """The lines that someone has put above the list: a title before a blank line, and the fields' names."""
    top = file.lines[:4]
    titles = {
        line.number for line, after in pairwise(top) if after.values == () and line not in file.records[-1:]
    }
    named = {line.number for line in top if line.get(f.SHORT).lower() in _HEADINGS}
    return named | {line.number for line in top if line.number in titles and not any((line.values or ())[1:])}


def _element(kind: Kind, line: TextLine, faults: Faults) -> Element:
    def amount(field: int) -> int:
        return optional(faults, lambda: line.number, 0, amount_in, line.get(field))

    name = line.get(f.LONG)
    if kind is Kind.CLASSES:
        size = sum(map(amount, f.CLASS_STUDENTS))
        return Element(name, {"size": size}, line.get(f.CLASS_ROOM), names_in(line.get(f.CLASS_TEACHERS)))
    if kind is Kind.TEACHERS:
        contract = optional(faults, lambda: line.number, 0.0, decimal_in, line.get(f.CONTRACT)) or None
        return Element(person(line.get(f.FORENAME), name), {"contract": contract}, line.get(f.TEACHER_ROOM))
    if kind is Kind.ROOMS:
        return Element(name, {"capacity": amount(f.SEATS) or None}, line.get(f.SPARE_ROOM))
    return Element(name, {"colour": optional(faults, lambda: line.number, "", _colour, line.get(f.COLOUR))})


def person(forename: str, surname: str) -> str:
    return f"{forename} {surname}".strip()


def _colour(text: str) -> str:
    """Untis keeps a colour as one number, with red in its lowest byte. White and 0 stand for none."""
    if not re.fullmatch("[0-9]{0,8}", text) or int(text or 0) > _WHITE:
        raise InputError(_("“{text}” is not a colour.").format(text=text[:40]))
    return "#" + int(text).to_bytes(3, "little").hex() if 0 < int(text or 0) < _WHITE else ""


def colour_field(colour: str) -> str:
    return str(int.from_bytes(bytes.fromhex(colour[1:]), "little")) if colour else ""
