"""A timetable for a terminal: a chart per train, and the journeys."""

from itertools import groupby

from railway.timetable.journeys import Journey, Service, fixed_windows
from railway.timetable.network import Network, Segment
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable, Train
from railway.words import counted
from reports.terminal import harmless, paragraphs, table

MAX_JOURNEYS_IN_A_DOCUMENT = 60_000

_MAX_JOURNEYS_SHOWN = 2_500
_CHART_WIDTH = 90
_MAX_CHART_LINES = 600
_TABLE_WIDTH = 100


def fleet_text(slow: int, fast: int) -> str:
    if slow and fast:
        return f"{slow} slow and {counted(fast, 'fast train')}"
    return counted(fast, "fast train") if fast else counted(slow, "slow train") if slow else "no train"


def journey_count(network: Network, parameters: Parameters) -> int:
    stations = len(network.stations)
    return stations * (stations - 1) * len(fixed_windows(parameters))


def timetable_text(network: Network, timetable: Timetable) -> str:
    horizon = timetable.parameters.time_slot
    visited = [sorted({p for p in train.positions if isinstance(p, int)}) for train in timetable.trains]
    strips = max(1, _MAX_CHART_LINES // sum(len(stations) + 2 for stations in visited or [[]]))
    shown = min(horizon, strips * _CHART_WIDTH)
    spans = [range(first, min(shown, first + _CHART_WIDTH)) for first in range(0, shown, _CHART_WIDTH)]
    charts = [
        f"Train {number} ({train.type})\n" + paragraphs(*(_strip(network, train, stations, s) for s in spans))
        for number, (train, stations) in enumerate(zip(timetable.trains, visited, strict=True), 1)
    ]
    legend = "█ in the station   - on the way to it   · elsewhere"
    if shown < horizon:
        legend += (
            f"\nThe charts stop after minute {shown - 1}; -o plan.html or -o plan.csv has all {horizon:,}."
        )
    return paragraphs(*charts, legend, _journeys(network, timetable))


def _strip(network: Network, train: Train, stations: list[int], minutes: range) -> str:
    places = train.positions[minutes.start : minutes.stop]
    heading_to = [place.end if isinstance(place, Segment) else None for place in places]
    labels = {s: harmless(network.label(s)) for s in sorted({*stations, *filter(None, heading_to)})}
    margin = max(len(label) for label in [*labels.values(), "minute"])
    lines = [f"{'minute':<{margin}}  " + "".join(f"{minute:<10}" for minute in minutes[::10]).rstrip()]
    for station, label in labels.items():
        marks = (
            "█" if p == station else "-" if to == station else "·"
            for p, to in zip(places, heading_to, strict=True)
        )
        lines.append(f"{label:<{margin}}  {''.join(marks)}")
    return "\n".join(lines)


def _journeys(network: Network, timetable: Timetable) -> str:
    parameters = timetable.parameters
    count = journey_count(network, parameters)
    if count > MAX_JOURNEYS_IN_A_DOCUMENT:
        return f"The {count:,} journeys are too many to list; -o plan.html shows the worst of each pair."
    windows = fixed_windows(parameters)
    shown = windows[: max(1, _MAX_JOURNEYS_SHOWN * len(windows) // count)]
    journeys = (j for j in Service(network, timetable).journeys() if j.window <= shown[-1])
    cells = {
        pair: {journey.window: _journey_text(network, journey) for journey in group}
        for pair, group in groupby(
            journeys, lambda journey: Segment(journey.legs[0].start, journey.legs[-1].end)
        )
    }
    if not cells:
        return ""
    margin = max(len(network.label(pair)) for pair in cells)
    widest = max(len(cell) for row in cells.values() for cell in row.values())
    across = max(1, (_TABLE_WIDTH - margin) // (widest + 2))
    tables = [
        table(
            ["Window", *(f"{start}–{start + parameters.window - 1}" for start in starts)],
            [
                [network.label(pair), *(row.get(start, "none") for start in starts)]
                for pair, row in cells.items()
            ],
        )
        for starts in (shown[first : first + across] for first in range(0, len(shown), across))
    ]
    more = f"These are the first {len(shown)} of {len(windows)} windows; --json lists all." * (
        shown != windows
    )
    return paragraphs(
        "Journeys: the train, and the minutes at which it is in the two stations", *tables, more
    )


def _journey_text(network: Network, journey: Journey) -> str:
    return " ".join(
        f"{f'then from {network.label(leg.start)} ' if rank else ''}T{leg.train} {leg.departs}–{leg.arrives}"
        for rank, leg in enumerate(journey.legs)
    )
