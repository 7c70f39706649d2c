"""The sections of a page that show a timetable."""

from collections import defaultdict

from railway.clock import HOUR, MINUTE, format_hours, format_time
from railway.periodic.check_tracks import clashes
from railway.periodic.lines import LinePlan
from railway.periodic.network import Network, Times
from reports.page import Figure, Section, Table, colour, counting_axis
from reports.passengers import both_ways, passenger_section
from reports.periodic import projects, tables
from reports.periodic.clocks import clocks
from reports.periodic.diagrams import corridors_of, diagrams
from reports.periodic.passengers import workings
from reports.periodic.track_diagram import track_diagrams
from reports.sheets import Sheet

_MOST_ACTIVITIES = 500
_CLOCK_KEY = (
    "Each line has a ring. A hollow mark is an arrival, a full one a departure, and a cross a conflict."
)


def timetable_sections(
    instance: LinePlan | Network, times: Times, repaired: bool = False, hours: tuple[int, int] | None = None
) -> list[Section]:
    """If `repaired`, today's times and their conflicts are shown too. A passenger timetable needs `hours`."""
    if isinstance(instance, Network):
        return _network_sections(instance, times)
    if not instance.legs:
        return []
    before = instance.today if repaired else None
    found = list(clashes(instance, before or times))
    has_a_layout = instance.station_tracks or instance.built
    tracks = Section("Tracks", list(track_diagrams(instance, times)) if has_a_layout else [])
    corridors = Section("Corridors", list(diagrams(instance, times, found, before)))
    return [
        *([tracks, corridors] if instance.built else [corridors, tracks]),
        Section("What moved", [as_table(tables.moves(instance, times))] if before else []),
        Section("Locks", [as_table(locks)] if (locks := tables.locks(instance, times)).rows else []),
        Section("Lines", [as_table(tables.lines(instance, times))]),
        *([_first_trains(instance, times, hours)] if hours else []),
        Section("Stations", [as_table(projects.stations(instance, times))]),
        Section("Station clocks", [_CLOCK_KEY, *clocks(instance, times, [] if before else found)]),
        Section("Connections", [as_table(tables.connections(instance, times))]),
        Section("Calls", [as_table(tables.calls(instance, times, repaired))]),
    ]


def _first_trains(plan: LinePlan, times: Times, hours: tuple[int, int]) -> Section:
    period = plan.period * MINUTE // plan.ticks
    shown = hours[0], min(hours[1], hours[0] + max(2 * HOUR, period))
    rest = f"These trains start in {format_hours(shown)}. The .xlsx file goes on to {format_time(hours[1])}."
    return passenger_section(
        both_ways(corridors_of(plan)), workings(plan, times, shown), rest if shown != hours else ""
    )


def as_table(sheet: Sheet) -> Table:
    return Table(sheet.headings, sheet.rows)


def _network_sections(network: Network, times: Times) -> list[Section]:
    sheet, costs = tables.activities(network, times), defaultdict[int, float](int)
    for *_, slack, cost in sheet.rows:
        assert isinstance(slack, int) and isinstance(cost, int | float)
        costs[slack] += cost
    bars = {"type": "bar", "x": list(costs), "y": list(costs.values()), "marker": {"color": colour(0)}}
    axes = {
        "xaxis": counting_axis("Slack of an activity", list(costs)),
        "yaxis": {"title": {"text": "Weighted slack"}},
    }
    return [
        Section("Where the slack lies", [Figure([bars], axes)]),
        Section("The dearest activities", [Table(sheet.headings, sheet.rows[:_MOST_ACTIVITIES])]),
        Section("Events", [as_table(tables.events(times))]),
    ]
