"""Each feature through the command and through Python, at two sizes."""
