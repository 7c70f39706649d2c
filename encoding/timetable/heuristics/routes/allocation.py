"""Share a fleet out among routes whose waits must stay. SAT places the minutes that are left."""

from collections.abc import Sequence
from itertools import combinations
from math import inf
from random import Random

from encoding.timetable.heuristics.routes.route import Call, Layout, Route, trains_on, turning_points
from optimizer import spend

_MOST_SPARE = 0.4


def allocated(layout: Layout, routes: Sequence[Route], random: Random) -> list[Route] | None:
    """With trains enough for each route, and some to spare by chance. None if the fleet is too small."""
    asked, running = layout.parameters, [_with_enough_trains(layout, route) for route in routes]
    # Routes that are joined pool their spare minutes, and may need a train less.
    while trains_on(running) > asked.trains or trains_on(running, express_only=True) > asked.fast:
        if not (fewer := _two_joined(layout, running, random)):
            return None
        running = fewer
    return _with_spare_minutes(layout, running, _MOST_SPARE * random.random() ** 2)


def with_the_rest_standing(layout: Layout, routes: Sequence[Route], random: Random) -> list[Route] | None:
    """Each station keeps a platform free. None if that leaves too few."""
    platforms = [station.number for station in layout.network.stations for _ in range(1, station.capacity)]
    if (left := layout.parameters.trains - trains_on(routes)) > len(platforms):
        return None
    return [*routes, *(layout.route(False, 1, [Call(at)], 0) for at in random.sample(platforms, left))]


def _with_enough_trains(layout: Layout, route: Route) -> Route:
    return route._replace(trains=-(-layout.minutes(route) // layout.period))


def _with_spare_minutes(layout: Layout, routes: list[Route], share: float) -> list[Route]:
    """Trains left over go to the tightest routes, until each has this share of its minutes to spare."""
    asked, routes = layout.parameters, list(routes)
    periods = [layout.minutes(route) / layout.period for route in routes]
    while trains_on(routes) < asked.trains:
        has_fast = trains_on(routes, express_only=True) < asked.fast
        among = (i for i, route in enumerate(routes) if has_fast or not route.express)
        ratio, index = min(((routes[i].trains / periods[i], i) for i in among), default=(inf, 0))
        if ratio > 1 + share:
            break
        routes[index] = routes[index]._replace(trains=routes[index].trains + 1)
    return routes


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
