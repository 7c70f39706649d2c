"""The public functions from end to end, against the textbook encoding."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from pysat.solvers import Solver

from railsat import InputError, Limits, Status, timetable
from railsat.timetable import Parameters
from tests.support import MAPS
from tests.timetable.cases import CYCLE, LINE, cases
from tests.timetable.textbook import Textbook, feasible

ONE_JOB = Limits(time_limit=200, jobs=1)
few = settings(max_examples=settings().max_examples // 3)


def least(network, candidates):
    return next((asked for asked in candidates if asked.has_a_window and feasible(network, asked)), None)


@few
@given(cases(most_stations=3, longest=14, changes=[0]))
def test_least_window_and_duration(case):
    network, asked = case
    for name, search in (
        ("time_window", timetable.minimize_window),
        ("travel_duration", timetable.minimize_duration),
    ):
        best = least(network, (replace(asked, **{name: value}) for value in range(1, asked.time_slot)))
        result = search(network, asked, limits=ONE_JOB)
        assert result.status is (Status.OPTIMAL if best else Status.INFEASIBLE)
        assert result.value == result.bound == (best and getattr(best, name))


@few
@given(cases(most_stations=3, longest=14, changes=[0]))
def test_least_fleet(case):
    network, asked = case
    fleets = (
        replace(asked, slow=size - fast, fast=fast) for size in (1, 2, 3) for fast in range(min(size, 1) + 1)
    )
    if best := least(network, fleets):
        result = timetable.minimize_trains(network, asked, limits=ONE_JOB, max_fast=1)
        assert (result.status, result.value, result.parameters) == (Status.OPTIMAL, best.trains, best)


def test_a_search_accounts_for_every_smaller_value():
    result = timetable.minimize_window(
        CYCLE, Parameters(slow=1, time_slot=60, time_wait=3, travel_duration=12)
    )
    refuted = {
        value for step in result.steps if not step.feasible for value in range(step.first, step.last + 1)
    }
    assert result.value == 12
    assert refuted >= set(range(1, 12))


def test_no_fleet_works_where_a_station_is_out_of_reach():
    result = timetable.minimize_trains(
        MAPS / "dead-end.txt", Parameters(time_slot=60, time_window=20, travel_duration=20)
    )
    assert result.status is Status.INFEASIBLE
    assert "cannot be reached from Quarry" in result.text()


def test_a_long_segment_is_not_excused_near_the_end_of_the_horizon():
    far = timetable.parse("2:6\n1:6")
    asked = Parameters(slow=1, time_slot=12, time_window=8, travel_duration=7)
    assert timetable.solve(far, asked).status is Status.INFEASIBLE
    assert timetable.solve(far, replace(asked, time_slot=15)).status is Status.FEASIBLE


def test_the_horizon_is_named_when_it_is_the_cause():
    asked = Parameters(slow=2, time_slot=13, time_window=5, travel_duration=7)
    result = timetable.solve(timetable.parse("2:6\n1:6"), asked)
    assert result.status is Status.INFEASIBLE
    assert "--open-end" in result.text()


def test_a_change_of_train_is_shown_as_two_legs():
    asked = Parameters(slow=3, time_slot=20, time_wait=4, time_window=15, travel_duration=5)
    assert timetable.solve(LINE, asked).status is Status.INFEASIBLE
    result = timetable.solve(LINE, replace(asked, changes=1))
    first, second = next(j.legs for j in result.journeys() if (j.legs[0].start, j.legs[-1].end) == (1, 3))
    assert first.end == second.start == 2
    assert first.arrives < second.departs
    assert "then from B" in result.text()


def test_the_formula_grows_linearly_in_the_changes():
    asked = Parameters(slow=2, time_slot=20, time_window=8, travel_duration=8)
    sizes = [int(timetable.export_cnf(LINE, replace(asked, changes=k)).split()[3]) for k in (1, 2, 3, 4)]
    assert sizes[1] - sizes[0] == sizes[2] - sizes[1] == sizes[3] - sizes[2] > 0


def test_one_job_and_one_seed_repeat_exactly():
    asked = Parameters(slow=2, fast=1, time_slot=40, time_wait=2, travel_duration=6)
    runs = [
        timetable.minimize_window(MAPS / "slow-fast.txt", asked, limits=replace(ONE_JOB, seed=3))
        for _ in range(3)
    ]
    assert len({run.json() for run in runs}) == 1


def textbook_optimum(network, wanted, weights):
    """Each clause of a soft rule is one minute of delay, or one window."""
    formula = WCNF()
    for rule, clauses in Textbook(network, wanted).rules.items():
        for clause in clauses:
            formula.append(clause, weight=weights.get(rule and rule[0]))
    with RC2(formula, solver="cadical195") as solver:
        return None if solver.compute() is None else solver.cost


@few
@given(cases(most_stations=3, longest=13, changes=[0]))
def test_maxsat_finds_the_least_cost_and_counts_it_as_the_checker_does(case):
    network, asked = case
    for weights in (
        {"delay-limit": 2, "sliding-window": 3},
        {"delay-limit": 1, "sliding-window": 1, "service": 4},
    ):
        result = timetable.maxsat(
            network, asked, limits=ONE_JOB, weights=weights, soft=weights.keys() & {"service"}
        )
        wanted = result.preferences.wanted
        assert result.value == result.bound == textbook_optimum(network, wanted, weights)
        if result.timetable:
            broken = timetable.check(network, result.timetable, **wanted.document()).violations
            assert {kind: cost for kind, cost in result.costs.items() if cost} == broken.costs()
            assert {v.rule for v in timetable.check(network, result.timetable).violations} <= {"service"}


@few
@given(cases(most_stations=3, longest=13, changes=[0]))
def test_exports_mean_the_same_to_another_solver(case):
    network, asked = case
    with Solver(name="minisat22", bootstrap_with=CNF(from_string=timetable.export_cnf(*case))) as solver:
        assert solver.solve() == feasible(network, asked)
    with RC2(WCNF(from_string=timetable.export_wcnf(*case))) as solver:
        cost = None if solver.compute() is None else solver.cost
    assert cost == timetable.maxsat(network, asked, limits=ONE_JOB).value


def test_a_tradeoff_ranks_and_prices_its_points():
    asked = Parameters(slow=4, time_slot=28, time_wait=4, time_window=8, travel_duration=9)
    result = timetable.tradeoff(MAPS / "crowded.txt", asked, limits=ONE_JOB, weights={"delay-limit": 3})
    assert result.status is Status.OPTIMAL
    assert len(result.frontier) > 1
    assert [p.weighted for p in result.frontier] == sorted(
        3 * p.costs["delay-limit"] + p.costs["sliding-window"] for p in result.frontier
    )
    calm, busy = sorted(result.frontier, key=lambda point: point.costs["delay-limit"])[:2]
    extra, won = (abs(busy.costs[kind] - calm.costs[kind]) for kind in ("delay-limit", "sliding-window"))
    assert (result.price(calm), result.price(busy)) == (None, round(extra / won, 3))


@pytest.mark.parametrize("weights", [{"service": 1}, {"dwell": 1}, {"delay-limit": -1}])
def test_weights_must_be_those_of_soft_rules(weights):
    with pytest.raises(InputError, match="--weight"):
        timetable.maxsat(
            LINE, Parameters(slow=1, time_slot=20, time_window=9, travel_duration=9), weights=weights
        )
