"""A line plan from the trips of a feed: its lines, the tracks that they need, and the file."""
