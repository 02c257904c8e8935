"""Lower bounds: what every timetable of a school is proved to cost at least."""
