"""Covers of several windows, in compiled code.

List every set of journeys that one unhindered train can serve, then solve the maximum coverage problem of
the fleet by branch and bound. A set is a row of 64-bit words.

Assumes of a train: it begins in a station, ready to leave by any segment, and waits in stations, never on a
segment. It keeps the turnaround, but if that leaves it no way on, it may take any.
Assumes of a passenger: a direct one rides as the rules say, but for the waits that `labelling.py` forgives.
One who may change is served by any departure from which `Quickest` reaches the destination in time, be it the
wrong way and back.
Does without: the room in stations and on tracks, single tracks and the delay limit, and all but the most far-
flung stations.
"""
