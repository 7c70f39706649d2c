"""Bounds for small maps by dynamic programming on the trains' positions, backwards minute by minute.

`search` follows up to eight trains together, and `prices` any number, one at a time. A state holds how soon
the passengers reach each station, and which windows each pair has been served in. Of two states with the
same positions, one that is nowhere better is dropped. Similar ones may be merged into the best of both,
which makes a relaxed decision diagram.
"""
