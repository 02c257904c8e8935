"""How good a timetable is: the figure of each aim, and how strongly each is pursued."""
