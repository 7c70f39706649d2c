"""Fit routes to the trains that there are."""

from itertools import combinations

from encoding.timetable.heuristics.routes.local_search import SearchSpace
from encoding.timetable.heuristics.routes.route import Call, Route, trains_on, turning_points

_CUTS_WITH_A_TURNAROUND = 8


class Fleet:
    def __init__(self, space: SearchSpace) -> None:
        self._layout, self._moves, self._random = space.layout, space.moves, space.random
        self._asked = space.layout.parameters

    def minutes(self, route: Route) -> int:
        """Of a lap without its spare minutes."""
        return self._layout.joined(route.express, [Call(call.station) for call in route.calls])[1]

    def with_enough_trains(self, express: bool, calls: list[Call], least_trains: int = 1) -> Route:
        """With as many trains as the calls need. Spare minutes go where trains turn, which delays nobody."""
        layout = self._layout
        walk, minutes = layout.joined(express, [Call(call.station) for call in calls])
        trains = max(least_trains, -(-minutes // layout.period))
        turns = turning_points(walk) or range(len(walk))
        each, extra = divmod(trains * layout.period - minutes, len(turns))
        for rank, index in enumerate(turns):
            walk[index] = Call(walk[index].station, 0, walk[index].wait + each + (rank < extra))
        return layout.route(express, trains, walk, self._random.randrange(layout.period))

    def cut_to_fit(self, express: bool, trains: int, calls: list[Call], start: int | None = None) -> Route:
        """With as many of the calls as the trains can make."""
        start = self._random.randrange(self._layout.period) if start is None else start
        # Most of what is cut comes back if the train must run on to a place to turn.
        cuts = _CUTS_WITH_A_TURNAROUND if self._asked.turnaround else 50 * len(calls)
        route = self._moves.fitted(express, trains, calls, start, cuts)
        standing = [Call(calls[0].station, 0, trains * self._layout.period - self._layout.dwell)]
        return route or self._layout.route(express, trains, standing, start)

    def shortest_periods(self, routes: list[Route]) -> list[int]:
        """The least at which the fleet can run these routes: each on its own, and joined into one."""
        express, stopping = ([self.minutes(r) for r in routes if r.express == kind] for kind in (True, False))

        # A segment holds one train, so all that use it must fit into a period, with some room between them.
        busiest = self._layout.busiest(routes)

        def shortest(express: list[int], stopping: list[int]) -> int:
            for period in range(max(self._layout.dwell, busiest + busiest // 4), self._layout.period):
                fast, others = (
                    sum(-(-minutes // period) for minutes in laps) for laps in (express, stopping)
                )
                if fast <= self._asked.fast and fast + others <= self._asked.trains:
                    return period
            return self._layout.period

        joined = shortest([sum(express)], [sum(stopping)])
        # A lap with no minute to spare could not give way to anyone.
        found = [shortest(express, stopping), joined + 1 + joined // 8]
        return [period for period in dict.fromkeys(found) if routes and period < self._layout.period]

    def running(self, routes: list[Route]) -> list[Route]:
        """Join or shorten routes until the fleet can run them, and find room for the trains left over."""
        for express_only, most in ((True, self._asked.fast), (False, self._asked.trains)):
            while trains_on(routes, express_only) > most:
                routes = self._one_step_smaller(routes, express_only)
        free = {station.number: station.capacity for station in self._layout.network.stations}
        for _ in range(self._asked.trains - trains_on(routes)):
            roomiest = max(free, key=lambda station: free[station] + self._random.random())
            stopping = [index for index, route in enumerate(routes) if not route.express]
            if stopping and (free[roomiest] < 2 or self._random.random() < 0.2):
                index = self._random.choice(stopping)
                routes[index] = self.with_enough_trains(
                    False, list(routes[index].calls), routes[index].trains + 1
                )
            else:
                free[roomiest] -= 1
                routes.append(self.cut_to_fit(False, 1, [Call(roomiest)]))
        return routes

    def _one_step_smaller(self, routes: list[Route], express_only: bool) -> list[Route]:
        """Two routes that meet can be run as one, which pools their spare minutes. Else one loses a train."""
        among = [index for index, route in enumerate(routes) if route.express >= express_only]
        among.sort(key=lambda index: self.minutes(routes[index]) - routes[index].trains * self._layout.period)
        pairs = [
            (routes[i], routes[j])
            for i, j in combinations(among, 2)
            if routes[i].express == routes[j].express
        ]
        for one, other in sorted(pairs, key=self._saves_a_train, reverse=True):
            if both := _spliced(one, other):
                rest = [route for route in routes if route is not one and route is not other]
                return [*rest, self.with_enough_trains(one.express, both)]
        express, trains, calls, _ = routes[among[0]]
        shorter = [self.cut_to_fit(express, trains - 1, list(calls))] if trains > 1 else []
        return [route for index, route in enumerate(routes) if index != among[0]] + shorter

    def _saves_a_train(self, pair: tuple[Route, Route]) -> bool:
        return (
            sum(route.trains * self._layout.period - self.minutes(route) for route in pair)
            >= self._layout.period
        )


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
