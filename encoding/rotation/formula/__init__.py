"""The exact model: an integer flow of units in a time-space network."""
