"""The front door of the engine: state a model once, and ask each question of it in one call."""
