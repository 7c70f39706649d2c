"""Stations and the directed segments between them."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeAlias

MAX_STATIONS = 500
MAX_SEGMENTS = 2_000


@dataclass(frozen=True)
class Station:
    number: int
    name: str = ""
    big: bool = True
    capacity: int = 1


class Segment(NamedTuple):
    """The track from one station to a neighbour, by their numbers."""

    start: int
    end: int


Place: TypeAlias = int | Segment
"""Where a train is: a station's number, or a segment."""


@dataclass(frozen=True)
class Network:
    """Stations, numbered from 1 in order, and the minutes that each segment takes."""

    stations: tuple[Station, ...]
    durations: Mapping[Segment, int]

    def station(self, number: int) -> Station:
        return self.stations[number - 1]

    @property
    def numbers(self) -> range:
        return range(1, len(self.stations) + 1)

    @property
    def room(self) -> int:
        """How many trains the network can hold at once."""
        return sum(station.capacity for station in self.stations) + len(self.durations)

    @cached_property
    def leaving(self) -> Mapping[int, list[Segment]]:
        segments: dict[int, list[Segment]] = {number: [] for number in self.numbers}
        for segment in self.durations:
            segments[segment.start].append(segment)
        return segments

    def label(self, place: Place) -> str:
        """A name that no other place has."""
        if isinstance(place, int):
            return self._labels[place - 1]
        return f"{self.label(place.start)} → {self.label(place.end)}"

    @cached_property
    def _labels(self) -> list[str]:
        labels = [station.name or f"station {station.number}" for station in self.stations]
        while repeated := {label for label, uses in Counter(labels).items() if uses > 1}:
            labels = [f"{label} ({n})" if label in repeated else label for n, label in enumerate(labels, 1)]
        return labels

    def with_capacity(self, number: int, capacity: int) -> "Network":
        stations = (replace(s, capacity=capacity) if s.number == number else s for s in self.stations)
        return Network(tuple(stations), self.durations)
