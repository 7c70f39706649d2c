"""Retiming: with the routes fixed, SAT chooses their starts and waits so that no trains clash."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from encoding.timetable.heuristics.routes.route import Call, Layout, Route
from optimizer import Assignment, Formula, IntVar, Literal, Oracle, Patience, difference_at_most, spend
from optimizer.sat.oracle import CADICAL

MOST_CLAUSES = 1_000_000
_CLAUSES_PER_CALL_AND_MINUTE = 13


class Ride(NamedTuple):
    """On a route, from one call to another. An `end` past the last call lies in the next lap."""

    minutes: int
    route: int
    start: int
    end: int


def rides(layout: Layout, routes: Sequence[Route]) -> list[list[Ride]]:
    """For each pair that has any, the rides within the duration, the quickest first."""
    by_pair: dict[tuple[int, int], list[Ride]] = defaultdict(list)
    for number, route in enumerate(routes):
        calls, lap = route.calls * 2, layout.minutes(route)
        arrivals = layout.route(route.express, route.trains, route.calls, 0).arrivals
        arrivals += tuple(minute + lap for minute in arrivals)
        for start, (origin, _, wait) in enumerate(route.calls):
            for end in range(start + 1, start + len(route.calls)):
                minutes = arrivals[end] - (arrivals[start] + layout.dwell + wait - 1)
                if minutes > layout.parameters.duration:
                    break
                if origin != calls[end].station:
                    by_pair[origin, calls[end].station].append(Ride(minutes, number, start, end))
    spend(2 * sum(map(len, by_pair.values())))
    return [sorted(each) for each in by_pair.values()]


def clauses_to_time(routes: Sequence[Route], minutes: int) -> int:
    """If each call can fall on so many minutes."""
    return _CLAUSES_PER_CALL_AND_MINUTE * minutes * sum(len(route.calls) for route in routes)


def timed_by_sat(
    layout: Layout,
    routes: Sequence[Route],
    patience: Patience,
    margin: int = 0,
    most_clauses: int = MOST_CLAUSES,
) -> list[Route] | None:
    """The routes without a clash. Their waits stay, and the minutes that their laps lack are added.

    Each pair's quickest ride stays `margin` minutes within the duration.
    """
    clauses = sum(clauses_to_time([route], layout.period + _spare(layout, route)) for route in routes)
    can_run = all(_spare(layout, route) >= 0 and not layout.bad_turns(route) for route in routes)
    if not can_run or clauses > most_clauses:
        return None
    oracle = Oracle(Formula(), CADICAL)
    # All starts can be shifted alike, so the longest route's is fixed. Its delays then have fewer values.
    longest = max(routes, key=lambda route: len(route.calls), default=None)
    laps = [_Lap(layout, route, oracle.formula, 1 if route is longest else layout.period) for route in routes]
    _leave_room(layout, laps, oracle.formula)
    _keep_journeys(laps, rides(layout, routes), layout.parameters.duration - margin)
    assignment = oracle.assignment() if oracle.solve(patience=patience) else None
    oracle.close()
    return [lap.route(assignment) for lap in laps] if assignment else None


def _spare(layout: Layout, route: Route) -> int:
    return route.trains * layout.period - layout.minutes(route)


class _Lap:
    """A route's stays in order. Each begins at its `earliest` minute plus a delay."""

    def __init__(self, layout: Layout, route: Route, formula: Formula, starts: int) -> None:
        self._layout, self._route, self._formula = layout, route, formula
        stays = list(layout.stays(route))
        self.places = [place for place, _ in stays]
        self.earliest = list(accumulate((minutes for _, minutes in stays), initial=0))
        self.calls = [index for index, place in enumerate(self.places) if isinstance(place, int)]
        self._spare = _spare(layout, route)
        self._most = starts - 1 + self._spare
        self._delays = [
            IntVar(formula, range(self._most + 1 if index else starts)) for index in range(len(stays))
        ]
        for index in range(len(stays)):
            self.gains_at_most(index + 1, index, 0)
        self._limit_holds()

    def _limit_holds(self) -> None:
        hops = self._layout.hops[self._route.express]
        for (here, there), (call, next_call) in zip(
            pairwise((*self._route.calls, self._route.calls[0])),
            pairwise((*self.calls, len(self.places))),
            strict=True,
        ):
            for index in range(call + 1, next_call):
                is_last = index + 1 == next_call
                self.gains_at_most(index, index + 1, hops[here.station, there.station].most_hold * is_last)

    def delay(self, index: int) -> IntVar:
        """Of a stay's beginning. Past the last stay the next lap begins, later by all the spare minutes."""
        laps, index = divmod(index, len(self.places))
        return self._delays[index].scaled(1, laps * self._spare) if laps else self._delays[index]

    def gains_at_most(self, first: int, later: int, minutes: int) -> None:
        """The delay grows by no more than this from one stay to another."""
        if minutes < self._spare or later < first:
            difference_at_most(self._formula.always, self.delay(later), self.delay(first), minutes)

    def presence(self, index: int, longer: int) -> list[tuple[int, Literal]]:
        """For each minute at which the train could be in this stay, a literal that is true if it is."""
        begins, ends = self.earliest[index], self.earliest[index + 1] + longer
        minutes = range(begins, ends + self._most)
        present = list(zip(minutes, self._formula.variables(len(minutes)), strict=True))
        enters, leaves = self.delay(index), self.delay(index + 1)
        self._formula.always.extend(
            (enters.at_least(t - begins + 1), leaves.at_most(t - ends), there) for t, there in present
        )
        return present

    def route(self, assignment: Assignment) -> Route:
        delays = [delay.value(assignment) for delay in self._delays]
        extra = [later - delay for delay, later in pairwise((*delays, delays[0] + self._spare))]
        calls = [
            Call(call.station, extra[index - 1] if len(extra) > 1 else 0, call.wait + extra[index])
            for call, index in zip(self._route.calls, self.calls, strict=True)
        ]
        return self._layout.route(self._route.express, self._route.trains, calls, delays[0])


def _leave_room(layout: Layout, laps: list[_Lap], formula: Formula) -> None:
    """No place is over its capacity at any minute of the period."""
    users: dict[tuple[Hashable, int], list[Literal]] = defaultdict(list)
    for lap in laps:
        for index, place in enumerate(lap.places):
            track, longer = layout.track(place)
            for minute, there in lap.presence(index, longer):
                users[track, minute % layout.period].append(there)
    for (track, _), literals in users.items():
        capacity = layout.network.station(track).capacity if isinstance(track, int) else 1
        formula.always.at_most(capacity, literals)


def _keep_journeys(laps: list[_Lap], by_pair: list[list[Ride]], duration: int) -> None:
    """The quickest ride for each pair gathers no more delay than the duration allows."""
    # Of the rides from one call, the longest speaks for all.
    longest = {(ride.route, ride.start): ride for ride in sorted(each[0] for each in by_pair)}
    for minutes, number, start, end in longest.values():
        lap = laps[number]
        later, index = divmod(end, len(lap.calls))
        arrives = later * len(lap.places) + lap.calls[index]
        lap.gains_at_most(lap.calls[start] + 1, arrives, duration - minutes)
