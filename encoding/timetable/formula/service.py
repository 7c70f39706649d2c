"""The service rules: a journey for every pair in every window."""

from collections.abc import Iterable
from itertools import permutations

from encoding.timetable.formula.rides import Rides
from encoding.timetable.formula.transfers import Transfers
from encoding.timetable.formula.variables import TimetableFormula
from encoding.timetable.rules import Rulebook
from encoding.timetable.windows import all_starts, last_arrival
from optimizer import TRUE, Literal
from railway.timetable.parameters import Parameters


class Service:
    """Writes windows for the trains that the model has now. Journeys are shared by all windows asked for."""

    def __init__(self, model: TimetableFormula, many_durations: bool = False) -> None:
        self._model = model
        self._rides = Rides(model, many_durations)
        self._transfers: dict[tuple[int, range], Transfers] = {}
        self._journeys: dict[tuple[int, int, range, int], list[Literal]] = {}

    def serve_all(self, parameters: Parameters, guard: Literal = TRUE) -> None:
        """Every window that lies in the timeline is served, if `guard` holds."""
        timeline, formula = self._model.timeline, self._model.formula
        formula.when(guard).add([self._rides.within(parameters.duration)])
        distinct = {
            frozenset(self._minutes(parameters, start)): start
            for start in all_starts(parameters)
            if timeline.first <= start and last_arrival(parameters, start) < timeline.stop
        }
        for start in distinct.values():
            self.serve(parameters, start, permutations(self._model.network.numbers, 2), guard)

    def serve(
        self, parameters: Parameters, start: int, pairs: Iterable[tuple[int, int]], guard: Literal = TRUE
    ) -> None:
        """Some journey for each of these pairs starts in the window."""
        rules, groups = Rulebook(self._model.network, parameters), self._groups(parameters, start)
        for origin, destination in pairs:
            journeys = [
                j for minutes in groups for j in self._leaving(origin, destination, minutes, parameters)
            ]
            with self._model.formula.rule(rules.service(origin, destination, start)) as rule:
                rule.when(guard).add(journeys)

    def _minutes(self, parameters: Parameters, start: int) -> list[int]:
        minutes = range(start, start + parameters.window)
        return sorted({self._model.timeline.anchor(minute, parameters.duration) for minute in minutes})

    def _groups(self, parameters: Parameters, start: int) -> list[range]:
        """With changes of train, the minutes whose journeys may last to the end share their variables."""
        minutes = self._minutes(parameters, start)
        late = [m for m in minutes if m + parameters.duration >= self._model.timeline.stop - 1]
        if not parameters.changes or not late or late[-1] - late[0] >= len(late):
            return [range(minute, minute + 1) for minute in minutes]
        return [*(range(m, m + 1) for m in minutes if m < late[0]), range(late[0], late[-1] + 1)]

    def _leaving(
        self, origin: int, destination: int, minutes: range, parameters: Parameters
    ) -> list[Literal]:
        """Literals of which each implies a journey that starts at one of these minutes."""
        key = origin, destination, minutes, parameters.duration
        if key not in self._journeys:
            if parameters.changes:
                if (origin, minutes) not in self._transfers:
                    self._transfers[origin, minutes] = Transfers(self._model, origin, minutes)
                journeys = [self._transfers[origin, minutes].arrives(destination, parameters.duration)]
            else:
                journeys = self._rides.leaving(origin, destination, minutes.start, parameters.duration)
            if parameters.sliding and len(journeys) > 1:
                # Many windows share this minute, so one literal stands for all its trains.
                any_train = self._model.formula.variable()
                self._model.formula.when(any_train).add(journeys)
                journeys = [any_train]
            self._journeys[key] = journeys
        return self._journeys[key]
