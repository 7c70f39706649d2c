"""The map that one day of a GTFS feed implies."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, chain, groupby
from statistics import median_low

from railway.clock import MINUTE
from railway.errors import InputError
from railway.gtfs import Call, ServiceDay
from railway.gtfs.hops import triples
from railway.gtfs.layout import Layout, lay_tracks
from railway.timetable.feed_service import feed_parameters
from railway.timetable.network import MAX_SEGMENTS, MAX_STATIONS, Network, Segment, Station
from railway.timetable.parameters import MAX_MINUTES, Parameters
from railway.timetable.reader import MAX_CAPACITY
from railway.words import counted, listed

MAX_DWELL = 60

_LEAST_CAPACITY = 2
_LONGEST_NAME = 200


@dataclass(frozen=True)
class DerivedMap:
    """No trip calls at both ends of an `estimated` segment. `notes` tell what was left out or looks odd.

    `service` asks for about what the feed runs. `hides_dwell` says that the segments' minutes include stops.
    """

    network: Network
    estimated: frozenset[Segment]
    notes: tuple[str, ...]
    service: Parameters | None
    hides_dwell: bool


def derive_map(day: ServiceDay, source: object, dwell: int = 0) -> DerivedMap:
    """A stop takes `dwell` minutes. What the feed does not show of that comes off the segment before."""
    if type(dwell) is not int or not 0 <= dwell <= MAX_DWELL:
        raise InputError(f"--dwell must be a whole number of minutes from 0 to {MAX_DWELL}, not {dwell!r}.")
    day = _for_passengers(day)
    if not day.trips:
        raise InputError(f"{source}: no trip of {day.date} takes passengers between two stations.")
    _require_within(len(day.stations), MAX_STATIONS, "stations", source)
    layout = lay_tracks(day)
    _require_within(len(layout.seconds), MAX_SEGMENTS, "segments", source)
    order, remarks = _along_the_lines(day, layout)
    numbers = {station: number for number, station in enumerate(order, 1)}
    calls: dict[str, list[Call]] = defaultdict(list)
    runs = [layout.passings(trip) for trip in day.trips]
    for call in chain.from_iterable(runs):
        calls[call.station].append(call)
    turning = _turning_places(runs)
    arriving = Counter(end for _, end in layout.seconds)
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
    segments = {(start, end): Segment(numbers[start], numbers[end]) for start, end in layout.seconds}
    shown = _dwells(runs)
    usual = median_low(shown.values()) if shown else 0
    hidden = {key: max(0, dwell * MINUTE - shown.get(key, usual)) for key in order}
    durations = sorted(
        (segments[track], _minutes(seconds - hidden[track[1]])) for track, seconds in layout.seconds.items()
    )
    estimated = frozenset(segments[track] for track in layout.estimated)
    network = Network(stations, dict(durations))
    hides_dwell = bool(shown) and usual < MINUTE // 2 and not dwell
    running, wait = network.without_dwell(int(hides_dwell)), dwell or _minutes(usual)
    service = None if remarks else feed_parameters(running, numbers, runs, wait)
    service = service and replace(service, included_dwell=running.dwell_removed)
    return DerivedMap(network, estimated, (*day.notes, *remarks), service, hides_dwell)


def _turning_places(runs: Sequence[Sequence[Call]]) -> set[str]:
    """Where trips start, end or reverse."""
    ways = {tuple(call.station for call in run) for run in runs}
    reversals = {station for way in ways for before, station, after in triples(way) if before == after}
    return reversals | {way[end] for way in ways for end in (0, -1)}


def _dwells(runs: Sequence[Sequence[Call]]) -> dict[str, int]:
    """The median stop, in seconds, at each station where trips call on their way."""
    stops = defaultdict(list)
    for run in runs:
        for call in run[1:-1]:
            if call.served:
                stops[call.station].append(call.departure - call.arrival)
    return {station: median_low(seconds) for station, seconds in stops.items()}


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

    tracks = nx.DiGraph(sorted(layout.seconds))
    lines = tracks.to_undirected()
    parts = sorted(nx.connected_components(lines), key=len, reverse=True)
    order = [key for part in parts for key in nx.dfs_preorder_nodes(lines, min(part, key=rank))]
    reach: Mapping[str, set[str]] = {
        key: part for part in nx.strongly_connected_components(tracks) for key in part
    }
    if apart := [key for key in order if key not in reach[order[0]]]:
        first, other = (day.stations[key].name for key in (order[0], apart[0]))
        return order, [
            f"No timetable will serve this map: {counted(len(apart), 'station')}, such as {other}, cannot be "
            f"reached from {first} or cannot reach it. Choose routes with --route, or add segments."
        ]
    return order, []


def _as_in_a_map(name: str) -> str:
    """A map's names stand between double quotes, on one line."""
    return "".join("'" if c in '"“”' else c if c.isprintable() else " " for c in name[:_LONGEST_NAME])


def _minutes(seconds: int) -> int:
    return min(max(1, (seconds + MINUTE // 2) // MINUTE), MAX_MINUTES)


def _capacity(calls: Sequence[Call], arriving_segments: int) -> int:
    stops = [call for call in calls if call.served]
    comings_and_goings = sorted([(c.arrival, 1) for c in stops] + [(c.departure + 1, -1) for c in stops])
    at_once = max(accumulate(change for _, change in comings_and_goings), default=0)
    platforms = len({call.stop for call in stops})
    return min(max(_LEAST_CAPACITY, platforms, arriving_segments, at_once), MAX_CAPACITY)
