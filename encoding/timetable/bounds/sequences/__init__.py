"""A relaxation in which each train is a sequence of calls, and no train hinders another.

The exact formula speaks of minutes, so its solver must learn a lesson again for every way to spread the
waits. Here it learns about the order of the stations, once.

Assumes of a train: it stands at its first call from the start, and takes at least the quickest time from one
call to the next. With changes, the next call may be at the same station. It keeps the turnaround only if it
calls at every station.
Assumes of a passenger: the first train leaves with the passenger, who may change at any later call, also back
in the origin. Without changes, a slice may ask for the journeys between some stations only.
Does without: the room in stations and on tracks, single tracks and the delay limit.
"""
