"""Large-neighbourhood search by fix and optimize: HiGHS solves one span of time, and the rest stays."""

import random

from encoding.junction.bounds.clique_lp import program_of
from encoding.junction.formula.packing import Columns, Packing, Ranking, Row
from encoding.junction.formula.presolve import restricted
from encoding.junction.heuristics.local_search import random_range
from encoding.junction.objectives import incumbent, scores
from optimizer.linear import Variable, solver_for
from optimizer.processes.context import spend
from optimizer.search.attempts import Finder

_FIRST_WIDTH = 300
_GROWTH_AFTER_A_FAILURE = 1.1
_WIDEST = 1_200
_NODES = 30


def fix_and_optimize(packing: Packing, board: Finder[Columns]) -> None:
    """The work of a `Restriction`, for packings in which columns in conflict have close indices."""
    rng = random.Random(board.seed)
    spans = [(min(row.columns), max(row.columns), row) for row in packing.all_rows]
    widest = min(_WIDEST, packing.size // 2)
    width = float(min(_FIRST_WIDTH, widest))
    while widest:
        window = random_range(packing.size, int(width), rng)
        rows = [row for first, last, row in spans if first < window.stop and window.start <= last]
        plan = _reoptimized(packing, rows, window, incumbent(board), rng.getrandbits(30))
        if packing.values(plan) > scores(board).values:
            board.found(plan)
        else:
            width = min(widest, width * _GROWTH_AFTER_A_FAILURE ** (width / packing.size * 3))


def _reoptimized(packing: Packing, rows: list[Row], window: range, plan: Columns, seed: int) -> Columns:
    kept = {column for column in plan if column not in window}
    room = tuple(Row(row.columns, row.limit - len(kept.intersection(row.columns))) for row in rows)
    barred = {column for row in room if row.limit == 0 for column in row.columns}
    free = tuple(column for column in window if column not in barred)
    part = restricted(Packing(packing.size, packing.objectives, room, packing.groups), free)
    spend(part.entries + len(rows) + len(packing.rows) // 10)
    weights = tuple(Ranking.of(part).weights(part))
    chosen = set(plan)
    start = {Variable(index): int(column in chosen) for index, column in enumerate(free)}
    program = program_of(Packing(part.size, (weights,), part.rows), ())
    solution = solver_for(program, seed).search(start=start, nodes=_NODES)
    if solution is None:
        return plan
    return (*sorted(kept), *(column for column, taken in zip(free, solution, strict=True) if taken))
