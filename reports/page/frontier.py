"""The efficient choices between two aims."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from reports.page.figure import Figure, colour, label


@dataclass(frozen=True)
class Choice:
    """Choices of one `group` are joined by a line. `note` shows on hover."""

    x: float
    y: float
    note: str = ""
    group: str = ""


def frontier(
    choices: Sequence[Choice], x_title: str, y_title: str, *, maximise: bool = False, caption: str = ""
) -> Figure:
    """A staircase through the choices, which bounds what can be had. Less is better unless `maximise`."""
    traces = []
    for index, group in enumerate(dict.fromkeys(choice.group for choice in choices)):
        members = sorted((choice for choice in choices if choice.group == group), key=lambda c: (c.x, -c.y))
        traces.append(
            {
                "type": "scatter",
                "mode": "lines+markers",
                "name": label(group),
                "showlegend": bool(group),
                "x": [choice.x for choice in members],
                "y": [choice.y for choice in members],
                "line": {"shape": "vh" if maximise else "hv", "dash": "dot", "color": colour(index)},
                "marker": {"size": 11},
                "hovertext": [
                    label(c.group, f"{x_title}: {c.x}", f"{y_title}: {c.y}", c.note) for c in members
                ],
                "hoverinfo": "text",
            }
        )
    layout = {
        "showlegend": True,
        "xaxis": counting_axis(x_title, [choice.x for choice in choices]),
        "yaxis": counting_axis(y_title, [choice.y for choice in choices]),
    }
    return Figure(traces, layout, 380, caption)


def counting_axis(title: str, values: Sequence[float]) -> dict[str, Any]:
    """An axis that shows no half trains, however close the values are."""
    close = (
        all(value == int(value) for value in values) and max(values, default=0) - min(values, default=0) < 12
    )
    return {"title": {"text": label(title)}} | ({"dtick": 1} if close else {})
