"""A quick, seeded share of the harness. `make soundness` runs it for long."""

import pytest

from encoding.timetable.bounds.flow.departures import Departures
from encoding.timetable.methods import METHODS as TABLE
from encoding.timetable.travel import NEVER, Travel
from optimizer import Pass
from optimizer.method import Kind
from tests.soundness.costs import COST_BOUNDS, try_costs
from tests.soundness.harness import run
from tests.soundness.methods import METHODS, Method
from tests.soundness.refutations import try_refutations


def assert_sound(tally, methods):
    assert not tally.faults
    assert not tally.lacking(methods, confirmed=2, sharp=1), tally.table(methods)


@pytest.mark.system
def test_no_refutation_is_false_and_enough_are_confirmed():
    tally = run(range(6), [try_refutations])
    rare = {name: METHODS[name] for name in ["flow with counted stops"]}
    assert_sound(run(range(6, 22), [try_refutations], ["terminus"], tally, methods=rare), METHODS)


@pytest.mark.system
def test_no_bound_on_a_cost_is_false_and_enough_are_confirmed():
    tally = run(range(7), [try_costs])
    run(range(7, 12), [try_costs], tally=tally, names=["slices", "cover"])
    assert_sound(run(range(7, 40), [try_costs], ["crowded"], tally, names=["hard-rules"]), COST_BOUNDS)


def test_every_attempt_that_can_refute_is_in_the_harness():
    refuting = [method for method in TABLE if method.kind is not Kind.RESTRICTION]
    assert {method.name for method in refuting if method.if_hard} == {m.attempt for m in METHODS.values()}
    soft = {f"cost: {method.name}" for method in refuting if method.if_soft and method.name != "sat"}
    assert soft <= set(COST_BOUNDS)


def test_a_method_that_runs_out_of_time_confirms_nothing():
    slow = {"slow": Method("none", lambda question: lambda value, patience: Pass.LATER)}
    tally = run(range(2), [try_refutations], ["crowded"], methods=slow)
    assert tally.unfinished["slow"] and tally.lacking(slow, confirmed=1, sharp=0)


@pytest.mark.parametrize(
    ("name", "family", "seed"), [("sequences", "changing", 9), ("joint-states", "uneven", 32)]
)
def test_it_finds_a_bound_that_lets_no_passenger_come_back_to_change(monkeypatch, name, family, seed):
    def faults():
        return run([seed], [try_refutations], [family], methods={name: METHODS[name]}).faults

    assert not faults()
    monkeypatch.setattr(Travel, "minutes_back_to", lambda travel, station: NEVER)
    assert faults()


def test_it_finds_an_area_that_stands_for_several_stops(monkeypatch):
    def faults():
        return run([18], [try_costs], ["spurs"], names=["flow"]).faults

    def with_every_spur(demands):
        needs = [departure.needed for departure in demands.departures]
        with monkeypatch.context() as patches:
            patches.setattr(demands, "departures", [each._replace(needed=1) for each in demands.departures])
            return [each._replace(needed=n) for each, n in zip(sound(demands), needs, strict=True)]

    assert not faults()
    sound = Departures.round_the_spurs
    monkeypatch.setattr(Departures, "round_the_spurs", with_every_spur)
    assert faults()
