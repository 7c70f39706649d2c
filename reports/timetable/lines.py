"""A map as corridors, for diagrams and printed timetables."""

from collections.abc import Iterator
from typing import TypeAlias

from railway.timetable.network import Network
from reports.page import corridors

TURN_SIGN = "↺"

Corridor: TypeAlias = list[tuple[str, float]]
"""Stations by their labels, with their minutes from the first."""


def map_corridors(network: Network) -> Iterator[Corridor]:
    tracks = sorted(network.durations.items())
    return corridors({(network.label(s.start), network.label(s.end)): minutes for s, minutes in tracks})


def corridor_name(corridor: Corridor) -> str:
    first, last = corridor[0][0], corridor[-1][0]
    if first == last:
        return f"The ring through {first} and {corridor[1][0]}"
    return f"{first} – {last}"
