"""The journeys that a timetable offers."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from railway.timetable.network import Network
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable


class Leg(NamedTuple):
    """Train number `train` is in station `start` at minute `departs`, and in `end` at `arrives`."""

    train: int
    start: int
    departs: int
    end: int
    arrives: int


@dataclass(frozen=True)
class Journey:
    window: int
    legs: tuple[Leg, ...]

    def document(self) -> dict[str, object]:
        legs = [
            dict(zip(("train", "from", "departs", "to", "arrives"), leg, strict=True)) for leg in self.legs
        ]
        return {"from": self.legs[0].start, "to": self.legs[-1].end, "window": self.window, "legs": legs}


class _Call(NamedTuple):
    train: int
    station: int
    first: int
    last: int


_Way: TypeAlias = "tuple[int, int, int, int, _Way | None]"
"""To a destination: arrival, changes, the call boarded, the call left, and the way on from there."""


class Offer(NamedTuple):
    """A passenger who boards at any minute from `first` to `last` arrives in time."""

    last: int
    first: int
    way: _Way

    @property
    def arrives(self) -> int:
        return self.way[0]


def fixed_windows(parameters: Parameters) -> list[int]:
    """The starts of the windows that the `service` rule is about."""
    window, horizon = parameters.window, parameters.time_slot
    starts = range(0, horizon - window, window)
    return [s for s in starts if not (parameters.open_end and s + window + parameters.duration > horizon)]


def sliding_windows(parameters: Parameters) -> list[int]:
    last = parameters.time_slot - parameters.window - parameters.duration
    return [start for start in range(last + 1) if start % parameters.window]


class Service:
    """The earliest arrival from every call of a train to every station, found backwards in time."""

    def __init__(self, network: Network, timetable: Timetable) -> None:
        self._network = network
        self._parameters = timetable.parameters
        self._calls = [
            _Call(number, stay.place, stay.first, stay.last)
            for number, train in enumerate(timetable.trains, 1)
            for stay in train.stays()
            if isinstance(stay.place, int)
        ]
        self._boards: dict[int, list[int]] = {station: [] for station in network.numbers}
        for index in sorted(range(len(self._calls)), key=lambda index: self._calls[index].last):
            self._boards[self._calls[index].station].append(index)
        self._next_out = [self._first_leaving_after(call) for call in self._calls]

    def _first_leaving_after(self, call: _Call) -> int | None:
        board = self._boards[call.station]
        rank = bisect_right(board, call.first, key=lambda index: self._calls[index].last)
        return board[rank] if rank < len(board) else None

    def offers(
        self, stations: Sequence[int] = (), duration: int | None = None
    ) -> Iterator[tuple[int, int, list[Offer]]]:
        """For every two stations, the journeys within the duration, in order of departure."""
        stations, duration = stations or self._network.numbers, duration or self._parameters.duration
        for destination in stations:
            ways = self._ways(destination, None)
            for _ in range(self._parameters.changes):
                ways = self._ways(destination, ways)
            for origin in stations:
                if origin != destination:
                    offers = [
                        Offer(call.last, max(call.first, way[0] - duration), way)
                        for index in self._boards[origin]
                        if (way := ways[index]) and way[0] - (call := self._calls[index]).last <= duration
                    ]
                    yield origin, destination, offers

    def _ways(self, destination: int, fewer_changes: "list[_Way | None] | None") -> "list[_Way | None]":
        """The best way for a passenger who is on the train as it leaves each call."""
        calls = self._calls
        onward = self._best_from_then_on(fewer_changes) if fewer_changes else None
        ways: list[_Way | None] = [None] * len(calls)
        for index in range(len(calls) - 1, 0, -1):
            call = calls[index]
            if calls[index - 1].train != call.train:
                continue
            way = ways[index]
            if call.station == destination:
                way = (call.first, 0, index, index, None)
            elif onward and (out := self._next_out[index]) is not None and (change := onward[out]):
                changing = (change[0], change[1] + 1, index, index, change)
                way = way if way and way[:2] <= changing[:2] else changing
            ways[index - 1] = way and (way[0], way[1], index - 1, way[3], way[4])
        return ways

    def _best_from_then_on(self, ways: "list[_Way | None]") -> "list[_Way | None]":
        """For each call, the best way on it or on any train that leaves its station later."""
        best = list(ways)
        for board in self._boards.values():
            later: _Way | None = None
            for index in reversed(board):
                way = ways[index]
                if way and (later is None or way[:2] <= later[:2]):
                    later = way
                best[index] = later
        return best

    def journeys(self) -> list[Journey]:
        """A journey for every pair and fixed window that has one, by origin, destination and window."""
        window, starts = self._parameters.window, fixed_windows(self._parameters)
        journeys = []
        for _, _, offers in sorted(self.offers(), key=lambda pair: pair[:2]):
            quickest: dict[int, tuple[int, int, Offer]] = {}
            for offer in offers:
                for number in range(offer.first // window, offer.last // window + 1):
                    departs = min(offer.last, (number + 1) * window - 1)
                    if number not in quickest or offer.arrives - departs < quickest[number][0]:
                        quickest[number] = offer.arrives - departs, departs, offer
            for start in starts:
                if chosen := quickest.get(start // window):
                    journeys.append(Journey(start, self._legs(chosen[2].way, chosen[1])))
        return journeys

    def _legs(self, way: _Way, departs: int) -> tuple[Leg, ...]:
        boarded, left, onward = self._calls[way[2]], self._calls[way[3]], way[4]
        leg = Leg(boarded.train, boarded.station, departs, left.station, left.first)
        return (leg, *self._legs(onward, self._calls[onward[2]].last)) if onward else (leg,)
