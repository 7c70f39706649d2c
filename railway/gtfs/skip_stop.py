"""Find a line whose trains call at alternate stations, so that some neighbours share no trip."""

import heapq
from collections.abc import Mapping, Sequence
from itertools import combinations, pairwise

from railway.gtfs.express import STRAIGHT, is_straight, needs_reversal, takes_far_longer
from railway.gtfs.hops import Hop, Hops, link
from railway.gtfs.tracks import Tracks

_IN_LINE = 1.04
_MOST_STATIONS = 40


def merge_skip_stop_lines(tracks: Tracks, hops: Hops, beside: Mapping[Hop, set[str]]) -> None:
    """Such a line looks like a loop, but one so thin that its two sides lie on each other.

    `beside` has the stations that shapes show to lie on a link. A link that passes none stays.
    """
    merged = True
    while merged:
        merged = False
        directions = {step for hop in hops.seconds for step in pairwise(tracks.way(*hop))}
        for start, end in tracks.links():
            if tracks.joins(start, end) and (
                loop := tracks.other_way(start, end, times_longer=_MOST_STATIONS)
            ):
                merged |= _merge_if_thin(loop, tracks, hops, directions, beside)


def _merge_if_thin(
    loop: list[str], tracks: Tracks, hops: Hops, directions: set[Hop], beside: Mapping[Hop, set[str]]
) -> bool:
    if is_straight(loop, hops) and not needs_reversal(loop, hops) and _may_pass(loop, beside):
        if takes_far_longer(loop, hops):
            return False
        # An express hop over tracks that only an earlier merge has laid.
        tracks.replace(loop)
        return True
    if len(loop) > _MOST_STATIONS or not hops.length(loop):
        return False
    sides = _sides(loop, hops)
    line = _interleaved(sides, hops)
    shorter, longer = sorted(map(hops.length, sides))
    if min(map(len, sides)) < 3 or hops.length(line) > min(_IN_LINE * longer, STRAIGHT * shorter):
        return False
    # The two streets of a one-way pair are as close, but are run in opposite directions.
    steps = {step for side in sides for step in pairwise(side)}
    one_direction = directions >= steps or directions >= {step[::-1] for step in steps}
    if not one_direction or any(tracks.is_replaced(*step) for step in pairwise(line)):
        return False
    if not all(_may_pass(line[line.index(start) : line.index(end) + 1], beside) for start, end in steps):
        return False
    tracks.merge(line, sides)
    return True


def _may_pass(way: Sequence[str], beside: Mapping[Hop, set[str]]) -> bool:
    return set(way[1:-1]) <= set(beside.get(link(way[0], way[-1]), way))


def _sides(loop: list[str], hops: Hops) -> tuple[list[str], list[str]]:
    """The two ways round a loop, between its two stations that are farthest apart."""
    first, last = max(
        combinations(range(len(loop)), 2), key=lambda ends: hops.length([loop[n] for n in ends])
    )
    return loop[first : last + 1], loop[first::-1] + loop[: last - 1 : -1]


def _interleaved(sides: Sequence[list[str]], hops: Hops) -> list[str]:
    start, end = sides[0][0], sides[0][-1]

    def progress(station: str) -> float:
        return hops.length([start, station]) - hops.length([station, end])

    return [start, *heapq.merge(*(side[1:-1] for side in sides), key=progress), end]
