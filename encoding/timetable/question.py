"""What a search asks: a row of candidate parameters, from the most wanted to the least."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise

from encoding.timetable.implication import demands_at_least
from encoding.timetable.track import Track
from encoding.timetable.travel import Quickest
from optimizer import Proof, Refuted
from railway.timetable.network import Network, Place
from railway.timetable.parameters import MAX_TRAINS, Parameters
from railway.timetable.plan import Timetable

SMALL_MAP = 12


def is_small_map(network: Network) -> bool:
    """On these, many short searches and exact bounds do best. Larger ones need greedy starts and flows."""
    return len(network.stations) <= SMALL_MAP


def useful_changes(parameters: Parameters) -> int:
    """With one train there is none to change to."""
    return parameters.changes if parameters.trains > 1 else 0


def is_crowded(network: Network, parameters: Parameters) -> bool:
    """Whether trains are likely to queue for platforms."""
    return 3 * parameters.trains > 2 * sum(station.capacity for station in network.stations)


@dataclass(frozen=True)
class Question:
    """Is there a timetable for `base`? Its one value is 0."""

    network: Network
    base: Parameters

    @property
    def values(self) -> range:
        return range(1)

    @property
    def varies_duration(self) -> bool:
        return False

    def at(self, value: int) -> Parameters:
        return self.base

    def value_of(self, parameters: Parameters) -> int:
        return 0

    def value_like(self, parameters: Parameters) -> int:
        """The value that a plan for other parameters is likeliest to serve."""
        return self.values[-1] if self.values else 0

    def strongest_like(self, parameters: Parameters) -> Parameters:
        """The same number of trains, with as many fast ones as the question allows."""
        return parameters

    def at_its_best(self, timetable: Timetable) -> Timetable:
        """The same runs, under the least value that plainly allows them."""
        return timetable

    @cached_property
    def quickest(self) -> Quickest:
        return Quickest(self.network, self.base.time_wait)

    @cached_property
    def track(self) -> Track:
        return Track(self.network, self.base)

    def refuted(
        self,
        value: int,
        reason: str = "",
        proof: Proof | None = None,
        implies: Callable[[Parameters, Parameters], bool] = demands_at_least,
    ) -> Refuted:
        """`value`, and the run of values below it that the same proof settles."""
        first, refuted = value, self.at(value)
        while first - 1 in self.values and implies(self.at(first - 1), refuted):
            first -= 1
        return Refuted(range(first, value + 1), reason, proof or Proof())


def has_shared_tracks(question: Question) -> bool:
    """Whether direct journeys on a large map need routes that meet at a fork, or on a single track."""
    network = question.network
    meet = bool(network.single_tracks) or any(len(ways) > 2 for ways in network.leaving.values())
    return meet and not (is_small_map(network) or question.base.changes)


@dataclass(frozen=True)
class LeastMinutes(Question):
    """The least value of `parameter`: `time_window` or `travel_duration`."""

    parameter: str

    @property
    def values(self) -> range:
        """Those that leave a window to serve. A duration beyond the horizon changes nothing."""
        other = self.base.duration if self.parameter == "time_window" else self.base.window
        return range(1, self.base.time_slot - (other if self.base.open_end else 1) + 1)

    @property
    def varies_duration(self) -> bool:
        return self.parameter == "travel_duration"

    def at(self, value: int) -> Parameters:
        if self.parameter == "time_window":
            return replace(self.base, time_window=value)
        return replace(self.base, travel_duration=value)

    def value_of(self, parameters: Parameters) -> int:
        return parameters.window if self.parameter == "time_window" else parameters.duration

    def value_like(self, parameters: Parameters) -> int:
        return self.value_of(parameters)

    def refuted(
        self,
        value: int,
        reason: str = "",
        proof: Proof | None = None,
        implies: Callable[[Parameters, Parameters], bool] = demands_at_least,
    ) -> Refuted:
        """No window helps with a service of the user's own."""
        if proof and proof.rules and "frequency" in proof.rules and not self.varies_duration:
            return Refuted(self.values, reason, proof)
        return super().refuted(value, reason, proof, implies)


@dataclass(frozen=True)
class FleetSearch(Question):
    """A question whose values differ in the fleet alone."""


@dataclass(frozen=True)
class LeastFleet(FleetSearch):
    """Fleets are ranked by their size, then by their fast trains. A value is a rank."""

    max_fast: int = MAX_TRAINS

    @cached_property
    def _first_ranks(self) -> list[int]:
        # With no small station a fast train is a slow one.
        fast = self.max_fast if any(not station.big for station in self.network.stations) else 0
        sizes = range(1, min(self.network.room, MAX_TRAINS) + 1)
        return [0, *accumulate(min(size, fast) + 1 for size in sizes)]

    @property
    def values(self) -> range:
        return range(self._first_ranks[-1])

    def at(self, value: int) -> Parameters:
        size = bisect_right(self._first_ranks, value)
        fast = value - self._first_ranks[size - 1]
        return replace(self.base, slow=size - fast, fast=fast)

    def value_of(self, parameters: Parameters) -> int:
        return self._first_ranks[parameters.trains - 1] + parameters.fast

    def value_like(self, parameters: Parameters) -> int:
        return (
            self.value_of(self.strongest_like(parameters))
            if parameters.trains < len(self._first_ranks)
            else -1
        )

    def strongest_like(self, parameters: Parameters) -> Parameters:
        return self.at(self._first_ranks[parameters.trains] - 1)

    def at_its_best(self, timetable: Timetable) -> Timetable:
        """A train that never passes a station can be a slow one."""
        trains = sorted(
            (
                replace(train, fast=any(_passes(*step) for step in pairwise(train.positions)))
                for train in timetable.trains
            ),
            key=lambda train: train.fast,
        )
        fast = sum(train.fast for train in trains)
        return Timetable(replace(timetable.parameters, slow=len(trains) - fast, fast=fast), tuple(trains))


def _passes(here: Place, there: Place) -> bool:
    return here != there and not isinstance(here, int) and not isinstance(there, int)
