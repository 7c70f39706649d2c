"""The timetable problem: maps, parameters, timetables and their checker."""
