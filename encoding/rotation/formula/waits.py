"""Where and when units join and leave the stock, and the empty moves between those places."""

from dataclasses import dataclass
from typing import NamedTuple

from railway.rotation.instance import Instance


@dataclass(frozen=True, slots=True)
class Wait:
    """A moment at which units join or leave those that wait at a station, alone or as pairs (`size` 2).

    Between two trips of a through train a unit stays `on_board`, and `station` names the second trip.
    If that is one of the next day, the unit stays on board for one of the `nights`.
    """

    station: str
    size: int
    time: int
    on_board: bool = False
    nights: int = 0


def boarded(trip: str, departure: int) -> Wait:
    """Where the second trip of a through train finds its unit."""
    return Wait(trip, 1, departure, on_board=True)


def staying_on(instance: Instance, trip: str, arrival: int) -> Wait:
    """Where the first one leaves it."""
    return Wait(instance.through[trip], 1, arrival, on_board=True, nights=instance.nights_after(trip))


class Move(NamedTuple):
    """An empty run. Its unit leaves the place `source`, and is ready at `sink` after `delay`."""

    origin: str
    destination: str
    duration: int
    source: str
    sink: str
    delay: int


def empty_moves(instance: Instance, unit_type: str) -> list[Move]:
    """The quickest move between each two places."""
    moves: dict[tuple[str, str], Move] = {}
    for (origin, destination), duration in sorted(
        instance.empty_runs_of(unit_type).items(), key=lambda run: run[1]
    ):
        places = instance.place(origin), instance.place(destination)
        if places[0] != places[1]:
            delay = duration + instance.stations[destination].turnaround
            moves.setdefault(places, Move(origin, destination, duration, *places, delay))
    return list(moves.values())
