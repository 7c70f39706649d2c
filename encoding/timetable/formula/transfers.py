"""Journeys with changes of train. Each change adds one layer of the same size."""

from encoding.timetable.formula.variables import TimetableFormula
from optimizer import FALSE, Literal


class Transfers:
    """Where a passenger can get to, minute by minute, who is on a train in `origin` at one of `starts`.

    For each leg, `aboard[train]` says that the passenger can be on that train, and `reached[station]`
    that they can have got off there. Each literal implies a reason for itself, so none is true for free.
    """

    def __init__(self, model: TimetableFormula, origin: int, starts: range) -> None:
        self._model = model
        self._origin = origin
        self._starts, self._start = starts, starts.start
        legs = model.parameters.changes + 1
        self._aboard = [[FALSE] * len(model.trains) for _ in range(legs)]
        self._reached = [[dict.fromkeys(model.network.numbers, FALSE) for _ in range(legs)]]
        soonest = model.quickest.minutes_from(origin, model.parameters)
        self._soonest = [0] * len(soonest) if model.explaining else soonest

    def arrives(self, destination: int, duration: int) -> Literal:
        """Within so many minutes of the last start."""
        minutes = min(duration + len(self._starts) - 1, self._model.timeline.stop - 1 - self._start)
        while len(self._reached) <= minutes:
            self._next_minute()
        return self._reached[minutes][-1][destination]

    def _next_minute(self) -> None:
        minute, before = self._start + len(self._reached), self._reached[-1]
        self._aboard = [
            [self._on_board(leg, train, minute) for train in range(len(aboard))]
            for leg, aboard in enumerate(self._aboard)
        ]
        now: list[dict[int, Literal]] = []
        for leg in range(len(before)):
            earlier = [before[leg], *now[-1:]]
            now.append({s: self._got_off(leg, s, minute, [e[s] for e in earlier]) for s in before[leg]})
        self._reached.append(now)

    def _on_board(self, leg: int, number: int, minute: int) -> Literal:
        """The passenger was on board a minute ago, or boards now."""
        formula, at = self._model.formula, self._model.trains[number].at
        aboard = formula.variable()
        boarding = formula.when(aboard, -self._aboard[leg][number])
        if leg == 0:
            # The first train must really leave: sitting in it is no way to stretch the window.
            formula.when(aboard).add(at[self._origin][self._start : min(minute, self._starts.stop)])
            boarding.add([-at[self._origin][minute]])
        else:
            waiting = {s: there for s, there in self._reached[-1][leg - 1].items() if there != FALSE}
            boarding.add([at[station][minute] for station in waiting])
            boarding.extend((-at[station][minute], there) for station, there in waiting.items())
        return aboard

    def _got_off(self, leg: int, station: int, minute: int, earlier: list[Literal]) -> Literal:
        """The passenger was there already, or is on a train that is there now."""
        if minute - self._start < self._soonest[station]:
            return FALSE
        formula = self._model.formula
        reached, *arrivals = formula.variables(1 + len(self._model.trains))
        formula.when(reached).add([*earlier, *arrivals])
        for arrival, aboard, train in zip(arrivals, self._aboard[leg], self._model.trains, strict=True):
            formula.always.extend(((-arrival, aboard), (-arrival, train.at[station][minute])))
        return reached
