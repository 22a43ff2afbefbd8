"""Timetable + Settings → a checked Result. docs/architecture.md explains the method."""
