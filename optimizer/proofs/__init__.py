"""Proofs that a formula has no solution, in the DRAT format: how one is logged, and how it is checked."""
