"""The variables: which departures run with which units, and where those come from and go."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from encoding.rotation.formula import sentences
from encoding.rotation.formula.stock import Stock
from encoding.rotation.formula.waits import Move, Wait, boarded, staying_on
from optimizer import Rule
from optimizer.linear import Program, Variable
from railway.clock import DAY
from railway.rotation.instance import Instance, Mission, Station, UnitType
from railway.rotation.plan import Plan


class Slot(NamedTuple):
    """A candidate departure."""

    mission: str
    departure: int


@dataclass(frozen=True, slots=True)
class Choice:
    """A departure with its units. Of its `sources` and of its `sinks`, one each holds if it `runs`."""

    slot: Slot
    unit_type: UnitType
    units: int
    runs: Variable
    sources: dict[Variable, Wait]
    sinks: dict[Variable, Wait]


@dataclass(frozen=True, slots=True)
class EmptyRun:
    """`count` units make the move at this time."""

    count: Variable
    unit_type: UnitType
    move: Move
    time: int


class _Way(NamedTuple):
    """What a train's units wait as at a station, how long before or after it, and the rules this breaks."""

    size: int
    pause: int
    breaks: tuple[Rule, ...] = ()


class Model:
    """A pair that runs on, is split or is formed is one variable that moves both units: a hyperarc.

    When `explaining`, the ways that a station forbids exist too, so that a rule can be named for it.
    """

    def __init__(self, instance: Instance, explaining: bool = False) -> None:
        self.instance = instance
        self.explaining = explaining
        self.program = Program()
        self.forbidden: dict[Rule, list[Variable]] = defaultdict(list)
        self.empty_runs: list[EmptyRun] = []
        earliest = min(mission.departures[0] for mission in instance.missions.values())
        self.day_begins = earliest - max(station.couple or 0 for station in instance.stations.values())
        self.stocks = {
            name: Stock(self.program, self.day_begins, instance.open_day) for name in instance.unit_types
        }
        self._continued = set(instance.through.values())
        self.choices = {
            slot: list(self._choices(mission, slot))
            for mission in instance.missions.values()
            for slot in self.slots(mission)
        }
        self.most_units = self._most_units()
        self.fleet = {name: self.program.variable(self.most_units) for name in instance.unit_types}

    @staticmethod
    def slots(mission: Mission) -> list[Slot]:
        return [Slot(mission.name, departure) for departure in mission.departures]

    def all_choices(self) -> Iterator[Choice]:
        for choices in self.choices.values():
            yield from choices

    def runs(self, slot: Slot) -> list[Variable]:
        """Their sum is 1 if a train leaves then."""
        return [choice.runs for choice in self.choices[slot]]

    def trains_of(self, plan: Plan) -> dict[Variable, int]:
        """The values that make a plan's trains run, and no others."""
        trains = {(train.mission, train.departure, train.unit_type, train.units) for train in plan.trains}
        return {c.runs: int((*c.slot, c.unit_type.name, c.units) in trains) for c in self.all_choices()}

    def _choices(self, mission: Mission, slot: Slot) -> Iterator[Choice]:
        origin, destination = (self.instance.stations[name] for name in (mission.origin, mission.destination))
        arrival = slot.departure + mission.duration
        for name in mission.unit_types:
            unit_type, stock = self.instance.unit_types[name], self.stocks[name]
            for units in (1, 2) if unit_type.couples else (1,):
                runs = self.program.variable()
                sources = {
                    variable: Wait(self.instance.place(origin.name), way.size, slot.departure - way.pause)
                    for variable, way in self._one_of(runs, self._ways_to_leave(origin, units))
                }
                sinks = {
                    variable: Wait(self.instance.place(destination.name), way.size, arrival + way.pause)
                    for variable, way in self._one_of(runs, self._ways_to_arrive(destination, units))
                }
                if mission.name in self._continued:
                    sources = {runs: boarded(*slot)}
                if mission.name in self.instance.through:
                    sinks = {runs: staying_on(self.instance, mission.name, arrival)}
                for variable, wait in sources.items():
                    stock.take(wait, variable, units)
                for variable, wait in sinks.items():
                    stock.give(wait, variable, units)
                yield Choice(slot, unit_type, units, runs, sources, sinks)

    def _ways_to_leave(self, station: Station, units: int) -> list[_Way]:
        return [_Way(units, 0), *self._shunting(station, units, station.couple)]

    def _ways_to_arrive(self, station: Station, units: int) -> list[_Way]:
        ways = [_Way(units, 0), *self._shunting(station, units, station.split)]
        turned = [way._replace(pause=way.pause + station.turnaround) for way in ways]
        # Without a limit on the fleet, a turnaround cannot be part of a conflict.
        scarce = any(unit_type.count is not None for unit_type in self.instance.unit_types.values())
        if self.explaining and scarce and station.turnaround:
            return turned + [
                way._replace(breaks=(*way.breaks, sentences.turnaround(station))) for way in ways
            ]
        return turned

    def _shunting(self, station: Station, units: int, time: int | None) -> Iterator[_Way]:
        if units == 2 and time is not None:
            yield _Way(1, time)
        if units == 2 and time != 0 and self.explaining:
            yield _Way(1, 0, (sentences.coupling(station),))

    def _one_of(self, runs: Variable, ways: list[_Way]) -> list[tuple[Variable, _Way]]:
        if len(ways) == 1:
            return [(runs, ways[0])]
        variables = [self.program.variable() for _ in ways]
        self.program.always.exactly(0, {runs: -1, **dict.fromkeys(variables, 1)})
        for variable, way in zip(variables, ways, strict=True):
            for rule in way.breaks:
                self.forbidden[rule].append(variable)
        return list(zip(variables, ways, strict=True))

    def _most_units(self) -> int:
        """An upper bound: each train has units of its own, which wait up to a day and may run back empty."""
        shunting = max(
            s.turnaround + (s.couple or 0) + (s.split or 0) for s in self.instance.stations.values()
        )
        runs = (self.instance.empty_runs_of(name) for name in self.instance.unit_types)
        back = max((time for times in runs for time in times.values()), default=0)
        return sum(
            (1 if self.instance.is_published else 2 * len(mission.departures))
            * (3 + (mission.duration + 2 * shunting + back) // DAY)
            for mission in self.instance.missions.values()
        )
