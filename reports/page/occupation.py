"""How full a place is over time, against what it can hold."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Any

from reports.page.axis import TimeAxis
from reports.page.figure import ALERT, Figure, colour, label


def steps(spans: Iterable[tuple[float, float]]) -> list[tuple[float, int]]:
    """(time, count from then on) for spans that each hold one place from their start up to their end."""
    changes: Counter[float] = Counter()
    for start, end in spans:
        changes[start] += 1
        changes[end] -= 1
    times = sorted(changes)
    return list(zip(times, accumulate(changes[time] for time in times), strict=True))


def occupation(
    levels: Sequence[tuple[float, int]],
    axis: TimeAxis,
    *,
    capacity: int | None = None,
    counting: str = "Trains",
    caption: str = "",
) -> Figure:
    """`levels` are (time, count from then on), as `steps` gives them."""
    trace = {
        "type": "scatter",
        "mode": "lines",
        "line": {"shape": "hv", "color": colour(0), "width": 1.5},
        "fill": "tozeroy",
        "x": [axis.place(time) for time, _ in levels],
        "y": [count for _, count in levels],
        "hovertext": [label(f"{counting}: {count}", f"from {axis.words(time)}") for time, count in levels],
        "hoverinfo": "text",
    }
    top = max(1, capacity or 0, *(count for _, count in levels))
    layout: dict[str, Any] = {
        "showlegend": False,
        "xaxis": axis.layout(),
        "yaxis": {"title": {"text": label(counting)}, "range": [0, top * 1.15], "dtick": -(-top // 6)},
    }
    if capacity is not None:
        limit = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": capacity, "y1": capacity}
        words = {"text": f"capacity {capacity}", "textposition": "end", "font": {"color": ALERT}}
        layout["shapes"] = [limit | {"line": {"color": ALERT, "dash": "dash", "width": 1.5}, "label": words}]
    return Figure([trace], layout, 260, caption)
