"""The exact models: of a line plan, and of a bare event network."""
