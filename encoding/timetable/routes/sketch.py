"""A first set of routes for the fleet: from the longest journeys down, or at random."""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations

from encoding.timetable.routes.route import Call, Route
from encoding.timetable.routes.search import Workshop
from optimizer import spend

_DETOURS = 6


class Sketcher:
    def __init__(self, workshop: Workshop) -> None:
        self._layout, self._coverage = workshop.layout, workshop.coverage
        self._moves, self._random = workshop.moves, workshop.random
        self._asked = workshop.layout.parameters

    def after(self, routes: Sequence[Route]) -> list[Route]:
        """Routes that served other parameters with the same fleet, cut or padded to this period."""
        return [self._squeezed(r.express, r.trains, list(r.calls), r.arrivals[0]) for r in routes]

    def at_random(self) -> list[Route]:
        """The fleet shared out by chance, each route through a few stations."""
        routes: list[Route] = []
        express = self._random.choice([self._asked.fast, self._random.randint(0, self._asked.fast)])
        for is_express, left in ((True, express), (False, self._asked.trains - express)):
            while left:
                trains = self._random.randint(1, left)
                stations = self._random.choices(self._layout.network.numbers, k=4)
                routes.append(self._squeezed(is_express, trains, [Call(station) for station in stations]))
                left -= trains
        return routes

    def greedily(self, noise: float) -> list[Route]:
        """Give the longest journey not yet served the route that serves most for its minutes; repeat."""
        routes: list[Route] = []
        missing, minutes_left = self._coverage.wanted, self._asked.trains * self._layout.period
        for origin, destination in self._longest_first(noise):
            if not missing or minutes_left <= 0:
                break
            if missing & self._coverage.pair(origin, destination):
                route, gained = self._best_option(routes, (origin, destination), missing, noise)
                if gained:
                    routes.append(route)
                    missing, minutes_left = missing & ~gained, minutes_left - self._minutes(route)
        return self._for_the_fleet(routes)

    def _best_option(
        self, routes: list[Route], pair: tuple[int, int], missing: int, noise: float
    ) -> tuple[Route, int]:
        def merit(option: tuple[Route, int]) -> float:
            route, gained = option
            return gained.bit_count() / self._minutes(route) * (1 + noise * self._random.random())

        return max(
            ((route, missing & self._served(routes, route)) for route in self._options(*pair, missing)),
            key=merit,
        )

    def _longest_first(self, noise: float) -> list[tuple[int, int]]:
        minutes_from = self._layout.quickest.slow.minutes_from
        pairs = list(permutations(self._layout.network.numbers, 2))
        spend(len(pairs))
        return sorted(
            pairs, key=lambda pair: -minutes_from(pair[0])[pair[1]] * (1 + noise * self._random.random())
        )

    def _served(self, routes: list[Route], added: Route) -> int:
        spend(10 * len(added.calls))
        return (
            self._coverage.with_changes([*routes, added])
            if self._asked.changes
            else self._coverage.direct(added)
        )

    def _options(self, origin: int, destination: int, missing: int) -> Iterator[Route]:
        """A shuttle between the two, and rounds that take in a third station."""
        slow, stations = self._layout.quickest.slow, self._layout.network.numbers
        if self._asked.fast and slow.minutes_from(origin)[destination] > self._asked.duration:
            yield self._express(origin, destination, missing)
            if not self._asked.changes:
                return
        yield self._roomy(False, [Call(origin), Call(destination)])
        for third in self._random.sample(stations, min(_DETOURS, len(stations))):
            yield self._roomy(False, [Call(origin), Call(destination), Call(third)])

    def _express(self, origin: int, destination: int, missing: int) -> Route:
        """A shuttle that stops, as far as the duration allows, where stopping journeys take too long."""
        quickest, asked, calls = self._layout.quickest, self._asked, []
        for start, end in ((origin, destination), (destination, origin)):
            path = quickest.fast.path(start, end)
            spare_stops = (
                max(0, asked.duration - quickest.fast.minutes_from(start)[end]) // self._layout.dwell
            )
            too_slow = [
                (a, b)
                for a, b in combinations(path, 2)
                if quickest.slow.minutes_from(a)[b] > asked.duration and missing & self._coverage.pair(a, b)
            ]
            uses = {
                s: sum(s in pair for pair in too_slow) for s in path[1:-1] if not quickest.fast.crossing[s]
            }
            stops = sorted((s for s in uses if uses[s]), key=lambda station: -uses[station])[:spare_stops]
            calls += [Call(station) for station in path[:-1] if station == start or station in stops]
        return self._roomy(True, calls)

    def _roomy(self, express: bool, calls: list[Call], spare_trains: int = 0) -> Route:
        """With as many trains as the calls need. Spare minutes go where trains turn, which delays nobody."""
        layout = self._layout
        walk, minutes = layout.joined(express, [Call(call.station) for call in calls])
        trains = -(-minutes // layout.period) + spare_trains
        turns = [i for i in range(len(walk)) if walk[i - 1].station == walk[(i + 1) % len(walk)].station]
        turns = turns or list(range(len(walk)))
        each, extra = divmod(trains * layout.period - minutes, len(turns))
        for rank, index in enumerate(turns):
            walk[index] = Call(walk[index].station, 0, each + (rank < extra))
        return layout.route(express, trains, walk, self._random.randrange(layout.period))

    def _minutes(self, route: Route) -> int:
        return route.trains * self._layout.period - sum(call.hold + call.wait for call in route.calls)

    def _for_the_fleet(self, routes: list[Route]) -> list[Route]:
        """Join or shorten routes until the fleet can run them, and find room for the trains left over."""
        for express_only, most in ((True, self._asked.fast), (False, self._asked.trains)):
            while sum(route.trains for route in routes if route.express >= express_only) > most:
                routes = self._one_step_smaller(routes, express_only)
        parked = dict.fromkeys(self._layout.network.stations, 0)
        for _ in range(self._asked.trains - sum(route.trains for route in routes)):
            roomiest = max(
                parked, key=lambda station: station.capacity - parked[station] + self._random.random()
            )
            stopping = [index for index, route in enumerate(routes) if not route.express]
            if stopping and (roomiest.capacity - parked[roomiest] < 2 or self._random.random() < 0.2):
                index = self._random.choice(stopping)
                needed = -(-self._minutes(routes[index]) // self._layout.period)
                routes[index] = self._roomy(
                    False, list(routes[index].calls), routes[index].trains - needed + 1
                )
            else:
                parked[roomiest] += 1
                routes.append(self._squeezed(False, 1, [Call(roomiest.number)]))
        return routes

    def _one_step_smaller(self, routes: list[Route], express_only: bool) -> list[Route]:
        """Two routes that meet can be run as one, which pools their spare minutes. Else one loses a train."""
        among = [index for index, route in enumerate(routes) if route.express >= express_only]
        among.sort(
            key=lambda index: self._minutes(routes[index]) - routes[index].trains * self._layout.period
        )
        for first, second in combinations(among, 2):
            if routes[first].express == routes[second].express and (
                both := _spliced(routes[first], routes[second])
            ):
                others = [route for index, route in enumerate(routes) if index not in (first, second)]
                return [*others, self._roomy(routes[first].express, both)]
        express, trains, calls, _ = routes[among[0]]
        shorter = [self._squeezed(express, trains - 1, list(calls))] if trains > 1 else []
        return [route for index, route in enumerate(routes) if index != among[0]] + shorter

    def _squeezed(self, express: bool, trains: int, calls: list[Call], start: int | None = None) -> Route:
        start = self._random.randrange(self._layout.period) if start is None else start
        route = self._moves.fitted(express, trains, calls, start, cuts=50 * len(calls))
        standing = [Call(calls[0].station, 0, trains * self._layout.period - self._layout.dwell)]
        return route or self._layout.route(express, trains, standing, start)


def _spliced(one: Route, other: Route) -> list[Call] | None:
    """Both laps in a row, joined at a station where both trains turn if there is one."""
    meetings = [
        (bool(mine.wait) + bool(theirs.wait), i, j)
        for i, mine in enumerate(one.calls)
        for j, theirs in enumerate(other.calls)
        if mine.station == theirs.station
    ]
    if not meetings:
        return None
    _, i, j = max(meetings)
    return [*one.calls[i:], *one.calls[:i], *other.calls[j:], *other.calls[:j]]
