"""Read an instance from a TOML file."""

from collections.abc import Mapping
from decimal import Decimal

from railway.clock import HOUR, MINUTE, format_time
from railway.files import PathLike
from railway.names import Names
from railway.rotation import limits
from railway.rotation.instance import CENTS, Band, Call, Instance, Mission, Station, UnitType
from railway.toml import Entry, read_toml


def read_line(path: PathLike) -> Instance:
    top = read_toml(path).fields(["stations", "units", "missions"], ["headway", "turnaround"])
    turnaround = _seconds(top["turnaround"]) if "turnaround" in top else 0
    stations = {name: _station(name, e, turnaround) for name, e in top["stations"].members().items()}
    unit_types = {name: _unit_type(name, entry) for name, entry in top["units"].members().items()}
    if not 0 < len(unit_types) <= limits.MAX_UNIT_TYPES:
        raise top["units"].error(f"give 1 to {limits.MAX_UNIT_TYPES} unit types, not {len(unit_types)}.")
    station_names, type_names = Names("station", stations), Names("unit type", unit_types)
    missions: dict[str, Mission] = {}
    departures = 0
    for entry in _some(top["missions"], "mission"):
        mission = _mission(entry, station_names, type_names)
        if missions.setdefault(mission.name, mission) is not mission:
            raise entry.error(f"a second mission is named '{mission.name}'. Give each its own name.")
        if (departures := departures + len(mission.departures)) > limits.MAX_CHOICES:
            raise entry.error(f"over {limits.MAX_CHOICES:,} candidate departures. List fewer minutes.")
    headway = _seconds(top["headway"], limits.MAX_HEADWAY) if "headway" in top else 0
    return Instance(stations, unit_types, missions, headway)


def _some(entry: Entry, noun: str, most: int = limits.MAX_MISSIONS) -> list[Entry]:
    if not (items := entry.items()):
        raise entry.error(f"the list is empty. Give at least one {noun}.")
    if len(items) > most:
        raise entry.error(f"{len(items):,} {noun}s are over the limit of {most:,}. Plan a part at a time.")
    return items


def _seconds(entry: Entry, most: int = limits.MAX_PAUSE) -> int:
    return round(entry.number(0, most) * MINUTE)


def _station(name: str, entry: Entry, turnaround: int) -> Station:
    fields = entry.fields(optional=["turnaround", "couple", "split"])
    times = {key: _seconds(field) for key, field in fields.items() if field.value is not False}
    return Station(name, times.get("turnaround", turnaround), times.get("couple"), times.get("split"))


def _unit_type(name: str, entry: Entry) -> UnitType:
    fields = entry.fields(["seats", "cost"], ["cost_per_km", "count", "couples"])
    cost = _decimal(fields["cost"], limits.MAX_COST) * CENTS
    if cost % 1:
        raise fields["cost"].error("a cost has at most two decimals. Round it.")
    return UnitType(
        name,
        fields["seats"].whole(0, limits.MAX_SEATS),
        int(cost),
        _decimal(fields["cost_per_km"], limits.MAX_COST_PER_KM) if "cost_per_km" in fields else Decimal(0),
        fields["count"].whole(0, limits.MAX_CHOICES) if "count" in fields else None,
        "couples" in fields and fields["couples"].flag(),
    )


def _decimal(entry: Entry, most: int) -> Decimal:
    return Decimal(str(entry.number(0, most)))


def _mission(entry: Entry, stations: Names, unit_types: Names) -> Mission:
    fields = entry.fields(
        ["name", "stops", "km", "bands"], ["units", "minutes", "first", "last", "departures"]
    )
    allowed = map(unit_types.find, _some(fields["units"], "type")) if "units" in fields else unit_types.all
    bands: dict[tuple[int, int], Band] = {}
    for item in _some(fields["bands"], "band", limits.MAX_BANDS):
        band = _band(item)
        if bands.setdefault((band.start, band.end), band) is not band:
            raise item.error(f"a second band runs from {band}. Merge the two.")
    return Mission(
        fields["name"].name(),
        _calls(fields["stops"], stations),
        tuple(dict.fromkeys(allowed)),
        _departures(entry, fields),
        tuple(bands.values()),
        _decimal(fields["km"], limits.MAX_KM),
    )


