"""What is asked, as data for every method: the demands and the closures. The checker works out its own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import permutations
from typing import NamedTuple

from railway.timetable.network import Network, Place, Segment
from railway.timetable.own_rules import FixedTrain, OwnRules
from railway.timetable.parameters import Parameters


@dataclass(frozen=True)
class Demand:
    """In each window, a journey between every two `stations` that takes at most the `duration`.

    The `fixed` windows lie end to end, and `sliding` ones open at any minute. Every journey ends before
    minute `stop`. `entry` numbers a user's own service, and is 0 for the service between all stations.
    """

    stations: Sequence[int]
    window: int
    duration: int
    fixed: range
    sliding: Sequence[int]
    stop: int
    entry: int = 0

    @cached_property
    def starts(self) -> list[int]:
        return sorted({*self.fixed, *self.sliding})

    @property
    def pairs(self) -> list[tuple[int, int]]:
        return list(permutations(self.stations, 2))

    @property
    def end(self) -> int:
        """No minute from this one on matters to it."""
        return self.last_arrival(max([self.fixed[-1], *self.sliding[-1:]])) + 1

    @cached_property
    def hurried(self) -> int | None:
        """The first window whose journeys must end early, since the horizon does."""
        return next((s for s in self.fixed if s + self.window + self.duration > self.stop), None)

    def last_arrival(self, start: int) -> int:
        return min(start + self.window - 1 + self.duration, self.stop - 1)

    def kind(self, start: int) -> str:
        """Of the rule on the window that opens then."""
        return "frequency" if self.entry else "service" if start in self.fixed else "sliding-window"

    def last(self, windows: int) -> "Demand":
        """Only so many fixed windows at the end, and the sliding ones among them."""
        fixed = self.fixed[-windows:]
        return replace(self, fixed=fixed, sliding=[start for start in self.sliding if start >= fixed[0]])

    def first(self, windows: int) -> "Demand":
        fixed = self.fixed[:windows]
        return replace(self, fixed=fixed, sliding=[start for start in self.sliding if start <= fixed[-1]])


def main_demand(network: Network, asked: Parameters) -> Demand:
    window, duration, horizon = asked.window, asked.duration, asked.time_slot
    fixed = range(0, horizon - window - (duration if asked.open_end else 1) + 1, window)
    sliding = range(horizon - window - duration + 1 if asked.sliding else 0)
    return Demand(network.numbers, window, duration, fixed, sliding, horizon)


def demands(network: Network, asked: Parameters) -> list[Demand]:
    """The main one, and then those of the user's own that have a window."""
    found, horizon = [main_demand(network, asked)], asked.time_slot
    for entry, service in enumerate(asked.rules.services, 1):
        window, duration = service.every, service.within or asked.duration
        first, last = service.minutes or (0, horizon)
        if starts := range(first, min(last + 1, horizon - duration) - window + 1):
            found.append(Demand(service.between, window, duration, starts[::window], starts, horizon, entry))
    return found


class Closed(NamedTuple):
    """In these minutes, the place has room for only so many trains."""

    place: Place
    minutes: range
    room: int
    entry: int


def closures(network: Network, asked: Parameters) -> Iterator[Closed]:
    for entry, closure in enumerate(asked.rules.closures, 1):
        minutes = range(closure.minutes[0], min(closure.minutes[1] + 1, asked.time_slot))
        if closure.station and minutes:
            yield Closed(closure.station, minutes, closure.platforms or 0, entry)
        elif closure.between and minutes:
            ways = Segment(*closure.between), Segment(*closure.between).reverse
            yield from (Closed(way, minutes, 0, entry) for way in ways if way in network.durations)


def since(asked: Parameters, first: int) -> Parameters:
    """The end of the horizon as a question of its own. `first` opens a fixed window, and becomes minute 0."""

    def moved(minutes: tuple[int, int]) -> tuple[int, int]:
        return max(0, minutes[0] - first), minutes[1] - first

    rules = OwnRules(
        tuple(replace(s, minutes=s.minutes and moved(s.minutes)) for s in asked.rules.services),
        tuple(replace(closure, minutes=moved(closure.minutes)) for closure in asked.rules.closures),
        tuple(
            FixedTrain(tuple((station, minute - first) for station, minute in train.calls if minute >= first))
            for train in asked.rules.trains
        ),
    )
    return replace(asked, time_slot=asked.time_slot - first, rules=rules)
