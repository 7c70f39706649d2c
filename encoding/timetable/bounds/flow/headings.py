"""A train's heading is the next dead end that it will reach.

A flow has no memory, so it would let every train from a terminus turn back halfway, and still count it for
the journeys to the far end. With the heading in its state, a through train differs from one that turns back.
"""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from railway.timetable.network import Network, Segment

UNKNOWN = 0
"""The one heading of all trains, where headings are not told apart."""

Headings: TypeAlias = Mapping[Segment, Sequence[int]]

_MOST_HEADINGS = 400


def unknown_headings(network: Network) -> Headings:
    return dict.fromkeys(network.durations, (UNKNOWN,))


def possible_headings(network: Network, after: Mapping[Segment, Sequence[tuple[Segment, int]]]) -> Headings:
    """For a train on each segment. They are unknown if a loop could trap it, or if there are too many.

    A train that reaches no dead end before the horizon's end may be given any that it could go on to.
    """
    before: dict[Segment, set[Segment]] = {segment: set() for segment in after}
    for came, ways in after.items():
        for onward, _ in ways:
            before[onward].add(came)
    last = {segment for segment in after if list(network.leaving[segment.end]) == [segment.reverse]}
    headings: dict[Segment, list[int]] = {segment: [] for segment in after}
    for arrival in sorted(last):
        queue = [arrival]
        while queue:
            if arrival.end not in headings[segment := queue.pop()]:
                headings[segment].append(arrival.end)
                queue += before[segment] - last
    is_of_use = all(headings.values()) and sum(map(len, headings.values())) <= _MOST_HEADINGS
    return headings if is_of_use else unknown_headings(network)


def next_headings(headings: Headings, came: Segment, heading: int, onward: Segment) -> Sequence[int]:
    """A train keeps its heading until it is there."""
    if came.end == heading:
        return headings[onward]
    return [heading] if heading in headings[onward] else []
