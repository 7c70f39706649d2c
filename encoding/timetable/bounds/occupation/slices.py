"""A slice at the end of the horizon, which grows backwards on one solver."""

from itertools import permutations

from encoding.timetable.bounds.occupation.berths import Berths
from encoding.timetable.bounds.occupation.passengers import Goal, Passengers
from encoding.timetable.bounds.occupation.trains import Trains
from encoding.timetable.travel import Quickest
from encoding.timetable.windows import all_starts, last_arrival
from optimizer import Formula, Literal, Oracle
from railway.timetable.parameters import Parameters


class GrowingSlice:
    """Deadlines are rounded up to one in `stride` minutes, so that more passengers share their literals."""

    def __init__(self, quickest: Quickest, asked: Parameters, stride: int) -> None:
        self._asked, self._stride = asked, stride
        self._starts = all_starts(asked)
        self._stop = last_arrival(asked, self._starts[-1]) + 1
        self.oracle = Oracle(Formula())
        self._berths = Berths(quickest.slow.network, asked)
        formula, berths = self.oracle.formula, self._berths
        self._trains = Trains(formula, berths, asked, self._stop)
        self._passengers = Passengers(formula, berths, self._trains.minutes, asked, quickest)
        self._journeys: dict[tuple[int, int, Goal], list[Literal]] = {}

    def estimated_variables(self, first: int) -> int:
        """If the slice began at this minute. About half of all passengers are too late to need one."""
        asked, minutes = self._asked, self._stop - first
        deadlines = min(asked.duration, minutes - min(minutes, asked.duration) + 1) // self._stride + 1
        passengers = len(self._berths.platforms) * deadlines * (asked.changes + 1 + bool(asked.changes)) // 2
        return minutes * len(self._berths.places) * (5 + min(asked.trains, 8) + passengers)

    def begin_at(self, first: int) -> None:
        self._trains.begin_at(first)
        while self._starts and self._starts[-1] >= first:
            start = self._starts.pop()
            deadlines = {m: self._deadline(start, m) for m in range(start, start + self._asked.window)}
            for origin, destination in permutations(self._berths.platforms, 2):
                self.oracle.formula.always.add(
                    [
                        journey
                        for minute, deadline in deadlines.items()
                        for journey in self._leaving(origin, minute, Goal(destination, deadline))
                    ]
                )

    def _deadline(self, start: int, minute: int) -> int:
        """No deadline is rounded past that of a fixed window's last minute."""
        asked = self._asked
        last = self._stop - 1 if asked.sliding else last_arrival(asked, start)
        return min(last, last - (last - minute - asked.duration) // self._stride * self._stride)

    def _leaving(self, origin: int, minute: int, goal: Goal) -> list[Literal]:
        if (key := (origin, minute, goal)) not in self._journeys:
            self._journeys[key] = self._passengers.journeys(*key)
        return self._journeys[key]
