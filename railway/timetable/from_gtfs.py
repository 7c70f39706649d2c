"""The map that one day of a GTFS feed implies."""

import shlex
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, chain, groupby

from railway.errors import InputError
from railway.gtfs import Call, ServiceDay
from railway.gtfs.hops import Hop, triples
from railway.gtfs.layout import Layout, lay_tracks
from railway.timetable.feed_minutes import segment_minutes, too_short
from railway.timetable.feed_service import feed_parameters
from railway.timetable.network import MAX_SEGMENTS, MAX_STATIONS, Network, Segment, Station
from railway.timetable.parameters import Parameters
from railway.timetable.reader import MAX_CAPACITY
from railway.words import counted, listed

MAX_DWELL = 60

_LEAST_CAPACITY = 2
_LONGEST_NAME = 200


@dataclass(frozen=True)
class DerivedMap:
    """No trip calls at both ends of an `estimated` segment. `notes` tell what was left out or looks odd.

    `service` asks for about what the feed runs.
    """

    network: Network
    estimated: frozenset[Segment]
    notes: tuple[str, ...]
    service: Parameters | None


def derive_map(day: ServiceDay, source: object, dwell: int = 1) -> DerivedMap:
    """With stops of `dwell` minutes, journeys take as long as the feed's. With 0, segments do."""
    if type(dwell) is not int or not 0 <= dwell <= MAX_DWELL:
        raise InputError(f"--dwell must be a whole number of minutes from 0 to {MAX_DWELL}, not {dwell!r}.")
    day = _for_passengers(day)
    if not day.trips:
        raise InputError(f"{source}: no trip of {day.date} takes passengers between two stations.")
    _require_within(len(day.stations), MAX_STATIONS, "stations", source)
    layout = lay_tracks(day)
    ways_back = _ways_back(layout)
    _require_within(len(layout.seconds) + len(ways_back), MAX_SEGMENTS, "segments", source)
    order, remarks = _along_the_lines(day, layout)
    numbers = {station: number for number, station in enumerate(order, 1)}
    calls: dict[str, list[Call]] = defaultdict(list)
    runs = [layout.passings(trip) for trip in day.trips]
    for call in chain.from_iterable(runs):
        calls[call.station].append(call)
    turning = _turning_places(runs)
    arriving = Counter(end for _, end in [*layout.seconds, *ways_back])
    stations = tuple(
        Station(
            number,
            _as_in_a_map(day.stations[key].name),
            big=all(call.served for call in calls[key]),
            capacity=_capacity(calls[key], arriving[key]),
            turn_back=key in turning,
        )
        for key, number in numbers.items()
    )
    segments = {(a, b): Segment(numbers[a], numbers[b]) for a, b in [*layout.seconds, *ways_back]}
    minutes = segment_minutes({**layout.seconds, **ways_back}, runs, dwell)
    network = Network(stations, dict(sorted((segments[track], takes) for track, takes in minutes.items())))
    estimated = frozenset(segments[track] for track in [*layout.estimated, *ways_back])
    service = None if remarks else feed_parameters(network, numbers, runs, max(1, dwell))
    if short := too_short(layout.seconds, runs, dwell):
        remarks.append(
            f"Journeys take longer than the feed's on {counted(short, 'segment')}: with its stop, a segment "
            f"takes at least {dwell + 1} minutes."
        )
    if ways_back:
        start, end = (day.stations[key].name for key in next(iter(ways_back)))
        added = f"{counted(len(ways_back), 'segment')} that no trip runs, such as from {start} to {end}"
        remarks.append(f"Added as the way back, so that trains can return: {added}.")
    return DerivedMap(network, estimated, (*day.notes, *remarks), service)


def _ways_back(layout: Layout) -> dict[Hop, int]:
    """The reverse of each track from which no train comes back, as where trips go on under another route."""
    import networkx as nx

    parts = nx.strongly_connected_components(nx.DiGraph(list(layout.seconds)))
    part_of = {key: number for number, part in enumerate(parts) for key in part}
    return {(b, a): seconds for (a, b), seconds in sorted(layout.seconds.items()) if part_of[a] != part_of[b]}


def _turning_places(runs: Sequence[Sequence[Call]]) -> set[str]:
    """Where trips start, end or reverse."""
    ways = {tuple(call.station for call in run) for run in runs}
    reversals = {station for way in ways for before, station, after in triples(way) if before == after}
    return reversals | {way[end] for way in ways for end in (0, -1)}


def _require_within(count: int, limit: int, things: str, source: object) -> None:
    if count > limit:
        raise InputError(f"{source}: {count:,} {things} pass a map's limit of {limit:,}. Use --route.")


def _for_passengers(day: ServiceDay) -> ServiceDay:
    """Without depots and timing points: a map would demand a service to them."""
    served = {call.station for trip in day.trips for call in trip.calls if call.served}
    if not (closed := sorted(station.name for key, station in day.stations.items() if key not in served)):
        return day
    trips = []
    for trip in day.trips:
        visits = groupby((call for call in trip.calls if call.station in served), lambda call: call.station)
        if len(calls := tuple(next(visit) for _, visit in visits)) > 1:
            trips.append(replace(trip, calls=calls))
    stations = {call.station: day.stations[call.station] for trip in trips for call in trip.calls}
    note = f"Left out, as nobody may board or leave there: {listed(closed)}."
    return replace(day, stations=stations, trips=tuple(trips), notes=(*day.notes, note))


def _along_the_lines(day: ServiceDay, layout: Layout) -> tuple[list[str], list[str]]:
    """The stations in order from the northernmost terminus, and a remark if some cannot reach others."""
    import networkx as nx

    def rank(key: str) -> tuple[bool, float, str]:
        station = day.stations[key]
        return lines.degree[key] > 1, -station.position.latitude if station.position else 0, station.name

    lines = nx.DiGraph(sorted(layout.seconds)).to_undirected()
    parts = sorted(nx.connected_components(lines), key=len, reverse=True)
    order = [key for part in parts for key in nx.dfs_preorder_nodes(lines, min(part, key=rank))]
    if len(parts) == 1:
        return order, []
    first, other = (day.stations[order[index]].name for index in (0, len(parts[0])))
    apart = counted(len(order) - len(parts[0]), "station")
    remark = f"No timetable will serve this map: {apart}, such as {other}, cannot be reached from {first}."
    routes = {trip.route.id for trip in day.trips}
    routes -= {trip.route.id for trip in day.trips if trip.origin not in parts[0]}
    options = shlex.join(word for route in sorted(routes) for word in ("--route", route))
    return order, [f"{remark} Add segments{f', or take the largest part with {options}' if routes else ''}."]


def _as_in_a_map(name: str) -> str:
    """A map's names stand between double quotes, on one line."""
    return "".join("'" if c in '"“”' else c if c.isprintable() else " " for c in name[:_LONGEST_NAME])


def _capacity(calls: Sequence[Call], arriving_segments: int) -> int:
    stops = [call for call in calls if call.served]
    comings_and_goings = sorted([(c.arrival, 1) for c in stops] + [(c.departure + 1, -1) for c in stops])
    at_once = max(accumulate(change for _, change in comings_and_goings), default=0)
    platforms = len({call.stop for call in stops})
    return min(max(_LEAST_CAPACITY, platforms, arriving_segments, at_once), MAX_CAPACITY)
