"""Solve anew the end of a timetable that repeats well, but misses the last windows, which are cut short."""

from functools import partial

from encoding.timetable.formula.encode import Loaded, estimated_clauses, load
from encoding.timetable.formula.solver_cache import SolverCache
from encoding.timetable.formula.timeline import Continuing, memory
from encoding.timetable.windows import fixed_starts, is_cut_short
from optimizer import Patience
from optimizer.sat.oracle import GLUCOSE
from railway.timetable.network import Network, Segment
from railway.timetable.plan import Timetable, Train

MOST_CLAUSES = 1_500_000
_WINDOWS_FREED = 3
_VARIABLES_KEPT = 40_000


class TailRepair:
    """Keeps the trains where they are up to some minute, by assumptions, and solves the rest exactly."""

    def __init__(self, network: Network, most_clauses: int = MOST_CLAUSES) -> None:
        self._network, self._most_clauses = network, most_clauses
        self._solvers = SolverCache[Loaded](_VARIABLES_KEPT)

    def repair(self, timetable: Timetable, patience: Patience) -> Timetable | None:
        asked = timetable.parameters
        hurried = next(start for start in fixed_starts(asked) if is_cut_short(asked, start))
        cuts = [max(0, hurried - windows * asked.window) for windows in range(_WINDOWS_FREED)]
        first = max(0, cuts[-1] - memory(self._network, asked))
        if estimated_clauses(self._network, asked, asked.time_slot - first) > self._most_clauses:
            return None
        model, oracle = self._solvers.take(
            (asked, first), partial(load, self._network, asked, Continuing(first, asked.time_slot), GLUCOSE)
        )
        pairs = list(zip(model.trains, timetable.trains, strict=True))
        # A train that stands in a station at the first minute must remember the way that it came.
        came = [
            mine.came_by[segment][first]
            for mine, train in pairs
            if first and (segment := _last_segment(train, first)) and segment in mine.came_by
        ]
        for cut in cuts:
            kept = (mine.at[train.positions[t]][t] for t in range(first, cut) for mine, train in pairs)
            answer = oracle.solve([*came, *kept], patience)
            if answer:
                ends = zip(timetable.trains, model.decode(oracle.assignment()).trains, strict=True)
                return Timetable(
                    asked, tuple(Train(a.fast, a.positions[:first] + b.positions) for a, b in ends)
                )
            if answer is None:
                break
        return None


def _last_segment(train: Train, minute: int) -> Segment | None:
    return next((place for place in train.positions[minute::-1] if isinstance(place, Segment)), None)
