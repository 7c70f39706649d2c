"""Tell an express hop, which passes stations, from a track of its own."""

from collections.abc import Sequence
from itertools import pairwise

from railway.gtfs.hops import Hops, triples

STRAIGHT = 1.15
"""A way that is at most this many times longer than the straight line lies on that line."""

_ROUNDABOUT = 1.6
_SECONDS_LOST_BY_A_STOP = 150
_NO_SHORT_CUT = 0.75
_FASTEST_EXPRESS = 0.4
_FAR_LONGER = 2


def is_straight(way: Sequence[str], hops: Hops) -> bool:
    detour = hops.detour(way)
    if detour is None or detour > STRAIGHT:
        return False
    return max(map(hops.length, pairwise(way))) < hops.length([way[0], way[-1]])


def needs_reversal(way: Sequence[str], hops: Hops) -> bool:
    """Then the hop between its ends is the third side of a triangle, however flat."""
    return any(hops.is_fork(*turn) for turn in triples(way))


def takes_far_longer(way: Sequence[str], hops: Hops) -> bool:
    """Whether a way is slower than the hop between its ends by more than its stops can explain."""
    if not all(hops.is_made(*step) for step in (*pairwise(way), (way[0], way[-1]))):
        return False
    direct, stopping = hops.time(way[0], way[-1]), sum(hops.time(*step) for step in pairwise(way))
    return stopping > max(_FAR_LONGER * direct, direct + _SECONDS_LOST_BY_A_STOP * (len(way) - 2))


def runs_along(way: Sequence[str], hops: Hops) -> bool:
    """Whether the hop between a way's ends runs along it. The more it bends, the less time it may save."""
    if needs_reversal(way, hops) or takes_far_longer(way, hops):
        return False
    if is_straight(way, hops):
        return True
    steps = [hops.time(*step) for step in pairwise(way)]
    direct, stopping, detour = hops.time(way[0], way[-1]), sum(steps), hops.detour(way)
    if direct < _FASTEST_EXPRESS * stopping:
        return False
    if detour is None:
        return direct > max(steps) or direct >= _NO_SHORT_CUT * stopping
    if not all(hops.is_run_through(*turn) or is_straight(turn, hops) for turn in triples(way)):
        return False
    saved_by_passing = _SECONDS_LOST_BY_A_STOP * (len(way) - 2) if detour <= _ROUNDABOUT else 0
    return direct >= min(_NO_SHORT_CUT * stopping, stopping - saved_by_passing)
