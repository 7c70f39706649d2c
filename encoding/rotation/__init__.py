"""Rotation as an integer flow of units through space and time."""
