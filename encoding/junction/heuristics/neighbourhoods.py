"""Better plans from HiGHS: keep the best plan outside a run of columns, and choose anew inside it."""

import random

from encoding.junction.bounds.clique_lp import program_of
from encoding.junction.formula.packing import Columns, Packing, Ranking, Row
from encoding.junction.formula.presolve import restricted
from encoding.junction.heuristics.local_search import draw_run
from encoding.junction.incumbent import best_plan, scores
from optimizer.linear import Variable, solver_for
from optimizer.processes.context import spend
from optimizer.search.attempts import Finder

_FIRST_WIDTH = 300
_GROWTH_AFTER_A_MISS = 1.1
_WIDEST = 1_200
_NODES = 30


def rebuild_runs(packing: Packing, board: Finder[Columns]) -> None:
    """The work of a `Restriction`, for packings in which rivals have near indices."""
    chance = random.Random(board.seed)
    spans = [(min(row.columns), max(row.columns), row) for row in packing.all_rows]
    widest = min(_WIDEST, packing.size // 2)
    width = float(min(_FIRST_WIDTH, widest))
    while widest:
        run = draw_run(packing.size, int(width), chance)
        rows = [row for first, last, row in spans if first < run.stop and run.start <= last]
        spend(len(spans) // 10)
        plan = _rebuilt(packing, rows, run, best_plan(board), chance.getrandbits(30))
        if packing.values(plan) > scores(board).values:
            board.found(plan)
        else:
            width = min(widest, width * _GROWTH_AFTER_A_MISS ** (width / packing.size * 3))


def _rebuilt(packing: Packing, rows: list[Row], run: range, plan: Columns, seed: int) -> Columns:
    kept = {column for column in plan if column not in run}
    room = tuple(Row(row.columns, row.limit - len(kept.intersection(row.columns))) for row in rows)
    barred = {column for row in room if row.limit == 0 for column in row.columns}
    free = tuple(column for column in run if column not in barred)
    part = restricted(Packing(packing.size, packing.objectives, room, packing.groups), free)
    spend(part.entries + len(rows))
    worths = tuple(Ranking.of(part).worths(part))
    chosen = set(plan)
    start = {Variable(index): int(column in chosen) for index, column in enumerate(free)}
    program = program_of(Packing(part.size, (worths,), part.rows), ())
    solution = solver_for(program, seed).branch(start=start, nodes=_NODES).values
    if solution is None:
        return plan
    return (*sorted(kept), *(column for column, taken in zip(free, solution, strict=True) if taken))