def _calls(entry: Entry, stations: Names) -> tuple[Call, ...]:
    stops = _some(entry, "stop", limits.MAX_CALLS)
    if len(stops) < 2:
        raise entry.error("a mission needs at least two stops. Add where it ends.")
    calls: list[Call] = []
    for stop in stops:
        call = _call(stop, stations)
        if not calls and (call.arrive or call.depart):
            raise stop.error("times count in minutes from the departure. Give the first stop `depart = 0`.")
        if calls and call.arrive <= calls[-1].depart:
            raise stop.error("this is no later than the stop before. Count the minutes from the first stop.")
        if not call.stops and (stop is stops[0] or stop is stops[-1]):
            raise stop.error("a train cannot pass its first or last station. Use `depart` or `arrive`.")
        calls.append(call)
    if calls[-1].depart != calls[-1].arrive:
        raise stops[-1].error("the train ends here. Give only `arrive`.")
    return tuple(calls)


def _call(entry: Entry, stations: Names) -> Call:
    fields = entry.fields(["station"], ["arrive", "depart", "pass"])
    station = stations.find(fields.pop("station"))
    times = {key: _seconds(field, limits.MAX_JOURNEY) for key, field in fields.items()}
    if not times or ("pass" in times and len(times) > 1):
        raise entry.error("give `arrive`, `depart` or both, or else `pass` alone, in minutes from the start.")
    if "arrive" in times and times.get("depart", times["arrive"]) < times["arrive"]:
        raise entry.error("the train departs before it arrives. Swap the two.")
    return Call(station, min(times.values()), max(times.values()), stops="pass" not in times)


def _departures(mission: Entry, fields: Mapping[str, Entry]) -> tuple[int, ...]:
    times = {_clock(entry) for entry in fields["departures"].items()} if "departures" in fields else set()
    pattern = [key for key in ("minutes", "first", "last") if key in fields]
    if len(pattern) == 3:
        first, last = _span(fields["first"], fields["last"], may_be_equal=True)
        minutes = {entry.whole(0, 59) for entry in fields["minutes"].items()}
        hours = range(first - first % HOUR, last + 1, HOUR)
        times |= {time for h in hours for m in minutes if first <= (time := h + m * MINUTE) <= last}
    elif pattern:
        raise mission.error("`minutes`, `first` and `last` go together. Give all three.")
    if not times:
        raise mission.error("no candidate departure. Give `minutes`, `first` and `last`, or `departures`.")
    return tuple(sorted(times))


def _band(entry: Entry) -> Band:
    fields = entry.fields(["from", "to"], ["least", "most", "seats", "gap"])
    start, end = _span(fields.pop("from"), fields.pop("to"), may_be_equal=False)
    gap = fields.pop("gap").whole(1, max(1, (end - start) // MINUTE)) * MINUTE if "gap" in fields else None
    counts = {key: field.whole(0, limits.MAX_DEMAND) for key, field in fields.items()}
    band = Band(start, end, gap=gap, **counts)
    if band.most is not None and band.most < band.least:
        raise entry.error(f"at least {band.least} trains, but at most {band.most}. Swap the two.")
    return band


def _span(first: Entry, last: Entry, may_be_equal: bool) -> tuple[int, int]:
    start, end = _clock(first), _clock(last)
    if end < start or (end == start and not may_be_equal):
        mend = f'For the next morning, write "{format_time(end + 24 * HOUR)}".'
        raise last.error(f"{format_time(end)} is not after {format_time(start)}. {mend}")
    return start, end


def _clock(entry: Entry) -> int:
    if (time := entry.time()) > limits.MAX_HOUR * HOUR:
        raise entry.error(f"{format_time(time)} is past {limits.MAX_HOUR}:00. A file describes one day.")
    return time
