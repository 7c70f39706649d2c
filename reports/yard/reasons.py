"""A conflict in a few sentences: the reason first, and then as much of its rules as there is room for."""

import textwrap
from collections import defaultdict
from collections.abc import Sequence

from railway.words import counted, listed
from railway.yard.clock import spoken
from railway.yard.instance import Direction, Instance, Train
from reports.explanation import NamedRule

_ROOM = 690
_SITE = ("roster", "closure", "tracks", "machine", "staff")


def in_short(reasons: Sequence[str], conflict: Sequence[NamedRule], involved: Instance) -> list[str]:
    """`involved` holds just the trains and connections that the conflict names."""
    site = [rule.text for kind in _SITE for rule in conflict if rule.kind == kind]
    in_full = [*reasons, *site, *_connections(involved)]
    if _length(in_full) <= _ROOM:
        return in_full
    ending = _extent(involved)
    room = _ROOM - _length(ending)
    lines = [*reasons, *site]
    while lines[1:] and _length(lines) > room:
        lines.pop()
    return [*(textwrap.shorten(line, room - 1, placeholder="…") for line in lines), *ending]


def _length(lines: Sequence[str]) -> int:
    return sum(len(line) + 1 for line in lines)


def _connections(involved: Instance) -> list[str]:
    feeders: dict[Train, list[str]] = defaultdict(list)
    for connection in involved.connections:
        feeder = connection.arrival
        feeders[connection.departure].append(f"{feeder.number} (arrives {spoken(feeder.time)})")
    return [
        f"Train {train.number} (leaves {spoken(train.time)}) must take wagons from {listed(names)}."
        for train, names in feeders.items()
    ]


def _extent(involved: Instance) -> list[str]:
    if not involved.trains:
        return []
    arriving, departing = (len(involved.trains_of(direction)) for direction in Direction)
    return [
        f"The conflict has {counted(arriving, 'arrival')}, {counted(departing, 'departure')} and "
        f"{counted(len(involved.connections), 'connection')}, from {spoken(involved.trains[0].time)} "
        f"to {spoken(involved.trains[-1].time)}."
    ]
