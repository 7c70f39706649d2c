"""Read a user's own rules, from a TOML file or from a table of the same form."""

from collections.abc import Mapping
from typing import Any

from railway.errors import InputError
from railway.files import PathLike, fold
from railway.timetable.network import MAX_STATIONS, Network, Segment
from railway.timetable.own_rules import (
    RESERVED,
    Closure,
    FixedTrain,
    Frequency,
    Holds,
    OwnConstraint,
    OwnRules,
    Position,
)
from railway.timetable.parameters import MAX_MINUTES, MAX_TRAINS, Parameters
from railway.toml import Entry, read_toml, suggestion, table_entry
from railway.words import listed

MAX_SERVICES, MAX_ENTRIES = 50, 1_000
_DEEPEST, _LARGEST = 100, 10**6


def read_rules(source: PathLike | Mapping[str, Any], network: Network | None) -> OwnRules:
    """Without a network, stations must be numbers."""
    top = table_entry(source, "the rules") if isinstance(source, Mapping) else read_toml(source)
    fields, reader = top.fields(optional=["services", "closures", "trains", "constraints"]), _Reader(network)

    def entries(heading: str, most: int) -> list[Entry]:
        items = fields[heading].items() if heading in fields else []
        if len(items) > most:
            raise items[most].error(f"{len(items):,} {heading} pass the limit of {most:,}.")
        return items

    return OwnRules(
        tuple(map(reader.frequency, entries("services", MAX_SERVICES))),
        tuple(map(reader.closure, entries("closures", MAX_ENTRIES))),
        tuple(map(reader.fixed_train, entries("trains", MAX_TRAINS))),
        _distinct(entries("constraints", MAX_ENTRIES), reader),
    )


def read_constraint(table: Mapping[str, Any], network: Network) -> OwnConstraint:
    return _Reader(network).constraint(table_entry(table, "the rule"))


def read_position(train: int, place: object, minute: int, network: Network) -> Position:
    where = list(place) if isinstance(place, tuple) else place
    fields = table_entry({"train": train, "place": where, "minute": minute}, "at").members()
    return _Reader(network).position(*fields.values())


def _distinct(entries: list[Entry], reader: "_Reader") -> tuple[OwnConstraint, ...]:
    rules: dict[tuple[str, str], OwnConstraint] = {}
    for entry in entries:
        rule = reader.constraint(entry)
        if rules.setdefault((rule.kind, rule.text), rule) is not rule:
            raise entry.error("another constraint has the same kind and text. Give each its own text.")
    return tuple(rules.values())


def require_rules_fit(network: Network, asked: Parameters) -> None:
    """They may have been made in Python, for another map, or for a longer horizon."""
    read_rules(asked.rules.document(), network)
    horizon = asked.time_slot
    for number, train in enumerate(asked.rules.trains, 1):
        if (last := max(minute for _, minute in train.calls)) >= horizon:
            raise InputError(
                f"Fixed train {number} calls at minute {last}, but --time-slot {horizon} ends at minute "
                f"{horizon - 1}. Plan more minutes, or leave the call out."
            )


