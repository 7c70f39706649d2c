"""A relaxation: the last few windows on their own. A proof there costs the same whatever the horizon.

Assumes of a train: it keeps every rule within the slice. It may begin and end anywhere, and a stay that
either end cuts may be short, as at the horizon's ends.
Assumes of a passenger: only those windows count whose journeys lie wholly in the slice.
"""

from functools import partial

from encoding.timetable.bounds.proofs import by_the_last, the_last
from encoding.timetable.formula.encode import MAX_CLAUSES, Loaded, estimated_clauses, load
from encoding.timetable.formula.solver_cache import SolverCache
from encoding.timetable.formula.timeline import Timeline
from encoding.timetable.question import Question
from encoding.timetable.windows import all_starts, fixed_starts, last_arrival
from optimizer import Pass, Patience, Refuted
from optimizer.sat.oracle import CADICAL, GLUCOSE

_VARIABLES_KEPT = 40_000


class SliceProbe:
    """Any timetable, cut down to a slice, is a timetable for the slice. Slices grow until one has none."""

    def __init__(self, question: Question, most_clauses: int = MAX_CLAUSES) -> None:
        self._question, self._most_clauses = question, most_clauses
        self._solvers = SolverCache[Loaded](_VARIABLES_KEPT)
        self._windows: dict[int, int] = {}

    def __call__(self, value: int, patience: Patience) -> Refuted | Pass:
        network, asked = self._question.network, self._question.at(value)
        starts, stop = fixed_starts(asked), last_arrival(asked, all_starts(asked)[-1]) + 1
        # A slice of the whole horizon is the exact formula, which is a method of its own.
        while (windows := self._windows.setdefault(value, 1)) < len(starts):
            timeline = Timeline(starts[-windows], stop)
            if estimated_clauses(network, asked, stop - timeline.first) > self._most_clauses:
                break
            if not patience():
                return Pass.LATER
            build = partial(load, network, asked, timeline, GLUCOSE if asked.changes else CADICAL)
            if (answer := self._solvers.take(value, build).oracle.solve(patience=patience)) is None:
                return Pass.LATER
            self._solvers.discard(value)
            if not answer:
                return self._question.refuted(
                    value, f"{the_last(windows)} alone", by_the_last(windows, asked)
                )
            self._windows[value] += max(1, windows // 2)
        return Pass.NEVER
