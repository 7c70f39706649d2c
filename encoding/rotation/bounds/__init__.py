"""Relaxations, which can only refute."""
