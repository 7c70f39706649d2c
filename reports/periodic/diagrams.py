"""A time-distance diagram of one period for each corridor, with its crossings and conflicts marked."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from math import lcm
from typing import Any

from railway.periodic.check_stations import Meeting, meetings
from railway.periodic.check_tracks import Clash, clash_in_words
from railway.periodic.lines import Leg, LinePlan
from railway.periodic.network import Times
from railway.periodic.wording import Wording
from reports.page import ALERT, INK, MUTED, Figure, Line, TimeAxis, corridors, label, time_distance

_TODAY = "before"


def diagrams(
    plan: LinePlan, times: Times, clashes: Sequence[Clash], before: Times | None = None
) -> Iterator[Figure]:
    """Grey bands are single track. With `before`, the `clashes` are its own, and what moved is dotted."""
    met = list(meetings(plan, times))
    trains = [train for run in plan.runs for train in _trains(plan, run, times)]
    for run in plan.runs if before else ():
        if before and any(before[e] != times[e] for leg in run for e in (leg.departure, leg.arrival)):
            trains += [replace(train, group=_TODAY, dashed=True) for train in _trains(plan, run, before)]
    single = [section for section in plan.by_section if plan.tracks_of(section) == 1]
    for corridor in corridors_of(plan):
        names = [name for name, _ in corridor]
        sections = set(map(frozenset, pairwise(names)))
        figure = time_distance(
            corridor,
            [_within(train, sections) for train in trains],
            TimeAxis.plain("Minute"),
            span=(0, plan.period / plan.ticks),
            caption=f"{names[0]} – {names[-1]}",
            shaded=single,
        )
        traces = [_faded(trace) if trace["name"] == _TODAY and before else trace for trace in figure.traces]
        here = [clash for clash in clashes if clash.first.leg.section in sections]
        marks = [_marks(plan, here, corridor, resolved=before is not None)] if here else []
        yield replace(figure, traces=[*traces, *_meeting_marks(plan, met, dict(corridor)), *marks])


def corridors_of(plan: LinePlan) -> Iterator[list[tuple[str, float]]]:
    return corridors(
        {(leg.origin, leg.destination): max(1, leg.running.least / plan.ticks) for leg in plan.legs}
    )


def _meeting_marks(plan: LinePlan, met: list[Meeting], places: dict[str, float]) -> Iterator[dict[str, Any]]:
    for kind, symbol in (("crossing", "circle-open"), ("overtaking", "diamond-open")):
        if here := [each for each in met if each.kind == kind and each.station in places]:
            yield {
                "type": "scatter",
                "mode": "markers",
                "name": kind,
                "x": [each.second.arrives / plan.ticks for each in here],
                "y": [places[each.station] for each in here],
                "marker": {"symbol": symbol, "size": 9, "color": INK},
                "hovertext": [
                    label(each.station, f"{each.first.visit.line.name} and {each.second.visit.line.name}")
                    for each in here
                ],
                "hoverinfo": "text",
            }


def _trains(plan: LinePlan, run: tuple[Leg, ...], times: Times) -> Iterator[Line]:
    """Every train of the run that is under way in the period."""
    line, calls = (
        run[0].line,
        [call for leg in run for call in ((leg.departure, leg.origin), (leg.arrival, leg.destination))],
    )
    earliest = -(times[run[-1].arrival] // line.interval) * line.interval
    for later in range(earliest, plan.period - times[run[0].departure], line.interval):
        yield Line(line.name, [((times[event] + later) / plan.ticks, station) for event, station in calls])


def _within(train: Line, sections: set[frozenset[str]]) -> Line:
    """A section that belongs to another corridor is left out, even if both its stations are shown."""
    points: list[tuple[float, str]] = []
    for departure, arrival in zip(train.points[::2], train.points[1::2], strict=True):
        points += [departure, arrival] if frozenset((departure[1], arrival[1])) in sections else [(0, "")]
    return replace(train, points=points)


def _faded(trace: Any) -> dict[str, Any]:
    return {**trace, "line": {"color": MUTED, "width": 1.2, "dash": "dot"}, "zorder": -1}


def _marks(
    plan: LinePlan, clashes: list[Clash], corridor: list[tuple[str, float]], resolved: bool
) -> dict[str, Any]:
    places = {}
    for (one, above), (other, below) in pairwise(corridor):
        places[one, other], places[other, one] = (above, below), (below, above)
    say, points = Wording(plan), []
    for clash in clashes:
        leg, enters, leaves = clash.second
        part, (start, end) = _worst_place(clash), places[leg.origin, leg.destination]
        repeat = lcm(leg.line.interval, clash.first.leg.line.interval)
        first = (enters + part * (leaves - enters)) % repeat
        hint = label(clash_in_words(say, clash))
        points += [
            ((first + later) / plan.ticks, start + part * (end - start), hint)
            for later in range(0, plan.period, repeat)
        ]
    x, y, hints = zip(*points, strict=True)
    marker = {
        "symbol": "circle-open" if resolved else "x",
        "size": 13 if resolved else 10,
        "color": ALERT,
        "line": {"width": 2 * resolved},
    }
    name = "conflict before" if resolved else "conflict"
    return {
        "type": "scatter",
        "mode": "markers",
        "name": name,
        "x": x,
        "y": y,
        "marker": marker,
        "hovertext": hints,
        "hoverinfo": "text",
    }


def _worst_place(clash: Clash) -> float:
    """How far along its section the second train is when it meets the first, or is nearest to it."""
    first, second = clash
    if clash.opposing:
        at_start, at_end = second.enters - first.leaves, second.leaves - first.enters
    else:
        at_start, at_end = second.enters - first.enters, second.leaves - first.leaves
    if at_start == at_end:
        return 0.5
    return min(1.0, max(0.0, at_start / (at_start - at_end)))
