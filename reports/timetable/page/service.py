"""The worst wait and the worst journey between each two stations."""

from collections.abc import Mapping, Sequence

from railway.timetable.network import Network, Segment
from reports.page import Block, Figure, label
from reports.timetable.overview import Worst

_MOST_WITH_NUMBERS = 40
_LIGHT_TO_DARK = [[0, "#f2f8fc"], [1, "#6fb7e0"]]


def service_blocks(network: Network, worst: Mapping[Segment, Worst]) -> list[Block]:
    if not worst:
        return ["No train links two stations within the travel duration."]
    names = [network.label(number) for number in network.numbers]
    return [
        "Minutes from the station of a row to that of a column, for a passenger who comes during the service "
        "windows and takes the train that gets there first. After the last train, the wait counts to the end "
        "of the last window. A journey counts as in the rules, from the last minute in one station to the "
        "first in the other. A blank has no journey within the duration.",
        *(
            pair_matrix(names, {(a - 1, b - 1): case[column] for (a, b), case in worst.items()}, caption)
            for column, caption in enumerate(("Worst wait", "Worst journey"))
        ),
    ]


def pair_matrix(stations: Sequence[str], minutes: Mapping[tuple[int, int], float], caption: str) -> Figure:
    """`minutes` go by the places of two stations in the list."""
    names, places = list(map(label, stations)), range(len(stations))
    legible = len(names) <= _MOST_WITH_NUMBERS
    trace = {
        "type": "heatmap",
        "x": names,
        "y": names,
        "z": [[minutes.get((origin, to)) for to in places] for origin in places],
        "texttemplate": "%{z}" if legible else "",
        "hovertemplate": "%{y} → %{x}<br>%{z} min<extra></extra>",
        "hoverongaps": False,
        "zmin": 0,
        "zmax": max(1, *minutes.values()),
        "colorscale": _LIGHT_TO_DARK,
        "showscale": not legible,
        "xgap": 1,
        "ygap": 1,
    }
    axis = {"type": "category", "showgrid": False, "dtick": 1 + len(names) // 100}
    axis["tickfont"] = {"size": 12 if legible else 9}
    layout = {"xaxis": axis | {"side": "top"}, "yaxis": axis | {"autorange": "reversed"}}
    header = 50 if len(names) < 8 else 180
    return Figure(
        [trace], layout, header + min(1100, max(120, (22 if legible else 12) * len(names))), caption
    )