class _Reader:
    def __init__(self, network: Network | None) -> None:
        self._network = network

    def frequency(self, entry: Entry) -> Frequency:
        fields = entry.fields(required=["between", "every"], optional=["within", "minutes"])
        between, every = self._stations(fields["between"]), fields["every"].whole(1, MAX_MINUTES)
        if len(between) < 2:
            raise fields["between"].error("a service needs two stations or more.")
        minutes = _minutes(fields["minutes"]) if "minutes" in fields else None
        if minutes and minutes[1] - minutes[0] + 1 < every:
            raise fields["minutes"].error(f"no window of {every} minutes fits in them. Give more minutes.")
        within = fields["within"].whole(1, MAX_MINUTES) if "within" in fields else None
        return Frequency(between, every, within, minutes)

    def closure(self, entry: Entry) -> Closure:
        fields = entry.fields(required=["minutes"], optional=["station", "platforms", "between"])
        minutes = _minutes(fields["minutes"])
        if ("station" in fields) == ("between" in fields):
            raise entry.error("give either a 'station', or the two that a track lies 'between'.")
        if "station" in fields:
            platforms = fields["platforms"].whole() if "platforms" in fields else 0
            return Closure(minutes, self._station(fields["station"]), platforms)
        if "platforms" in fields:
            raise fields["platforms"].error("a track has no platforms. Leave the key out.")
        ends, network = self._stations(fields["between"]), self._network
        if len(ends) != 2:
            raise fields["between"].error("a track lies between two stations. Give each track its own entry.")
        if network and network.durations.keys().isdisjoint([Segment(*ends), Segment(*ends).reverse]):
            raise fields["between"].error(f"no track joins {listed(map(network.label, ends))}.")
        return Closure(minutes, between=(ends[0], ends[1]))

    def fixed_train(self, entry: Entry) -> FixedTrain:
        calls, listing = [], entry.fields(required=["calls"])["calls"]
        for call in listing.items():
            if not isinstance(call.value, list) or len(call.value) != 2:
                raise call.error('a call is a station and a minute, as in ["Ashby", 5].')
            station, minute = call.items()
            calls.append((self._station(station), minute.whole(0, MAX_MINUTES)))
        if not calls:
            raise listing.error("a fixed train needs a call.")
        return FixedTrain(tuple(calls))

    def constraint(self, entry: Entry) -> OwnConstraint:
        fields = entry.fields(required=["kind", "text", "holds"])
        if (kind := fields["kind"].name()) in RESERVED or "," in kind or "=" in kind:
            raise fields["kind"].error(
                f"'{kind}' is taken, or has a comma or an equals sign. Choose another word."
            )
        return OwnConstraint(kind, fields["text"].name(), self._holds(fields["holds"], _DEEPEST))

    def position(self, train: Entry, place: Entry, minute: Entry) -> Position:
        where = self._segment(place) if isinstance(place.value, list) else self._station(place)
        return Position(train.whole(1, MAX_TRAINS), where, minute.whole(0, MAX_MINUTES))

    def _holds(self, entry: Entry, depth: int) -> Holds:
        fields = entry.fields(optional=["all", "any", "sum", "at_most"])
        if fields.keys() == {"sum", "at_most"}:
            return (
                "sum",
                tuple(map(self._term, fields["sum"].items())),
                fields["at_most"].whole(-_LARGEST, _LARGEST),
            )
        if fields.keys() not in ({"all"}, {"any"}):
            raise entry.error("give 'all', or 'any', or 'sum' with 'at_most'.")
        if not depth:
            raise entry.error(
                f"it is nested over {_DEEPEST} deep. Join the parts in one `all_of` or `any_of`."
            )
        [(key, parts)] = fields.items()
        return key, tuple(self._holds(part, depth - 1) for part in parts.items())

    def _term(self, entry: Entry) -> tuple[int, Position]:
        if len(items := entry.items()) != 4:
            raise entry.error('a term is a weight, a train, a place and a minute, as in [1, 2, "Ashby", 5].')
        return items[0].whole(-_LARGEST, _LARGEST), self.position(*items[1:])

    def _segment(self, entry: Entry) -> Segment:
        ends = self._stations(entry)
        if len(ends) != 2 or (self._network and Segment(*ends) not in self._network.durations):
            raise entry.error(
                "the map has no such segment. Give the station that it leaves, and then the next."
            )
        return Segment(*ends)

    def _stations(self, entry: Entry) -> tuple[int, ...]:
        stations: list[int] = []
        for item in entry.items():
            if (station := self._station(item)) in stations:
                raise item.error(f"the station '{item.name()}' stands twice. Keep one.")
            stations.append(station)
        return tuple(stations)

    def _station(self, entry: Entry) -> int:
        network = self._network
        if network is None or not isinstance(entry.value, str):
            return entry.whole(1, len(network.stations) if network else MAX_STATIONS)
        name = entry.name()
        for spelling in (str, fold):
            named = [
                station.number
                for station in network.stations
                if spelling(name) in (spelling(station.name), spelling(network.label(station.number)))
            ]
            if len(named) > 1:
                raise entry.error(f"stations {listed(named)} are all called '{name}'. Give the number.")
            if named:
                return named[0]
        if name.isdecimal() and int(name) in network.numbers:
            return int(name)
        hint = suggestion(name, map(network.label, network.numbers))
        raise entry.error(f"the map has no station '{name}'. {hint}")


def _minutes(entry: Entry) -> tuple[int, int]:
    ends = [end.whole(0, MAX_MINUTES) for end in entry.items()]
    if len(ends) != 2 or ends[0] > ends[1]:
        raise entry.error("give the first minute and then the last, as in [20, 39].")
    return ends[0], ends[1]
