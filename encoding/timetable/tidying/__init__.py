"""A short pass that makes a finished timetable one that a railway would show. It proves nothing."""
