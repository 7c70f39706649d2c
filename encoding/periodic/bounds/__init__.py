"""A lower bound on weighted slack, from the cycles of an event network."""
