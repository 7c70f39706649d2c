"""Journeys as paths through the berths. A passenger goes where the train on the berth goes."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from encoding.timetable.bounds.occupation.berths import Berths
from encoding.timetable.bounds.occupation.trains import Minute
from encoding.timetable.travel import Quickest
from optimizer import FALSE, Formula, Literal
from railway.timetable.network import Segment
from railway.timetable.parameters import Parameters


class Goal(NamedTuple):
    station: int
    deadline: int


class _Passenger(NamedTuple):
    """On the train of a berth, or waiting at the station of that berth, with so many `changes` left."""

    goal: Goal
    berth: int
    minute: int
    changes: int
    is_waiting: bool = False


class Passengers:
    """A literal for each passenger implies that the goal is reached. Origins and windows share them."""

    def __init__(
        self,
        formula: Formula,
        berths: Berths,
        minutes: Mapping[int, Minute],
        asked: Parameters,
        quickest: Quickest,
    ) -> None:
        self._formula, self._berths, self._minutes, self._asked = formula, berths, minutes, asked
        durations = berths.network.durations
        self._stations = [place.end if isinstance(place, Segment) else place for place in berths.places]
        self._running = [durations[place] if isinstance(place, Segment) else 0 for place in berths.places]
        soonest = {station: quickest.minutes_from(station, asked) for station in berths.platforms}
        self._soonest = [soonest[station] for station in self._stations]
        self._literals: dict[_Passenger, Literal] = {}
        self._undefined: list[_Passenger] = []

    def journeys(self, origin: int, minute: int, goal: Goal) -> list[Literal]:
        """Each implies that a train is in the origin now, and that its passenger reaches the goal."""
        # One change more than is allowed marks a passenger whose first train has yet to leave.
        changes = self._asked.changes + bool(self._asked.changes)
        starts = [_Passenger(goal, platform, minute, changes) for platform in self._berths.platforms[origin]]
        literals = [literal for start in starts if (literal := self._arrives(start)) != FALSE]
        while self._undefined:
            passenger = self._undefined.pop()
            clauses = self._waits(passenger) if passenger.is_waiting else self._rides(passenger)
            self._formula.when(self._literals[passenger]).extend(clauses)
        return literals

    def _arrives(self, passenger: _Passenger) -> Literal:
        if literal := self._literals.get(passenger):
            return literal
        (station, deadline), berth, minute, *_ = passenger
        if minute + max(bool(self._running[berth]), self._soonest[berth][station]) > deadline:
            return FALSE
        if self._berths.places[berth] == station:
            return self._minutes[minute].occupied[berth]
        self._undefined.append(passenger)
        return self._literals.setdefault(passenger, self._formula.variable())

    def _rides(self, passenger: _Passenger) -> Iterator[list[Literal]]:
        goal, berth, minute, changes, _ = passenger
        now, gets_off = self._minutes[minute], []
        if 0 < changes <= self._asked.changes and not self._running[berth]:
            first = self._berths.platforms[self._stations[berth]].start
            gets_off = [self._arrives(_Passenger(goal, first, minute + 1, changes - 1, is_waiting=True))]
        ways = []
        for onward, move in now.moves[berth].items():
            if onward == berth:
                then = _Passenger(goal, berth, minute + 1, changes)
            else:
                later = minute + max(1, self._running[onward])
                then = _Passenger(goal, onward, later, min(changes, self._asked.changes))
            ways.append(self._arrives(then))
            yield [*gets_off, -move, ways[-1]]
        yield [*gets_off, *ways]
        yield [now.occupied[berth]]

    def _waits(self, passenger: _Passenger) -> Iterator[list[Literal]]:
        goal, berth, minute, changes, _ = passenger
        boards = [_Passenger(goal, p, minute, changes) for p in self._berths.platforms[self._stations[berth]]]
        yield [self._arrives(each) for each in (*boards, passenger._replace(minute=minute + 1))]
