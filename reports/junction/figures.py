"""The junction's figures. Each function gives none if there is nothing to draw."""

from collections.abc import Sequence
from itertools import combinations, islice

from railway.junction.instance import Junction, Path
from railway.junction.stability import Spread, Stability, tracks_of
from reports.page import ALERT, MUTED, Bar, Choice, Figure, TimeAxis, colour, frontier, gantt, label
from reports.page.figure import named_rows

_CLOCK = TimeAxis.clock(unit=1)
_MOST_PAIRS_OF_KINDS = 6
_MOST_PATHS_OF_A_CLASH = 80


def occupation(junction: Junction, paths: Sequence[Path]) -> list[Figure]:
    taken = {path.train: path for path in paths}
    bars = []
    for section, tracks in tracks_of(junction, paths).items():
        for number, track in enumerate(tracks, 1):
            row = f"{section}, track {number}" if junction.capacity(section) > 1 else section
            for enter, leave, name in track:
                note = f"{taken[name].route}, shifted by {taken[name].shift} s"
                bars.append(Bar(row, enter, leave, junction.by_name[name].list_name, name, note))
    rows = list(dict.fromkeys(bar.row for bar in bars))
    bars.sort(key=lambda bar: bar.kind, reverse=True)
    closed = [
        Bar(row, closure.start, closure.end, "closed")
        for closure in junction.closures
        for row in [row for row in rows if row.partition(", track ")[0] == closure.section]
        or [closure.section]
    ]
    return [gantt(bars, _CLOCK, rows=rows, shaded=closed, caption="Who holds each section.")] if bars else []


def left_out(junction: Junction, paths: Sequence[Path]) -> list[Figure]:
    routed = {path.train for path in paths}
    if len(routed) == len(junction.trains):
        return []
    rows = {kind: row for row, kind in enumerate(junction.kinds)}
    missing = [train for train in junction.trains if train.name not in routed]
    groups = [
        ("routed", [t for t in junction.trains if t.name in routed], MUTED, "circle"),
        ("left out, saturating", [t for t in missing if t.saturating], colour(1), "x"),
        ("left out, timetable", [t for t in missing if not t.saturating], ALERT, "x"),
    ]
    traces = [
        {
            "type": "scatter",
            "mode": "markers",
            "name": name,
            "x": [_CLOCK.place(train.time) for train in trains],
            "y": [rows[train.kind] for train in trains],
            "marker": {"color": ink, "symbol": symbol, "size": 9},
            "hovertext": [label(train.name, _CLOCK.words(train.time), name) for train in trains],
            "hoverinfo": "text",
        }
        for name, trains, ink, symbol in groups
    ]
    layout = {"showlegend": True, "xaxis": _CLOCK.layout(), "yaxis": named_rows(junction.kinds)}
    return [Figure(traces, layout, 110 + 30 * len(rows), "Each train at its time, by kind.")]


def mixes(junction: Junction, plans: Sequence[Sequence[Path]]) -> list[Figure]:
    """For each pair of kinds whose counts vary, the mixes that are efficient in those two."""
    counts = [junction.count_by_kind(paths) for paths in plans]
    varied = [kind for kind in junction.kinds if len({count[kind] for count in counts}) > 1]
    figures = []
    for x, y in islice(combinations(varied, 2), _MOST_PAIRS_OF_KINDS):
        choices: list[Choice] = []
        for count in sorted(counts, key=lambda count: (-count[x], -count[y])):
            if not choices or count[y] > choices[-1].y:
                choices.append(Choice(count[x], count[y], ", ".join(f"{n} {k}" for k, n in count.items())))
        if len(choices) > 1:
            figures.append(frontier(choices, x, y, maximise=True, caption=f"Trains routed: {y} against {x}."))
    return figures


def clash(junction: Junction, trains: Sequence[str], sections: Sequence[str]) -> list[Figure]:
    options = (
        Path(train.name, route, shift)
        for train in sorted((junction.by_name[name] for name in trains), key=lambda train: train.time)
        for shift in train.shifts
        for route in train.routes
    )
    bars = [
        Bar(f"{path.train}: {path.route} +{path.shift} s", enter, leave, section, section)
        for path in islice(options, _MOST_PATHS_OF_A_CLASH)
        for section, enter, leave in junction.passages(path)
        if section in sections
    ]
    caption = "When the paths open to these trains would hold the sections of the conflict."
    return [gantt(bars, _CLOCK, caption=caption)] if bars else []


def knock_on(stability: Stability, trains: Sequence[str]) -> list[Figure]:
    """`trains` are in order of time."""
    traces = stability.traces
    late = [train for train in trains if train in traces]
    hit = [train for train in trains if any(train in passed for passed in traces.values())]
    if not late:
        return []
    delay = max(spread.delay for spread in stability.spreads)
    heatmap = {
        "type": "heatmap",
        "z": [[traces[source].get(train) for train in hit] for source in late],
        "hovertext": [[label(f"{a} delays {b} by {traces[a].get(b, 0)} s") for b in hit] for a in late],
        "hoverinfo": "text",
        "hoverongaps": False,
        "colorscale": [[0, "#fde7c8"], [1, ALERT]],
        "zmin": 0,
        "zmax": delay,
        "xgap": 1,
        "ygap": 1,
        "colorbar": {"title": {"text": "Seconds"}},
    }
    layout = {
        "xaxis": _named_columns(hit, "Train that is delayed"),
        "yaxis": named_rows(late) | {"showgrid": False, "title": {"text": "Late train"}},
    }
    caption = f"What each of the {len(late)} most harmful trains passes on, if it alone is {delay} s late."
    return [Figure([heatmap], layout, 220 + 18 * len(late), caption)]


def passed_on(spreads: Sequence[Spread], trains: Sequence[str]) -> list[Figure]:
    traces = [
        {
            "type": "bar",
            "name": f"{spread.delay} s late",
            "y": [spread.by_train[train] for train in trains],
            "marker": {"color": colour(index)},
            "hovertext": [label(train, f"passes on {spread.by_train[train]} s") for train in trains],
            "hoverinfo": "text",
        }
        for index, spread in enumerate(spreads)
    ]
    layout = {
        "showlegend": True,
        "xaxis": _named_columns(trains, "Late train"),
        "yaxis": {"title": {"text": "Seconds passed on"}},
    }
    return [Figure(traces, layout, 380)] if trains else []


def _named_columns(names: Sequence[str], title: str) -> dict[str, object]:
    ticks = range(0, len(names), 1 + len(names) // 70)
    return {
        "title": {"text": title},
        "showgrid": False,
        "tickmode": "array",
        "tickvals": list(ticks),
        "ticktext": [label(names[tick]) for tick in ticks],
    }
