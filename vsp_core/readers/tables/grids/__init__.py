"""The parts of a printed timetable, which the layouts of grids share."""
