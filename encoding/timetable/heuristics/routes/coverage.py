"""Which journeys a set of routes offers, as one bit for each origin, window and destination."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from operator import or_

from encoding.timetable.heuristics.routes.route import Layout, Route, turning_points
from encoding.timetable.windows import all_starts, fixed_starts, is_cut_short, last_arrival
from optimizer import spend


class _Windows(dict[tuple[int, int], list[tuple[int, int]]]):
    """For a stop that begins at some minute of the period and lasts so long: the windows that it touches.

    They are grouped by the minutes from the stop's beginning within which a journey must arrive, soonest
    first, each group as a mask with one bit at the place of each window.
    """

    def __init__(self, layout: Layout, spacing: int) -> None:
        self._layout, self._spacing = layout, spacing
        self.kinds = sorted(set(map(self.kind, all_starts(layout.parameters))))

    def kind(self, start: int) -> tuple[int, int]:
        """The minute of the period at which a window opens, and its room. Windows of one kind fare alike."""
        asked, period = self._layout.parameters, self._layout.period
        sees_every_train = period <= asked.window and not is_cut_short(asked, start)
        return 0 if sees_every_train else start % period, last_arrival(asked, start) - start

    def __missing__(self, stop: tuple[int, int]) -> list[tuple[int, int]]:
        arrives, minutes = stop
        asked, period = self._layout.parameters, self._layout.period
        groups: dict[int, int] = {}
        for rank, (phase, room) in enumerate(self.kinds):
            # The window may come round more than once; the latest to open leaves the most time.
            opens = minutes - 1 - (arrives + minutes - 1 - phase) % period
            if opens + asked.window > 0:
                boards = min(minutes, opens + asked.window) - 1
                deadline = min(boards + asked.duration, opens + room)
                groups[deadline] = groups.get(deadline, 0) | 1 << rank * self._spacing
        self[stop] = sorted(groups.items())
        return self[stop]


class Coverage:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._row = len(layout.network.stations)
        self._windows = _Windows(layout, self._row)
        self._block = self._row * len(self._windows.kinds)
        self._every_window = sum(1 << rank * self._row for rank in range(len(self._windows.kinds)))
        asked, kinds = layout.parameters, self._windows.kinds
        self.wanted = self._all_pairs(set(kinds))
        self.fixed = self._all_pairs(set(map(self._windows.kind, fixed_starts(asked))))
        self.before_the_tail = self._all_pairs(
            {k for k in kinds if k[1] == asked.window - 1 + asked.duration}
        )

    def _all_pairs(self, kinds: set[tuple[int, int]]) -> int:
        windows = sum(1 << rank * self._row for rank, kind in enumerate(self._windows.kinds) if kind in kinds)
        stations = (1 << self._row) - 1
        return sum((stations ^ 1 << origin) * windows << origin * self._block for origin in range(self._row))

    @property
    def windows(self) -> int:
        return len(self._windows.kinds)

    def pair(self, origin: int, destination: int) -> int:
        """The bits of one pair, in every window."""
        return self._every_window << (origin - 1) * self._block + destination - 1

    def journey(self, bit: int) -> tuple[int, int, int]:
        """The origin, the destination, and the minute of the period at which the window opens."""
        origin, rest = divmod(bit, self._block)
        window, destination = divmod(rest, self._row)
        return origin + 1, destination + 1, self._windows.kinds[window][0]

    def direct(self, route: Route) -> int:
        """The journeys on one route."""
        period, dwell, windows, block = self._layout.period, self._layout.dwell, self._windows, self._block
        calls, count = route.calls, len(route.calls)
        lap = route.trains * period
        arrivals = [*route.arrivals, *[minute + lap for minute in route.arrivals]]
        bits = [1 << call[0] - 1 for call in calls] * 2
        covered = 0
        for index, (station, _, wait) in enumerate(calls):
            arrives, reached, offered, later, end = arrivals[index], 0, 0, index + 1, index + count
            for deadline, where in windows[arrives % period, dwell + wait]:
                deadline += arrives
                while later < end and arrivals[later] <= deadline:
                    reached |= bits[later]
                    later += 1
                offered |= reached * where
            covered |= offered << (station - 1) * block
        return covered

    def with_changes(self, routes: Sequence[Route]) -> int:
        """The journeys on all the routes together."""
        layout, connections = self._layout, _Connections(self._layout, routes)
        spend(10 * sum(len(route.calls) for route in routes))
        covered = 0
        for number, route in enumerate(routes):
            for index, ((station, _, wait), arrives) in enumerate(
                zip(route.calls, route.arrivals, strict=True)
            ):
                for deadline, where in self._windows[arrives % layout.period, layout.dwell + wait]:
                    reached = connections.reach((number, index), deadline, layout.parameters.changes)
                    covered |= reached * where << (station - 1) * self._block
        return covered


class _Connections:
    """Passengers change only where routes part or end, which loses little and saves much."""

    def __init__(self, layout: Layout, routes: Sequence[Route]) -> None:
        self._layout, self._routes = layout, routes
        network = layout.network
        hubs = {station for station in network.numbers if len(network.leaving[station]) > 2}
        for route in routes:
            hubs.update(call.station for call in route.calls if route.express)
            hubs.update(route.calls[index].station for index in turning_points(route.calls))
        self._boards: dict[int, list[tuple[tuple[int, int], int, int]]] = {hub: [] for hub in hubs}
        for number, route in enumerate(routes):
            for index, (station, _, wait) in enumerate(route.calls):
                if station in hubs:
                    stay = layout.dwell + wait - 1
                    self._boards[station].append(((number, index), route.arrivals[index] + stay, stay))
        self._ahead: dict[tuple[int, int], tuple[list[int], list[int], list[tuple[int, int]]]] = {}

    def reach(self, call: tuple[int, int], within: int, changes: int) -> int:
        """The stations that a passenger on this call reaches within so many minutes of its beginning.

        Each round rides one more train, from the hubs that the last one reached sooner (as in RAPTOR).
        """
        period, first = self._layout.period, self._routes[call[0]].arrivals[call[1]]
        reached, boarded, soonest = 0, [(call, 0)], dict[int, int]()
        for changes_left in reversed(range(changes + 1)):
            improved = {}
            for ridden, begins in boarded:
                minutes, stations, hubs = self._ahead.get(ridden) or self._look_ahead(ridden)
                reached |= stations[bisect_right(minutes, within - begins)]
                for after, hub in hubs if changes_left else ():
                    if begins + after < soonest.get(hub, within):
                        soonest[hub] = improved[hub] = begins + after
            boarded = [
                (onward, departs - stay)
                for hub, arrives in improved.items()
                for onward, leaves, stay in self._boards[hub]
                if (departs := arrives + 1 + (leaves - first - arrives - 1) % period) < within
            ]
            spend(1 + len(boarded) * changes_left // 2)
        return reached

    def _look_ahead(self, call: tuple[int, int]) -> tuple[list[int], list[int], list[tuple[int, int]]]:
        ahead = list(self._calls_after(*call))
        stations = list(accumulate((1 << station - 1 for _, station in ahead), or_, initial=0))
        hubs = [(after, station) for after, station in ahead if station in self._boards]
        self._ahead[call] = [after for after, _ in ahead], stations, hubs
        return self._ahead[call]

    def _calls_after(self, number: int, index: int) -> Iterator[tuple[int, int]]:
        _, trains, calls, arrivals = self._routes[number]
        lap = trains * self._layout.period
        latest = self._layout.dwell + calls[index].wait + self._layout.parameters.duration
        for later in range(index + 1 - len(calls), index):
            after = (arrivals[later] - arrivals[index]) % lap
            if after > latest:
                return
            yield after, calls[later].station
