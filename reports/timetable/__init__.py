"""Timetable results, as text, documents and files."""
