"""Units that wait, as a flow along each station's timeline."""

from collections import Counter, defaultdict
from itertools import groupby
from operator import itemgetter

from encoding.rotation.formula.waits import Wait
from optimizer.linear import Program, Variable
from railway.clock import DAY


class Stock:
    """The units of one type. Each is counted once, wherever it is when the day begins."""

    def __init__(self, program: Program, day_begins: int, open_day: bool) -> None:
        self.units: Counter[Variable] = Counter()
        self.daily_gains: dict[str, list[dict[Variable, int]]] = defaultdict(list)
        self._program = program
        self._day_begins = day_begins
        self._open_day = open_day
        self._events: dict[tuple[str, int], list[tuple[int, bool, Variable, int]]] = defaultdict(list)

    def give(self, wait: Wait, variable: Variable, units: int) -> None:
        """If the variable is 1, so many units are ready from then on."""
        self._record(wait, variable, units)

    def take(self, wait: Wait, variable: Variable, units: int) -> None:
        self._record(wait, variable, -units)

    def _record(self, wait: Wait, variable: Variable, units: int) -> None:
        if wait.on_board:
            if wait.nights:
                self.units[variable] += units
            return
        days, clock = (0, wait.time) if self._open_day else divmod(wait.time - self._day_begins, DAY)
        # An arc that crosses the start of the day counts towards the fleet.
        if days:
            self.units[variable] += days * units
        self._events[wait.station, wait.size].append((clock, units < 0, variable, units // wait.size))

    def close(self, most: int) -> None:
        """Write the rows of flow conservation. No station holds more than `most`."""
        for (station, size), events in self._events.items():
            morning = waiting = self._program.variable(most)
            self.units[morning] += size
            for changes in _nodes(events):
                after = self._program.variable(most)
                self._program.always.exactly(0, {**changes, waiting: 1, after: -1})
                waiting = after
            if not self._open_day:
                self.daily_gains[station].append({waiting: 1, morning: -1})


def _nodes(events: list[tuple[int, bool, Variable, int]]) -> list[Counter[Variable]]:
    """Node aggregation: consecutive arrivals and the departures that follow them share one node."""
    nodes: list[Counter[Variable]] = []
    for leaving, run in groupby(sorted(events), itemgetter(1)):
        if not leaving or not nodes:
            nodes.append(Counter())
        for _, _, variable, change in run:
            nodes[-1][variable] += change
    return nodes
