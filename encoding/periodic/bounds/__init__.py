"""Lower bounds and refutations that need no search of the whole."""
