"""A train's heading is the next dead end that it will reach, and perhaps the places where it turns before.

A flow has no memory, so it would let every train from a terminus turn back halfway, and still count it for
the journeys to the far end. With the heading in its state, a through train differs from one that turns back.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import TypeAlias

from encoding.timetable.track import Track
from optimizer import spend
from railway.timetable.network import Segment
from railway.timetable.parameters import Parameters

UNKNOWN = 0
"""The one heading of all trains, where headings are not told apart."""

_Itinerary: TypeAlias = tuple[Segment, ...]
"""The segments at whose ends a train will turn."""

_MOST_HEADINGS, _MOST_WITH_TURNS = 400, 2_500


class Headings:
    """Each names a train's next so many `turns`, and the first dead end after those.

    They are unknown if `turns` is None, if a loop could trap a train, or if they would be too many. A train
    whose run is cut by the horizon may be given any that it could go on to.
    """

    def __init__(self, track: Track, asked: Parameters, turns: int | None) -> None:
        leaving, self._turns = track.network.leaving, turns or 0
        # A train that may go nowhere still arrives. Letting it go back only weakens a bound.
        self.after = {
            came: track.moves(came, asked.fast > 0) or [(back, 1) for back in leaving[came.end]]
            for came in track.segments
        }
        self._last = {segment for segment in track.segments if leaving[segment.end] == [segment.reverse]}
        possible = [] if turns is None else self._possible()
        self.are_known = {segment for segment, _ in possible} == set(track.segments)
        self._itineraries = [(), *sorted({itinerary for _, itinerary in possible})]
        self._numbers = {itinerary: number for number, itinerary in enumerate(self._itineraries)}
        self._on: dict[Segment, list[int]] = defaultdict(list)
        for segment, itinerary in possible:
            self._on[segment].append(self._numbers[itinerary])

    def on(self, segment: Segment) -> Sequence[int]:
        return self._on[segment] if self.are_known else [UNKNOWN]

    def before(self, came: Segment, onward: Segment, heading: int) -> int:
        """That of a train on one segment, if it has this heading on the next."""
        if heading == UNKNOWN:
            return UNKNOWN
        return self._numbers[self._before(came, onward, self._itineraries[heading])]

    def _before(self, came: Segment, onward: Segment, itinerary: _Itinerary) -> _Itinerary:
        if onward != came.reverse:
            return itinerary
        turns = (came, *itinerary)
        return (*turns[: self._turns], *[turn for turn in turns[self._turns :] if turn in self._last][:1])

    def _possible(self) -> list[tuple[Segment, _Itinerary]]:
        """A search backwards from the dead ends."""
        earlier = defaultdict(set)
        for came, ways in self.after.items():
            for onward, _ in ways:
                earlier[onward].add(came)
        queue: list[tuple[Segment, _Itinerary]] = [(segment, (segment,)) for segment in self._last]
        seen, whole = set(queue), []
        while queue:
            onward, itinerary = state = queue.pop()
            if len(itinerary) > self._turns:
                whole.append(state)
            if len(whole) > (_MOST_WITH_TURNS if self._turns else _MOST_HEADINGS):
                return []
            found = {(came, self._before(came, onward, itinerary)) for came in earlier[onward]} - seen
            seen |= found
            queue += found
            spend(4)
        return sorted(whole)
