"""A train's day as stays that can be moved. Sets of minutes are the bits of an integer."""

from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from encoding.timetable.demands import Demand
from optimizer import spend
from railway.timetable.network import Network, Place, Segment
from railway.timetable.plan import Train

_FAR = 10**6


def minutes(first: int, stop: int) -> int:
    return (1 << stop) - (1 << max(0, first)) if stop > max(0, first) else 0


@dataclass(frozen=True)
class Itinerary:
    """Stay i lasts from `enters[i]` to before `enters[i + 1]`. The first and last are endless stops."""

    places: tuple[Place, ...]
    enters: tuple[int, ...]
    horizon: int

    @classmethod
    def of(cls, train: Train, network: Network) -> "Itinerary":
        """A segment that the horizon cuts is run to its end."""
        stays, horizon = list(train.stays()), len(train.positions)
        places, enters = [stay.place for stay in stays], [*(stay.first for stay in stays), horizon]
        if isinstance(last := places[-1], Segment):
            places.append(last.end)
            enters[-1:] = [max(horizon, enters[-2] + network.durations[last]), _FAR]
        if isinstance(first := places[0], Segment):
            places.insert(0, first.start)
            enters[:1] = [-_FAR, min(0, enters[1] - network.durations[first])]
        return cls(tuple(places), (-_FAR, *enters[1:-1], _FAR), horizon)

    def positions(self) -> tuple[Place, ...]:
        return tuple(place for stay, place in enumerate(self.places) for _ in self.visible(stay))

    def length(self, stay: int) -> int:
        return self.enters[stay + 1] - self.enters[stay]

    def visible(self, stay: int) -> range:
        return range(max(0, self.enters[stay]), min(self.horizon, self.enters[stay + 1]))

    def turns(self, stay: int) -> bool:
        before, after = self.places[max(0, stay - 1)], self.places[min(len(self.places) - 1, stay + 1)]
        return isinstance(self.places[stay], int) and isinstance(before, Segment) and before.reverse == after

    @cached_property
    def stops(self) -> list[int]:
        return [stay for stay, place in enumerate(self.places) if isinstance(place, int)]

    @cached_property
    def layovers(self) -> list[int]:
        """Where a railway lets a train wait: before its first trip, between two, and after its last."""
        return [stay for stay in self.stops if self.turns(stay) or stay in (0, len(self.places) - 1)]

    def moved(self, amount: int, source: int, target: int) -> "Itinerary":
        """With so many minutes of one stay given to another. All between them runs earlier or later."""
        first, last, shift = (source, target, -amount) if source < target else (target, source, amount)
        between = (minute + shift for minute in self.enters[first + 1 : last + 1])
        return Itinerary(
            self.places, (*self.enters[: first + 1], *between, *self.enters[last + 1 :]), self.horizon
        )

    def standing(self, first: int, last: int, station: Place) -> "Itinerary":
        """With one stay in the station in place of these."""
        places = (*self.places[:first], station, *self.places[last + 1 :])
        return Itinerary(places, (*self.enters[: first + 1], *self.enters[last + 1 :]), self.horizon)

    @cached_property
    def held(self) -> dict[Place, int]:
        spend(len(self.places))
        held: dict[Place, int] = defaultdict(int)
        for stay, place in enumerate(self.places):
            held[place] |= minutes(self.enters[stay], min(self.horizon, self.enters[stay + 1]))
        return dict(held)

    @cached_property
    def _calls(self) -> dict[Place, list[tuple[int, int]]]:
        spend(len(self.places))
        calls = defaultdict(list)
        for stay in self.stops:
            if seen := self.visible(stay):
                calls[self.places[stay]].append((seen[0], seen[-1]))
        return dict(calls)

    def windows_served(self, demand: Demand, origin: int, destination: int) -> int:
        """The minutes at which a window opens that has a direct journey by this train."""
        served, departures, arrivals = 0, self._calls.get(origin, []), self._calls.get(destination, [])
        spend(1 + len(departures))
        for first, last in departures:
            if (index := bisect_right(arrivals, (last, last))) < len(arrivals):
                boards = max(first, arrivals[index][0] - demand.duration)
                served |= minutes(boards - demand.window + 1, last + 1) if boards <= last else 0
        return served
