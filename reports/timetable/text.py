"""A timetable for a terminal: a chart per train, and the journeys."""

from itertools import groupby

from railway.timetable.journeys import Journey, Service, fixed_windows
from railway.timetable.network import Network, Segment
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable, Train
from railway.words import counted
from reports.terminal import columns_of, harmless, paragraphs, table
from reports.timetable.visits import train_name

MAX_JOURNEYS_IN_A_DOCUMENT = 60_000

_MINUTES_A_MARK = 10


def fleet_text(slow: int, fast: int) -> str:
    if slow and fast:
        return f"{slow} slow and {counted(fast, 'fast train')}"
    return counted(fast, "fast train") if fast else counted(slow, "slow train") if slow else "no train"


def journey_count(network: Network, parameters: Parameters) -> int:
    stations = len(network.stations)
    return stations * (stations - 1) * len(fixed_windows(parameters))


def chart_lines(network: Network, timetable: Timetable, width: int) -> int:
    """About how many lines the charts take, without drawing them."""
    strips = len(_spans(network, timetable, width))
    return strips * sum(len(_stations(train)) + 2 for train in timetable.trains)


def charts(network: Network, timetable: Timetable, width: int) -> str:
    """For each train, when it is in which station."""
    spans = _spans(network, timetable, width)
    drawn = (
        f"{train_name(number, train)}\n" + paragraphs(*(_strip(network, train, span) for span in spans))
        for number, train in enumerate(timetable.trains, 1)
    )
    return (
        paragraphs(*drawn) + "\n█ in the station   - on the way to it   · elsewhere"
        if timetable.trains
        else ""
    )


def _spans(network: Network, timetable: Timetable, width: int) -> list[range]:
    margin = max(columns_of(harmless(label)) for label in ["minute", *map(network.label, network.numbers)])
    length = max(2, (width - margin - 2) // _MINUTES_A_MARK) * _MINUTES_A_MARK
    horizon = timetable.parameters.time_slot
    return [range(first, min(horizon, first + length)) for first in range(0, horizon, length)]


def _stations(train: Train) -> list[int]:
    return sorted({place if isinstance(place, int) else place.end for place in train.positions})


def _strip(network: Network, train: Train, minutes: range) -> str:
    places = train.positions[minutes.start : minutes.stop]
    heading_to = [place.end if isinstance(place, Segment) else None for place in places]
    rows = [
        ("minute", "".join(f"{minute:<{_MINUTES_A_MARK}}" for minute in minutes[::_MINUTES_A_MARK]).rstrip())
    ]
    for station in _stations(train):
        marks = (
            "█" if p == station else "-" if to == station else "·"
            for p, to in zip(places, heading_to, strict=True)
        )
        rows.append((harmless(network.label(station)), "".join(marks)))
    margin = max(columns_of(label) for label, _ in rows) + 2
    return "\n".join(label + " " * (margin - columns_of(label)) + marks for label, marks in rows)


def journey_tables(network: Network, timetable: Timetable, width: int) -> str:
    """A journey for every pair and window."""
    parameters = timetable.parameters
    if (count := journey_count(network, parameters)) > MAX_JOURNEYS_IN_A_DOCUMENT:
        return f"The {count:,} journeys are too many to list; -o plan.html shows the worst of each pair."
    cells = {
        pair: {journey.window: _journey_text(network, journey) for journey in group}
        for pair, group in groupby(
            Service(network, timetable).journeys(),
            lambda journey: Segment(journey.legs[0].start, journey.legs[-1].end),
        )
    }
    if not cells:
        return ""
    windows = {start: f"{start}–{start + parameters.window - 1}" for start in fixed_windows(parameters)}
    margin = max(len("Window  "), *(len(network.label(pair)) for pair in cells))
    widest = max(len(cell) for row in cells.values() for cell in row.values())
    across = max(1, (width - margin) // (max(widest, *(len(name) + 2 for name in windows.values())) + 2))
    tables = (
        table(
            ["Window", *(windows[start] for start in starts)],
            [[network.label(pair), *(row.get(s, "none") for s in starts)] for pair, row in cells.items()],
            width=width,
        )
        for starts in (list(windows)[first : first + across] for first in range(0, len(windows), across))
    )
    return "Journeys: the train, and the minutes at which it is in the two stations\n" + paragraphs(*tables)


def _journey_text(network: Network, journey: Journey) -> str:
    return " ".join(
        f"{f'then from {network.label(leg.start)} ' if rank else ''}T{leg.train} {leg.departs}–{leg.arrives}"
        for rank, leg in enumerate(journey.legs)
    )
