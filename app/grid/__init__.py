"""The timetable on screen: cards, the Week and Master grids, the tray and the drag between them."""
