"""Core oracles for minimal conflicts, and repairs."""
