"""aSc Timetables XML, as its 2012 export has it."""
