"""The variables of the minute-by-minute formula, and the way back from them to a timetable."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from encoding.timetable.rules import Rulebook
from encoding.timetable.travel import Quickest
from optimizer import FALSE, TRUE, Assignment, Formula, Literal
from railway.timetable.network import Network, Place, Segment
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable, Train


@dataclass(frozen=True)
class TrainVariables:
    """`at[place][minute]` says that the train is there. `fast` and `runs` may be constants.

    With a turnaround, `came_by[segment][minute]` holds while the train is on it or stays at its end.
    """

    at: dict[Place, list[Literal]]
    came_by: dict[Segment, list[Literal]]
    fast: Literal
    runs: Literal


class TimetableFormula:
    """Trains in the minutes of a `timeline`. Both its ends cut a stay short, as the horizon's do.

    With `explaining`, no clause leans on a rule that could be switched off.
    """

    def __init__(
        self,
        network: Network,
        parameters: Parameters,
        formula: Formula,
        timeline: range,
        explaining: bool = False,
    ) -> None:
        self.network = network
        self.parameters = parameters
        self.formula = formula
        self.timeline = timeline
        self.explaining = explaining
        self.rules = Rulebook(network, parameters)
        self.places: list[Place] = []
        for station in network.numbers:
            self.places += [station, *network.leaving[station]]
        self.trains: list[TrainVariables] = []

    @cached_property
    def quickest(self) -> Quickest:
        return Quickest(self.network, self.parameters.time_wait)

    def add_fleet(self) -> None:
        """The trains that the parameters give, the slow ones first."""
        self._add([(FALSE, TRUE)] * self.parameters.slow + [(TRUE, TRUE)] * self.parameters.fast)

    def add_optional(self, count: int) -> None:
        """Trains that assumptions make fast or slow, and switch on or off."""
        self._add([(self.formula.variable(), self.formula.variable()) for _ in range(count)])

    def _add(self, kinds: list[tuple[Literal, Literal]]) -> None:
        timeline, durations = self.timeline, self.network.durations
        reversible = [s for s in durations if s.reverse in durations] if self.parameters.turnaround else []
        count = len(self.places) + len(reversible)
        blocks = [[self.formula.variables(count).start for _ in kinds] for _ in timeline]
        for train, (fast, runs) in enumerate(kinds):
            starts = [block[train] for block in blocks]
            unused = [FALSE] * timeline.start
            columns = [unused + [start + rank for start in starts] for rank in range(count)]
            at = dict(zip(self.places, columns, strict=False))
            came_by = dict(zip(reversible, columns[len(self.places) :], strict=True))
            self.trains.append(TrainVariables(at, came_by, fast, runs))

    def within_the_timeline(self, minutes: Sequence[int]) -> list[int]:
        """Those of a rule's minutes that it has. A conflict names whole rules, so then it is all or none."""
        inside = [minute for minute in minutes if minute in self.timeline]
        return [] if self.explaining and len(inside) < len(minutes) else inside

    def trains_at(self, place: Place, minute: int) -> list[Literal]:
        return [train.at[place][minute] for train in self.trains]

    def decode(self, assignment: Assignment, parameters: Parameters | None = None) -> Timetable:
        trains = [
            Train(assignment[train.fast], self._positions(train, assignment))
            for train in self.trains
            if assignment[train.runs]
        ]
        return Timetable(parameters or self.parameters, tuple(sorted(trains, key=lambda train: train.fast)))

    def _positions(self, train: TrainVariables, assignment: Assignment) -> tuple[Place, ...]:
        positions = self.places[:1]
        for minute in self.timeline:
            stays = assignment[train.at[positions[-1]][minute]]
            positions.append(
                positions[-1] if stays else next(p for p in self.places if assignment[train.at[p][minute]])
            )
        return tuple(positions[1:])
