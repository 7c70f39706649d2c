"""The rules that a user adds. Stations go by their numbers, and a range of minutes includes both ends."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, NamedTuple, TypeAlias

from railway.timetable.network import Network, Place
from railway.words import counted, listed, some_of

WINDOWS = ("sliding-window", "service")
MOTION = ("running-time", "dwell", "must-stop", "turn-back")
ROOM = ("capacity", "one-per-segment", "single-track")
OWN_KINDS = ("frequency", "closure", "fixed-train")
RESERVED = (*WINDOWS, *MOTION, *ROOM, *OWN_KINDS, "delay-limit", "movement", "fleet", "value", "trains")
"""The names that a constraint's kind cannot have."""

BROKEN = " The plan does not keep that."

_CALLS_NAMED = 6


@dataclass(frozen=True)
class Frequency:
    """A journey of at most `within` minutes between every two of the stations, `every` so many minutes."""

    between: tuple[int, ...]
    every: int
    within: int | None = None
    minutes: tuple[int, int] | None = None


@dataclass(frozen=True)
class Closure:
    """Of a `station`, with so many `platforms` left open, or of the track `between` two."""

    minutes: tuple[int, int]
    station: int | None = None
    platforms: int | None = None
    between: tuple[int, int] | None = None


@dataclass(frozen=True)
class FixedTrain:
    """Some one train makes all these calls, each a station and a minute."""

    calls: tuple[tuple[int, int], ...]


class Position(NamedTuple):
    """That a train, counted from 1, is in a place at a minute."""

    train: int
    place: Place
    minute: int


Holds: TypeAlias = tuple[Any, ...]
"""`("all", parts)`, `("any", parts)`, or `("sum", ((weight, position), …), most)`."""


@dataclass(frozen=True)
class OwnConstraint:
    """A rule that is known by its `kind` and `text`."""

    kind: str
    text: str
    holds: Holds

    @property
    def positions(self) -> list[Position]:
        def within(holds: Holds) -> list[Position]:
            if holds[0] == "sum":
                return [position for _, position in holds[1]]
            return [position for part in holds[1] for position in within(part)]

        return within(self.holds)

    def document(self) -> dict[str, Any]:
        def table(holds: Holds) -> dict[str, Any]:
            if holds[0] == "sum":
                return {
                    "sum": [_as_lists((weight, *position)) for weight, position in holds[1]],
                    "at_most": holds[2],
                }
            return {holds[0]: list(map(table, holds[1]))}

        return {"kind": self.kind, "text": self.text, "holds": table(self.holds)}


@dataclass(frozen=True)
class OwnRules:
    """A rule's `entry` is its place in its list, from 1."""

    services: tuple[Frequency, ...] = ()
    closures: tuple[Closure, ...] = ()
    trains: tuple[FixedTrain, ...] = ()
    constraints: tuple[OwnConstraint, ...] = ()

    def __bool__(self) -> bool:
        return any(self._lists)

    @property
    def _lists(self) -> tuple[tuple[object, ...], ...]:
        return self.services, self.closures, self.trains, self.constraints

    def includes(self, other: "OwnRules") -> bool:
        pairs = zip(self._lists, other._lists, strict=True)
        return self is other or all(rule in mine for mine, theirs in pairs for rule in theirs)

    def document(self) -> dict[str, Any]:
        """In the form of a rules file."""
        document = {
            heading: [{key: _as_lists(v) for key, v in rule.items() if v is not None} for rule in rules]
            for heading, rules in asdict(replace(self, constraints=())).items()
        }
        document["constraints"] = [rule.document() for rule in self.constraints]
        return {heading: rules for heading, rules in document.items() if rules}


def _as_lists(value: object) -> object:
    return [_as_lists(each) for each in value] if isinstance(value, Sequence) else value


def closure_text(network: Network, closure: Closure) -> str:
    when = "in minutes {}–{}".format(*closure.minutes)
    if closure.station is None:
        return f"The track between {listed(map(network.label, closure.between or ()))} is closed {when}"
    state = f"has {counted(closure.platforms, 'platform')} open" if closure.platforms else "is closed"
    return f"{network.label(closure.station)} {state} {when}"


def calls_text(network: Network, train: FixedTrain) -> str:
    return some_of([f"in {network.label(at)} at minute {minute}" for at, minute in train.calls], _CALLS_NAMED)


def sentences(network: Network, rules: OwnRules) -> Iterator[str]:
    for entry, service in enumerate(rules.services, 1):
        within = f", within {service.within}" if service.within else ""
        when = ", in minutes {}–{}".format(*service.minutes) if service.minutes else ""
        stations = listed(map(network.label, service.between))
        every = counted(service.every, "minute")
        yield f"Service {entry}: a journey every {every} between {stations}{within}{when}."
    for entry, closure in enumerate(rules.closures, 1):
        yield f"Closure {entry}: {closure_text(network, closure)}."
    for entry, train in enumerate(rules.trains, 1):
        yield f"Fixed train {entry}: {calls_text(network, train)}."
    yield from (rule.text for rule in rules.constraints)
