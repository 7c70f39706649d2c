"""Journeys between calls, and the windows that they serve."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise, permutations, product
from typing import TypeAlias

from encoding.timetable.bounds.sequences.calls import Call, CallSequence
from encoding.timetable.demands import Demand
from encoding.timetable.question import Question
from encoding.timetable.rules import Rulebook
from optimizer import FALSE, TRUE, Formula, Literal
from optimizer.sat.integer import IntVar, difference_at_most
from railway.timetable.parameters import Parameters

_Rides: TypeAlias = dict[Call, dict[Call, Literal]]
"""A literal that implies that a passenger who leaves with one call's train can be on another's arrival."""


class SequenceFormula:
    """For the minutes that a demand needs, counted from its first. Its journeys can be soft rules."""

    def __init__(self, question: Question, asked: Parameters, demand: Demand) -> None:
        self._asked, self._demand, self._rules = asked, demand, Rulebook(question.network, asked)
        self._first = demand.starts[0]
        self._opens, self._minutes = (
            [start - self._first for start in demand.starts],
            demand.end - self._first,
        )
        stations = question.network.numbers if asked.changes else demand.stations
        self._fleet: list[CallSequence] = []
        for travel, trains in ((question.quickest.slow, asked.slow), (question.quickest.fast, asked.fast)):
            if trains:
                self._fleet += [CallSequence(travel, question.track, asked, stations, self._minutes)] * trains

    @cached_property
    def estimated_clauses(self) -> int:
        asked, stations, windows = self._asked, len(self._demand.stations), len(self._opens)
        calls = [len(train.earliest) for train in self._fleet]
        pairs = sum(calls) ** 2 if asked.changes else sum(count**2 for count in calls) // 2
        per_pair = (
            self._minutes // 3 + stations * (3 + windows // 3) + 3 * sum(calls) * max(0, asked.changes - 1)
        )
        return pairs * per_pair + sum(calls) * (windows * stations**2 + 4 * self._minutes)

    def write(self, formula: Formula) -> None:
        trains = [train.write(formula) for train in self._fleet]
        for (kind, one), (other_kind, other) in pairwise(zip(self._fleet, trains, strict=True)):
            if kind is other_kind:
                _break_symmetry(formula, one[0], other[0])
        rides = _direct_rides(trains)
        meetings = _meetings(formula, trains) if self._asked.changes else {}
        for _ in range(self._asked.changes):
            rides = _with_a_change(formula, trains, meetings, rides)
        arrivals = {
            call: self._arrivals(formula, call, onward)
            for call, onward in rides.items()
            if call.first.values[0] < self._opens[-1] + self._demand.window
        }
        for opens in self._opens:
            self._serve(formula, opens, arrivals)

    def _deadline(self, opens: int) -> int:
        return min(opens + self._demand.window - 1 + self._demand.duration, self._minutes - 1)

    def _arrivals(self, formula: Formula, call: Call, onward: dict[Call, Literal]) -> dict[int, IntVar]:
        """For each destination, the first window's deadline that a journey from this call keeps, if any."""
        deadlines = sorted({self._deadline(opens) for opens in self._opens})
        in_time = {}
        for end, rides in onward.items():
            in_time[end] = formula.variable()
            journey = formula.when(in_time[end])
            journey.extend(([rides], [end.first.at_most(self._minutes - 1)]))
            difference_at_most(journey, end.first, call.last, self._demand.duration)
        arrivals = {}
        for station in self._demand.stations:
            arrival = arrivals[station] = IntVar(formula, [*deadlines, self._minutes])
            choices = formula.variables(len(in_time))
            formula.always.add([arrival.at_least(self._minutes), *choices])
            for chosen, (end, is_in_time) in zip(choices, in_time.items(), strict=True):
                formula.always.extend(((-chosen, is_in_time), (-chosen, end.at[station])))
                formula.always.extend(
                    (-chosen, -arrival.at_most(deadline), end.first.at_most(deadline))
                    for deadline in deadlines
                    if deadline < self._minutes - 1
                )
        return arrivals

    def _serve(self, formula: Formula, opens: int, arrivals: dict[Call, dict[int, IntVar]]) -> None:
        closes, deadline = opens + self._demand.window - 1, self._deadline(opens)
        boardings: dict[int, dict[Call, Literal]] = {station: {} for station in self._demand.stations}
        for call in arrivals:
            if call.first.values[0] <= closes:
                in_window = _all_of(formula, call.first.at_most(closes), call.last.at_least(opens))
                for station in boardings:
                    boardings[station][call] = _all_of(formula, in_window, call.at[station])
        for origin, calls in boardings.items():
            # Implied, but it lets the solver count calls before it thinks of destinations.
            is_visited = formula.variable()
            formula.when(is_visited).add(list(calls.values()))
            for destination in (station for station in boardings if station != origin):
                choices = formula.variables(len(calls))
                journey = self._rules.journey(self._demand, origin, destination, self._first + opens)
                with formula.rule(journey) as rule:
                    rule.extend((choices, [is_visited]))
                for chosen, (call, boards) in zip(choices, calls.items(), strict=True):
                    arrives = arrivals[call][destination].at_most(deadline)
                    formula.always.extend(((-chosen, boards), (-chosen, arrives)))


def _all_of(formula: Formula, one: Literal, other: Literal) -> Literal:
    both = formula.variable()
    formula.always.extend(((-both, one), (-both, other), (both, -one, -other)))
    return both


def _break_symmetry(formula: Formula, one: Call, other: Call) -> None:
    """Trains of one type are ordered by the station of their first call."""
    for station, there in one.at.items():
        formula.when(there).add([later for number, later in other.at.items() if number >= station])


def _direct_rides(trains: Sequence[Sequence[Call]]) -> _Rides:
    return {
        call: dict.fromkeys(train[rank + 1 :], TRUE) for train in trains for rank, call in enumerate(train)
    }


def _meetings(formula: Formula, trains: Sequence[Sequence[Call]]) -> _Rides:
    """A passenger can get off at one call and on at another."""
    meetings: _Rides = {call: {} for train in trains for call in train}
    for arriving, leaving in permutations(trains, 2):
        for off, on in product(arriving[1:], leaving[:-1]):
            meets = meetings[off][on] = formula.variable()
            for station, there in off.at.items():
                formula.when(meets).extend(((-there, on.at[station]), (there, -on.at[station])))
            difference_at_most(formula.when(meets), off.first, on.last, -1)
    return meetings


def _with_a_change(
    formula: Formula, trains: Sequence[Sequence[Call]], meetings: _Rides, fewer: _Rides
) -> _Rides:
    """The passenger could have stayed on a call earlier, could set out a call later, or changes at once."""
    rides = _direct_rides(trains)
    for first, last in permutations(trains, 2):
        for call, end in product(first[:-1], last[1:]):
            rides[call][end] = formula.variable()
        for (call, off), (before, end) in product(pairwise(first), pairwise(last)):
            easier = [rides[off].get(end, FALSE), rides[call].get(before, FALSE)]
            reasons = [*easier, meetings[off][before], *_by_others(formula, meetings[off], fewer, end)]
            formula.when(rides[call][end]).add(reasons)
            formula.always.extend((-reason, rides[call][end]) for reason in reasons)
    return rides


def _by_others(
    formula: Formula, meetings: dict[Call, Literal], fewer: _Rides, end: Call
) -> Iterator[Literal]:
    """Literals for a change to a train from which the passenger must change again."""
    for on, meets in meetings.items():
        if (onward := fewer[on].get(end, TRUE)) != TRUE:
            yield _all_of(formula, meets, onward)
