"""Clock-face timetables beside CP-SAT."""
