"""A table to print. It stands apart from its typesetting, which is slow to import."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Listing:
    """A table with a title. The first column names the row, and numbers are set flush right."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str | float]]
    subtitle: str = ""
    lead: Sequence[str] = ()
    """Paragraphs above the table, on its first page."""
    size: float = 8.5
    """Of its type, in points."""
    warnings: tuple[str, ...] = ()
    """What whoever prints it should know. They are not printed."""
    own_dates: bool = False
    """Whether it is about dates of its own, and so names no version of the timetable in its heading."""
