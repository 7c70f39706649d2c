"""Windows, counting bounds, lazy counts and left-out trains change no answer."""

from dataclasses import replace

from hypothesis import assume, event, given, settings
from hypothesis import strategies as st

from encoding.yard import feasibility
from encoding.yard.attempts import peak_attempts
from encoding.yard.explanation.changes import dropping
from encoding.yard.explanation.cores import RuleCoreOracle
from encoding.yard.explanation.repairs import RepairProver
from encoding.yard.formula.case import Case
from encoding.yard.heuristics import local_repair, rolling_horizon
from railsat import Limits, Status, yard
from railsat.yard import solving
from tests.yard.builders import small_yards
from tests.yard.plain import Plain

ONE_JOB = Limits(jobs=1)
FEWER = settings(max_examples=settings().max_examples // 3)


@given(small_yards(most=4))
def test_the_least_peak(case):
    result = yard.solve(*case, limits=ONE_JOB)
    event(f"peak {result.value}")
    assert result.status in (Status.OPTIMAL, Status.INFEASIBLE)
    assert result.value == Plain(*case).least_peak()


@FEWER
@given(small_yards(most=4), st.integers(60, 600))
def test_a_rolling_horizon_gives_the_same_peak(monkeypatch, case, minutes):
    instance, options = case
    loaded = instance.only(set(instance.trains) - set(instance.trains_without_wagons()))
    assume(loaded.trains)
    monkeypatch.setattr(rolling_horizon, "LENGTH", minutes)
    monkeypatch.setattr(rolling_horizon, "_LOOK_AHEAD", 0)
    monkeypatch.setattr(solving, "peak_attempts", lambda case: peak_attempts(case)[:1])
    result = yard.solve(loaded, options, limits=ONE_JOB)
    assert result.status in (Status.OPTIMAL, Status.INFEASIBLE)
    assert result.value == Plain(loaded, options).least_peak()


@FEWER
@given(small_yards())
def test_the_fewest_missed_wagons(case):
    instance, options = case
    options = replace(options, soft="connection", tracks={"F": 1})
    result = yard.solve(instance, options, limits=ONE_JOB)
    event(f"missed {result.value}")
    assert result.status in (Status.OPTIMAL, Status.INFEASIBLE)
    assert result.value == Plain(instance, options).fewest_missed()


@FEWER
@given(small_yards(), st.randoms(use_true_random=True))
def test_any_subset_of_the_rules(case, chance):
    instance, options = case
    options = replace(options, tracks={chance.choice("RFD"): 1})
    oracle, plain = RuleCoreOracle(Case.of(instance, options)), Plain(instance, options)
    for _ in range(8):
        rules = [rule for rule in oracle.rules if chance.random() < 0.85]
        assert (oracle.core(rules) is None) == plain.holds(rules)


@FEWER
@given(small_yards(), st.randoms(use_true_random=True))
def test_local_repair_changes_no_verdict(monkeypatch, case, chance):
    monkeypatch.setattr(feasibility, "SMALL", 0)
    monkeypatch.setattr(local_repair, "_REACH", chance.choice([60, 200]))
    instance, options = case
    options = replace(options, tracks={chance.choice("RFD"): 1})
    oracle, plain = RuleCoreOracle(Case.of(instance, options)), Plain(instance, options)
    for share in (0.8, 0.9, 0.9, 1):
        rules = [rule for rule in oracle.rules if chance.random() < share]
        assert (oracle.core(rules) is None) == plain.holds(rules)


@FEWER
@given(small_yards())
def test_no_repair_is_taken_for_futile(case):
    instance, options = case
    options = replace(options, tracks={"F": 1})
    whole = Case.of(instance, options)
    drops = [[dropping([connection])] for connection in instance.connections]
    prover = RepairProver(whole, whole.instance, drops)
    for number, (change,) in enumerate(drops):
        assert bool(prover.prove(number)) == Plain(change.apply(instance), options).holds()


@FEWER
@given(small_yards())
def test_a_conflict_is_minimal(case):
    instance, options = case
    options = replace(options, tracks={"F": 1})
    result, plain = yard.explain(instance, options, limits=ONE_JOB), Plain(instance, options)
    event(str(sorted({rule.kind for rule in result.conflict})))
    assert (result.status is Status.FEASIBLE) == plain.holds()
    if result.status is Status.INFEASIBLE:
        assert result.minimal
        assert not plain.holds(result.conflict)
        assert all(plain.holds(set(result.conflict) - {rule}) for rule in result.conflict)
