"""How several names share a cell, and how a name is kept from being taken for a formula."""

import re
from collections.abc import Iterable

from solver.model import InputError
from solver.words import _

_FORMULA = re.compile(r"'*\s*[=+\-@]")
_WHOLE = re.compile(r"(\d{1,9})(?:[.,]0*)?")


def guarded(text: str) -> str:
    """The cell for this text: with an apostrophe before whatever a spreadsheet would calculate."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def joined(names: Iterable[str], sign: str = "+") -> str:
    """`7A + 7B`. A sign that is part of a name gets a backslash."""
    return f" {sign} ".join(re.sub(r"[\\+|]", r"\\\g<0>", name) for name in names)


def names_in(cell: str) -> list[str]:
    """The names that `+` joins."""
    return [_unescaped(piece) for piece in _pieces(cell, "+")]


def choices_in(cell: str) -> list[list[str]]:
    """`Lab 1 | Lab 2 + Store`: one of the labs, and the store."""
    lists = ([_unescaped(piece) for piece in _pieces(need, "|")] for need in _pieces(cell, "+"))
    return [names for names in lists if names]


def _pieces(cell: str, sign: str) -> list[str]:
    return [piece.strip() for piece in re.findall(rf"(?:\\.|[^{sign}])+", cell) if piece.strip()]


def _unescaped(piece: str) -> str:
    return re.sub(r"\\([\\+|])", r"\1", piece)


def whole_number(cell: str) -> int | None:
    """`4`, also where a spreadsheet wrote `4.0` or `4,00`."""
    found = _WHOLE.fullmatch(cell)
    return int(found[1]) if found else None


def number(cell: str) -> int:
    found = whole_number(cell)
    if found is None:
        raise InputError(_("“{text}” is not a whole number.").format(text=cell))
    return found


def is_yes(cell: str) -> bool:
    word = cell.casefold()
    if word not in ("yes", "y", "true", "1", "x", "no", "n", "false", "0", ""):
        raise InputError(_("“{text}” is neither yes nor no.").format(text=cell))
    return word in ("yes", "y", "true", "1", "x")
