"""The timetable benchmarks."""
