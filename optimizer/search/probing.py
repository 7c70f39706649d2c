"""Turn a test of one value into an attempt that chooses which values to test, and for how long.

No value may hold up the others, so the effort per value grows geometrically from one round to the
next (iterative deepening). A round gallops and bisects to the edge of what it can settle quickly, then
works on the open values from their ends. Bisection only chooses the order here: no verdict rests on it.
"""

from collections.abc import Callable, Iterable
from enum import Enum, auto
from functools import partial
from random import Random
from typing import Any, TypeAlias

from optimizer.outcome import Plan
from optimizer.processes.context import SECOND, Patience, for_effort, forever
from optimizer.search.attempts import Board, Finder, Prover, Refuter
from optimizer.search.messages import Found, Refuted

_FIRST_ALLOWANCE = SECOND // 20
_MISSES_PER_END = 2
_MOST_MISSES = 8


class Pass(Enum):
    """No verdict on a value."""

    LATER = auto()
    """More effort may bring one."""
    NEVER = auto()
    """This attempt cannot settle it."""


RefutingProbe: TypeAlias = Callable[[int, Patience], Refuted | Pass]
FindingProbe: TypeAlias = Callable[[int, Patience], Found[Plan] | Pass]
ExactProbe: TypeAlias = Callable[[int, Patience], Found[Plan] | Refuted | Pass]


def refuting(probe: RefutingProbe, focus: int = 1) -> Callable[[Refuter], None]:
    """The work of a `Relaxation` that tests one value at a time.

    The lowest open value, which alone can raise the bound, gets `focus` times the effort of another.
    """
    return lambda board: _Prober(board, probe, focus).run()


def refuting_upwards(probe: RefutingProbe) -> Callable[[Refuter], None]:
    """As `refuting`, for a test that is far harder at each next value, and cannot be resumed.

    It takes the lowest open value for as long as that is open, and ends at the first that it cannot refute.
    """

    def run(board: Refuter) -> None:
        while board.is_open(value := board.bound):
            board.trying(value)
            answer = probe(value, partial(board.is_open, value))
            if isinstance(answer, Refuted):
                board.context.send(answer)
            if board.is_open(value):
                return

    return run


def finding(probe: FindingProbe[Plan], while_: Patience = forever) -> Callable[[Finder[Plan]], None]:
    """The work of a `Restriction` that tests one value at a time, for as long as `while_` holds."""
    return lambda board: _Prober(board, probe).run(while_)


def settling(probe: ExactProbe[Plan]) -> Callable[[Prover[Plan]], None]:
    """The work of an `Exact` attempt that tests one value at a time."""
    return lambda board: _Prober(board, probe).run()


class _Prober:
    def __init__(self, board: Board, probe: ExactProbe[Any], focus: int = 1) -> None:
        self._board = board
        self._probe = probe
        self._focus = focus
        self._finds = isinstance(board, Finder)
        self._allowance = _FIRST_ALLOWANCE
        self._random = Random(board.seed)
        self._hopeless: set[int] = set()

    def run(self, patience: Patience = forever) -> None:
        refutes, misses = isinstance(self._board, Refuter), _MISSES_PER_END
        while patience() and (values := self._candidates()):
            self._bracket(values)
            if refutes:
                self._work_through(self._candidates(), _MISSES_PER_END)
            if self._finds:
                self._work_through(self._promising(misses), misses)
            # Only the lowest value can raise the bound, but a plan is welcome at any, and one far below
            # the best may be the easiest to find.
            misses = misses if refutes else min(_MOST_MISSES, misses + 2)
            self._allowance += self._allowance // (1 if refutes else 2)

    def _candidates(self) -> list[int]:
        return [value for value in self._board.open_values() if value not in self._hopeless]

    def _promising(self, count: int) -> list[int]:
        """Just below the best plan. With none yet, the top may be as hopeless as the bottom: sample all."""
        values = self._candidates()
        if self._board.best is not None or len(values) <= count:
            return values[::-1]
        exponents = ((step + self._random.random()) / count for step in range(count))
        return [values[round(len(values) ** exponent) - 1] for exponent in exponents]

    def _bracket(self, values: list[int]) -> None:
        """Gallop up from the bound while there is no plan to come down from, then bisect."""
        low, high = 0, len(values)
        stride = 1 if self._board.best is None or not self._finds else high
        while low < high:
            index = min(low + stride - 1, (low + high) // 2)
            if self._edge_is_above(values[index]):
                low, stride = index + 1, stride * 2
            else:
                high = index

    def _edge_is_above(self, value: int) -> bool:
        if self._board.is_open(value) and not self._settles(
            value, max(_FIRST_ALLOWANCE, self._allowance // 4)
        ):
            return self._finds
        return self._board.best is None or value < self._board.best

    def _work_through(self, values: Iterable[int], misses: int) -> None:
        for value in values:
            allowance = self._allowance * (self._focus if value == self._board.bound else 1)
            if self._board.is_open(value) and not self._settles(value, allowance):
                misses -= value not in self._hopeless
                if not misses:
                    return

    def _settles(self, value: int, allowance: int) -> bool:
        self._board.trying(value)
        answer = self._probe(value, for_effort(allowance, lambda: self._board.is_open(value)))
        if answer is Pass.NEVER:
            self._hopeless.add(value)
        elif answer is not Pass.LATER:
            self._board.context.send(answer)
        self._board.context.spend(100)
        return not self._board.is_open(value)
