"""Timetables for large event networks, without a solver."""
