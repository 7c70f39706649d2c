"""The timetable problem as named rules, and the attempts that attack it."""
