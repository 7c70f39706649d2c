"""The result of `explain`, and a conflict in a planner's words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING, ClassVar

from railway.timetable.network import Network, Segment
from railway.timetable.parameters import Parameters
from railway.words import counted, listed, ranges, spans
from reports.explanation import Explanation, NamedRule
from reports.timetable.results import TimetableResult
from reports.timetable.text import fleet_text

if TYPE_CHECKING:
    from reports.page import Section


@dataclass(frozen=True, kw_only=True)
class TimetableExplanation(TimetableResult, Explanation):
    """Why a map has no timetable, and the repairs that give it one."""

    formats: ClassVar[tuple[str, ...]] = (".json", ".html")

    def _sections(self) -> "Iterator[Section]":
        from reports.page import explanation_sections
        from reports.timetable.page.network import conflict_blocks

        pictures = conflict_blocks(self.network, self.presentation, self.conflict) if self.conflict else []
        yield from explanation_sections(self, pictures)

    def _map_section(self) -> "Section":
        """A conflict has drawn the map already."""
        from reports.page import Section
        from reports.timetable.page.network import stations_table

        return (
            Section("Stations", [stations_table(self.network)]) if self.conflict else super()._map_section()
        )


def summarize(network: Network, parameters: Parameters, conflict: Sequence[NamedRule]) -> list[str]:
    """A line for each set of journeys, and one for each other kind of rule."""
    journeys: dict[int, list[Segment]] = {}
    stations: dict[str, list[int]] = {}
    segments: dict[str, list[Segment]] = {}
    for rule in conflict:
        subject = {key: value for key, value in rule.document().items() if isinstance(value, int)}
        if "station" in subject:
            stations.setdefault(rule.kind, []).append(subject["station"])
        elif "window" in subject:
            journeys.setdefault(subject["window"], []).append(Segment(subject["from"], subject["to"]))
        else:
            segments.setdefault(rule.kind, []).append(Segment(subject["from"], subject["to"]))
    windows: dict[tuple[Segment, ...], list[int]] = {}
    for start, pairs in sorted(journeys.items()):
        windows.setdefault(tuple(sorted(pairs)), []).append(start)
    return [
        *(_journeys(network, parameters, starts, pairs) for pairs, starts in windows.items()),
        *(_on_segments(network, parameters, kind, sorted(found)) for kind, found in segments.items()),
        *(_in_stations(network, parameters, kind, sorted(found)) for kind, found in stations.items()),
    ]


def _journeys(network: Network, parameters: Parameters, starts: list[int], pairs: Sequence[Segment]) -> str:
    ways = "; ".join(
        f"from {network.label(origin)} to {listed(network.label(pair.end) for pair in group)}"
        for origin, group in groupby(pairs, lambda pair: pair.start)
    )
    if len(pairs) == len(network.stations) * (len(network.stations) - 1) > 2:
        ways = "between every two stations"
    last = starts[-1] + parameters.window - 1
    when = f"minutes {starts[0]}–{last}"
    if len(starts) > 1:
        when = f"each window that opens at minute {ranges(spans(starts))}"
    is_hurried = last + parameters.duration >= parameters.time_slot
    deadline = f" and by minute {parameters.time_slot - 1}" if is_hurried else ""
    return (
        f"In {when}, {fleet_text(parameters.slow, parameters.fast)} must start "
        f"{'a journey' if len(pairs) == 1 else 'journeys'} {ways}, "
        f"arriving within {counted(parameters.duration, 'minute')}{deadline}."
    )


def _on_segments(network: Network, parameters: Parameters, kind: str, segments: list[Segment]) -> str:
    def name(segment: Segment) -> str | None:
        back = Segment(segment.end, segment.start)
        if back not in segments or network.durations[back] != network.durations[segment]:
            return network.label(segment)
        return f"{network.label(segment.start)} ↔ {network.label(segment.end)}" if segment < back else None

    named = {text: network.durations[segment] for segment in segments if (text := name(segment))}
    if kind == "one-per-segment":
        return f"Only one train at a time may be on {listed(named)}."
    if kind == "running-time":
        return f"The minutes of running are at least {listed(f'{d} on {text}' for text, d in named.items())}."
    factor = 100 + (parameters.delay_limit or 0)
    limits = listed(f"{minutes * factor // 100} on {text}" for text, minutes in named.items())
    return f"The delay limit allows no more minutes than {limits}."


def _in_stations(network: Network, parameters: Parameters, kind: str, numbers: list[int]) -> str:
    names = listed(map(network.label, numbers))
    if kind == "dwell":
        return f"A stop in {names} lasts at least {counted(parameters.time_wait, 'minute')}."
    if kind == "capacity":
        held = (
            f"{network.label(n)} holds only {counted(network.station(n).capacity, 'train')}" for n in numbers
        )
        return f"{listed(held)}."
    big = [network.label(number) for number in numbers if network.station(number).big]
    small = [network.label(number) for number in numbers if not network.station(number).big]
    duties = [f"every train must stop in {listed(big)}"] * bool(big)
    duties += [f"a slow train must stop in {listed(small)}"] * bool(small)
    sentence = "; ".join(duties)
    return f"{sentence[0].upper()}{sentence[1:]}."
