"""Refute a value on slices of the horizon, which grow until one has no solution.

Any timetable, cut down to a slice, is a timetable for the slice. A proof there costs the same whatever the
horizon. Which slices refute soonest cannot be told beforehand, so several series of them take turns.

Assumes of a train: it may begin and end anywhere, and a stay that either end cuts may be short.
Assumes of a passenger: only those windows count whose journeys lie wholly in the slice.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial

from encoding.timetable.bounds.proofs import Journeys, the_last
from encoding.timetable.demands import Demand, closures, demands
from encoding.timetable.formula.encode import encode, estimated_clauses, memory
from encoding.timetable.question import Question
from optimizer import SECOND, Formula, Oracle, Pass, Patience, Proof, Refuted, for_effort
from optimizer.processes.context import spent
from optimizer.sat.oracle import CADICAL, GLUCOSE
from railway.timetable.parameters import Parameters

_LENGTHS = (1, 2, 3, 4, 6, 9, 13, 19, 28)
_VARIABLES_KEPT = 40_000
_EFFORT_A_TURN = SECOND // 20


@dataclass(frozen=True, eq=False)
class Slice:
    """If the formula that it `writes` has no solution, that is a `proof`, for this `reason`."""

    writes: Callable[[Formula], object]
    reason: str
    proof: Proof
    solver: str = GLUCOSE


@dataclass(eq=False)
class Series:
    """The slices that are left, the smallest first. `share` is its part of the effort."""

    slices: list[Slice]
    share: int = 1
    effort: int = 0


def growing_ends(demand: Demand) -> list[Demand]:
    """Its last window, and ever more of those before."""
    return [demand.last(windows) for windows in sorted({min(n, len(demand.fixed)) for n in _LENGTHS})]


class SliceProbe:
    def __init__(
        self, question: Question, series: Callable[[Question, Parameters], Iterable[Series]]
    ) -> None:
        self._question, self._new_series = question, series
        self._series: dict[int, list[Series]] = {}
        self._solvers: dict[Slice, Oracle] = {}

    def __call__(self, value: int, patience: Patience) -> Refuted | Pass:
        if value not in self._series:
            self._series[value] = list(self._new_series(self._question, self._question.at(value)))
        while unfinished := [series for series in self._series[value] if series.slices]:
            if not patience():
                return Pass.LATER
            series, before = min(unfinished, key=lambda each: each.effort / each.share), spent()
            piece = series.slices[0]
            answer = self._solver(piece).solve(patience=for_effort(_EFFORT_A_TURN, patience))
            series.effort += spent() - before
            if answer is not None:
                self._solvers.pop(piece).close()
                if not answer:
                    return self._question.refuted(value, piece.reason, piece.proof)
                del series.slices[0]
        return Pass.NEVER

    def _solver(self, piece: Slice) -> Oracle:
        """With all that it has learnt, unless it was the least recently used when memory ran short."""
        oracle = self._solvers.pop(piece, None)
        while sum(kept.formula.top for kept in self._solvers.values()) > _VARIABLES_KEPT:
            self._solvers.pop(next(iter(self._solvers))).close()
        if oracle is None:
            oracle = Oracle(Formula(), piece.solver)
            piece.writes(oracle.formula)
        self._solvers[piece] = oracle
        return oracle


def exact_slices(most_clauses: int, question: Question, asked: Parameters) -> Iterator[Series]:
    """Every rule, at the end of each demand and round each closure and fixed train."""
    network, solver = question.network, GLUCOSE if asked.changes else CADICAL
    main, *own = demands(network, asked)

    def series(spans: Iterable[tuple[range, str]]) -> Series:
        slices = []
        for minutes, reason in spans:
            # The whole horizon is the exact formula, which is a method of its own.
            if len(minutes) >= main.end or estimated_clauses(network, asked, len(minutes)) > most_clauses:
                break
            writes = partial(encode, network, asked, timeline=minutes)
            evidence = None if asked.rules else Journeys(main, [s for s in main.starts if s in minutes])
            slices.append(Slice(writes, reason, Proof(evidence=evidence), solver))
        return Series(slices)

    for demand in (main, *own):
        yield series((range(end.fixed[0], end.end), f"{the_last(end)} alone") for end in growing_ends(demand))
    for event in eventful_minutes(question, asked):
        margins = (length * memory(network, asked) // 2 for length in _LENGTHS)
        spans = (range(max(0, event.start - m), min(asked.time_slot, event.stop + m)) for m in margins)
        yield series((span, f"minutes {span[0]}–{span[-1]} alone") for span in spans)


def eventful_minutes(question: Question, asked: Parameters) -> list[range]:
    """Those of each closure, fixed train and constraint."""
    calls = [[minute for _, minute in train.calls] for train in asked.rules.trains]
    calls += [
        [min(p.minute, asked.time_slot - 1) for p in rule.positions] or [0]
        for rule in asked.rules.constraints
    ]
    closed = (closure.minutes for closure in closures(question.network, asked))
    return list(dict.fromkeys([*closed, *(range(min(each), max(each) + 1) for each in calls)]))
