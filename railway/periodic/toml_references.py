"""Connections and locks in a TOML file. They name a leg by its line, a station and a direction."""

from collections.abc import Iterator, Mapping
from math import gcd

from railway.names import Names
from railway.periodic import limits
from railway.periodic.lines import Leg, Link, Lock
from railway.periodic.toml_minutes import Minutes
from railway.toml import Entry
from railway.words import listed


class References:
    def __init__(self, lines: Mapping[str, list[Leg]], stations: Names, minutes: Minutes) -> None:
        self._lines, self._stations, self._minutes = lines, stations, minutes
        self._names = Names("line", lines)
        self._legs = [leg for legs in lines.values() for leg in legs]

    def connections(self, entries: list[Entry]) -> Iterator[Link]:
        links: dict[tuple[int, int], Link] = {}
        for entry in entries:
            fields = entry.fields(["station", "from", "to", "wait"], ["coming_from", "towards", "weight"])
            station = self._stations.find(fields["station"])
            arriving = self._leg(
                entry, self._names.find(fields["from"]), station, fields.get("coming_from"), "coming_from"
            )
            departing = self._leg(
                entry, self._names.find(fields["to"]), station, fields.get("towards"), "towards"
            )
            for leg, after in ((arriving, arriving.number + 1), (departing, departing.number)):
                if after < len(self._legs) and not self._legs[after].stops:
                    raise entry.error(f"{leg.line.name} passes {station}, so nobody can change there.")
            modulus = gcd(arriving.line.interval, departing.line.interval)
            weight = fields["weight"].whole(0, limits.MAX_WEIGHT) if "weight" in fields else 1
            link = Link(
                "connection",
                arriving.number,
                departing.number,
                self._minutes.span(fields["wait"], modulus - 1),
                modulus,
                weight,
            )
            if links.setdefault((arriving.number, departing.number), link) is not link:
                raise entry.error("this connection stands twice. Keep one.")
            yield link

    def locks(self, entries: list[Entry]) -> tuple[Lock, ...]:
        locks: dict[int, Lock] = {}
        for entry in entries:
            fields = entry.fields(["line", "station"], ["depart", "towards", "arrive", "coming_from"])
            line, station = self._names.find(fields["line"]), self._stations.find(fields["station"])
            if not {"depart", "arrive"} & fields.keys():
                raise entry.error("give the minute, as `depart` or `arrive`.")
            for key, side in (("arrive", "coming_from"), ("depart", "towards")):
                if key in fields:
                    leg = self._leg(entry, line, station, fields.get(side), side)
                    lock = Lock(
                        leg.departure if key == "depart" else leg.arrival,
                        self._minutes.duration(fields[key]) % leg.line.interval,
                    )
                    if locks.setdefault(lock.event, lock) != lock:
                        raise entry.error("this time is locked to another minute already. Keep one.")
                elif side in fields:
                    raise fields[side].error(f"`{side}` goes with `{key}`.")
        return tuple(locks.values())

    def _leg(self, entry: Entry, line: str, station: str, beyond: Entry | None, side: str) -> Leg:
        """The leg that leaves a station `towards` another, or that reaches it `coming_from` one."""
        legs, leaves = self._lines[line], side == "towards"
        steps = {}
        for index, leg in enumerate(legs):
            if station == (leg.origin if leaves else leg.destination):
                steps[leg] = list(_further_stations(legs, index, leaves))
        if beyond is not None:
            wanted = self._stations.find(beyond)
            distances = {leg: names.index(wanted) for leg, names in steps.items() if wanted in names}
            steps = {
                leg: steps[leg] for leg, distance in distances.items() if distance == min(distances.values())
            }
        match list(steps):
            case [leg]:
                return leg
            case []:
                further = f" {'for' if leaves else 'from'} {beyond.name()}" if beyond else ""
                raise entry.error(f"{line} does not {'leave' if leaves else 'reach'} {station}{further}.")
        choices = listed((f'"{names[0]}"' for names in steps.values()), "or")
        raise entry.error(
            f"{line} {'leaves' if leaves else 'reaches'} {station} more than once. Set `{side}` to {choices}."
        )


def _further_stations(legs: list[Leg], index: int, onward: bool) -> Iterator[str]:
    """Those of the same run, nearest first: after a leg's origin, or before its destination."""
    while True:
        yield legs[index].destination if onward else legs[index].origin
        if (index + 1 == len(legs) or legs[index + 1].dwell is None) if onward else legs[index].dwell is None:
            return
        index += 1 if onward else -1
