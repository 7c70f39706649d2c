"""The planner's diagram: time to the right, stations downwards, a line for each train."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, TypeAlias

from reports.page.axis import TimeAxis
from reports.page.figure import Figure, colour, label, named_rows

Point: TypeAlias = tuple[float, str]

_LABEL_PIXELS = 14
_STATION_PIXELS = 30
_MOST_IN_LEGEND = 30
_BAND = {
    "type": "rect",
    "xref": "paper",
    "x0": 0,
    "x1": 1,
    "layer": "below",
    "fillcolor": "#e6e9ee",
    "line": {"width": 0},
}


@dataclass(frozen=True)
class Line:
    """A train's (time, station) points. The line breaks at a station that the diagram does not show.

    Lines of one `group` share a colour and a legend entry; by default each name is a group.
    """

    name: str
    points: Sequence[Point]
    group: str = ""
    dashed: bool = False


def time_distance(
    stations: Sequence[tuple[str, float]],
    lines: Sequence[Line],
    axis: TimeAxis,
    *,
    span: tuple[float, float] | None = None,
    caption: str = "",
    shaded: Collection[frozenset[str]] = (),
    marks: Mapping[str, str] | None = None,
) -> Figure:
    """One corridor: `stations` are (name, distance from the first). A ring ends with its first again.

    `span` is the time in view; by default, all that the lines cover. The band between two neighbours is
    grey if they are in `shaded`. `marks` holds a sign to put after a station's name.
    """
    places: dict[str, list[float]] = {}
    for name, distance in stations:
        places.setdefault(name, []).append(distance)
    groups: dict[str, list[Line]] = {}
    for line in lines:
        groups.setdefault(line.group or line.name, []).append(line)
    traces = [_trace(name, colour(n), group, places, axis) for n, (name, group) in enumerate(groups.items())]
    distances = [distance for _, distance in stations]
    length = max(distances, default=0) - min(distances, default=0) or 1
    names = [f"{name} {marks[name]}" if marks and name in marks else name for name, _ in stations]
    layout = {
        "showlegend": len(groups) <= _MOST_IN_LEGEND,
        "xaxis": axis.layout() | ({"range": [axis.place(time) for time in span]} if span else {}),
        "yaxis": named_rows(names, distances, pad=length / 40),
        "shapes": [
            {**_BAND, "y0": top, "y1": bottom}
            for (above, top), (below, bottom) in pairwise(stations)
            if frozenset((above, below)) in shaded
        ],
    }
    return Figure([trace for trace in traces if trace["x"]], layout, _height(distances, length), caption)


def _height(distances: Sequence[float], length: float) -> int:
    """Room for the names of the two closest stations, within reason."""
    closest = min((abs(b - a) for a, b in pairwise(distances) if a != b), default=length)
    wanted = min(_LABEL_PIXELS * length / closest, _STATION_PIXELS * len(distances))
    return 110 + round(max(220, 16 * len(distances), wanted))


def _trace(
    name: str, ink: str, lines: Sequence[Line], places: dict[str, list[float]], axis: TimeAxis
) -> dict[str, Any]:
    times: list[float | str | None] = []
    distances: list[float | None] = []
    hints: list[str] = []
    for line in lines:
        for stroke in _strokes(line.points, places):
            times += [*(axis.place(time) for time, _, _ in stroke), None]
            distances += [*(distance for _, _, distance in stroke), None]
            hints += [*(label(line.name, station, axis.words(time)) for time, station, _ in stroke), ""]
    return {
        "type": "scatter",
        "mode": "lines",
        "name": label(name),
        "line": {"color": ink, "width": 1.6, "dash": "dash" if lines[0].dashed else "solid"},
        "x": times,
        "y": distances,
        "hovertext": hints,
        "hoverinfo": "text",
    }


def _strokes(points: Sequence[Point], places: dict[str, list[float]]) -> list[list[tuple[float, str, float]]]:
    """The unbroken pieces of a line. A station that is shown twice is reached at its nearer place."""
    strokes: list[list[tuple[float, str, float]]] = []
    joined = False
    for (left, origin), (reached, destination) in pairwise(points):
        if origin not in places or destination not in places:
            joined = False
            continue
        last = strokes[-1][-1][2] if joined else None
        ways = ((start, end) for start in places[origin] for end in places[destination])
        start, end = min(ways, key=lambda way: (abs(way[1] - way[0]), way[0] != last))
        if start != last:
            strokes.append([(left, origin, start)])
        strokes[-1].append((reached, destination, end))
        joined = True
    return strokes
