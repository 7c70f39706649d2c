"""A bound over the whole horizon: the Lagrangian dual of a flow of trains through a time-expanded network.

Every journey begins with a departure, in its window, in a direction from which its destination can be
reached in time. Put a price on each such departure. A timetable collects them all, so if the fleet's most
valuable walks together are worth less than all the prices, there is none.

Assumes of a train: it begins in a station, and waits in stations, never on a segment. It keeps the
turnaround, but if that leaves it no way on, it may take any. Its run could go on beyond the horizon, so that
it has a heading.
Assumes of a passenger: the first train stops in the origin during the window, and its next segment is one
from which the destination can be reached in time. Waits on the way are free. So a train that leaves twice in
a window may count twice, but never less than the journeys that it begins.
Does without: the room in stations and on tracks, single tracks and the delay limit, and the horizon's end.
"""
