"""How long the trains of a feed take to turn."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from statistics import median_low

from railway.clock import MINUTE
from railway.gtfs.day import Call

_LONGEST_TURNAROUND = 5


def usual_turnaround(runs: Sequence[Sequence[Call]]) -> int:
    """The median minutes from an arrival to the next departure the other way, up to a usual limit."""
    departures, layovers = defaultdict(list), []
    for run in sorted(runs, key=lambda run: run[0].departure):
        departures[run[0].station, run[1].station].append(run[0].departure)
    for run in runs:
        back = departures[run[-1].station, run[-2].station]
        if (index := bisect_left(back, run[-1].arrival + MINUTE)) < len(back):
            layovers.append((back[index] - run[-1].arrival) // MINUTE)
    return min(_LONGEST_TURNAROUND, median_low(layovers or [_LONGEST_TURNAROUND]))
