"""Bounds from HiGHS, one objective at a time: the clique LP, tightened by cuts, then branching on it."""

import contextlib
from collections.abc import Sequence

from encoding.junction.bounds.clique_cuts import overfilled_cliques
from encoding.junction.formula.packing import Columns, Packing
from encoding.junction.incumbent import Values, best_plan, post_bound, scores
from optimizer.linear import Program, Variable, solver_for
from optimizer.outcome import Fault
from optimizer.search.attempts import Prover

_CUT_ROUNDS = 10
_CUTS_PER_ROUND = 200
# Past this, HiGHS's tolerances come near one unit of the objective, and its branching proves nothing.
_HEAVIEST_FOR_BRANCHING = 100_000


class _Overtaken(Exception):
    """The question at hand was settled by another attempt, or a better plan has changed it."""


def prove_ranks(packing: Packing, board: Prover[Columns], ahead: int) -> None:
    """The work of an `Exact` attempt on the first open objective, or on the one `ahead` of that.

    Working ahead bets that the best plan will not be beaten in the earlier objectives, as it seldom is.
    """
    while len(ranks := scores(board).open_ranks) > ahead:
        with contextlib.suppress(_Overtaken):
            question = _Question(packing, scores(board).values[: ranks[ahead]], board, board.seed + ahead)
            question.tighten()
            if max(map(abs, packing.objectives[ranks[ahead]])) > _HEAVIEST_FOR_BRANCHING:
                return
            question.branch()


def program_of(packing: Packing, floors: Values) -> Program:
    """Maximise the objective after those that must reach `floors`. Variables are the columns."""
    program = Program()
    columns = [program.variable(cost=-weight) for weight in packing.objectives[len(floors)]]
    for members, limit in packing.all_rows:
        program.always.at_most(limit, [columns[member] for member in members])
    for floor, weights in zip(floors, packing.objectives, strict=False):
        program.always.at_least(floor, {column: weights[column] for column in columns if weights[column]})
    return program


class _Question:
    def __init__(self, packing: Packing, floors: Values, board: Prover[Columns], seed: int) -> None:
        self._packing = packing
        self._floors = floors
        self._board = board
        self._program = program_of(packing, floors)
        self._solver = solver_for(self._program, seed)

    def branch(self) -> None:
        chosen = set(best_plan(self._board))
        start = {Variable(column): int(column in chosen) for column in range(self._packing.size)}
        try:
            end = self._solver.branch(self._offer, self._post, start)
        except Fault:
            # HiGHS reports an exception in a callback as a failure of its own.
            self._require_open()
            raise
        if end.cost is None or not end.proven:
            raise Fault("HiGHS found no solution where a checked plan is one")
        self._post(end.cost)

    def tighten(self) -> None:
        rivals = self._packing.rivals()
        for _ in range(_CUT_ROUNDS):
            if (fractional := self._solver.relax()) is None:
                raise Fault("HiGHS found no fractional solution where a checked plan is one")
            self._post(fractional.bound)
            if not (cliques := overfilled_cliques(fractional.values, rivals, _CUTS_PER_ROUND)):
                return
            for clique in cliques:
                self._program.always.at_most(1, map(Variable, clique))

    def _offer(self, solution: Sequence[int]) -> None:
        plan = tuple(column for column, taken in enumerate(solution) if taken)
        if self._packing.values(plan) > scores(self._board).values:
            self._board.found(plan)

    def _post(self, least_cost: int) -> None:
        post_bound(self._board, self._floors, -least_cost)
        self._require_open()

    def _require_open(self) -> None:
        rank = len(self._floors)
        if scores(self._board).values[:rank] != self._floors or rank not in scores(self._board).open_ranks:
            raise _Overtaken
