"""How good a timetable is, and the ways to improve it from the window."""
