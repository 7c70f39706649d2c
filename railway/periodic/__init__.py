"""Clock-face timetables: line plans, bare event networks, their readers and their checkers."""
