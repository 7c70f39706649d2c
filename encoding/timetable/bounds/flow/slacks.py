"""Finer headings for fast trains: the minutes that a passenger has to spare for each dead end.

With only its turns in its state, a fast train could stop for everybody and still count as the quickest way
round a branch. Here each stop uses up slack, so the ride counts only if it is really in time.

No proof rests on the slack itself. It only sorts the runs into classes, and `Moves` finds the quickest ride
in each class. So any rounding is safe.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import TypeAlias

from encoding.timetable.bounds.flow.headings import After
from optimizer import spend
from railway.timetable.network import Network, Segment

_Slack: TypeAlias = tuple[int, ...]
"""For each dead end, how long a journey to it may have lasted at the end of the segment."""

_TOO_LATE = 0
_MOST_HEADINGS = 5_000
"""So many take about 100 MB while their prices are sought."""


class Slacks:
    """At each turn, the rides ahead are rounded down to a multiple of `step`, so that the headings are fewer.

    They are not known if they would still be too many.
    """

    def __init__(self, network: Network, after: After, duration: int, step: int) -> None:
        self._durations, self._duration, self._step = network.durations, duration, step
        self.after, self._goals = after, sorted(network.dead_ends)
        self._before: dict[int, dict[tuple[Segment, int], int]] = defaultdict(dict)
        segments = self._possible(after)
        self.are_known = bool(segments)
        self._on: dict[Segment, list[int]] = defaultdict(list)
        for heading in sorted(self._lasting(set(range(len(segments))))):
            self._on[segments[heading]].append(heading)

    def on(self, segment: Segment) -> Sequence[int]:
        return self._on[segment]

    def before(self, came: Segment, stop: int, onward: Segment, heading: int) -> int:
        """That of a train on one segment, if it has this heading on the next."""
        return self._before[heading][came, stop]

    def _possible(self, after: After) -> list[Segment]:
        """The segment of each heading, by a search backwards from trains that reach no dead end in time."""
        earlier = defaultdict(list)
        for came, ways in after.items():
            for onward, stop in ways:
                earlier[onward].append((came, stop))
        states: list[tuple[Segment, _Slack]] = [(each, (_TOO_LATE,) * len(self._goals)) for each in after]
        numbers = {state: heading for heading, state in enumerate(states)}
        for heading, (onward, slack) in enumerate(states):
            for came, stop in earlier[onward]:
                state = came, self._slack_before(came, stop, onward, slack)
                if state not in numbers:
                    numbers[state] = len(states)
                    states.append(state)
                self._before[heading][came, stop] = numbers[state]
            spend(8)
            if len(states) > _MOST_HEADINGS:
                return []
        return [segment for segment, _ in states]

    def _lasting(self, headings: set[int]) -> set[int]:
        """Those with which a train can run on for ever. The others only lead to the search's own start."""
        while True:
            going_on = {came for later in headings for came in self._before[later].values()}
            if going_on == headings:
                return headings
            headings = going_on
            spend(len(headings) // 4)

    def _slack_before(self, came: Segment, stop: int, onward: Segment, slack: _Slack) -> _Slack:
        step, before = self._step if onward == came.reverse else 1, []
        for goal, minutes in zip(self._goals, slack, strict=True):
            left = self._duration if came.end == goal and stop else minutes - self._durations[onward] - stop
            before.append(
                left + (self._duration - left) % step if left > self._durations[came] else _TOO_LATE
            )
        return tuple(before)
