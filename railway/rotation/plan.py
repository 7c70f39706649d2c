"""The trains that run, and the units that run them."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from railway.clock import DAY


@dataclass(frozen=True)
class Train:
    """A run of a mission or, without one, an empty run. Times are seconds after midnight."""

    name: str
    mission: str | None
    origin: str
    destination: str
    departure: int
    arrival: int
    unit_type: str
    units: int = 1


@dataclass(frozen=True)
class Duty:
    """A unit's day: its trains in order. Tomorrow it works the day that the unit `next` works today.

    On an open day there is no `next`.
    """

    unit: str
    unit_type: str
    trains: tuple[str, ...]
    next: str | None


@dataclass(frozen=True)
class Plan:
    """If the day repeats, a duty holds the trains that leave in the 24 hours from `day_begins`."""

    trains: tuple[Train, ...]
    duties: tuple[Duty, ...]
    day_begins: int

    @cached_property
    def train_named(self) -> dict[str, Train]:
        return {train.name: train for train in self.trains}

    @cached_property
    def repeats(self) -> bool:
        return all(duty.next is not None for duty in self.duties)

    @property
    def fleet(self) -> dict[str, int]:
        """The units in use, by type."""
        return dict(Counter(duty.unit_type for duty in self.duties))

    def times(self, train: Train) -> tuple[int, int]:
        """Departure and arrival, moved by whole days so that the train leaves within the duties' day."""
        if not self.repeats:
            return train.departure, train.arrival
        departure = self.day_begins + (train.departure - self.day_begins) % DAY
        return departure, departure + train.arrival - train.departure
