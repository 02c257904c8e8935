"""Choices about printouts and calendars that stay with the school."""

from dataclasses import dataclass
from datetime import date
from enum import Enum


class Printout(Enum):
    """What is printed. The value is the word that the command line's `--by` takes."""

    CLASSES = "class"
    TEACHERS = "teacher"
    ROOMS = "room"
    STUDENTS = "student"
    """A page for each named student. A class without any has a page for each way through its parts."""
    SETS = "set"
    """The list of each set, with its named students."""
    MASTER_CLASSES = "master"
    MASTER_TEACHERS = "master-teacher"
    MASTER_ROOMS = "master-room"
    LOADS = "loads"
    FREE_TEACHERS = "free-teachers"


class Paper(Enum):
    """A size of paper."""

    A4 = "A4"
    A3 = "A3"
    LETTER = "Letter"


class Direction(Enum):
    """Which way a page runs."""

    AUTOMATIC = "automatic"
    """The way in which most of the school's names are written."""
    LEFT_TO_RIGHT = "left-to-right"
    RIGHT_TO_LEFT = "right-to-left"


@dataclass(frozen=True, kw_only=True)
class PrintSettings:
    """How the school's timetables are printed."""

    printout: Printout = Printout.CLASSES
    paper: Paper = Paper.A4
    landscape: bool = True
    days_across: bool = True
    """Whether a week has a column for each day, or a row."""
    direction: Direction = Direction.AUTOMATIC
    per_page: int = 1
    """The most weeks on one page. Fewer are printed where so many would not be legible."""
    colour: bool = True
    """Otherwise black on white and pale grey, which survives a photocopier."""
    show_teachers: bool = True
    show_groups: bool = True
    show_rooms: bool = True
    show_tags: bool = False
    show_times: bool = True
    short_names: bool = False
    """Use short names even where the full ones would fit."""
    valid_from: date | None = None
    """Where the school has several versions, the first day of the first."""
    valid_until: date | None = None
    """The last day of an earlier version. The latest has none."""
    show_class_teachers: bool = True
    """In the heading of a class's or a student's week."""
    heading_line: str = ""
    """Free text in the heading of each page."""
    mark_draft: bool = True
    """Whether the pages of an unfinished timetable are stamped, and followed by lists of what is wrong."""


@dataclass(frozen=True, kw_only=True)
class Term:
    """The dates to which the timetable applies, for calendars."""

    first_day: date | None = None
    last_day: date | None = None
    time_zone: str = ""
    holidays: tuple[tuple[date, date], ...] = ()
    """The first and last day of each."""
    term_dates: tuple[tuple[str, date, date], ...] = ()
    """Where the year has several terms, the name, first day and last day of each.

    `first_day` and `last_day` are then not needed. If they are set, a calendar has nothing outside them.
    """
    pause_rotation: bool = False
    """Whether the weeks of the rotation stop taking turns in a week without a school day."""
