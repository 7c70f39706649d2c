"""Line plans for passengers who may change: few lines that reach every station and meet one another."""

from random import Random
from typing import NamedTuple

from encoding.timetable.heuristics.plan import Step, lap_minutes, way_between
from encoding.timetable.track import Track
from optimizer import spend

_MOST_CHOICES = 12


class Line(NamedTuple):
    """The quickest closed walk through two segments."""

    steps: list[Step]
    stations: frozenset[int]
    minutes: int

    def trains(self, period: int) -> int:
        return -(-self.minutes // period)


class LinePlanner:
    """A randomised greedy set cover (GRASP). With one change, each line must meet every other.

    `goals` are the segments at whose ends a line may turn, or all if it may nowhere.
    """

    def __init__(self, track: Track, changes: int, random: Random) -> None:
        self._track, self._random = track, random
        self._meets = all if changes == 1 else any
        self._ends, options = track.end, track.onward
        self._turns = [s for s, onward in enumerate(options) if track.reverse[s] in onward]
        self._dead_ends = [s for s in self._turns if len(options[s]) == 1]
        self.goals = self._turns or list(range(len(self._ends)))
        self._lines: dict[tuple[int, int], Line | None] = {}

    def lines(self, trains: int, period: int) -> list[Line]:
        """A cover of the stations, and then further lines for the trains that it leaves."""
        random, lines, reached = self._random, list[Line](), set[int]()
        choices = random.randint(2, _MOST_CHOICES)
        while wanted := [s for s in self._dead_ends if self._ends[s] not in reached] or [
            s for s, station in enumerate(self._ends) if station not in reached
        ]:
            first = random.choice(wanted)
            others = [random.choice(random.choice([wanted, self._turns or wanted])) for _ in range(choices)]
            options = [line for other in others if (line := self._line(first, other))]
            if not options:
                break
            lines.append(
                max(
                    options,
                    key=lambda line: (
                        self._meets(line.stations & other.stations for other in lines),
                        len(line.stations - reached) / line.trains(period),
                    ),
                )
            )
            reached |= lines[-1].stations
        for _ in range(_MOST_CHOICES):
            line = self._any_line()
            if line and sum(each.trains(period) for each in [*lines, line]) <= trains:
                lines.append(line)
        return lines

    def _any_line(self) -> Line | None:
        return self._line(*self._random.choices(self.goals, k=2))

    def _line(self, one: int, other: int) -> Line | None:
        if (one, other) not in self._lines:
            out, back = way_between(self._track, one, other), way_between(self._track, other, one)
            self._lines[one, other] = None
            if out is not None and back is not None:
                steps = [(one, 0, 0), *out, *([(other, 0, 0), *back] if one != other else [])]
                stations = frozenset(self._ends[step[0]] for step in steps)
                self._lines[one, other] = Line(steps, stations, lap_minutes(self._track, steps))
                spend(3 * len(steps))
        return self._lines[one, other]
