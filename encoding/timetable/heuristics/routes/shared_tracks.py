"""Plans for routes that nearly fill a track between them, where local search cannot part the trains.

The routes are the greedy ones or a short circuit, and SAT times them. The period may be a little longer than
the window, which makes room on the track and can save trains. Some stops must then last into the next window.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache, partial, reduce
from operator import or_
from random import Random
from typing import NamedTuple

from encoding.timetable.bounds.counting import structural_causes
from encoding.timetable.heuristics.routes.allocation import allocated, with_the_rest_standing
from encoding.timetable.heuristics.routes.circuits import express_circuits, shortest_circuits
from encoding.timetable.heuristics.routes.construction import Construction
from encoding.timetable.heuristics.routes.coverage import Coverage
from encoding.timetable.heuristics.routes.local_search import SearchSpace
from encoding.timetable.heuristics.routes.route import Layout, Route, trains_on
from encoding.timetable.heuristics.routes.timing import (
    MOST_CLAUSES,
    Ride,
    clauses_to_time,
    rides,
    timed_by_sat,
)
from encoding.timetable.question import LeastFleet, Question
from optimizer import SECOND, Found, Pass, Patience, for_effort
from railway.timetable.parameters import MAX_MINUTES, MAX_TRAINS, Parameters
from railway.timetable.plan import Timetable

_CIRCUITS = 3
_PERIODS = 4
_KEPT = 16
_TRIES_PER_VALUE = 30
_EFFORT_PER_TRY = 2 * SECOND


class _RouteSet(NamedTuple):
    """`busiest` is the minutes of each period that they need on one track."""

    routes: tuple[Route, ...]
    minutes: int
    busiest: int


class _Option(NamedTuple):
    """A period, and routes with no minute to spare that serve every pair at that period."""

    period: int
    routes: list[Route]
    least_trains: int
    least_fast: int


class SharedTrackProbe:
    def __init__(self, question: Question, seed: int, most_clauses: int = MOST_CLAUSES) -> None:
        self._question, self._random, self._most_clauses = question, Random(seed), most_clauses
        self._tries: Counter[tuple[int, ...]] = Counter()
        self._route_sets = lru_cache(maxsize=_KEPT)(self._find_route_sets)
        self._express_sets = lru_cache(maxsize=_KEPT)(self._find_express_sets)
        self._values_seen: set[int] = set()
        self._circuits = lru_cache(maxsize=1)(partial(shortest_circuits, question, random=self._random))
        self._options = lru_cache(maxsize=_KEPT)(self._find_options)

    def __call__(self, value: int, patience: Patience) -> Found[Timetable] | Pass:
        """A try cannot be resumed, so each runs to its end."""
        question, asked = self._question, self._question.at(value)
        if structural_causes(question.network, asked, question.quickest):
            return Pass.NEVER
        # Express circuits take seconds to find on a large map, so the first try does not wait for them.
        fleets, with_expresses = self._fleets(asked), bool(self._tries) or value in self._values_seen
        self._values_seen.add(value)
        choices = [(fleet, option) for fleet in fleets for option in self._options_for(fleet, with_expresses)]
        # Those that need the fewest trains are tried most often.
        choices.sort(key=lambda choice: choice[1].least_trains)
        while choices := [choice for choice in choices if self._tries[_key(choice[0])] < _TRIES_PER_VALUE]:
            fleet, option = choices[int(len(choices) * self._random.random() ** 3)]
            self._tries[_key(fleet)] += 1
            if timetable := self._try(fleet, option):
                return Found(question.at_its_best(timetable))
            if not patience():
                return Pass.LATER
        return Pass.LATER if not with_expresses and any(fleet.fast for fleet in fleets) else Pass.NEVER

    def _fleets(self, asked: Parameters) -> list[Parameters]:
        """An express circuit needs only fast trains. A smaller fleet of those ranks before this one too."""
        question = self._question
        if not isinstance(question, LeastFleet) or asked.trains == 1:
            return [asked]
        return [asked, question.strongest_like(replace(asked, slow=asked.trains - 1, fast=0))]

    def _options_for(self, asked: Parameters, with_expresses: bool) -> list[_Option]:
        any_fleet = replace(asked, slow=MAX_TRAINS, fast=MAX_TRAINS * bool(asked.fast))
        # The routes do not depend on the window, so a long one stands for all.
        span = min(asked.duration, MAX_MINUTES // 2)
        any_window = replace(
            any_fleet, time_slot=2 * span, time_window=span, travel_duration=span, open_end=True
        )
        route_sets = self._route_sets(any_window)
        if with_expresses and asked.fast:
            route_sets = route_sets + self._express_sets(any_window)
        return [
            option
            for route_set in route_sets
            if route_set.minutes <= asked.trains * (max(asked.window, route_set.busiest) + _PERIODS)
            and clauses_to_time(route_set.routes, asked.window) <= self._most_clauses
            for option in self._options(any_fleet, route_set)
            if option.least_trains <= asked.trains and option.least_fast <= asked.fast
        ]

    def _layout(self, asked: Parameters, period: int) -> Layout:
        return Layout(self._question.network, asked, self._question.quickest, period)

    def _find_route_sets(self, asked: Parameters) -> list[_RouteSet]:
        """The greedy routes, and a few circuits that are shorter."""
        layout = self._layout(asked, max(asked.window, asked.time_wait))
        greedy = _measured(layout, Construction(SearchSpace(layout, self._random), noise=0).needed())
        circuits = [_measured(layout, [route]) for route in self._circuits(asked.duration)[:_CIRCUITS]]
        return [greedy, *(circuit for circuit in circuits if circuit.minutes < greedy.minutes)]

    def _find_express_sets(self, asked: Parameters) -> list[_RouteSet]:
        found = express_circuits(self._question, asked.duration, self._circuits(asked.duration), self._random)
        return [_measured(self._layout(asked, asked.window), [route]) for route in found]

    def _find_options(self, asked: Parameters, route_set: _RouteSet) -> list[_Option]:
        layout, routes = self._layout(asked, asked.window), route_set.routes
        least = max(asked.window, layout.dwell, route_set.busiest)
        sole_calls, stations = _sole_calls(rides(layout, routes)), len(layout.network.stations)
        options = []
        for period in range(least, least + _PERIODS):
            # Who comes just too late for one train boards the next at the beginning of its stop.
            overhang = period - asked.window
            wait = overhang + 1 - layout.dwell
            longer = [_waiting(route, sole_calls[number], wait) for number, route in enumerate(routes)]
            served = sum(each[0].minutes + overhang <= asked.duration for each in rides(layout, longer))
            if served < stations * (stations - 1):
                break
            fast, slow = (
                -(-sum(layout.minutes(route) for route in longer if route.express == express) // period)
                for express in (True, False)
            )
            options.append(_Option(period, longer, fast + slow, fast))
        return options

    def _try(self, asked: Parameters, option: _Option) -> Timetable | None:
        layout = self._layout(asked, option.period)
        routes = allocated(layout, option.routes, self._random)
        if routes and isinstance(self._question, LeastFleet):
            fast = trains_on(routes, express_only=True)
            layout = self._layout(replace(asked, slow=trains_on(routes) - fast, fast=fast), option.period)
        elif routes:
            routes = with_the_rest_standing(layout, routes, self._random)
        overhang, patience = option.period - asked.window, for_effort(_EFFORT_PER_TRY)
        if not (timed := routes and timed_by_sat(layout, routes, patience, overhang, self._most_clauses)):
            return None
        # The formula leaves out the gaps between routes that share a pair, and a hurried last window.
        coverage = Coverage(layout)
        missing = coverage.wanted & ~reduce(or_, map(coverage.direct, timed))
        return None if missing else layout.timetable(timed)


def _measured(layout: Layout, routes: Iterable[Route]) -> _RouteSet:
    bare = tuple(map(layout.without_spare, routes))
    return _RouteSet(bare, sum(map(layout.minutes, bare)), layout.busiest(bare))


def _key(asked: Parameters) -> tuple[int, ...]:
    """Fleets of one size share their tries, but for that of fast trains alone."""
    return asked.window, asked.duration, asked.trains, asked.slow == 0


def _sole_calls(by_pair: list[list[Ride]]) -> dict[int, set[int]]:
    """By route, the calls that alone begin the quickest ride of some pair."""
    calls: dict[int, set[int]] = defaultdict(set)
    for quickest, *others in by_pair:
        if not others or others[0].minutes > quickest.minutes:
            calls[quickest.route].add(quickest.start)
    return calls


def _waiting(route: Route, indices: set[int], wait: int) -> Route:
    calls = (c._replace(wait=max(c.wait, wait)) if i in indices else c for i, c in enumerate(route.calls))
    return route._replace(calls=tuple(calls))
