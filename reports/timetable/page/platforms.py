"""How many trains stand in each station, minute by minute."""

import math
from collections import Counter

from railway.timetable.network import Network
from railway.timetable.plan import Timetable
from reports.page import Block, Figure, Table, colour, label
from reports.timetable.page.diagram import time_axis
from reports.timetable.presentation import Presentation

_MOST_CELLS = 150_000
# A column narrower than a pixel would not be drawn.
_MOST_COLUMNS = 960
_ROW_PIXELS = 18
_EMPTY_TO_FULL = [[0, "white"], [0.001, "#cfe6f5"], [0.999, colour(0)], [1, "#d55e00"]]


def platform_blocks(network: Network, timetable: Timetable, presentation: Presentation) -> list[Block]:
    horizon = timetable.parameters.time_slot
    held = {number: [0] * horizon for number in network.numbers}
    for train in timetable.trains:
        for minute, place in enumerate(train.positions):
            if isinstance(place, int):
                held[place][minute] += 1
    rows = []
    for station in network.stations:
        minutes = Counter(held[station.number])
        use = max(minutes), horizon - minutes[0], minutes[station.capacity]
        rows.append((network.label(station.number), station.capacity, *use))
    headings = ["Station", "Platforms", "Most trains at once", "Minutes in use", "Minutes full"]
    return [*_heatmap(network, held, presentation), Table(headings, rows)]


def _heatmap(network: Network, held: dict[int, list[int]], presentation: Presentation) -> list[Block]:
    axis, horizon = time_axis(presentation), len(held[1])
    width = math.ceil(horizon / min(_MOST_COLUMNS, _MOST_CELLS / len(held)))
    starts = range(0, horizon, width)
    peaks = [[max(counts[start : start + width]) for start in starts] for counts in held.values()]
    shares = [
        [peak and round(peak / station.capacity, 3) for peak in row]
        for row, station in zip(peaks, network.stations, strict=True)
    ]
    trace = {
        "type": "heatmap",
        "x": [axis.place(edge) for edge in (*starts, horizon)],
        "y": [label(network.label(number)) for number in held],
        "z": shares,
        "customdata": peaks,
        "hovertemplate": "%{y}<br>%{x}<br>Trains: %{customdata}<extra></extra>",
        "zmin": 0,
        "zmax": 1,
        "colorscale": _EMPTY_TO_FULL,
        "showscale": False,
        "ygap": 2,
    }
    rows = {"type": "category", "autorange": "reversed", "dtick": 1, "showgrid": False}
    layout = {"xaxis": axis.layout() | {"showgrid": False}, "yaxis": rows, "plot_bgcolor": "#f0f2f5"}
    key = "Blue: some platforms are taken. Orange: all are."
    if width > 1:
        key += f" Each column shows the fullest of {width} minutes."
    return [key, Figure([trace], layout, 110 + _ROW_PIXELS * max(len(held), 5))]
