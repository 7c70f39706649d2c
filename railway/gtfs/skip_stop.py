"""Find a line whose trains call at alternate stations, so that some neighbours share no trip."""

import heapq
from collections.abc import Sequence
from itertools import combinations, pairwise

from railway.gtfs.express import STRAIGHT
from railway.gtfs.hops import Hops
from railway.gtfs.tracks import Tracks

_IN_LINE = 1.04
_MOST_STATIONS = 40


def merge_skip_stop_lines(tracks: Tracks, hops: Hops) -> None:
    """Such a line looks like a loop, but one so thin that its two sides lie on each other."""
    directions = set(hops.seconds)
    merged = True
    while merged:
        merged = False
        directions = {step for hop in directions for step in pairwise(tracks.way(*hop))}
        for start, end in tracks.links():
            loop = (
                tracks.other_way(start, end, times_longer=_MOST_STATIONS)
                if tracks.joins(start, end)
                else None
            )
            if not loop or not 3 < len(loop) <= _MOST_STATIONS or not hops.length(loop):
                continue
            sides = _sides(loop, hops)
            line = _interleaved(sides, hops)
            shorter, longer = sorted(map(hops.length, sides))
            in_line = min(map(len, sides)) > 2 and hops.length(line) <= min(
                _IN_LINE * longer, STRAIGHT * shorter
            )
            # The two streets of a one-way pair are as close, but are run in opposite directions.
            steps = [step for side in sides for step in pairwise(side)]
            one_direction = directions >= {*steps} or directions >= {step[::-1] for step in steps}
            if in_line and one_direction and not any(tracks.is_replaced(*step) for step in pairwise(line)):
                tracks.merge(line, sides)
                merged = True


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
