"""Small random changes to a route that keep its lap a whole number of periods."""

from bisect import bisect_right
from random import Random

from encoding.timetable.heuristics.routes.route import Call, Layout, Route, turning_points

_NEIGHBOURS = 7


class Moves:
    def __init__(self, layout: Layout, random: Random) -> None:
        self._layout = layout
        self._chance = random.random
        self._near: dict[int, list[int]] = {}

    def below(self, limit: int) -> int:
        """A random number from 0 to `limit` − 1, at a fifth of the price of `randrange`."""
        return int(self._chance() * limit)

    def retime(self, route: Route) -> Route | None:
        """Start a little earlier or later, or move spare minutes from one call to another."""
        express, trains, calls, arrivals = route
        slack = [index for index, call in enumerate(calls) if call[1] or call[2]]
        if not slack or self._chance() < 0.3:
            shift = self.below(self._layout.period) if self._chance() < 0.3 else (-2, -1, 1, 2)[self.below(4)]
            return self._layout.route(express, trains, calls, arrivals[0] + shift)
        index = slack[self.below(len(slack))]
        station, hold, wait = calls[index]
        taken = 1 + self.below(hold or wait) if self._chance() < 0.7 else hold or wait
        shorter = Call(station, hold - taken, wait) if hold else Call(station, 0, wait - taken)
        start = arrivals[index] + (taken if self._chance() < 0.5 else 0) - (taken if hold else 0)
        return self.fitted(express, trains, [shorter, *calls[index + 1 :], *calls[:index]], start)

    def reroute(self, route: Route) -> Route | None:
        """Drop a few calls, add a few others, or turn a stretch round."""
        index = self.below(len(route.calls))
        first, *rest = route.calls[index:] + route.calls[:index]
        chance = self._chance()
        if chance < 0.15 and len(rest) > 1:
            cut = 2 + self.below(len(rest) - 1)
            rest[:cut] = rest[cut - 1 :: -1]
        elif chance < 0.25 and len(rest) > 2:
            cut, to = 1 + self.below(min(4, len(rest))), self.below(len(rest))
            moved, rest = rest[:cut], rest[cut:]
            rest[to:to] = moved
        else:
            added = [Call(self._near_to(first.station)) for _ in range((0, 1, 1, 1, 2)[self.below(5)])]
            rest[: self.below(4) + (not added)] = added
        return self.fitted(route.express, route.trains, [first, *rest], route.arrivals[index])

    def serve(self, route: Route, origin: int, destination: int, opens: int) -> Route | None:
        """Have a train call at the origin about when the window is open, and at the destination after it."""
        layout, calls = self._layout, route.calls
        if visits := [
            index for index, call in enumerate(calls) if call[0] == origin and self._chance() < 0.7
        ]:
            index, added = visits[self.below(len(visits))] + self.below(3), [Call(destination)]
        elif visits := [
            index for index, call in enumerate(calls) if call[0] == destination and self._chance() < 0.6
        ]:
            index, added = visits[self.below(len(visits))] - 1 - self.below(3), [Call(origin)]
        else:
            minute = opens + self.below(layout.parameters.window) + self.below(route.trains) * layout.period
            index, added = bisect_right(route.arrivals, minute) - 2, [Call(origin), Call(destination)]
        index %= len(calls)
        first, *rest = calls[index:] + calls[:index]
        rest[: self.below(4)] = added
        return self.fitted(route.express, route.trains, [first, *rest], route.arrivals[index])

    def fitted(
        self, express: bool, trains: int, calls: list[Call], start: int, cuts: int = 2
    ) -> Route | None:
        """A route through the calls. If they take too long, up to `cuts` stretches of them are dropped."""
        layout = self._layout
        walk, minutes = layout.joined(express, calls)
        spare = trains * layout.period - minutes
        while spare < 0:
            slack = [index for index, call in enumerate(walk) if call[1] or call[2]]
            if slack:
                index = slack[self.below(len(slack))]
                station, hold, wait = walk[index]
                taken = min(-spare, hold or wait)
                walk[index] = Call(station, hold - taken, wait) if hold else Call(station, 0, wait - taken)
                spare += taken
            elif cuts and len(walk) > 1:
                index = 1 + self.below(len(walk) - 1)
                del walk[index : index + 1 + self.below(len(walk) if layout.parameters.turnaround else 3)]
                walk, minutes = layout.joined(express, walk)
                spare, cuts = trains * layout.period - minutes, cuts - 1
            else:
                return None
        if spare:
            self._idle(express, walk, spare)
        return layout.route(express, trains, walk, start)

    def _idle(self, express: bool, walk: list[Call], minutes: int) -> None:
        """Spend the minutes in a station or, less often, on the way into it."""
        chance, count = self._chance(), len(walk)
        index = self.below(count if chance < 0.7 else min(3, count))
        if chance < 0.35 and (turns := turning_points(walk)):
            index = turns[self.below(len(turns))]
        station, hold, wait = walk[index]
        held = 0
        if self._chance() < 0.15:
            held = min(minutes, self._layout.hops[express][walk[index - 1][0], station].most_hold - hold)
        walk[index] = Call(station, hold + held, wait + minutes - held)

    def _near_to(self, station: int) -> int:
        if station not in self._near:
            minutes = self._layout.quickest.slow.minutes_from(station)
            self._near[station] = sorted(self._layout.network.numbers, key=minutes.__getitem__)[1:]
        near = self._near[station]
        return near[self.below(min(len(near), _NEIGHBOURS) if self._chance() < 0.9 else len(near))]
