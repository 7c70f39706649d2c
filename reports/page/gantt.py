"""Who does what, when."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from reports.page.axis import TimeAxis
from reports.page.figure import MUTED, Figure, colour, label, named_rows

_ROW_PIXELS = 26


@dataclass(frozen=True)
class Bar:
    """`kind` picks the colour and the legend entry, `text` stands on the bar, `note` shows on hover."""

    row: str
    start: float
    end: float
    kind: str = ""
    text: str = ""
    note: str = ""


def gantt(
    bars: Sequence[Bar],
    axis: TimeAxis,
    *,
    rows: Sequence[str] = (),
    shaded: Sequence[Bar] = (),
    caption: str = "",
) -> Figure:
    """`rows` gives their order; others follow as they appear. `shaded` bars, such as closures, lie behind."""
    names = list(dict.fromkeys([*rows, *(bar.row for bar in [*bars, *shaded])]))
    places = {name: place for place, name in enumerate(names)}
    hatched = {"color": "#f0f2f5", "pattern": {"shape": "/", "fgcolor": MUTED, "size": 6}}
    traces = [_trace(group, axis, places) | {"width": 0.96, "marker": hatched} for group in _by_kind(shaded)]
    for index, group in enumerate(_by_kind(bars)):
        marker = {"color": colour(index), "line": {"color": "white", "width": 0.3}}
        traces.append(_trace(group, axis, places) | {"width": 0.7, "marker": marker})
    layout = {
        "barmode": "overlay",
        "showlegend": True,
        "uniformtext": {"minsize": 9, "mode": "hide"},
        "xaxis": axis.layout() | {"showgrid": True},
        "yaxis": named_rows(names) | {"showgrid": False},
    }
    return Figure(traces, layout, 110 + _ROW_PIXELS * len(names), caption)


def _by_kind(bars: Sequence[Bar]) -> list[list[Bar]]:
    groups: dict[str, list[Bar]] = defaultdict(list)
    for bar in bars:
        groups[bar.kind].append(bar)
    return list(groups.values())


def _trace(bars: Sequence[Bar], axis: TimeAxis, places: dict[str, int]) -> dict[str, Any]:
    return {
        "type": "bar",
        "orientation": "h",
        "name": label(bars[0].kind),
        "showlegend": bool(bars[0].kind),
        "y": [places[bar.row] for bar in bars],
        "base": [axis.place(bar.start) for bar in bars],
        "x": [axis.length(bar.end - bar.start) for bar in bars],
        "text": [label(bar.text) for bar in bars],
        "textposition": "inside" if any(bar.text for bar in bars) else "none",
        "insidetextanchor": "middle",
        "textangle": 0,
        "hovertext": [label(b.text, b.row, b.kind, axis.span(b.start, b.end), b.note) for b in bars],
        "hoverinfo": "text",
    }
