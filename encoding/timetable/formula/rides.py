"""Direct journeys: a literal for each train, pair and minute, meaning "here now, and there in time"."""

from encoding.timetable.formula.variables import TimetableFormula
from optimizer import FALSE, TRUE, Literal


class Rides:
    """With `many_durations`, the literals serve every duration, and `within` picks one by assumption."""

    def __init__(self, model: TimetableFormula, many_durations: bool = False) -> None:
        self._model = model
        self._many_durations = many_durations
        self._guards: dict[int, Literal] = {}
        self._arrivals: dict[tuple[int, int, int], Literal] = {}
        self._defined: set[tuple[int, int, int, int]] = set()
        self._rides: dict[tuple[int, int, int, int], Literal] = {}

    def within(self, duration: int) -> Literal:
        """The literal that holds the rides to this duration."""
        if duration not in self._guards:
            self._guards[duration] = self._model.formula.variable() if self._many_durations else TRUE
        return self._guards[duration]

    def leaving(self, origin: int, destination: int, minute: int, duration: int) -> list[Literal]:
        """One literal for each train that could make the journey."""
        model = self._model
        room = min(duration, model.timeline.stop - 1 - minute)
        rides = []
        for number, train in enumerate(model.trains):
            travel = model.quickest.travel(train.fast != FALSE)
            if not model.explaining and travel.minutes_from(origin)[destination] > room:
                continue
            arrives = self._arrives(number, destination, minute, duration)
            key = number, origin, destination, minute
            if key not in self._rides:
                ride = self._rides[key] = model.formula.variable()
                model.formula.always.extend(((-ride, train.at[origin][minute]), (-ride, arrives)))
            rides.append(self._rides[key])
        return rides

    def _arrives(self, train: int, station: int, minute: int, duration: int) -> Literal:
        """The train is in the station within the duration after this minute. All origins share it."""
        key, formula = (train, station, minute), self._model.formula
        if (*key, duration) not in self._defined:
            self._defined.add((*key, duration))
            if key not in self._arrivals:
                self._arrivals[key] = formula.variable()
            there = self._model.trains[train].at[station][minute + 1 : minute + duration + 1]
            formula.when(self.within(duration), self._arrivals[key]).add(there)
        return self._arrivals[key]
