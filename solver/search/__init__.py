"""Searches that complete and improve a timetable."""
