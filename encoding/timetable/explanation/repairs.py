"""The single changes that might give an infeasible map a timetable, the likeliest first."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from encoding.timetable.bounds.counting import Cause, Obstacle
from encoding.timetable.explanation.candidates import JOURNEYS
from encoding.timetable.question import FleetSearch, LeastMinutes, Question
from optimizer import Rule
from railway.timetable.network import Network, Segment
from railway.timetable.parameters import MAX_CHANGES, MAX_TRAINS, Parameters

_MOST_AMOUNTS = 60
_IN_THE_WAY = {"capacity", "single-track", "one-per-segment"}


@dataclass(frozen=True)
class Longer(LeastMinutes):
    """The least value above the present one."""

    @property
    def values(self) -> range:
        return range(self.value_of(self.base) + 1, super().values.stop)


@dataclass(frozen=True)
class OtherFleets(FleetSearch):
    """The first of these numbers of slow and fast trains that will do."""

    fleets: tuple[tuple[int, int], ...]

    @property
    def values(self) -> range:
        return range(len(self.fleets))

    def at(self, value: int) -> Parameters:
        return replace(self.base, slow=self.fleets[value][0], fast=self.fleets[value][1])

    def value_of(self, parameters: Parameters) -> int:
        return self.fleets.index((parameters.slow, parameters.fast))


@dataclass(frozen=True)
class Change:
    """A timetable for any of the `questions` proves a repair. Each is easier than the one before.

    A change of the map has its JSON `key`, and the `subject` that goes with it.
    """

    name: str
    questions: Sequence[Question]
    key: str | None = None
    subject: Mapping[str, int] = field(default_factory=dict)


def changes(
    network: Network, asked: Parameters, conflict: Sequence[Rule], causes: Sequence[Cause]
) -> list[Change]:
    """A change that touches no rule of the conflict leaves the conflict, and is not tried."""
    kinds, obstacles = {rule.kind for rule in conflict}, {cause.obstacle for cause in causes}

    def touches(*rules: str) -> bool:
        return not conflict or bool(kinds.intersection(rules))

    is_service, is_crowded = touches(*JOURNEYS), bool(kinds & _IN_THE_WAY)
    # Trains that are in each other's way already are seldom helped by many more.
    more = 2 if is_crowded else MAX_TRAINS
    groups = {
        "open end": _open_end(network, asked) if is_service else (),
        "map": _more_room(network, asked, conflict),
        "more": _fleets(network, asked, ("more slow trains", 1, 0), ("more fast trains", 0, 1), most=more),
        "window": (
            [Change("a longer window", [Longer(network, asked, "time_window")])] if is_service else []
        ),
        "faster": _fleets(network, asked, ("fast trains for slow ones", -1, 1)),
        "wait": _shorter(network, asked, "time_wait", "a shorter wait") if touches("dwell") else (),
        "turnaround": _shorter(network, asked, "turnaround", "a shorter turnaround")
        if touches("turn-back")
        else (),
        "fewer": _fleets(network, asked, ("fewer slow trains", -1, 0), ("fewer fast trains", 0, -1))
        if is_crowded
        else (),
        "duration": (
            [Change("a longer duration", [Longer(network, asked, "travel_duration")])] if is_service else []
        ),
        "change": _more_changes(network, asked) if is_service else (),
        "turn": _places_to_turn(network, asked, conflict),
    }
    if Obstacle.HORIZON in obstacles:
        likeliest = ["open end", "window"]
    elif Obstacle.TOO_SLOW in obstacles:
        likeliest = ["duration", "faster"]
    elif Obstacle.NO_ROOM in obstacles:
        likeliest = ["fewer", "map"]
    else:
        likeliest = ["map", "window"] if is_crowded else ["more", "window"]
    return [change for name in dict.fromkeys([*likeliest, *groups]) for change in groups[name]]


def _open_end(network: Network, asked: Parameters) -> Iterator[Change]:
    if not asked.open_end and (open_ended := replace(asked, open_end=True)).has_a_window:
        yield Change(
            "dropping the windows that the horizon's end cuts short", [Question(network, open_ended)]
        )


def _more_changes(network: Network, asked: Parameters) -> Iterator[Change]:
    if asked.changes < MAX_CHANGES:
        name = "one more change of train" if asked.changes else "allowing a change of train"
        yield Change(name, [Question(network, replace(asked, changes=asked.changes + 1))])


def _shorter(network: Network, asked: Parameters, parameter: str, name: str) -> Iterator[Change]:
    if minutes := range((getattr(asked, parameter) or 0) - 1, 0, -1):
        values: list[dict[str, Any]] = [{parameter: value} for value in minutes]
        yield Change(name, [Question(network, replace(asked, **value)) for value in values])


def _fleets(
    network: Network, asked: Parameters, *steps: tuple[str, int, int], most: int = MAX_TRAINS
) -> Iterator[Change]:
    """Where no station is small, a fast train is a slow one."""
    for name, more_slow, more_fast in steps:
        fleets = ((asked.slow + n * more_slow, asked.fast + n * more_fast) for n in range(1, most + 1))
        room = min(network.room, MAX_TRAINS)
        possible = tuple(fleet for fleet in fleets if min(fleet) >= 0 and 0 < sum(fleet) <= room)
        if possible and (more_fast <= 0 or any(not station.big for station in network.stations)):
            yield Change(name, [OtherFleets(network, asked, possible)])


def _more_room(network: Network, asked: Parameters, conflict: Sequence[Rule]) -> Iterator[Change]:
    for number in sorted(int(rule["station"]) for rule in conflict if rule.kind == "capacity"):
        platforms = range(network.station(number).capacity + 1, asked.trains + 1)[:_MOST_AMOUNTS]
        is_on_single_track = any(number in segment for segment in network.single_tracks)
        what = "a crossing place" if is_on_single_track and platforms[:1] == range(2, 3) else "more platforms"
        questions = [Question(network.with_capacity(number, count), asked) for count in platforms]
        if questions:
            yield Change(f"{what} in {network.label(number)}", questions, "capacity", {"station": number})
    for start, end in sorted((int(r["from"]), int(r["to"])) for r in conflict if r.kind == "single-track"):
        name = f"a second track between {network.label(start)} and {network.label(end)}"
        doubled = network.with_double_track(Segment(start, end))
        yield Change(name, [Question(doubled, asked)], "double_track", {"from": start, "to": end})


def _places_to_turn(network: Network, asked: Parameters, conflict: Sequence[Rule]) -> Iterator[Change]:
    for number in sorted(int(rule["station"]) for rule in conflict if rule.kind == "turn-back"):
        if number not in network.turning_places:
            question = Question(network.with_turn_back(number), asked)
            yield Change(
                f"a place to turn in {network.label(number)}", [question], "turn_back", {"station": number}
            )
