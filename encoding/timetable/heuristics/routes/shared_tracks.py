"""Plans for routes that nearly fill a track between them, where local search cannot part the trains.

The greedy routes are joined at random until the fleet can run them, and SAT times them. If they need more of
a track than a window has, the period is longer than the window, and some stops last into the next one.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache, reduce
from itertools import combinations
from operator import or_
from random import Random
from typing import NamedTuple

from encoding.timetable.bounds.counting import structural_causes
from encoding.timetable.heuristics.routes.circuits import shortest_circuits
from encoding.timetable.heuristics.routes.construction import Construction
from encoding.timetable.heuristics.routes.coverage import Coverage
from encoding.timetable.heuristics.routes.local_search import SearchSpace
from encoding.timetable.heuristics.routes.route import Call, Layout, Route, turning_points
from encoding.timetable.heuristics.routes.timing import Ride, rides, timed_by_sat
from encoding.timetable.question import LeastFleet, Question
from optimizer import SECOND, Found, Pass, Patience, for_effort, spend
from railway.timetable.network import Network
from railway.timetable.parameters import MAX_MINUTES, MAX_TRAINS, Parameters
from railway.timetable.plan import Timetable

_CIRCUITS = 3
_PERIODS = 4
_KEPT = 16
_TRIES_PER_VALUE = 30
_EFFORT_PER_TRY = 2 * SECOND


def may_share_tracks(network: Network) -> bool:
    """Whether it forks, so that several routes meet, or has a track for both directions."""
    return bool(network.single_tracks) or any(len(ways) > 2 for ways in network.leaving.values())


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
    def __init__(self, question: Question, seed: int) -> None:
        self._question, self._random = question, Random(seed)
        self._tries: Counter[tuple[int, int, int]] = Counter()
        self._route_sets = lru_cache(maxsize=_KEPT)(self._find_route_sets)
        self._options = lru_cache(maxsize=_KEPT)(self._find_options)

    def __call__(self, value: int, patience: Patience) -> Found[Timetable] | Pass:
        """A try cannot be resumed, so each runs to its end."""
        question, asked = self._question, self._question.at(value)
        if structural_causes(question.network, asked, question.quickest):
            return Pass.NEVER
        any_fleet = replace(asked, slow=MAX_TRAINS, fast=MAX_TRAINS * bool(asked.fast))
        # The routes do not depend on the window, so a long one stands for all.
        span = min(asked.duration, MAX_MINUTES // 2)
        any_window = replace(
            any_fleet, time_slot=2 * span, time_window=span, travel_duration=span, open_end=True
        )
        options = [
            option
            for routes, minutes, busiest in self._route_sets(any_window)
            if minutes <= asked.trains * (max(asked.window, busiest) + _PERIODS)
            for option in self._options(any_fleet, routes)
            if option.least_trains <= asked.trains and option.least_fast <= asked.fast
        ]
        key = asked.window, asked.duration, asked.trains
        while options and self._tries[key] < _TRIES_PER_VALUE:
            self._tries[key] += 1
            if timetable := self._try(asked, self._random.choice(options)):
                return Found(question.at_its_best(timetable))
            if not patience():
                return Pass.LATER
        return Pass.NEVER

    def _layout(self, asked: Parameters, period: int) -> Layout:
        return Layout(self._question.network, asked, self._question.quickest, period)

    def _find_route_sets(self, asked: Parameters) -> list[_RouteSet]:
        """The greedy routes, and a few circuits that are shorter."""
        layout = self._layout(asked, max(asked.window, asked.time_wait))

        def measured(routes: Iterable[Route]) -> _RouteSet:
            bare = tuple(map(layout.without_spare, routes))
            return _RouteSet(bare, sum(map(layout.minutes, bare)), layout.busiest(bare))

        greedy = measured(Construction(SearchSpace(layout, self._random), noise=0).needed())
        circuits = [measured([route]) for route in shortest_circuits(layout, self._random)[:_CIRCUITS]]
        return [greedy, *(circuit for circuit in circuits if circuit.minutes < greedy.minutes)]

    def _find_options(self, asked: Parameters, routes: tuple[Route, ...]) -> list[_Option]:
        layout = self._layout(asked, asked.window)
        least = max(asked.window, layout.dwell, layout.busiest(routes))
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
        routes = [_with_enough_trains(layout, route) for route in option.routes]
        if isinstance(self._question, LeastFleet):
            trains = min(asked.trains, _trains(routes) + self._random.randint(0, len(routes)))
            fast = min(asked.fast, trains)
            layout = self._layout(replace(asked, slow=trains - fast, fast=fast), option.period)
        fitted = _for_the_fleet(layout, routes, self._random)
        overhang = option.period - asked.window
        timed = fitted and timed_by_sat(layout, fitted, for_effort(_EFFORT_PER_TRY), overhang)
        if not timed:
            return None
        coverage = Coverage(layout)
        return (
            None if coverage.wanted & ~reduce(or_, map(coverage.direct, timed)) else layout.timetable(timed)
        )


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


def _with_enough_trains(layout: Layout, route: Route) -> Route:
    return route._replace(trains=-(-layout.minutes(route) // layout.period))


def _trains(routes: Sequence[Route], express_only: bool = False) -> int:
    return sum(route.trains for route in routes if route.express >= express_only)


def _for_the_fleet(layout: Layout, routes: list[Route], random: Random) -> list[Route] | None:
    """Joined routes pool their spare minutes. Trains left over give a route more of them, or stand."""
    asked = layout.parameters
    while _trains(routes) > asked.trains or _trains(routes, express_only=True) > asked.fast:
        if not (fewer := _two_joined(layout, routes, random)):
            return None
        routes = fewer
    left = asked.trains - _trains(routes)
    stopping = [index for index, route in enumerate(routes) if not route.express]
    longer = random.sample(stopping, min(left, len(stopping)))
    routes = [route._replace(trains=route.trains + (index in longer)) for index, route in enumerate(routes)]
    platforms = [station.number for station in layout.network.stations for _ in range(station.capacity - 1)]
    if left - len(longer) > len(platforms):
        return None
    standing = random.sample(platforms, left - len(longer))
    return routes + [layout.route(False, 1, [Call(station)], 0) for station in standing]


def _two_joined(layout: Layout, routes: list[Route], random: Random) -> list[Route] | None:
    """Two routes of one type, run one after the other from a station where both turn."""
    spend(10 * len(routes) ** 2)
    meetings = [
        (one, i, other, j)
        for one, other in combinations(routes, 2)
        if one.express == other.express
        for i in turning_points(one.calls)
        for j in turning_points(other.calls)
        if one.calls[i].station == other.calls[j].station
    ]
    if not meetings:
        return None
    one, i, other, j = random.choice(meetings)
    walk, _ = layout.joined(one.express, one.calls[i:] + one.calls[:i] + other.calls[j:] + other.calls[:j])
    both = _with_enough_trains(layout, one._replace(calls=tuple(walk)))
    return [both, *(route for route in routes if route is not one and route is not other)]
