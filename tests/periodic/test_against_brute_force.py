"""Every question, bound and short cut against trying all timetables."""

import os
from dataclasses import replace
from itertools import islice

import pytest

from encoding.periodic.formula.lines import LineModel
from encoding.periodic.heuristics.construction import construct
from railsat import periodic
from railway.periodic import measures
from railway.periodic.checker import violations
from tests.periodic.cases import (
    ONE_JOB,
    all_slacks,
    all_timetables,
    random_free_netzgrafik,
    random_network,
    random_netzgrafik,
    random_plan,
)

SCALE = 12 if os.environ.get("HYPOTHESIS_PROFILE") == "thorough" else 1


@pytest.mark.parametrize("seed", range(7 * SCALE))
@pytest.mark.parametrize("draw", [random_plan, random_netzgrafik, random_free_netzgrafik])
def test_a_line_plan(tmp_path, draw, seed):
    plan = draw(tmp_path, seed)
    timetables = all_timetables(plan)
    under_repair = replace(plan, is_under_repair=True)
    moves = [measures.moved(plan, times) for times in timetables if not violations(under_repair, times)]
    repaired = periodic.repair(plan, limits=ONE_JOB)
    assert (repaired.status, repaired.value) == (
        "optimal" if moves else "infeasible",
        min(moves, default=None),
    )
    if not moves:
        assert_minimal(under_repair, periodic.explain(plan, limits=ONE_JOB))
    if not timetables:
        assert periodic.solve(plan, limits=ONE_JOB).status == "infeasible"
        return
    points = {
        (sum(measures.train_sets(plan, t).values()), measures.weighted_slack(plan, t)) for t in timetables
    }
    for search, least in (
        (periodic.solve, min(slack for _, slack in points)),
        (periodic.minimize_trains, min(points)[0]),
    ):
        result = search(plan, limits=ONE_JOB)
        assert (result.status, result.value, result.bound) == ("optimal", least, least)
    efficient = [
        p for p in sorted(points) if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points)
    ]
    assert [
        (point.sets, point.slack) for point in periodic.tradeoff(plan, limits=ONE_JOB).points
    ] == efficient


def assert_minimal(plan, explanation):
    def status(rules):
        lines = LineModel(
            plan, ONE_JOB.start(), loose={line.name for line in plan.lines}, stated=rules.__contains__
        )
        return lines.model.solve(limits=ONE_JOB).status

    conflict = set(explanation.conflict)
    assert explanation.minimal
    assert status(conflict) == "infeasible"
    assert all(status(conflict - {rule}) == "feasible" for rule in conflict)
    assert all(" must " in rule.text for rule in conflict)
    assert 0 < len(" ".join(explanation.summary)) < 700


@pytest.mark.parametrize("seed", range(12 * SCALE))
def test_a_network(seed):
    network = random_network(seed)
    if slacks := all_slacks(network):
        result = periodic.solve(network, limits=ONE_JOB)
        assert (result.status, result.value) == ("optimal", min(slacks.values()))
        return
    assert periodic.solve(network, limits=ONE_JOB).status == "infeasible"
    explanation = periodic.explain(network, limits=ONE_JOB)
    names = {rule["activity"] for rule in explanation.conflict}
    assert not all_slacks(network, names)
    assert all(all_slacks(network, names - {name}) for name in names)
    for repair in explanation.repairs:
        name, upper = repair.change["activity"], repair.change["upper"]
        for bound, is_enough in ((upper, True), (upper - 1, False)):
            wider = tuple(a._replace(upper=bound) if a.name == name else a for a in network.activities)
            assert bool(all_slacks(periodic.Network(network.events, network.period, wider))) == is_enough


def test_construction_annealing_and_the_cycle_bound():
    from encoding.periodic.bounds.cycles import cycle_bounds
    from encoding.periodic.heuristics.annealing import Annealer

    feasible = built = solved = tight = 0
    for seed in range(120 * SCALE):
        slacks = all_slacks(network := random_network(seed))
        if times := construct(network):
            assert tuple((time - times[0]) % network.period for time in times) in slacks
        if not slacks:
            continue
        annealer, best = Annealer(network, seed), max(slacks, key=slacks.get)
        for sweeps, heat in islice(annealer.runs(), 2):
            best = annealer.anneal(best, sweeps, heat) or best
        value, least = slacks[tuple((time - best[0]) % network.period for time in best)], min(slacks.values())
        bound = max((bound for bound, _ in islice(cycle_bounds(network, seed), 2)), default=0)
        assert bound <= least
        feasible, built, solved, tight = (
            feasible + 1,
            built + bool(times),
            solved + (value == least),
            tight + (2 * bound >= least),
        )
    assert min(built, solved, tight) > 0.85 * feasible > 30
