"""Simulated annealing on closed walks, in compiled code. It knows every rule, hard or soft."""
