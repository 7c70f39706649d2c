"""Rotation beside CP-SAT and RC2."""
