"""Which stations a hop passes, going by the shape of its trips."""

import math
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import TypeAlias

from railway.gtfs.day import Position, ServiceDay, kilometres
from railway.gtfs.hops import Hop, link

NEAR_KILOMETRES = 0.2
"""A station lies on a shape if it is this close, or within a tenth of a crude shape's step."""

_KILOMETRES_A_DEGREE = 111.2
_CELL_DEGREES = 0.02
_MOST_CELLS = 400

_Visit: TypeAlias = tuple[float, str]
"""How far along a shape it comes closest to a station, and that station."""


def stations_beside(day: ServiceDay) -> dict[Hop, set[str]]:
    """For each link whose course a shape shows: the other stations that lie on it."""
    grid: dict[tuple[int, int], dict[str, Position]] = defaultdict(dict)
    for key, station in day.stations.items():
        if station.position:
            grid[_cell(*station.position)][key] = station.position
    marks = {
        key: list(accumulate((kilometres(*step) for step in pairwise(shape)), initial=0.0))
        for key, shape in day.shapes.items()
    }
    visits = {key: _visits(shape, marks[key], grid) for key, shape in day.shapes.items()}
    beside: dict[Hop, set[str]] = {}
    patterns = {(trip.shape, tuple(call.station for call in trip.calls)) for trip in day.trips}
    for shape, calls in sorted(patterns):
        for hop in pairwise(calls) if shape in visits else ():
            if piece := _piece(visits[shape], hop):
                first, last = piece[0][0] + NEAR_KILOMETRES, piece[-1][0] - NEAR_KILOMETRES
                # A straight line from stop to stop says nothing about the course between them.
                if bisect(marks[shape], first) < bisect(marks[shape], last):
                    beside.setdefault(link(*hop), set()).update(station for _, station in piece[1:-1])
    return beside


def _piece(visits: Sequence[_Visit], hop: Hop) -> Sequence[_Visit]:
    """The shortest stretch of a shape from one end of a hop to the other. Some feeds draw it backwards."""
    ends = [index for index, (_, station) in enumerate(visits) if station in hop]
    pieces = [visits[a : b + 1] for a, b in pairwise(ends) if visits[a][1] != visits[b][1]]
    return min(pieces, key=lambda piece: (piece[0][1] != hop[0], piece[-1][0] - piece[0][0]), default=[])


def _visits(
    shape: Sequence[Position], marks: Sequence[float], grid: Mapping[tuple[int, int], Mapping[str, Position]]
) -> list[_Visit]:
    closest: dict[str, list[tuple[float, float]]] = defaultdict(list)
    last_step: dict[str, int] = {}
    for step, (start, end) in enumerate(pairwise(shape)):
        length = marks[step + 1] - marks[step]
        for cell in _cells_around(start, end):
            for station, position in grid.get(cell, {}).items():
                distance, share = _projection(position, start, end)
                if distance <= max(NEAR_KILOMETRES, length / 10 * (0 < share < 1)):
                    found = distance, marks[step] + share * length
                    if last_step.get(station) == step - 1:
                        found = min(found, closest[station].pop())
                    closest[station].append(found)
                    last_step[station] = step
    return sorted((mark, station) for station, found in closest.items() for _, mark in found)


def _cell(latitude: float, longitude: float) -> tuple[int, int]:
    return math.floor(latitude / _CELL_DEGREES), math.floor(longitude / _CELL_DEGREES)


def _cells_around(start: Position, end: Position) -> Iterator[tuple[int, int]]:
    (south, north), (west, east) = map(sorted, zip(start, end, strict=True))
    margin = _CELL_DEGREES / 4 + (north - south + east - west) / 10
    low, high = _cell(south - margin, west - margin), _cell(north + margin, east + margin)
    rows, columns = range(low[0], high[0] + 1), range(low[1], high[1] + 1)
    if len(rows) * len(columns) <= _MOST_CELLS:
        yield from ((row, column) for row in rows for column in columns)


def _projection(point: Position, start: Position, end: Position) -> tuple[float, float]:
    """Kilometres from a point to a straight step, and the share of the step at which it is closest."""
    squeeze = math.cos(math.radians(start.latitude))
    here, step = (
        complex((p.longitude - start.longitude) * squeeze, p.latitude - start.latitude) for p in (point, end)
    )
    share = min(1.0, max(0.0, (here / step).real)) if step else 0.0
    return abs(here - share * step) * _KILOMETRES_A_DEGREE, share
