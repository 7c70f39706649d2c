"""Counts of the small stations that a fast train passes on its way from a terminus.

A passenger could often set out the wrong way, so no departure keeps a train from passing there. The journeys
to those stations do. A train's state holds how many it will pass, so that its departure is worth less.

Assumes of a train: only a pass on the quickest way from the origin is counted, and only if the train cannot
come back to that station in time.
Assumes of a passenger: the journey is direct. The demand is the sum of one for each counted station, so a
departure can be worth several.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from encoding.timetable.bounds.flow.graph import Move, Moves, Node
from encoding.timetable.travel import NEVER, Travel
from encoding.timetable.tuning import TUNING
from optimizer import spend
from railway.timetable.network import Segment

Ways: TypeAlias = Mapping[tuple[int, int], frozenset[Node]]
"""For each origin and destination, the nodes by which a passenger can leave and arrive in time."""


class StopCount(NamedTuple):
    """The journeys from the `origin` to these `stations`, on the quickest ways there.

    Those ways are a tree, in which each segment has a `previous` one. A train that makes one of the `losing`
    moves passes a station, and cannot come back to it in time.
    """

    origin: int
    stations: Sequence[int]
    previous: Mapping[Segment, Segment | None]
    losing: frozenset[Move]


def stop_counts(moves: Moves, travel: Travel, ways: Ways, duration: int) -> list[StopCount]:
    """A segment has room for one count. It goes to the turning place with the longest journeys."""
    segments = {pair: {node.segment for node in nodes} for pair, nodes in ways.items()}
    needed = {segment for each in segments.values() if len(each) == 1 for segment in each}
    passes = [move for into in moves.into.values() for move in into if not move.stop]
    counts, taken = [], set[Segment]()
    for origin in sorted(travel.network.turning_places, key=lambda place: (-_farthest(travel, place), place)):
        previous, minutes = _tree(travel, origin, taken), travel.minutes_from(origin)
        losing = [
            move
            for move in passes
            if move.came.segment in previous
            and move.onward.segment not in needed
            and len(segments[origin, goal := move.came.segment.end]) == 1
            and minutes[goal] + moves.journeys(move.onward)[goal] - 1 > duration
        ]
        spend(len(passes))
        nearest = sorted({move.came.segment.end for move in losing}, key=lambda goal: (minutes[goal], goal))
        if stations := nearest[: TUNING.counted_stops]:
            previous = {s: previous[s] for goal in stations for s in _way(travel, origin, goal)}
            taken.update(previous)
            kept = frozenset(move for move in losing if move.came.segment in previous)
            counts.append(StopCount(origin, stations, previous, kept))
    return counts


def with_passes(moves: Moves, counts: Sequence[StopCount]) -> list[Move]:
    """The moves, between nodes for each number of passes that can lie ahead."""
    previous = {segment: came for count in counts for segment, came in count.previous.items()}
    losing = {move for count in counts for move in count.losing}
    nodes, counted = list(moves.into), []
    seen = set(nodes)
    for onward in nodes:
        for move in moves.into[onward._replace(passes=0)]:
            goes_on = previous.get(onward.segment) == move.came.segment
            came = move.came._replace(passes=onward.passes * goes_on + (move in losing))
            counted.append(Move(came, onward, move.stop))
            if came not in seen:
                nodes.append(came)
            seen.add(came)
    spend(4 * len(counted))
    return counted


def _farthest(travel: Travel, origin: int) -> int:
    return max(minutes for minutes in travel.minutes_from(origin) if minutes < NEVER)


def _way(travel: Travel, origin: int, goal: int) -> Iterator[Segment]:
    path = travel.path(origin, goal)
    return map(Segment, path, path[1:])


def _tree(travel: Travel, origin: int, taken: set[Segment]) -> dict[Segment, Segment | None]:
    """The quickest ways from the origin, as far as their segments are not taken."""
    previous: dict[Segment, Segment | None] = {}
    for goal, minutes in enumerate(travel.minutes_from(origin)):
        if minutes < NEVER and taken.isdisjoint(way := list(_way(travel, origin, goal))):
            previous.update(zip(way, [None, *way], strict=False))
    return previous
