"""Edits to a school that keep its timetable: pure functions from a plan to a new one."""

from solver.editing.deletion import delete
from solver.editing.draft import Draft
from solver.editing.edited import Edited
from solver.editing.patterns import join, parse_pattern, pattern_of, pattern_text, set_pattern, split
from solver.editing.week import change_week
from solver.editing.wishes import default_wishes, new_school

__all__ = [
    "Draft",
    "Edited",
    "change_week",
    "default_wishes",
    "delete",
    "join",
    "new_school",
    "parse_pattern",
    "pattern_of",
    "pattern_text",
    "set_pattern",
    "split",
]
