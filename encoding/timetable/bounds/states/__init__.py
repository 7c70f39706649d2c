"""Bounds for small maps by dynamic programming on the trains' positions, backwards minute by minute.

`search` follows up to eight trains together, and `prices` any number, one at a time. A state holds how soon
the passengers reach each station, and which windows each pair has been served in. Of two states with the
same positions, one that is nowhere better is dropped. Similar ones may be merged into the best of both,
which makes a relaxed decision diagram.

Assumes of a train: in `search` it keeps every rule but the delay limit, and is late on a segment only if the
place ahead is full. In `prices` nothing hinders it, and it is never late.
Assumes of a passenger: in `search` the passenger may change on arriving in any station, also back in the
origin. In `prices` the journey is direct. Both need a window and a duration below `packed.MOST`.
"""
