"""A first set of routes: from the longest journeys down, at random, or after an earlier success."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from itertools import combinations, permutations
from operator import or_

from encoding.timetable.heuristics.routes.coverage import Coverage
from encoding.timetable.heuristics.routes.fleet import Fleet
from encoding.timetable.heuristics.routes.local_search import SearchSpace
from encoding.timetable.heuristics.routes.route import Call, Layout, Route, trains_on
from optimizer import spend
from railway.timetable.parameters import MAX_MINUTES

_DETOURS = 5


class Construction:
    """With `noise` above 0, the greedy choices are partly left to chance."""

    def __init__(self, space: SearchSpace, noise: float) -> None:
        self._layout, self._coverage, self._random = space.layout, space.coverage, space.random
        self._asked = space.layout.parameters
        self._fleet = Fleet(space)
        self._noise = noise
        network = space.layout.network
        is_tree = len(network.durations) == 2 * len(network.stations) - 2
        # On a tree, the greedy score overrates round trips by a third station.
        self._detours = 0 if is_tree and self._random.random() >= noise else _DETOURS

    def after(self, routes: Sequence[Route]) -> list[Route]:
        """Routes that served other parameters with the same fleet, cut or padded to this period."""
        return [self._fleet.cut_to_fit(r.express, r.trains, list(r.calls), r.arrivals[0]) for r in routes]

    def at_random(self) -> list[Route]:
        """The fleet shared out by chance, each route through a few stations."""
        routes: list[Route] = []
        express = self._random.choice([self._asked.fast, self._random.randint(0, self._asked.fast)])
        for is_express, left in ((True, express), (False, self._asked.trains - express)):
            while left:
                trains = self._random.randint(1, left)
                stations = self._random.choices(self._layout.network.numbers, k=4)
                routes.append(self._fleet.cut_to_fit(is_express, trains, list(map(Call, stations))))
                left -= trains
        return routes

    def through_a_hub(self) -> list[Route]:
        return self._fleet.running(self._spokes())

    def _spokes(self) -> list[Route]:
        """Spokes from a central station to the far ends, so that one change there links any two stations."""
        slow, stations = self._layout.quickest.slow, self._layout.network.numbers
        ends = [
            station for station in stations if len(self._layout.network.leaving[station]) == 1
        ] or stations
        hub = min(stations, key=lambda hub: self._perturbed(sum(slow.minutes_from(hub)[end] for end in ends)))
        spokes, served = [], {hub}
        for end in sorted(stations, key=lambda end: -slow.minutes_from(hub)[end]):
            if end not in served:
                spokes.append(self._fleet.with_enough_trains(False, [Call(hub), Call(end)]))
                served.update(call.station for call in spokes[-1].calls)
        return spokes

    def greedily(self) -> list[Route]:
        return self._fleet.running(self.needed())

    def shorter_periods(self) -> list[int]:
        """Shorter periods that would keep a fleet with trains to spare running, and out of the platforms."""
        routes = self._spokes() if self._asked.changes else self.needed()
        return self._fleet.shortest_periods(routes)

    def least_period(self) -> int:
        """At which the fleet can run the routes that this period needs, if they are joined into one."""
        return -(-sum(map(self._fleet.minutes, self.needed())) // self._asked.trains)

    def needed(self) -> list[Route]:
        """Give the longest journey not yet served the route that serves most for its minutes; repeat."""
        routes: list[Route] = []
        if self._asked.changes:
            self._add_routes(routes, self._with_time_to_change(), may_overdraw=True)
        self._add_routes(routes, self._coverage, may_overdraw=not routes)
        return routes if self._asked.changes else self._without_needless(routes)

    def _without_needless(self, routes: list[Route]) -> list[Route]:
        """Later routes may between them serve all that an earlier one does."""
        wanted = self._coverage.before_the_tail or self._coverage.wanted
        served = {route: self._coverage.direct(route) & wanted for route in routes}
        for route in routes:
            if not served[route] & ~reduce(or_, (served[other] for other in served if other != route), 0):
                del served[route]
        return list(served)

    def _with_time_to_change(self) -> Coverage:
        """Connections are timed later, so for now a long wait for one is no reason for another route."""
        layout, extra = self._layout, self._layout.period * self._asked.changes
        duration, horizon = (
            min(MAX_MINUTES, m + extra) for m in (self._asked.duration, self._asked.time_slot)
        )
        patient = replace(self._asked, travel_duration=duration, time_slot=horizon, sliding=False)
        return (
            Coverage(Layout(layout.network, patient, layout.quickest, layout.period))
            if patient.has_a_window
            else self._coverage
        )

    def _add_routes(self, routes: list[Route], coverage: Coverage, may_overdraw: bool) -> None:
        # A hurried last window is a matter of minutes, not of routes.
        missing = (coverage.before_the_tail or coverage.wanted) & ~(
            coverage.with_changes(routes) if routes else 0
        )
        minutes_left = self._asked.trains * self._layout.period - sum(map(self._fleet.minutes, routes))
        for pair in self._longest_first():
            if not missing or minutes_left <= 0:
                return
            if missing & coverage.pair(*pair):
                trains_left = self._asked.trains - trains_on(routes)
                options = [
                    (route, missing & self._served(coverage, routes, route))
                    for route in self._options(*pair, coverage, missing)
                    if (may_overdraw or route.trains <= trains_left) and not self._layout.bad_turns(route)
                ]
                if not options:
                    return
                route, gained = max(
                    options, key=lambda o: self._perturbed(o[1].bit_count() / self._fleet.minutes(o[0]))
                )
                if gained:
                    routes.append(route)
                    missing, minutes_left = missing & ~gained, minutes_left - self._fleet.minutes(route)

    def _perturbed(self, merit: float) -> float:
        return merit * (1 + self._noise * self._random.random())

    def _longest_first(self) -> list[tuple[int, int]]:
        minutes_from = self._layout.quickest.slow.minutes_from
        pairs = list(permutations(self._layout.network.numbers, 2))
        spend(len(pairs))
        return sorted(pairs, key=lambda pair: -self._perturbed(minutes_from(pair[0])[pair[1]]))

    def _served(self, coverage: Coverage, routes: list[Route], added: Route) -> int:
        spend(10 * len(added.calls))
        return coverage.with_changes([*routes, added]) if self._asked.changes else coverage.direct(added)

    def _options(self, origin: int, destination: int, coverage: Coverage, missing: int) -> Iterator[Route]:
        """A shuttle between the two, one that runs on to the line's ends, and rounds by a third place."""
        slow, stations = self._layout.quickest.slow, self._layout.network.numbers
        if self._asked.fast and slow.minutes_from(origin)[destination] > self._asked.duration:
            out = self._express_calls(origin, destination, coverage, missing)
            back = self._express_calls(destination, origin, coverage, missing)
            yield self._fleet.with_enough_trains(True, out + back)
            return
        far_end = self._beyond(origin, destination)
        rounds: list[tuple[int, ...]] = [(origin, destination), (self._beyond(far_end, origin), far_end)]
        rounds += [(origin, destination, third) for third in self._random.choices(stations, k=self._detours)]
        for waypoints in rounds:
            yield self._fleet.with_enough_trains(False, list(map(Call, waypoints)))

    def _beyond(self, origin: int, station: int) -> int:
        """The farthest station to which a quickest journey from the origin leads through this one."""
        slow = self._layout.quickest.slow
        direct, onward = slow.minutes_from(origin), slow.minutes_from(station)
        leaves = direct[station] + self._layout.dwell - 1
        behind = [end for end in self._layout.network.numbers if leaves + onward[end] == direct[end]]
        return max(behind, key=lambda end: self._perturbed(direct[end]), default=station)

    def _express_calls(self, origin: int, destination: int, coverage: Coverage, missing: int) -> list[Call]:
        """It stops, as far as the duration allows, where journeys on a stopping train take too long."""
        quickest, duration = self._layout.quickest, self._asked.duration
        path = quickest.fast.path(origin, destination)
        spare_stops = max(0, duration - quickest.fast.minutes_from(origin)[destination]) // self._layout.dwell
        too_slow = [
            (a, b)
            for a, b in combinations(path, 2)
            if quickest.slow.minutes_from(a)[b] > duration and missing & coverage.pair(a, b)
        ]
        uses = {s: sum(s in pair for pair in too_slow) for s in path[1:-1] if not quickest.fast.crossing[s]}
        stops = sorted((station for station in uses if uses[station]), key=lambda station: -uses[station])
        return [Call(station) for station in path[:-1] if station == origin or station in stops[:spare_stops]]
