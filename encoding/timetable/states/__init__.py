"""Proofs for a few trains: dynamic programming on their joint states, backwards minute by minute.

A state holds the trains' positions, how soon their passengers reach each station, and which windows each
pair is still owed. Of two states with the same positions, one that is nowhere better is dropped. While there
are too many, similar ones are merged into the best of both, which makes a relaxed decision diagram.
"""
