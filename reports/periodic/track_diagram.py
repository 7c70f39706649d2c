"""The layout of each corridor as a signaller would sketch it: a line for each track, with what is new."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from railway.periodic.check_stations import tracks_used
from railway.periodic.lines import LinePlan, Section
from railway.periodic.network import Times
from railway.periodic.wording import Wording
from reports.page import INK, MUTED, Figure, colour, label
from reports.page.figure import GRID
from reports.periodic.diagrams import corridors_of

_STATIONS_IN_A_ROW = 16
_PLATFORM, _POINTS = 0.14, 0.27
"""From the middle of a station to the end of its straight tracks, and to where its loops join."""

_STATION = {
    "type": "rect",
    "yref": "paper",
    "y0": 0,
    "y1": 1,
    "layer": "below",
    "fillcolor": GRID,
    "line": {"width": 0},
}
_STYLES = {
    "there": {"color": INK, "width": 2.5},
    "built": {"color": colour(5), "width": 4},
    "faster, or a shorter headway": {"color": colour(2), "width": 6},
    "used, of any number": {"color": MUTED, "width": 2.5},
}
_THERE, _BUILT, _IMPROVED, _UNLIMITED = _STYLES

_Stroke = tuple[str, list[tuple[float, float]], str]
"""Its style, its points and its hover text."""


def track_diagrams(plan: LinePlan, times: Times) -> Iterator[Figure]:
    used = tracks_used(plan, times)
    for corridor in corridors_of(plan):
        names = [name for name, _ in corridor]
        rows = -(-(len(names) - 1) // (_STATIONS_IN_A_ROW - 1))
        step = -(-(len(names) - 1) // rows)
        for start in range(0, len(names) - 1, step):
            yield _row(plan, names[start : start + step + 1], used)


def _row(plan: LinePlan, names: list[str], used: dict[str, int]) -> Figure:
    strokes = [stroke for x, name in enumerate(names) for stroke in _station(plan, name, x, used)]
    for x, pair in enumerate(pairwise(names)):
        heights = [_height(plan, name, used) for name in pair]
        strokes += _section(plan, frozenset(pair), x, heights)
    top = max(y for _, points, _ in strokes for _, y in points)
    layout = {
        "showlegend": True,
        "xaxis": {
            "tickvals": list(range(len(names))),
            "ticktext": [label(name) for name in names],
            "range": [-0.5, len(names) - 0.5],
        },
        "shapes": [{**_STATION, "x0": x - _PLATFORM, "x1": x + _PLATFORM} for x in range(len(names))],
        "yaxis": {"visible": False, "range": [-0.7, top + 0.7]},
    }
    traces = [_trace(style, found) for style in _STYLES if (found := [s for s in strokes if s[0] == style])]
    return Figure(traces, layout, 130 + round(20 * top), f"{names[0]} – {names[-1]}")


def _height(plan: LinePlan, name: str, used: dict[str, int]) -> int:
    return plan.station_tracks.get(name) or used.get(name) or 1


def _station(plan: LinePlan, name: str, x: int, used: dict[str, int]) -> Iterator[_Stroke]:
    tracks, before = plan.station_tracks.get(name), (plan.unbuilt or plan).station_tracks.get(name, 0)
    projects = [p.name for p in plan.built_projects if any(work.name == name for work in p.stations)]
    hint = label(name, f"Tracks used: {used.get(name, 0)}", *projects)
    for y in range(_height(plan, name, used)):
        style = _UNLIMITED if tracks is None else _THERE if y < before else _BUILT
        yield style, [(x - _POINTS, 0), (x - _PLATFORM, y), (x + _PLATFORM, y), (x + _POINTS, 0)], hint


def _section(plan: LinePlan, section: Section, x: int, heights: list[int]) -> Iterator[_Stroke]:
    """A track joins the top one of a station that has too few."""
    works = [(p.name, work) for p in plan.built_projects for work in p.sections if work.section == section]
    hint = label(Wording(plan).section(section), *(name for name, _ in works))
    is_improved = any(work.saves or work.headway is not None for _, work in works)
    for y in range(plan.tracks_of(section)):
        is_new = y >= (plan.unbuilt or plan).tracks_of(section)
        style = _BUILT if is_new else _IMPROVED if is_improved else _THERE
        left, right = (min(y, height - 1) for height in heights)
        yield (
            style,
            [(x + _PLATFORM, left), (x + _POINTS, y), (x + 1 - _POINTS, y), (x + 1 - _PLATFORM, right)],
            hint,
        )


def _trace(style: str, strokes: list[_Stroke]) -> dict[str, Any]:
    points = [(x, y, hint) for _, path, hint in strokes for x, y in (*path, (None, None))]
    x, y, hints = zip(*points, strict=True)
    drawn = {"type": "scatter", "mode": "lines", "name": style, "line": _STYLES[style]}
    return {**drawn, "x": x, "y": y, "hovertext": hints, "hoverinfo": "text"}
