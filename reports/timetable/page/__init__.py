"""The sections of which each timetable result makes its page."""
