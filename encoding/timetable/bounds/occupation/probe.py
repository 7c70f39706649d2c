"""Occupied berths as a test of one value."""

from dataclasses import replace

from encoding.timetable.bounds.occupation.slices import GrowingSlice
from encoding.timetable.bounds.reasons import last_windows_alone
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
        self._slices: dict[int, GrowingSlice] = {}

    def __call__(self, value: int, patience: Patience) -> Refuted | Pass:
        asked = self._question.at(value)
        starts = fixed_starts(asked)
        while (windows := self._windows.setdefault(value, 1)) <= len(starts):
            growing = self._slices.pop(value, None) or self._new_slice(asked)
            if (variables := growing.estimated_variables(starts[-windows])) > _MOST_VARIABLES:
                growing.oracle.close()
                break
            self._free_room_for(variables)
            self._slices[value] = growing
            if not patience():
                return Pass.LATER
            growing.begin_at(starts[-windows])
            if (answer := growing.oracle.solve(patience=patience)) is None:
                return Pass.LATER
            if not answer:
                self._slices.pop(value).oracle.close()
                return self._question.refuted(value, last_windows_alone(windows), _with_more_trains)
            self._windows[value] = max(windows + 1, min(len(starts), windows * 3 // 2))
        self._windows[value] = len(starts) + 1
        return Pass.NEVER

    def _new_slice(self, asked: Parameters) -> GrowingSlice:
        return GrowingSlice(self._question.quickest, asked, -(-asked.duration // _DEADLINES_A_JOURNEY))

    def _free_room_for(self, variables: int) -> None:
        """The solvers that were used last are kept."""
        while variables + sum(kept.oracle.formula.top for kept in self._slices.values()) > _MOST_VARIABLES:
            self._slices.pop(next(iter(self._slices))).oracle.close()


def _with_more_trains(hard: Parameters, easy: Parameters) -> bool:
    """The formula only limits the number of trains, so what it refutes is refuted for smaller fleets."""
    lacking = easy.trains - hard.trains
    return lacking >= 0 and demands_at_least(replace(hard, slow=hard.slow + lacking), easy)
