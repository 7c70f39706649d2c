"""A train's calls in a slice of the horizon: where each is, and its first and last minute."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

from encoding.timetable.travel import NEVER, Travel
from encoding.timetable.turning import Turning
from optimizer import TRUE, Clauses, Formula, Literal
from optimizer.sat.integer import IntVar, precedes
from railway.timetable.network import Network
from railway.timetable.parameters import Parameters


@dataclass(frozen=True, eq=False)
class Call:
    """Minutes count from the slice's first. Its length stands for any minute beyond it."""

    at: Mapping[int, Literal]
    first: IntVar
    last: IntVar


class CallSequence:
    """The calls that one type of train can make in so many `minutes`.

    A train that begins on a segment loses nothing by standing at its next stop instead.
    """

    def __init__(self, network: Network, asked: Parameters, fast: bool, minutes: int) -> None:
        self._network, self._asked, self._fast, self._minutes = network, asked, fast, minutes
        self._hops = _hops(network, fast)
        self._stay = max(1, asked.time_wait) - 1
        shortest = min(self._hops.values(), default=minutes)
        self.earliest = [0, *range(shortest, minutes, shortest + self._stay)]
        """For each call that may fall into the slice, the earliest minute of arrival."""

    def write(self, formula: Formula) -> list[Call]:
        calls, beyond = [], self._minutes + 1
        for earliest in self.earliest:
            at = dict(zip(self._network.numbers, formula.variables(len(self._network.stations)), strict=True))
            formula.always.exactly_one(list(at.values()))
            first = IntVar(formula, range(earliest, beyond if earliest else 1))
            calls.append(Call(at, first, IntVar(formula, range(earliest, beyond))))
        for call, following in pairwise(calls):
            self._hop(formula, call, following)
            self._later(formula.always, following.first, following.last, self._stay)
        if self._asked.turnaround and not self._fast:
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
        in_time = formula.when(TRUE if all(self._network.leaving.values()) else self._is_made(following))
        for here in self._network.numbers:
            onward = [there for station, there in following.at.items() if (here, station) in self._hops]
            before = [there for station, there in call.at.items() if (station, here) in self._hops]
            in_time.extend(([-call.at[here], *onward], [-following.at[here], *before]))

    def _turn_back(self, formula: Formula, before: Call, call: Call, after: Call) -> None:
        turning, turns = Turning(self._network, self._asked), formula.variable()
        for came in self._network.durations:
            back = formula.when(before.at[came.start], call.at[came.end], after.at[came.start])
            may_turn = turning.least_stop(came, came.reverse) is not None
            back.add([turns if may_turn else -self._is_made(after)])
        self._later(formula.when(turns), call.first, call.last, (self._asked.turnaround or 1) - 1)

    def _is_made(self, call: Call) -> Literal:
        return call.first.at_most(self._minutes - 1)


def _hops(network: Network, fast: bool) -> dict[tuple[int, int], int]:
    """From the last minute in one station to the first in the next at which the train stops."""
    if not fast:
        return {segment: minutes + 1 for segment, minutes in network.durations.items()}
    crossing = {station.number: NEVER * station.big for station in network.stations}
    passing = Travel(network, network.durations, crossing, crossing)
    return {
        (origin, destination): minutes
        for origin in network.numbers
        for destination in network.numbers
        if 0 < (minutes := passing.minutes_from(origin)[destination]) < NEVER
    }
