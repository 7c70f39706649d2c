"""Occupied berths as a test of one value."""

from dataclasses import replace
from functools import partial

from encoding.timetable.bounds.occupation.slices import GrowingSlice
from encoding.timetable.bounds.proofs import by_the_last, the_last
from encoding.timetable.formula.solver_cache import SolverCache
from encoding.timetable.implication import demands_at_least
from encoding.timetable.question import Question
from encoding.timetable.windows import fixed_starts
from optimizer import Pass, Patience, Refuted
from railway.timetable.parameters import Parameters

_DEADLINES_A_JOURNEY = 6
_MOST_VARIABLES = 120_000


class OccupationProbe:
    """A slice grows until it has no solution."""

    def __init__(self, question: Question) -> None:
        self._question = question
        self._windows: dict[int, int] = {}
        self._slices = SolverCache[GrowingSlice](_MOST_VARIABLES // 2)

    def __call__(self, value: int, patience: Patience) -> Refuted | Pass:
        asked = self._question.at(value)
        starts = fixed_starts(asked)
        while (windows := self._windows.setdefault(value, 1)) <= len(starts):
            growing = self._slices.take(value, partial(self._new_slice, asked))
            if growing.estimated_variables(starts[-windows]) > _MOST_VARIABLES:
                self._slices.discard(value)
                break
            if not patience():
                return Pass.LATER
            growing.begin_at(starts[-windows])
            if (answer := growing.oracle.solve(patience=patience)) is None:
                return Pass.LATER
            if not answer:
                self._slices.discard(value)
                reason, proof = f"{the_last(windows)} alone", by_the_last(windows, asked)
                return self._question.refuted(value, reason, proof, _with_more_trains)
            self._windows[value] = max(windows + 1, min(len(starts), windows * 3 // 2))
        self._windows[value] = len(starts) + 1
        return Pass.NEVER

    def _new_slice(self, asked: Parameters) -> GrowingSlice:
        return GrowingSlice(self._question.quickest, asked, -(-asked.duration // _DEADLINES_A_JOURNEY))


def _with_more_trains(hard: Parameters, easy: Parameters) -> bool:
    """The formula only limits the number of trains, so what it refutes is refuted for smaller fleets."""
    lacking = easy.trains - hard.trains
    return lacking >= 0 and demands_at_least(replace(hard, slow=hard.slow + lacking), easy)
