"""A least-recently-used cache of solvers, within a cap on memory."""

from collections.abc import Hashable

from encoding.timetable.formula.encode import encode
from encoding.timetable.formula.timeline import Timeline
from encoding.timetable.formula.variables import TimetableFormula
from optimizer import Formula, Oracle
from railway.timetable.network import Network
from railway.timetable.parameters import Parameters

_MOST_VARIABLES = 40_000


class SolverCache:
    def __init__(self, network: Network, solver: str) -> None:
        self._network = network
        self._solver = solver
        self._kept: dict[Hashable, tuple[TimetableFormula, Oracle]] = {}

    def take(self, parameters: Parameters, timeline: Timeline) -> tuple[TimetableFormula, Oracle]:
        """The formula for these parameters on this timeline, with all that its solver has learnt."""
        key = parameters, timeline
        entry = self._kept.pop(key, None)
        if entry is None:
            while sum(model.formula.top for model, _ in self._kept.values()) > _MOST_VARIABLES:
                self._kept.pop(next(iter(self._kept)))[1].close()
            oracle = Oracle(Formula(), self._solver)
            entry = encode(self._network, parameters, oracle.formula, timeline), oracle
        self._kept[key] = entry
        return entry

    def discard(self, parameters: Parameters, timeline: Timeline) -> None:
        self._kept.pop((parameters, timeline))[1].close()
