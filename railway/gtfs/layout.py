"""The tracks between neighbouring stations, worked out from the hops that trips make."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from railway.gtfs.day import Call, ServiceDay, Trip, times_between
from railway.gtfs.express import is_straight, runs_along, takes_far_longer
from railway.gtfs.geometry import stations_beside
from railway.gtfs.hops import Hop, Hops, link
from railway.gtfs.skip_stop import merge_skip_stop_lines
from railway.gtfs.tracks import Tracks

_WIDEST_HORSESHOE = 8


@dataclass(frozen=True)
class Layout:
    """Stations go by their ids.

    `seconds` has each directed track that trains run on, with its median running time. For those in
    `estimated` it is a share of a longer hop, since no trip calls at both ends.
    `ways` has each hop from call to call, with the stations along it, both ends included.
    """

    seconds: Mapping[Hop, int]
    estimated: frozenset[Hop]
    ways: Mapping[Hop, tuple[str, ...]]

    def passings(self, trip: Trip) -> list[Call]:
        """The trip's calls and, not `served`, the stations that it passes, at times in proportion."""
        calls = [trip.calls[0]]
        for start, end in pairwise(trip.calls):
            if len(way := self.ways[start.station, end.station]) > 2:
                times = times_between(start.departure, end.arrival, [self.seconds[s] for s in pairwise(way)])
                calls += [
                    Call(passed, time, time, False) for passed, time in zip(way[1:-1], times, strict=True)
                ]
            calls.append(end)
        return calls


def lay_tracks(day: ServiceDay) -> Layout:
    hops = Hops(day)
    beside = stations_beside(day)
    tracks = _without_express_hops(hops, beside)
    merge_skip_stop_lines(tracks, hops, beside)
    ways = {hop: tracks.way(*hop) for hop in hops.seconds}
    seconds: dict[Hop, int] = {}
    estimated = set()
    for way in sorted(ways.values(), key=len):
        for step, share in zip(pairwise(way), _shares(way, hops), strict=True):
            timed = hops.seconds.get(step, hops.seconds.get(step[::-1]))
            seconds.setdefault(step, share if timed is None else timed)
            if timed is None:
                estimated.add(step)
    return Layout(seconds, frozenset(estimated), ways)


def _without_express_hops(hops: Hops, beside: Mapping[Hop, set[str]]) -> Tracks:
    """Short hops become tracks first, so that a longer one finds the way that it may run along."""
    located = all(hops.length(hop) for hop in hops.seconds)

    def length(start: str, end: str) -> float:
        # The extra second keeps a way's steps shorter than the way, where a feed rounds times to nothing.
        return (
            hops.length([start, end])
            if located or not hops.is_made(start, end)
            else hops.time(start, end) + 1
        )

    tracks = Tracks(length)
    links = sorted({link(*hop) for hop in hops.seconds}, key=lambda ends: (length(*ends), ends))
    for ends in links:
        tracks.lay(*ends)
        _replace_if_express(ends, tracks, hops, beside.get(ends))
    # Round a horseshoe, an express hop is shorter than the tracks that it runs on.
    for ends in reversed(links):
        if tracks.joins(*ends):
            _replace_if_express(ends, tracks, hops, beside.get(ends))
    return tracks


def _replace_if_express(ends: Hop, tracks: Tracks, hops: Hops, on_shape: set[str] | None) -> None:
    start, end = ends
    if on_shape is not None:
        elsewhere = hops.positions.keys() - {*ends, *on_shape}
        way = tracks.other_way(start, end, times_longer=_WIDEST_HORSESHOE, avoiding=elsewhere)
        # Some feeds give all trips of a route one shape, even those that take a short cut.
        if way and not takes_far_longer(way, hops):
            tracks.replace(way)
        return
    # To pass the call before or after the hop, a train would have to double back.
    behind = {station for station in hops.beyond(start, end) if not is_straight([start, station, end], hops)}
    way = tracks.other_way(start, end, times_longer=_WIDEST_HORSESHOE, avoiding=behind)
    if way and runs_along(way, hops):
        tracks.replace(way)


def _shares(way: Sequence[str], hops: Hops) -> list[int]:
    """The running time of a hop, split over its tracks by their lengths."""
    total = hops.seconds[way[0], way[-1]]
    lengths = [hops.length(step) if hops.length(way) else 1 for step in pairwise(way)]
    return [end - start for start, end in pairwise([0, *times_between(0, total, lengths), total])]
