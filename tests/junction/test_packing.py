"""Each attempt on its own, since in a race the quickest would hide the faults of the others."""

import random
from functools import partial
from itertools import combinations, islice

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from encoding.junction.attempts import core_guided_maxsat
from encoding.junction.bounds.clique_cuts import violated_cliques
from encoding.junction.bounds.clique_lp import branch_and_cut
from encoding.junction.bounds.lagrangian import lagrangian_bounds
from encoding.junction.formula.packing import Packing, Ranking, Row
from encoding.junction.formula.presolve import presolve
from encoding.junction.heuristics.crossover import partition_crossover
from encoding.junction.heuristics.lns import fix_and_optimize
from encoding.junction.heuristics.tabu import TabuSearch
from encoding.junction.objectives import maximize_ranked, post_bound
from optimizer import Exact, Fault, Limits, Objectives, Refuter, Restriction
from tests.junction.cases import all_packings, is_packed, packings

forking = settings(max_examples=settings().max_examples // 4)


def raced(packing, *attempts):
    def measure(chosen):
        assert is_packed(packing, chosen)
        return packing.values(chosen)

    return maximize_ranked(packing, measure, attempts, Limits(jobs=1).start())


def tangled(seed, size=14):
    """Odd cycles and a row of several, so that the first LP is not yet the answer."""
    chance = random.Random(seed)
    rows = [Row(pair) for pair in combinations(range(size), 2) if chance.random() < 0.3]
    objectives = tuple(
        tuple(chance.randint(low, top) for _ in range(size)) for low, top in [(1, 1), (0, 1), (-9, 9)]
    )
    return Packing(size, objectives, (*rows, Row(tuple(range(0, size, 2)), 2)), ((0, 1),))


@given(packings())
def test_the_loss_orders_plans_as_the_objectives_do(packing):
    ranking = Ranking.of(packing)
    values = sorted(set(map(packing.values, all_packings(packing))), reverse=True)
    losses = [ranking.loss(each) for each in values]
    assert losses == sorted(set(losses))
    engine = Objectives(ranking.cost_ranges, None)
    assert [tuple(-cost for cost in engine.costs(loss)) for loss in losses] == values


@pytest.mark.parametrize(
    "prover", [core_guided_maxsat, partial(branch_and_cut, ahead=0)], ids=["RC2", "HiGHS"]
)
@forking
@given(packing=packings() | st.integers(0, 999).map(tangled))
def test_each_prover_alone_proves_the_optimum(prover, packing):
    best = raced(packing, Exact("prover", partial(prover, packing)))
    assert best.values == best.bounds == max(map(packing.values, all_packings(packing)))


def test_weights_too_heavy_for_branching_leave_the_bound_of_the_lp():
    ring = Packing(5, ((10**9,) * 5,), tuple(Row((n, (n + 1) % 5)) for n in range(5)))
    [bound] = raced(ring, Exact("prover", partial(branch_and_cut, ring, ahead=0))).bounds
    assert 25 * 10**8 <= bound < 25 * 10**8 + 10


@given(packings(), st.data())
def test_lagrangian_bounds_hold_for_every_plan_that_reaches_the_floors(packing, data):
    values = [packing.values(chosen) for chosen in all_packings(packing)]
    rank = data.draw(st.integers(0, len(packing.objectives) - 1))
    floors = data.draw(st.sampled_from(values))[:rank]
    most = max(each[rank] for each in values if all(map(int.__ge__, each, floors)))
    assert min(islice(lagrangian_bounds(packing, floors), 3)) >= most


def test_lagrangian_bounds_come_down_to_the_lp():
    ring = Packing(5, ((7,) * 5,), tuple(Row((n, (n + 1) % 5)) for n in range(5)))
    assert min(islice(lagrangian_bounds(ring, ()), 5)) == 17


@pytest.mark.parametrize("seed", range(5))
def test_cuts_are_violated_cliques(seed):
    packing = tangled(seed)
    pairs = {row.columns for row in packing.all_rows if row.limit == 1}
    cuts = violated_cliques([0.5] * packing.size, packing.conflict_graph(), 100)
    assert cuts
    assert all(len(cut) > 2 and set(combinations(cut, 2)) <= pairs for cut in cuts)


@given(packings())
def test_tabu_search_keeps_every_row_and_counts_its_weight(packing):
    packing = presolve(packing).packing
    assume(packing.size)
    weights = [1 + column for column in range(packing.size)]
    search = TabuSearch(packing, weights, seed=1)
    search.restart((), weights)
    for _ in range(2):
        search.best_value = 0
        chosen = search.run(256, 1.0, 3, range(packing.size)) or ()
        assert is_packed(packing, chosen)
        assert sum(weights[column] for column in chosen) == search.best_value


@given(packings(), st.data())
def test_a_crossover_is_a_packing_and_as_good_as_both_parents(packing, data):
    packing = Packing(
        packing.size, packing.objectives[:1], tuple(Row(row.columns) for row in packing.all_rows)
    )
    old, new = (data.draw(st.sampled_from(all_packings(packing))) for _ in range(2))
    child = partition_crossover(old, new, packing.conflict_graph(), packing.objectives[0])
    assert is_packed(packing, child)
    assert packing.values(child) >= max(packing.values(old), packing.values(new))


def test_a_crossover_takes_the_better_side_of_each_component():
    packing = Packing(4, ((5, 1, 1, 5),), (Row((0, 1)), Row((2, 3))))
    assert partition_crossover((0, 2), (1, 3), packing.conflict_graph(), packing.objectives[0]) == (0, 3)


def test_neighbourhood_search_alone_fills_a_corridor():
    rows = (*(Row((n, n + 1)) for n in range(19)), Row(tuple(range(0, 20, 2)), 10))
    corridor = Packing(20, ((1, 0) * 10,), rows)
    assert raced(corridor, Restriction("LNS", partial(fix_and_optimize, corridor))).values == (10,)


def test_a_bound_holds_only_under_its_floors_and_no_plan_may_pass_it():
    packing = Packing(4, ((1, 1, 0, 0), (0, 0, 1, 1)), ())

    def after_a_bound(then, kind=Exact):
        return raced(packing, kind("prover", lambda board: (post_bound(Refuter(), (1,), 1), then(board))))

    assert after_a_bound(lambda board: None).bounds == (2, 2)
    assert after_a_bound(lambda board: board.found((0,))).bounds == (2, 1)
    with pytest.raises(Fault, match="no right"):
        after_a_bound(lambda board: None, Restriction)
    with pytest.raises(Fault, match="checked plan"):
        after_a_bound(lambda board: board.found((0, 2, 3)))
