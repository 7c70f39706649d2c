"""The map as a picture, and a conflict marked on it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from railway.timetable.network import Network, Place, Segment
from railway.words import counted
from reports.explanation import NamedRule
from reports.page import ALERT, INK, MUTED, Block, Figure, Section, Table, colour, label
from reports.timetable.page.drawing import station_places
from reports.timetable.presentation import Presentation

_Places: TypeAlias = Mapping[int, complex]
_Marks: TypeAlias = Mapping[Place, Sequence[str]]

_FEW_STATIONS = 12
_MOST_NAMED = 150
_MOST_RULES_ON_HOVER = 6
_WIDTH_PIXELS = 1000


def stations_table(network: Network) -> Table:
    rows = []
    for station in network.stations:
        ways = (
            f"{network.label(s.end)} ({network.durations[s]}"
            + (", single track)" if network.is_single(s) else ")")
            for s in network.leaving[station.number]
        )
        size = ("big" if station.big else "small") + ", place to turn" * station.turn_back
        rows.append((station.number, network.label(station.number), size, station.capacity, ", ".join(ways)))
    return Table(["No.", "Station", "Type", "Platforms", "Segments to (minutes)"], rows)


def _operating_key(network: Network) -> str:
    key = ""
    if any(station.turn_back for station in network.stations):
        key += " A diamond is a station marked T, where trains can turn."
    if network.single_tracks:
        key += " A dotted line is a single track."
    return key


def network_section(network: Network, presentation: Presentation) -> Section:
    key = "Big stations are filled, small ones hollow. An arrow marks a one-way segment."
    figure = _figure(network, station_places(network, presentation), {}, {})
    return Section("Network", [key + _operating_key(network), figure, stations_table(network)])


def conflict_blocks(
    network: Network, presentation: Presentation, conflict: Sequence[NamedRule]
) -> list[Block]:
    marks: dict[Place, list[str]] = defaultdict(list)
    journeys: dict[Segment, list[str]] = defaultdict(list)
    for rule in conflict:
        subject = {key: value for key, value in rule.document().items() if isinstance(value, int)}
        if "station" in subject:
            marks[subject["station"]].append(rule.text)
        elif "from" in subject:
            (journeys if "window" in subject else marks)[Segment(subject["from"], subject["to"])].append(
                rule.text
            )
    key = "Red: stations and segments with a rule in the conflict. Orange: the journeys that it demands."
    figure = _figure(network, station_places(network, presentation), marks, journeys)
    return [key + _operating_key(network), figure]


def _figure(
    network: Network, places: _Places, marks: _Marks, journeys: Mapping[Segment, Sequence[str]]
) -> Figure:
    few = len(places) <= _FEW_STATIONS
    double = [segment for segment in network.durations if not network.is_single(segment)]
    single = sorted(network.single_tracks)
    marked_single = [segment for segment in single if segment in marks or segment.reverse in marks]
    traces = [
        _strokes(double, places, {"color": MUTED, "width": 3}),
        _strokes([s for s in double if s in marks], places, {"color": ALERT, "width": 4})
        | {"name": "conflict"},
        *(
            _strokes(segments, places, {"color": ink, "width": 3, "dash": "3px,3px"})
            | {"name": "single track"}
            for segments, ink in ((single, MUTED), (marked_single, ALERT))
            if segments
        ),
        *_one_way_arrows(network, places),
        *(_arc(places[pair.start], places[pair.end], texts) for pair, texts in journeys.items()),
        _segment_minutes(network, places, marks, written=few),
        _stations(network, places, marks),
    ]
    layout = {
        "showlegend": False,
        "xaxis": {"visible": False},
        "yaxis": {"visible": False, "scaleanchor": "x"},
        "annotations": _names(network, places, few) if len(places) <= _MOST_NAMED else [],
    }
    return Figure(
        traces, layout, _height(places, 260 if few else 900) + (200 if few and not journeys else 320)
    )


def _height(places: _Places, most: int) -> int:
    across, down = [place.real for place in places.values()], [place.imag for place in places.values()]
    return round(min(most, _WIDTH_PIXELS * (max(down) - min(down)) / (max(across) - min(across) or 1e-9)))


def _scatter(points: Sequence[complex | None], mode: str, hints: Sequence[str] = ()) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": mode,
        "x": [None if point is None else round(point.real, 6) for point in points],
        "y": [None if point is None else round(point.imag, 6) for point in points],
        "hovertext": list(hints),
        "hoverinfo": "text" if hints else "skip",
    }


def _strokes(segments: Sequence[Segment], places: _Places, line: dict[str, Any]) -> dict[str, Any]:
    points = [point for segment in segments for point in (places[segment.start], places[segment.end], None)]
    return _scatter(points, "lines") | {"line": line}


def _arrowheads(sizes: Sequence[int], ink: str) -> dict[str, Any]:
    return {"marker": {"symbol": "arrow", "angleref": "previous", "size": list(sizes), "color": ink}}


def _one_way_arrows(network: Network, places: _Places) -> list[dict[str, Any]]:
    one_way = [(start, end) for start, end in network.durations if (end, start) not in network.durations]
    points = [p for start, end in one_way for p in (places[start], 0.25 * places[start] + 0.75 * places[end])]
    return [_scatter(points, "markers") | _arrowheads([0, 14] * len(one_way), INK)] if one_way else []


def _arc(start: complex, end: complex, texts: Sequence[str]) -> dict[str, Any]:
    """Bent to the left, so that the journeys there and back keep apart."""
    shares = [step / 20 for step in range(1, 20)]
    points = [start + (end - start) * (share + 0.45j * share * (1 - share)) for share in shares]
    hints = [label(*texts[:_MOST_RULES_ON_HOVER])] * len(points)
    heads = _arrowheads([0] * (len(points) - 1) + [12], colour(1))
    return _scatter(points, "lines+markers", hints) | heads | {"line": {"color": colour(1), "width": 1.5}}


def _segment_minutes(network: Network, places: _Places, marks: _Marks, written: bool) -> dict[str, Any]:
    tracks: dict[frozenset[int], list[Segment]] = defaultdict(list)
    for segment in sorted(network.durations):
        tracks[frozenset(segment)].append(segment)
    hints, minutes = [], []
    for segments in tracks.values():
        times = [f"{network.label(s)}: {counted(network.durations[s], 'minute')}" for s in segments]
        if network.is_single(segments[0]):
            times.append("single track")
        hints.append(label(*times, *(text for s in segments for text in marks.get(s, ()))))
        minutes.append(" / ".join(dict.fromkeys(f"{network.durations[s]}′" for s in segments)))
    middles = [sum(places[end] for end in ends) / 2 for ends in tracks]
    trace = _scatter(middles, "markers+text" if written else "markers", hints)
    return trace | {"text": minutes, "marker": {"color": "white", "size": 24, "opacity": int(written)}}


def _stations(network: Network, places: _Places, marks: _Marks) -> dict[str, Any]:
    inks = [ALERT if number in marks else INK for number in network.numbers]
    hints = [
        label(network.label(s.number), counted(s.capacity, "platform"), *marks.get(s.number, ()))
        for s in network.stations
    ]
    marker = {
        "size": 16 if len(places) <= _FEW_STATIONS else 9,
        "color": [
            ink if station.big else "white" for ink, station in zip(inks, network.stations, strict=True)
        ],
        "line": {"color": inks, "width": 2},
        "symbol": ["diamond" if station.turn_back else "circle" for station in network.stations],
        "opacity": 1,
    }
    return _scatter(list(places.values()), "markers", hints) | {"marker": marker}


def _names(network: Network, places: _Places, few: bool) -> list[dict[str, Any]]:
    """Many names stand aslant, across their line, so that they do not run into each other."""
    names = []
    for number, place in places.items():
        along = sum((places[segment.end] - place) ** 2 for segment in network.leaving[number])
        rises = along.imag > abs(along.real) / 2
        style = {"xanchor": "left", "yanchor": "top" if rises else "bottom", "xshift": 4}
        style |= {"textangle": 0 if few or along.real < 0 else 40 if rises else -40}
        text = {"text": label(network.label(number)), "font": {"size": 13 if few else 10}, "showarrow": False}
        names.append(
            {"x": place.real, "y": place.imag, "yshift": (-1 if rises else 1) * 6 * few, **style, **text}
        )
    return names
