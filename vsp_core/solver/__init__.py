"""Timetable + Settings → a checked Result. docs/solver.md explains the method."""
