"""Pools: which trips of a feed can share units."""

from collections import Counter
from collections.abc import Collection, Mapping

from railway.gtfs import Route, ServiceDay
from railway.gtfs.routes import stock_class

ONLY_POOL = "unit"


def pool_of_routes(day: ServiceDay, pool: str, through: Mapping[str, str]) -> dict[str, str]:
    """The name of each route's pool, by the route's id. Pools that a through train joins are one."""
    route_of = {trip.id: trip.route for trip in day.trips}
    routes = sorted(set(route_of.values()), key=lambda route: route.id)
    own = _own_pools(day, routes, pool)
    joined = {name: {name} for name in own.values()}
    for first, second in through.items():
        both = joined[own[route_of[first].id]] | joined[own[route_of[second].id]]
        joined.update(dict.fromkeys(both, both))
    names = {route: _joint_name(*sorted(joined[name])) for route, name in own.items()}
    return names if len(set(names.values())) > 1 else dict.fromkeys(names, ONLY_POOL)


def without_classes(pools: Collection[str]) -> set[str]:
    """What these pools would be called if all trains were of one class."""
    names = {
        pool.replace("long-distance train", "train").replace("suburban train", "train") for pool in pools
    }
    return set() if names == set(pools) else {*names, ONLY_POOL}


def _joint_name(first: str, *others: str) -> str:
    return f"{first} + {len(others)} more" if len(others) > 1 else " + ".join([first, *others])


def _own_pools(day: ServiceDay, routes: list[Route], pool: str) -> dict[str, str]:
    if pool == "all":
        return {route.id: ONLY_POOL for route in routes}
    if pool == "route":
        return _told_apart({route.id: route.name for route in routes})
    keys = {route.agency for route in routes}
    agencies = _told_apart({key: day.agencies[key].name if key in day.agencies else key for key in keys})
    return {
        r.id: f"{agencies[r.agency]} {stock_class(r)}".strip() if len(agencies) > 1 else stock_class(r)
        for r in routes
    }


def _told_apart(names: Mapping[str, str]) -> dict[str, str]:
    uses = Counter(names.values())
    return {key: name if uses[name] == 1 else f"{name} ({key})" for key, name in names.items()}
