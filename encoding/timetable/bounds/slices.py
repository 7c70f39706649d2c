"""A relaxation: the last few windows on their own. A proof there costs the same whatever the horizon.

Assumes of a train: it keeps every rule within the slice. It may begin and end anywhere, and a stay that
either end cuts may be short, as at the horizon's ends.
Assumes of a passenger: only those windows count whose journeys lie wholly in the slice.
"""

from encoding.timetable.bounds.reasons import last_windows_alone
from encoding.timetable.formula.encode import MAX_CLAUSES, estimated_clauses
from encoding.timetable.formula.solver_cache import SolverCache
from encoding.timetable.formula.timeline import Timeline
from encoding.timetable.question import Question
from encoding.timetable.windows import all_starts, fixed_starts, last_arrival
from optimizer import Pass, Patience, Refuted
from optimizer.sat.oracle import CADICAL, GLUCOSE


class SliceProbe:
    """Any timetable, cut down to a slice, is a timetable for the slice. Slices grow until one has none."""

    def __init__(self, question: Question, most_clauses: int = MAX_CLAUSES) -> None:
        self._question, self._most_clauses = question, most_clauses
        self._solvers = SolverCache(question.network, GLUCOSE if question.base.changes else CADICAL)
        self._windows: dict[int, int] = {}

    def __call__(self, value: int, patience: Patience) -> Refuted | Pass:
        parameters = self._question.at(value)
        starts, stop = fixed_starts(parameters), last_arrival(parameters, all_starts(parameters)[-1]) + 1
        # A slice of the whole horizon is the exact formula, which has an attempt of its own.
        while (windows := self._windows.setdefault(value, 1)) < len(starts):
            timeline = Timeline(starts[-windows], stop)
            if (
                estimated_clauses(self._question.network, parameters, stop - timeline.first)
                > self._most_clauses
            ):
                break
            answer = (
                self._solvers.take(parameters, timeline)[1].solve(patience=patience) if patience() else None
            )
            if answer is None:
                return Pass.LATER
            self._solvers.discard(parameters, timeline)
            if not answer:
                return self._question.refuted(value, last_windows_alone(windows))
            self._windows[value] += max(1, windows // 2)
        return Pass.NEVER
