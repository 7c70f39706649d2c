"""A train's calls in a slice of the horizon: where each is, and its first and last minute."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise, permutations

from encoding.timetable.track import Track
from encoding.timetable.travel import NEVER, Travel
from optimizer import Clauses, Formula, Literal
from optimizer.sat.integer import IntVar, precedes
from railway.timetable.parameters import Parameters


@dataclass(frozen=True, eq=False)
class Call:
    """Minutes count from the slice's first. Its length stands for any minute beyond it."""

    at: Mapping[int, Literal]
    first: IntVar
    last: IntVar


class CallSequence:
    """The calls that one type of train can make at some of the `stations`, in so many `minutes`.

    A train loses nothing if it stands at its first call from the start. For direct journeys it also loses
    nothing if it stays where it would come back to. With changes it does: a passenger may change trains only
    after the first has left, so a run out and back, with no stop on the way, is a hop like any other.
    """

    def __init__(
        self, travel: Travel, track: Track, asked: Parameters, stations: Sequence[int], minutes: int
    ) -> None:
        self._track, self._asked, self._stations, self._minutes = track, asked, stations, minutes
        self._hops = _hops(travel, stations, with_returns=asked.changes > 0)
        self._sees_turns = len(stations) == len(travel.crossing) and all(travel.crossing.values())
        self._stay = track.dwell - 1
        shortest = min(self._hops.values(), default=minutes)
        self.earliest = [0, *range(shortest, minutes, shortest + self._stay)]
        """For each call that may fall into the slice, the earliest minute of arrival."""

    def write(self, formula: Formula) -> list[Call]:
        calls, beyond = [], self._minutes + 1
        for earliest in self.earliest:
            at = dict(zip(self._stations, formula.variables(len(self._stations)), strict=True))
            formula.always.exactly_one(list(at.values()))
            first = IntVar(formula, range(earliest, beyond if earliest else 1))
            calls.append(Call(at, first, IntVar(formula, range(earliest, beyond))))
        for call, following in pairwise(calls):
            self._hop(formula, call, following)
            self._later(formula.always, following.first, following.last, self._stay)
        if self._asked.turnaround and self._sees_turns:
            for three in zip(calls, calls[1:], calls[2:], strict=False):
                self._turn_back(formula, *three)
        return calls

    def _later(self, clauses: Clauses, first: IntVar, second: IntVar, minutes: int) -> None:
        precedes(clauses, first, second, lambda minute: min(self._minutes, minute + minutes))

    def _hop(self, formula: Formula, call: Call, following: Call) -> None:
        """The next call is a hop away, and no sooner than that takes."""
        running = IntVar(formula, sorted({*self._hops.values()}) or [self._minutes])
        for minutes in running.values:
            self._later(formula.when(running.at_least(minutes)), call.last, following.first, minutes)
        for (origin, destination), minutes in self._hops.items():
            formula.when(call.at[origin], following.at[destination]).add([running.at_least(minutes)])
        # A train may end at a station that it cannot leave.
        in_time = formula.when(self._is_made(following))
        for here in self._stations:
            onward = [there for station, there in following.at.items() if (here, station) in self._hops]
            before = [there for station, there in call.at.items() if (station, here) in self._hops]
            in_time.extend(([-call.at[here], *onward], [-following.at[here], *before]))

    def _turn_back(self, formula: Formula, before: Call, call: Call, after: Call) -> None:
        turns = formula.variable()
        for came in self._track.segments:
            back = formula.when(before.at[came.start], call.at[came.end], after.at[came.start])
            may_turn = self._track.least_stop(came, came.reverse) is not None
            back.add([turns if may_turn else -self._is_made(after)])
        self._later(formula.when(turns), call.first, call.last, (self._asked.turnaround or 1) - 1)

    def _is_made(self, call: Call) -> Literal:
        return call.first.at_most(self._minutes - 1)


def _hops(travel: Travel, stations: Sequence[int], with_returns: bool) -> dict[tuple[int, int], int]:
    """From the last minute in one of the stations to the first in the next at which the train stops."""
    blocked = {station: NEVER for station in stations if travel.crossing[station]}
    between = Travel(travel.network, travel.running, travel.stop, {**travel.crossing, **blocked})
    minutes = {(a, b): between.minutes_from(a)[b] for a, b in permutations(stations, 2)}
    if with_returns:
        minutes |= {(station, station): between.minutes_back_to(station) for station in stations}
    return {hop: least for hop, least in minutes.items() if least < NEVER}
