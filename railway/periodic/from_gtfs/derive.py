"""From a day of a feed to a line plan, with the tracks and headways that today's times need."""

from dataclasses import replace
from typing import NamedTuple

from railway.clock import MINUTE, format_hours, format_time
from railway.errors import InputError
from railway.gtfs import ServiceDay
from railway.gtfs.layout import lay_tracks
from railway.gtfs.layovers import usual_turnaround
from railway.periodic.check_tracks import clashes
from railway.periodic.from_gtfs.draft import USUAL_HEADWAY, Draft, printable, unused
from railway.periodic.from_gtfs.patterns import feed_lines
from railway.periodic.lines import LinePlan, Section
from railway.periodic.loading import prepared
from railway.periodic.toml_reader import line_plan_of
from railway.toml import parse_toml
from railway.words import counted

MAX_LINES = 300

_EASINGS = ((2, 1), (2, 0), (4, USUAL_HEADWAY), (4, 1), (4, 0))
"""Tracks and headway, from the likeliest."""


class DerivedPlan(NamedTuple):
    plan: LinePlan
    text: str
    trips: int
    notes: tuple[str, ...]


def derive_plan(day: ServiceDay, hours: tuple[int, int], source: str) -> DerivedPlan:
    when = f"{format_hours(hours)} on {day.date}"
    if not (trips := [trip for trip in day.trips if hours[0] <= trip.departure < hours[1]]):
        starts = " to ".join(format_time(day.trips[end].departure) for end in (0, -1))
        raise InputError(f"{source}: no trip starts within --hours {when}. They start from {starts}.")
    lines = feed_lines(trips, lay_tracks(day), -(-(hours[1] - hours[0]) // MINUTE))
    if len(lines) > MAX_LINES:
        raise InputError(
            f"{source}: {len(lines):,} patterns of stops pass the limit of {MAX_LINES}. "
            "Use --route, or fewer --hours."
        )
    names: dict[str, str] = {}
    for key, station in day.stations.items():
        names[key] = unused(printable(station.name) or "Station", list(names.values()))
    opening = (
        f"{source}: {counted(len(lines), 'line')}, from {counted(len(trips), 'trip')} starting in {when}.",
        "Each is one pattern of stops, with the feed's times in whole minutes. Which stations a train passes "
        "is judged from shapes, times and coordinates. Check each guess against the railway.",
        *day.notes,
    )
    draft = Draft(opening, lines, names, usual_turnaround([trip.calls for trip in day.trips]))
    for easing in _EASINGS:
        if not (crowded := _crowded(plan := _read(draft, source))):
            return DerivedPlan(plan, draft.text(), len(trips), day.notes)
        draft = replace(draft, tight={**draft.tight, **dict.fromkeys(crowded, easing)})
    notes = list(day.notes)
    if crowded := _crowded(plan := _read(draft, source)):
        notes.append(
            f"Evenly spaced, today's trains clash on {counted(len(crowded), 'section')}. "
            "`railsat periodic repair` finds the nearest times that do not."
        )
        loose = {plan.lines.index(leg.line) for section in crowded for leg in plan.by_section[section]}
        plan = _read(draft := replace(draft, opening=(*opening, notes[-1]), loose=frozenset(loose)), source)
    return DerivedPlan(plan, draft.text(), len(trips), tuple(notes))


def _read(draft: Draft, source: str) -> LinePlan:
    place = f"The line plan of {source}"
    return prepared(line_plan_of(parse_toml(draft.text(), place)), place)


def _crowded(plan: LinePlan) -> set[Section]:
    return {clash.first.leg.section for clash in clashes(plan, plan.today or ())}
