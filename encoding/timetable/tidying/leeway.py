"""What one train may do while the others keep their times."""

from collections.abc import Sequence
from functools import cached_property

from encoding.timetable.demands import Demand, closures, demands
from encoding.timetable.tidying.itinerary import Itinerary, minutes
from optimizer import spend
from optimizer.processes.context import OutOfPatience, Patience
from railway.timetable.network import Network, Place, Segment
from railway.timetable.parameters import Parameters


class Leeway:
    def __init__(
        self,
        network: Network,
        asked: Parameters,
        own: Itinerary,
        others: Sequence[Itinerary],
        patience: Patience,
    ) -> None:
        self._network, self._asked, self._patience = network, asked, patience
        self._own, self._others = own, others
        self._closures = list(closures(network, asked))
        self._full: dict[Place, int] = {}

    def has_room(self, changed: Itinerary, stays: range) -> bool:
        spend(len(stays) + len(changed.places) // 10 + 5)
        for stay in stays:
            seen = changed.visible(stay)
            if minutes(seen.start, seen.stop) & self._when_full(changed.places[stay]):
                return False
        return True

    def _when_full(self, place: Place) -> int:
        if place not in self._full:
            full = self._at_least(
                1 if isinstance(place, Segment) else self._network.station(place).capacity, place
            )
            if isinstance(place, Segment) and self._network.is_single(place):
                opposing = self._at_least(1, place.reverse)
                full |= opposing << 1 | opposing | opposing >> 1
            for closed in (closed for closed in self._closures if closed.place == place):
                full |= minutes(closed.minutes.start, closed.minutes.stop) & self._at_least(
                    closed.room, place
                )
            self._full[place] = full
        return self._full[place]

    def _at_least(self, count: int, place: Place) -> int:
        """When so many other trains are there, by a unary counter."""
        levels = [-1] + [0] * min(count, len(self._others) + 1)
        for other in self._others:
            for level in reversed(range(1, len(levels))):
                levels[level] |= levels[level - 1] & other.held.get(place, 0)
        return levels[-1]

    def does_its_duty(self, changed: Itinerary) -> bool:
        """It still makes each direct journey that no other train makes."""
        for rank, (demand, origin, destination, windows) in enumerate(self._duties):
            if windows & ~changed.windows_served(demand, origin, destination):
                # The next change is likely to miss the same journey.
                self._duties.insert(0, self._duties.pop(rank))
                return False
        return True

    @cached_property
    def _duties(self) -> list[tuple[Demand, int, int, int]]:
        duties = []
        for demand in demands(self._network, self._asked):
            wanted = sum(1 << start for start in demand.starts)
            for pair in demand.pairs:
                if not self._patience():
                    raise OutOfPatience
                windows = wanted & self._own.windows_served(demand, *pair)
                for other in self._others:
                    windows = windows and windows & ~other.windows_served(demand, *pair)
                if windows:
                    duties.append((demand, *pair, windows))
        return duties
