"""A clock for each station: who is there at which minute."""

from collections.abc import Iterator, Sequence
from math import gcd, lcm
from typing import Any

from railway.periodic.check_tracks import Clash
from railway.periodic.lines import LinePlan
from railway.periodic.network import Times
from railway.periodic.wording import Wording
from reports.page import ALERT, Figure, colour, label
from reports.page.figure import GRID, MUTED

_PER_ROW = 3
_POINTS_PER_TURN = 120


def clocks(plan: LinePlan, times: Times, clashes: Sequence[Clash] = ()) -> Iterator[Figure]:
    """Each line has a ring. An arc runs from an arrival, which is hollow, to its departure."""
    dial = Wording(plan).face
    visits: dict[str, list[tuple[int | None, int | None]]] = {}
    for run in plan.runs:
        for before, after in zip([None, *run], [*run, None], strict=True):
            station = after.origin if after else run[-1].destination
            visits.setdefault(station, []).append(
                (before.arrival if before else None, after.departure if after else None)
            )
    in_conflict = {(event, time % dial) for clash in clashes for event, time in _moments(clash, plan.period)}
    stations = [name for name in plan.stations if name in visits]
    for start in range(0, len(stations), _PER_ROW):
        traces: list[dict[str, Any]] = []
        layout: dict[str, Any] = {"showlegend": False, "annotations": [], "margin": {"t": 56, "b": 28}}
        for column, station in enumerate(stations[start : start + _PER_ROW]):
            subplot = f"polar{column + 1 if column else ''}"
            drawn, names = _rings(plan, times, visits[station], dial, in_conflict)
            traces += [
                {"type": "scatterpolar", "subplot": subplot, "hoverinfo": "text", **trace} for trace in drawn
            ]
            layout[subplot] = _face(plan, dial, names, column)
            title = {
                "text": f"<b>{label(plan.stations[station])}</b>",
                "x": (column + 0.5) / _PER_ROW,
                "y": 1,
                "yshift": 44,
            }
            layout["annotations"].append(
                {**title, "xref": "paper", "yref": "paper", "xanchor": "center", "showarrow": False}
            )
        yield Figure(traces, layout, 400)


def _moments(clash: Clash, period: int) -> Iterator[tuple[int, int]]:
    """The events that are too close, each with its time, as often as the clash recurs."""
    first, second = clash
    entries = [(each.leg.departure, each.enters) for each in clash]
    exits = [(each.leg.arrival, each.leaves) for each in clash]
    if clash.opposing:
        close = [exits[0], entries[1]]
    else:
        close = entries * (second.enters - first.enters < first.leg.headway)
        close += exits * (second.leaves - first.leaves < first.leg.headway)
    for later in range(0, period, lcm(first.leg.line.interval, second.leg.line.interval)):
        yield from ((event, time + later) for event, time in close)


def _rings(
    plan: LinePlan,
    times: Times,
    visits: list[tuple[int | None, int | None]],
    dial: int,
    in_conflict: set[tuple[int, int]],
) -> tuple[list[dict[str, Any]], list[str]]:
    say, traces = Wording(plan), []
    events = [[event for event in visit if event is not None] for visit in visits]
    lines = list(dict.fromkeys(plan.leg_of(visit[0]).line for visit in events))
    for ring, line in enumerate(lines, 1):
        ink, arcs, marks = colour(plan.lines.index(line)), [], []
        for visit in (visit for visit in events if plan.leg_of(visit[0]).line is line):
            for later in range(0, dial, gcd(dial, line.interval)):
                start, end = (360 * (times[event] + later) / dial for event in (visit[0], visit[-1]))
                steps = 1 + int((end - start) * _POINTS_PER_TURN / 360)
                arcs += [*(start + (end - start) * step / steps for step in range(steps + 1)), None]
                marks += [(event, times[event] + later * (line.interval < dial)) for event in visit]
        traces.append(
            {
                "mode": "lines",
                "theta": arcs,
                "r": [ring] * len(arcs),
                "line": {"color": ink, "width": 3},
                "hoverinfo": "skip",
            }
        )
        symbols = [
            "x" if (event, time % dial) in in_conflict else "circle-open" if event % 2 else "circle"
            for event, time in marks
        ]
        marker = {
            "symbol": symbols,
            "size": [10 if symbol == "x" else 7 for symbol in symbols],
            "color": [ALERT if symbol == "x" else ink for symbol in symbols],
            "opacity": 1,
            "line": {"width": [1.5 * (symbol == "circle-open") for symbol in symbols]},
        }
        hints = [
            label(line.name, f"To {say.action(event)} at {say.clock(time, max(dial, line.dial))}")
            for event, time in marks
        ]
        angles = [360 * time / dial for _, time in marks]
        traces.append(
            {
                "mode": "markers",
                "theta": angles,
                "r": [ring] * len(marks),
                "marker": marker,
                "hovertext": hints,
            }
        )
    return traces, [line.name for line in lines]


def _face(plan: LinePlan, dial: int, names: list[str], column: int) -> dict[str, Any]:
    parts = next(count for count in (12, 10, 6, 5, 4, 3, 2, 1) if dial % count == 0)
    return {
        "domain": {"x": [(column + 0.08) / _PER_ROW, (column + 0.92) / _PER_ROW], "y": [0, 1]},
        "hole": 0.2,
        "angularaxis": {
            "direction": "clockwise",
            "tickvals": [360 * k / parts for k in range(parts)],
            "ticktext": [Wording(plan).clock(dial * k // parts, dial) for k in range(parts)],
            "gridcolor": GRID,
            "linecolor": MUTED,
            "ticks": "",
        },
        "radialaxis": {
            "range": [0.5, len(names) + 0.5],
            "tickvals": list(range(1, len(names) + 1)),
            "ticktext": [label(name) for name in names],
            "tickfont": {"size": 10},
            "angle": 67.5,
            "tickangle": 67.5,
            "gridcolor": GRID,
            "showline": False,
            "ticks": "",
            "layer": "below traces",
        },
    }
