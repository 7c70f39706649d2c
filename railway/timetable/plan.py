"""A timetable: where each train is at each minute."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

from railway.timetable.network import Place
from railway.timetable.parameters import Parameters


class Stay(NamedTuple):
    """The minutes `first` … `last` that a train spends in one place."""

    place: Place
    first: int
    last: int

    @property
    def minutes(self) -> int:
        return self.last - self.first + 1


@dataclass(frozen=True)
class Train:
    """`positions` has its station or segment for each minute."""

    fast: bool
    positions: tuple[Place, ...]

    @property
    def type(self) -> str:
        return "fast" if self.fast else "slow"

    def stays(self) -> Iterator[Stay]:
        minute = 0
        for place, run in groupby(self.positions):
            length = len(list(run))
            yield Stay(place, minute, minute + length - 1)
            minute += length

    def document(self) -> dict[str, object]:
        positions = [place if isinstance(place, int) else list(place) for place in self.positions]
        return {"type": self.type, "positions": positions}


@dataclass(frozen=True)
class Timetable:
    """Trains, numbered from 1 in order, and the parameters that they are meant to satisfy."""

    parameters: Parameters
    trains: tuple[Train, ...]

    def until(self, stop: int) -> "Timetable":
        """Its minutes before that one."""
        trains = tuple(Train(train.fast, train.positions[:stop]) for train in self.trains)
        return Timetable(replace(self.parameters, time_slot=stop), trains)
