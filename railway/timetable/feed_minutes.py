"""The minutes of a map's segments, such that its journeys take as long as those of its feed."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from statistics import median_low

from railway.clock import MINUTE
from railway.gtfs import Call
from railway.gtfs.hops import Hop
from railway.timetable.parameters import MAX_MINUTES

_HALF = MINUTE // 2


def segment_minutes(seconds: Mapping[Hop, int], runs: Sequence[Sequence[Call]], dwell: int) -> dict[Hop, int]:
    """A timetable adds `dwell` minutes after each segment, so the segment makes up the feed's own stop.

    What rounding loses is carried along each line, the busiest first, so that it does not add up.
    """
    if not dwell:
        return {hop: _rounded(takes) for hop, takes in seconds.items()}
    exact = _less_dwell(seconds, runs, dwell)
    minutes: dict[Hop, int] = {}
    for line, _ in Counter(tuple(call.station for call in run) for run in runs).most_common():
        carried = 0
        for hop in pairwise(line):
            takes = minutes.setdefault(hop, _rounded(exact[hop] + carried))
            carried = max(-_HALF, min(_HALF, carried + exact[hop] - takes * MINUTE))
    return {hop: minutes.get(hop) or _rounded(takes) for hop, takes in exact.items()}


def too_short(seconds: Mapping[Hop, int], runs: Sequence[Sequence[Call]], dwell: int) -> int:
    """How many segments would need less than their one minute."""
    return sum(takes < MINUTE for takes in _less_dwell(seconds, runs, dwell).values()) if dwell else 0


def _less_dwell(seconds: Mapping[Hop, int], runs: Sequence[Sequence[Call]], dwell: int) -> dict[Hop, int]:
    stops = _stops(runs)
    return {hop: takes + stops.get(hop[1], 0) - dwell * MINUTE for hop, takes in seconds.items()}


def _stops(runs: Sequence[Sequence[Call]]) -> dict[str, int]:
    """The median stop, in seconds, at each station where trips call on their way."""
    stops = defaultdict(list)
    for run in runs:
        for call in run[1:-1]:
            if call.served:
                stops[call.station].append(call.departure - call.arrival)
    return {station: median_low(seconds) for station, seconds in stops.items()}


def _rounded(seconds: int) -> int:
    return min(max(1, (seconds + _HALF) // MINUTE), MAX_MINUTES)
