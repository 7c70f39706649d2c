"""The best packing: tabu walks for plans, HiGHS and RC2 for bounds and proofs, side by side."""

import math
from collections.abc import Callable
from functools import partial

from encoding.junction.bounds.clique_lp import prove_ranks
from encoding.junction.bounds.primal_dual import price_ranks
from encoding.junction.formula.packing import Columns, Packing
from encoding.junction.heuristics.local_search import walk_on
from encoding.junction.heuristics.neighbourhoods import rebuild_runs
from encoding.junction.incumbent import Ranked, Values, race_for_best
from optimizer.budget import Budget
from optimizer.processes.context import SECOND
from optimizer.search.attempts import Attempt, Exact, Prover, Relaxation, Restriction

_MOST_WALKERS = 6
_PATIENCE = 15 * SECOND
_ENTRIES_PER_SECOND_OF_WAIT = 2_000
_LONGEST_WAIT = 10
_MOST_ENTRIES_FOR_RC2 = 300_000
_MOST_COLUMNS_FOR_PROOFS = 8_000


def maximize(packing: Packing, measure: Callable[[Columns], Values], budget: Budget) -> Ranked:
    """The best plan in the order of the objectives or, out of time, the best so far with proven bounds.

    `measure` checks a plan, raising `Fault` if it is wrong, and gives its values.
    """
    return race_for_best(packing, measure, _attempts(packing, budget.jobs), budget)


def _attempts(packing: Packing, jobs: int) -> list[Attempt[Columns]]:
    entries = packing.entries
    # Only then is the clique LP both quick and close to the truth, so that proofs deserve most of the time.
    provable = bool(packing.groups) and packing.size <= _MOST_COLUMNS_FOR_PROOFS
    walkers = max(1, min(jobs - 2 if packing.groups else jobs, _MOST_WALKERS))
    attempts: list[Attempt[Columns]] = [
        Restriction("local search", partial(walk_on, packing, walker=walker, patience=patience))
        for walker, patience in enumerate([math.inf, *[_PATIENCE] * (walkers - 1)])
    ]
    attempts.append(Relaxation("row prices", partial(price_ranks, packing), share=0.5, delay=0.05))
    first, following = (partial(prove_ranks, packing, ahead=ahead) for ahead in (0, 1))
    if provable:
        attempts.append(Exact("clique LP", first, share=4, delay=0.1))
        attempts.append(Exact("next clique LP", following, share=2, delay=1))
    else:
        wait = min(_LONGEST_WAIT, entries / _ENTRIES_PER_SECOND_OF_WAIT)
        attempts.append(Exact("clique LP", first, share=0.2, delay=wait))
    if packing.groups:
        attempts.append(Restriction("rebuilding", partial(rebuild_runs, packing), delay=0.4))
    if entries <= _MOST_ENTRIES_FOR_RC2:
        attempts.append(Exact("RC2", partial(prove_by_cores, packing), share=0.1, delay=0.03))
    return attempts


def prove_by_cores(packing: Packing, board: Prover[Columns]) -> None:
    from encoding.junction.formula.clauses import soft_model
    from optimizer.search.maxsat import core_guided

    core_guided(partial(soft_model, packing))(board)
