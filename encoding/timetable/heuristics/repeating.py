"""A restriction: a timetable that repeats, so that its formula is as small for a day as for an hour."""

from collections import deque
from collections.abc import Iterator
from itertools import product

from encoding.timetable.formula.encode import MAX_CLAUSES, estimated_clauses
from encoding.timetable.formula.solver_cache import SolverCache
from encoding.timetable.formula.timeline import Repeating
from encoding.timetable.question import Question
from encoding.timetable.windows import fixed_starts, is_cut_short, periods
from optimizer import Found, Pass, Patience
from optimizer.processes.context import SECOND, for_effort
from optimizer.sat.oracle import GLUCOSE
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable

_FIRST_ALLOWANCE = SECOND // 20


class RepeatingProbe:
    """Tries the shapes that a repeating plan can have in turn, each time for longer."""

    def __init__(self, question: Question, most_clauses: int = MAX_CLAUSES) -> None:
        self._question, self._most_clauses = question, most_clauses
        self._solvers = SolverCache(question.network, GLUCOSE)
        self._queues: dict[int, deque[tuple[Repeating, int]]] = {}

    def __call__(self, value: int, patience: Patience) -> Found[Timetable] | Pass:
        network, parameters = self._question.network, self._question.at(value)
        if estimated_clauses(network, parameters, parameters.window) >= self._most_clauses // 4:
            return Pass.NEVER
        if value not in self._queues:
            self._queues[value] = deque(
                (shape, _FIRST_ALLOWANCE)
                for shape in shapes(parameters)
                if estimated_clauses(network, parameters, len(shape.anchors(parameters.duration)))
                < self._most_clauses // 4
            )
        queue = self._queues[value]
        while queue:
            if not patience():
                return Pass.LATER
            shape, allowance = queue.popleft()
            model, oracle = self._solvers.take(parameters, shape)
            answer = oracle.solve(patience=for_effort(allowance, patience))
            if answer:
                return Found(model.decode(oracle.assignment()))
            if answer is None:
                queue.append((shape, 2 * allowance))
            else:
                self._solvers.discard(parameters, shape)
        return Pass.NEVER


def shapes(parameters: Parameters) -> Iterator[Repeating]:
    horizon, window = parameters.time_slot, parameters.window
    # Journeys of the last window must hurry, which the trains may need to leave their pattern for.
    last = fixed_starts(parameters)[-1]
    tails = [horizon, last - window] if is_cut_short(parameters, last) else [horizon]
    for period, tail in product(periods(parameters), tails):
        if period + window <= tail:
            for slow, fast in product(_rings(parameters.slow), _rings(parameters.fast)):
                yield Repeating(0, horizon, period, _successors([*slow, *fast]), tail)


def _rings(trains: int) -> list[list[int]]:
    """Ways to share trains of one type out among routes, on each of which they follow one another."""
    sizes = {trains, (trains + 1) // 2, trains - 1, 2, 1} & set(range(1, trains + 1))
    ways = [[size] * (trains // size) + [trains % size] for size in sorted(sizes, reverse=True)]
    return ways or [[]]


def _successors(rings: list[int]) -> tuple[int, ...]:
    successors: list[int] = []
    for size in rings:
        first = len(successors)
        successors += [first + (rank + 1) % size for rank in range(size)]
    return tuple(successors)
