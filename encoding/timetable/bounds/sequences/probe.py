"""Sequences of calls as a test of one value."""

from encoding.timetable.bounds.counting import too_few_for_the_last
from encoding.timetable.bounds.sequences.journeys import SequenceFormula
from encoding.timetable.question import Question
from encoding.timetable.windows import all_starts, fixed_starts, last_arrival
from optimizer import Formula, Oracle, Pass, Patience, Refuted
from railway.timetable.parameters import Parameters

_MOST_CLAUSES = 1_000_000
_SOLVERS_KEPT = 2


class SequenceProbe:
    """Tests ever more of the last windows. A fleet is tested as the strongest of its size first."""

    def __init__(self, question: Question) -> None:
        self._question = question
        self._windows: dict[Parameters, int] = {}
        self._solvers: dict[Parameters, Oracle] = {}

    def __call__(self, value: int, patience: Patience) -> Refuted | Pass:
        question, asked = self._question, self._question.at(value)
        value = question.value_of(strongest := question.strongest_like(asked))
        answer = self._test(value, patience)
        if answer is Pass.NEVER and strongest != asked:
            return self._test(question.value_of(asked), patience)
        return answer

    def _test(self, value: int, patience: Patience) -> Refuted | Pass:
        question, asked = self._question, self._question.at(value)
        while (windows := self._windows.setdefault(asked, 1)) <= len(fixed_starts(asked)):
            if not patience():
                return Pass.LATER
            if not (oracle := self._solvers.pop(asked, None) or self._solver(asked, windows)):
                break
            if (answer := oracle.solve(patience=patience)) is None:
                self._solvers[asked] = oracle
                return Pass.LATER
            oracle.close()
            if not answer:
                return question.refuted(value, too_few_for_the_last(windows))
            self._windows[asked] += max(1, windows // 2)
        return Pass.NEVER

    def _solver(self, asked: Parameters, windows: int) -> Oracle | None:
        first, starts = fixed_starts(asked)[-windows], all_starts(asked)
        opens = [start - first for start in starts if start >= first]
        minutes = last_arrival(asked, starts[-1]) + 1 - first
        sequences = SequenceFormula(self._question.network, asked, opens, minutes)
        if sequences.estimated_clauses > _MOST_CLAUSES:
            return None
        if len(self._solvers) >= _SOLVERS_KEPT:
            self._solvers.pop(next(iter(self._solvers))).close()
        oracle = Oracle(Formula())
        sequences.write(oracle.formula)
        return oracle
