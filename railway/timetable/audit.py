"""The longest gap and journey of each pair of stations, under a feed's own timetable. Times are seconds."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from railway.clock import HOUR, MINUTE
from railway.gtfs import Call, ServiceDay

TIME_TO_CHANGE = 2 * MINUTE

_LOOK_AHEAD = 6 * HOUR
"""A train that leaves later than this after the hours is not waited for."""

_Board: TypeAlias = dict[str, list[tuple[int, int]]]
"""For one destination: the departures from each station, each with its arrival."""


class Pair(NamedTuple):
    """Stations go by their ids. The longest `gap` opens at the time `gap_from`."""

    origin: str
    destination: str
    trains: int
    gap: int
    gap_from: int
    journey: int


def stations_in_order(day: ServiceDay) -> list[str]:
    """Those for passengers, along the longest trips."""
    trips = sorted(day.trips, key=lambda trip: -len(trip.calls))
    return list(dict.fromkeys(call.station for trip in trips for call in trip.calls if call.served))


def audited_pairs(day: ServiceDay, hours: tuple[int, int], changes: int) -> Iterator[Pair]:
    """Those with a journey that starts within the hours. It is RAPTOR's profile search, run backwards."""
    trips = [
        [call for call in trip.calls if call.served]
        for trip in day.trips
        if trip.arrival >= hours[0] and trip.departure < hours[1] + _LOOK_AHEAD
    ]
    calling = defaultdict(list)
    for calls in trips:
        for station in {call.station for call in calls}:
            calling[station].append(calls)
    for destination in calling:
        board = _departures(calling[destination], destination, {})
        for _ in range(changes):
            board = _departures(trips, destination, _quickest(board))
        for origin, offers in (_quickest(board) if changes else board).items():
            if pair := _pair(origin, destination, sorted(offers), hours):
                yield pair


def _departures(trips: Sequence[Sequence[Call]], destination: str, onward: _Board) -> _Board:
    """By these trips, and then perhaps by a change to what runs `onward`."""
    board: _Board = defaultdict(list)
    for calls in trips:
        arrives = None
        for station, arrival, departure, _, _ in reversed(calls):
            if station == destination:
                arrives = arrival
                continue
            if arrives is not None:
                board[station].append((departure, arrives))
            if offers := onward.get(station):
                rank = bisect_left(offers, (arrival + TIME_TO_CHANGE,))
                if rank < len(offers) and (arrives is None or offers[rank][1] < arrives):
                    arrives = offers[rank][1]
    return board


def _quickest(board: _Board) -> _Board:
    """In order, and without a departure whose passengers a later one would bring there as soon."""
    kept: _Board = {}
    for station, offers in board.items():
        useful: list[tuple[int, int]] = []
        for offer in sorted(offers, key=lambda offer: (-offer[0], offer[1])):
            if not useful or offer[1] < useful[-1][1]:
                useful.append(offer)
        kept[station] = useful[::-1]
    return kept


def _pair(
    origin: str, destination: str, offers: list[tuple[int, int]], hours: tuple[int, int]
) -> Pair | None:
    """The first gap opens with the hours. The last runs on to the next train, or ends with them."""
    first, stop = (bisect_left(offers, (end,)) for end in hours)
    if not (within := offers[first:stop]):
        return None
    times = [hours[0], *(departs for departs, _ in within), offers[stop][0] if offers[stop:] else hours[1]]
    last, following = max(pairwise(times), key=lambda gap: gap[1] - gap[0])
    journey = max(arrives - departs for departs, arrives in within)
    return Pair(origin, destination, len(within), following - last, last, journey)
