"""Choices about printouts and calendars that stay with the school."""

from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True, kw_only=True)
class PrintSettings:
    """How the school's timetables are printed."""

    valid_from: date | None = None


@dataclass(frozen=True, kw_only=True)
class Term:
    """The dates to which the week applies, for calendars."""

    first_day: date | None = None
    last_day: date | None = None
    time_zone: str = ""
    holidays: tuple[tuple[date, date], ...] = ()
    """The first and last day of each."""
