"""The service rules: a journey for every pair in every window."""

from collections.abc import Iterable

from encoding.timetable.demands import Demand, demands
from encoding.timetable.formula.rides import Rides
from encoding.timetable.formula.transfers import Transfers
from encoding.timetable.formula.variables import TimetableFormula
from optimizer import TRUE, Literal
from railway.timetable.parameters import Parameters


class Service:
    """Writes windows for the trains that the model has now. Journeys are shared by all windows asked for."""

    def __init__(self, model: TimetableFormula, many_durations: bool = False) -> None:
        self._model = model
        # Demands may differ in their durations, so each has rides of its own.
        self._rides = [Rides(model, many_durations) for _ in range(1 + len(model.parameters.rules.services))]
        self._transfers: dict[tuple[int, range], Transfers] = {}
        self._journeys: dict[tuple[int, int, int, int, range], list[Literal]] = {}

    def serve_all(self, parameters: Parameters, guard: Literal = TRUE) -> None:
        """Every window that lies in the timeline is served, if `guard` holds."""
        for demand in demands(self._model.network, parameters):
            self._model.formula.when(guard).add([self._rides[demand.entry].within(demand.duration)])
            for start in self.starts(demand):
                self.serve(demand, start, demand.pairs, guard)

    def starts(self, demand: Demand) -> list[int]:
        """Of the windows that lie in the timeline."""
        timeline = self._model.timeline
        return [s for s in demand.starts if timeline.start <= s and demand.last_arrival(s) < timeline.stop]

    def serve(
        self, demand: Demand, start: int, pairs: Iterable[tuple[int, int]], guard: Literal = TRUE
    ) -> None:
        """Some journey for each of these pairs starts in the window."""
        model, groups = self._model, self._groups(demand, start)
        for origin, destination in pairs:
            journeys = [j for minutes in groups for j in self._leaving(demand, origin, destination, minutes)]
            with model.formula.rule(model.rules.journey(demand, origin, destination, start)) as rule:
                rule.when(guard).add(journeys)

    def _groups(self, demand: Demand, start: int) -> list[range]:
        """With changes of train, the minutes whose journeys may last to the end share their variables."""
        stop = late = start + demand.window
        if self._model.parameters.changes:
            late = min(stop, max(start, self._model.timeline.stop - 1 - demand.duration))
        groups = [range(minute, minute + 1) for minute in range(start, late)]
        return [*groups, range(late, stop)] if late < stop else groups

    def _leaving(self, demand: Demand, origin: int, destination: int, minutes: range) -> list[Literal]:
        """Literals of which each implies a journey that starts at one of these minutes."""
        key = demand.entry, demand.duration, origin, destination, minutes
        if key not in self._journeys:
            if self._model.parameters.changes:
                if (origin, minutes) not in self._transfers:
                    self._transfers[origin, minutes] = Transfers(self._model, origin, minutes)
                journeys = [self._transfers[origin, minutes].arrives(destination, demand.duration)]
            else:
                rides = self._rides[demand.entry]
                journeys = rides.leaving(origin, destination, minutes.start, demand.duration)
            if demand.sliding and len(journeys) > 1:
                # Many windows share this minute, so one literal stands for all its trains.
                any_train = self._model.formula.variable()
                self._model.formula.when(any_train).add(journeys)
                journeys = [any_train]
            self._journeys[key] = journeys
        return self._journeys[key]
