"""Stations and the directed segments between them."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeAlias

from railway.errors import InputError

MAX_STATIONS = 500
MAX_SEGMENTS = 2_000


@dataclass(frozen=True)
class Station:
    """A fast train may pass it unless it is `big`. `capacity` counts its platforms."""

    number: int
    name: str = ""
    big: bool = True
    capacity: int = 1
    turn_back: bool = False


class Segment(NamedTuple):
    """The track from one station to a neighbour, by their numbers."""

    start: int
    end: int

    @property
    def reverse(self) -> "Segment":
        return Segment(self.end, self.start)


Place: TypeAlias = int | Segment
"""Where a train is: a station's number, or a segment."""


@dataclass(frozen=True)
class Network:
    """Stations, numbered from 1 in order, and the minutes that each segment takes.

    `single_tracks` holds the segments that share their track with the way back, each with `start` < `end`.
    `dwell_removed` minutes have been taken off the durations that the map gave.
    """

    stations: tuple[Station, ...]
    durations: Mapping[Segment, int]
    single_tracks: frozenset[Segment] = frozenset()
    dwell_removed: int = 0

    def station(self, number: int) -> Station:
        return self.stations[number - 1]

    @property
    def numbers(self) -> range:
        return range(1, len(self.stations) + 1)

    @property
    def room(self) -> int:
        """How many trains the network can hold at once."""
        return (
            sum(station.capacity for station in self.stations) + len(self.durations) - len(self.single_tracks)
        )

    @cached_property
    def leaving(self) -> Mapping[int, list[Segment]]:
        return self._segments_by(lambda segment: segment.start)

    @cached_property
    def entering(self) -> Mapping[int, list[Segment]]:
        return self._segments_by(lambda segment: segment.end)

    def _segments_by(self, station: Callable[[Segment], int]) -> Mapping[int, list[Segment]]:
        segments: dict[int, list[Segment]] = {number: [] for number in self.numbers}
        for segment in self.durations:
            segments[station(segment)].append(segment)
        return segments

    def is_single(self, segment: Segment) -> bool:
        return min(segment, segment.reverse) in self.single_tracks

    @cached_property
    def dead_ends(self) -> frozenset[int]:
        """The stations with one neighbour."""
        neighbours = Counter(station for ends in set(map(frozenset, self.durations)) for station in ends)
        return frozenset(station for station, count in neighbours.items() if count == 1)

    @cached_property
    def turning_places(self) -> frozenset[int]:
        """Where a train may turn back under a turnaround: dead ends, and stations marked for it."""
        return frozenset(s.number for s in self.stations if s.turn_back or s.number in self.dead_ends)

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

    def without_dwell(self, minutes: int) -> "Network":
        """For a map whose running times include a stop of so many minutes. None falls below 1."""
        if minutes == self.dwell_removed:
            return self
        if self.dwell_removed:
            raise InputError(
                f"This network is for --included-dwell {self.dwell_removed}. Read the map again."
            )
        durations = {segment: max(1, duration - minutes) for segment, duration in self.durations.items()}
        return replace(self, durations=durations, dwell_removed=minutes)

    def with_capacity(self, number: int, capacity: int) -> "Network":
        return self._with(replace(self.station(number), capacity=capacity))

    def with_turn_back(self, number: int) -> "Network":
        return self._with(replace(self.station(number), turn_back=True))

    def with_double_track(self, segment: Segment) -> "Network":
        return replace(self, single_tracks=self.single_tracks - {segment, segment.reverse})

    def _with(self, station: Station) -> "Network":
        return replace(
            self, stations=tuple(station if s.number == station.number else s for s in self.stations)
        )
