"""A plotly figure, and the style that all figures share.

Figures are plain data in plotly's schema, since its Python classes are slow to load and to fill.
"""

import html
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from reports.terminal import harmless

INK = "#1f2933"
MUTED = "#9aa5b1"
ALERT = "#c62828"
GRID = "#e4e7eb"

_PALETTE = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
    "#d55e00",
    "#6a51a3",
    "#8c6d31",
    "#7f9a1e",
    "#3e4c59",
)
_AXIS = {"gridcolor": GRID, "linecolor": MUTED, "zeroline": False, "automargin": True}
_STYLE = {
    "font": {"family": "system-ui, sans-serif", "size": 12, "color": INK},
    "margin": {"l": 16, "r": 16, "t": 36, "b": 16},
    "hovermode": "closest",
    "hoverlabel": {"align": "left"},
    "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
    "xaxis": _AXIS,
    "yaxis": _AXIS,
}


@dataclass(frozen=True)
class Figure:
    """Traces and layout as plotly.js takes them. The caption is plain text."""

    traces: Sequence[Mapping[str, Any]]
    layout: Mapping[str, Any]
    height: int = 360
    caption: str = ""

    def plotly(self) -> dict[str, Any]:
        layout = {"template": {"layout": _STYLE}, "height": self.height, **self.layout}
        return {"data": list(self.traces), "layout": layout}


def label(*lines: object) -> str:
    """Lines of text for plotly, which would take tags in a name for markup. Empty ones are left out."""
    text = "\n".join(str(line) for line in lines if line != "")
    return html.escape(harmless(text), quote=False).replace("\n", "<br>")


def colour(index: int) -> str:
    return _PALETTE[index % len(_PALETTE)]


def named_rows(
    names: Sequence[str], places: Sequence[float] | None = None, pad: float = 0.5
) -> dict[str, Any]:
    """A vertical axis with names at `places` (by default 0, 1, …), the first on top."""
    ticks = list(range(len(names)) if places is None else places)
    return {
        "tickmode": "array",
        "tickvals": ticks,
        "ticktext": [label(name) for name in names],
        "range": [max(ticks, default=0) + pad, min(ticks, default=0) - pad],
    }
