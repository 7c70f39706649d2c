"""Branch and cut on the clique formulation, by HiGHS, one objective at a time."""

import contextlib
from collections.abc import Sequence

from encoding.junction.bounds.clique_cuts import violated_cliques
from encoding.junction.formula.packing import Columns, Packing
from encoding.junction.objectives import Values, incumbent, post_bound, scores
from optimizer.linear import Program, Variable, solver_for
from optimizer.outcome import Fault
from optimizer.search.attempts import Prover

_CUT_ROUNDS = 10
_CUTS_PER_ROUND = 200


class _Superseded(Exception):
    """Another attempt has settled this subproblem, or a new incumbent has changed its floors."""


def branch_and_cut(packing: Packing, board: Prover[Columns], ahead: int) -> None:
    """The work of an `Exact` attempt on the first open objective, or on the one `ahead` of that.

    Working ahead assumes that the incumbent is optimal in the earlier objectives, as it usually is.
    """
    while len(ranks := scores(board).open_ranks) > ahead:
        with contextlib.suppress(_Superseded):
            subproblem = _Subproblem(packing, scores(board).values[: ranks[ahead]], board, board.seed + ahead)
            subproblem.add_cuts()
            if not subproblem.solver.can_prove:
                return
            subproblem.branch()


def program_of(packing: Packing, floors: Values) -> Program:
    """Maximise the objective after those that must reach `floors`. Variables are the columns."""
    program = Program()
    columns = [program.variable(cost=-weight) for weight in packing.objectives[len(floors)]]
    for members, limit in packing.all_rows:
        program.always.at_most(limit, [columns[member] for member in members])
    for floor, weights in zip(floors, packing.objectives, strict=False):
        program.always.at_least(floor, {column: weights[column] for column in columns if weights[column]})
    return program


class _Subproblem:
    def __init__(self, packing: Packing, floors: Values, board: Prover[Columns], seed: int) -> None:
        self._packing = packing
        self._floors = floors
        self._board = board
        self._program = program_of(packing, floors)
        self.solver = solver_for(self._program, seed)

    def branch(self) -> None:
        chosen = set(incumbent(self._board))
        start = {Variable(column): int(column in chosen) for column in range(self._packing.size)}
        try:
            end = self.solver.branch(self._offer, self._post, start)
        except Fault:
            # HiGHS reports an exception in a callback as a failure of its own.
            self._require_open()
            raise
        if end.cost is None or not end.proven:
            raise Fault("HiGHS found no solution where a checked plan is one")
        self._post(end.cost)

    def add_cuts(self) -> None:
        neighbours = self._packing.conflict_graph()
        for _ in range(_CUT_ROUNDS):
            if (fractional := self.solver.relax()) is None:
                raise Fault("HiGHS found no fractional solution where a checked plan is one")
            self._post(fractional.bound)
            if not (cliques := violated_cliques(fractional.values, neighbours, _CUTS_PER_ROUND)):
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
            raise _Superseded
