"""Which attempts race on a packing: tabu search and LNS for plans, HiGHS and RC2 for bounds and proofs."""

import math
from collections.abc import Callable
from functools import partial

from encoding.junction.bounds.clique_lp import branch_and_cut
from encoding.junction.bounds.lagrangian import lagrangian_relaxation
from encoding.junction.formula.clauses import cost_model, soft_model
from encoding.junction.formula.packing import Columns, Packing, Ranking
from encoding.junction.heuristics.lns import fix_and_optimize
from encoding.junction.heuristics.local_search import local_search
from encoding.junction.heuristics.weighted_sums import weighted_sums
from encoding.junction.objectives import Ranked, Values, maximize_ranked
from optimizer.budget import Budget
from optimizer.outcome import Frontier
from optimizer.processes.context import SECOND
from optimizer.search.attempts import Attempt, Exact, Prover, Relaxation, Restriction
from optimizer.search.maxsat import core_guided
from optimizer.search.pareto import find_frontier

_MOST_TABU_SEARCHES = 6
_PATIENCE = 15 * SECOND
_ENTRIES_PER_SECOND_OF_WAIT = 2_000
_LONGEST_WAIT = 10
_MOST_ENTRIES_FOR_RC2 = 300_000
_MOST_COLUMNS_FOR_PROOFS = 8_000


def maximize(packing: Packing, measure: Callable[[Columns], Values], budget: Budget) -> Ranked:
    """The best plan in the order of the objectives or, out of time, the best so far with proven bounds.

    `measure` checks a plan, raising `Fault` if it is wrong, and gives its values.
    """
    return maximize_ranked(packing, measure, _attempts(packing, budget), budget)


def _attempts(packing: Packing, budget: Budget) -> list[Attempt[Columns]]:
    entries, jobs = packing.entries, budget.jobs
    # Only then is the clique LP both quick and close to the truth, so that proofs deserve most of the time.
    provable = bool(packing.groups) and packing.size <= _MOST_COLUMNS_FOR_PROOFS
    searches = max(1, min(jobs - 2 if packing.groups else jobs, _MOST_TABU_SEARCHES))
    attempts: list[Attempt[Columns]] = [
        Restriction("tabu-search", partial(local_search, packing, number=number, patience=patience))
        for number, patience in enumerate([math.inf, *[_PATIENCE] * (searches - 1)])
    ]
    attempts.append(Relaxation("lagrangian", partial(lagrangian_relaxation, packing), share=0.5, delay=0.05))
    first, following = (partial(branch_and_cut, packing, ahead=ahead) for ahead in (0, 1))
    if provable:
        attempts.append(Exact("branch-and-cut", first, share=4, delay=0.1))
        attempts.append(Exact("branch-and-cut", following, share=2, delay=1))
    else:
        wait = min(_LONGEST_WAIT, entries / _ENTRIES_PER_SECOND_OF_WAIT)
        attempts.append(Exact("branch-and-cut", first, share=0.2, delay=wait))
    if packing.groups:
        attempts.append(Restriction("neighbourhoods", partial(fix_and_optimize, packing), delay=0.4))
    if entries <= _MOST_ENTRIES_FOR_RC2 or "rc2" in budget.choice.named:
        attempts.append(Exact("rc2", partial(core_guided_maxsat, packing), share=0.1, delay=0.03))
    return attempts


def trade_offs(
    packing: Packing, start: Columns, measure: Callable[[Columns], Values], budget: Budget
) -> Frontier[Columns]:
    """The Pareto frontier of the later objectives, among plans that are as good as `start` in the first.

    Each must weigh all columns of a group alike, as `cost_model` says. `measure` gives a plan's values.
    """
    tops = [span[-1] for span in Ranking.of(packing).ranges[1:]]

    def costs(plan: Columns) -> tuple[int, ...]:
        return tuple(top - value for top, value in zip(tops, measure(plan)[1:], strict=True))

    tabu: Restriction[Columns] = Restriction("tabu-search", partial(weighted_sums, packing, start), share=2)
    return find_frontier(partial(cost_model, packing, packing.values(start)[0]), costs, budget, [tabu])


def core_guided_maxsat(packing: Packing, board: Prover[Columns]) -> None:
    core_guided(partial(soft_model, packing))(board)
