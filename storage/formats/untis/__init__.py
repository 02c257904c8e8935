"""Untis's text exports: GPU001, the timetable, and GPU002, the lessons."""
