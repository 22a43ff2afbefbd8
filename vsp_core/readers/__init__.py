"""Files → Timetable. docs/input.md describes what is read."""
