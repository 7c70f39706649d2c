"""Sequences of calls as a test of one value.

Which slice refutes a value soonest cannot be told beforehand: a long one between a few far-flung stations,
or a short one between all. So each number of stations has a series of growing slices, and they take turns.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from encoding.timetable.bounds.cover import far_flung_first
from encoding.timetable.bounds.proofs import UNHINDERED, by_the_last, the_last
from encoding.timetable.bounds.sequences.journeys import SequenceFormula, Slice
from encoding.timetable.formula.solver_cache import SolverCache
from encoding.timetable.question import Question
from encoding.timetable.windows import all_starts, fixed_starts, last_arrival
from optimizer import SECOND, Formula, Oracle, Pass, Patience, Refuted, for_effort
from optimizer.processes.context import spent
from railway.timetable.parameters import Parameters

MOST_STATIONS = 12
_FEW_STATIONS = (3, 4, 6)
_LENGTHS = (1, 2, 3, 4, 6, 9, 13, 19, 28)
_SAMPLES_A_WINDOW = 10
_MOST_CLAUSES = 600_000
_VARIABLES_KEPT = 40_000
_EFFORT_A_TURN = SECOND // 20


@dataclass(eq=False)
class _Series:
    """The slices that are left, each with its number of fixed windows, the smallest last."""

    slices: list[tuple[int, SequenceFormula]]
    share: int
    effort: int = 0


class _Loaded:
    def __init__(self, sequences: SequenceFormula) -> None:
        self.oracle = Oracle(Formula())
        sequences.write(self.oracle.formula)


class SequenceProbe:
    def __init__(self, question: Question) -> None:
        self._question = question
        self._stations = far_flung_first(question.quickest.slow)
        self._series: dict[int, list[_Series]] = {}
        self._solvers = SolverCache[_Loaded](_VARIABLES_KEPT)

    def __call__(self, value: int, patience: Patience) -> Refuted | Pass:
        if value not in self._series:
            self._series[value] = list(self._plan(self._question.at(value)))
        while unfinished := [series for series in self._series[value] if series.slices]:
            if not patience():
                return Pass.LATER
            series, before = min(unfinished, key=lambda each: each.effort / each.share), spent()
            windows, formula = series.slices[-1]
            oracle = self._solvers.take(formula, partial(_Loaded, formula)).oracle
            answer = oracle.solve(patience=for_effort(_EFFORT_A_TURN, patience))
            series.effort += spent() - before
            if answer is not None:
                self._solvers.discard(formula)
                if not answer:
                    proof = by_the_last(windows, self._question.at(value), UNHINDERED)
                    return self._question.refuted(value, f"too few trains for {the_last(windows)}", proof)
                series.slices.pop()
        return Pass.NEVER

    def _plan(self, asked: Parameters) -> Iterator[_Series]:
        """A passenger may change trains anywhere, so then no station can be left out."""
        count = len(self._stations)
        for size in [] if asked.changes else [size for size in _FEW_STATIONS if size < count]:
            yield _Series(self._slices(asked, self._stations[:size]), share=1)
        if count <= MOST_STATIONS:
            yield _Series(self._slices(asked, self._stations), share=2)

    def _slices(self, asked: Parameters, stations: Sequence[int]) -> list[tuple[int, SequenceFormula]]:
        """A sample of the sliding windows mostly does as well as all of them, and sooner."""
        fixed, starts, slices = fixed_starts(asked), all_starts(asked), []
        for stride in {1, -(-asked.window // _SAMPLES_A_WINDOW) if asked.sliding else 1}:
            for windows in sorted({min(length, len(fixed)) for length in _LENGTHS}):
                first = fixed[-windows]
                opens = [s - first for s in starts[starts.index(first) :] if not s % asked.window % stride]
                piece = Slice(stations, opens, last_arrival(asked, starts[-1]) + 1 - first)
                formula = SequenceFormula(self._question.quickest, asked, piece)
                if formula.estimated_clauses > _MOST_CLAUSES:
                    break
                slices.append((windows, formula))
        return sorted(slices, key=lambda each: each[1].estimated_clauses * len(each[1].opens), reverse=True)
