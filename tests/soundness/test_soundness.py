"""A quick, seeded share of the harness. `make soundness` runs it for long."""

import pytest

from encoding.timetable.attempts import attempts
from encoding.timetable.bounds.flow.demands import Demands
from encoding.timetable.question import Question
from encoding.timetable.soft import LeastCost
from encoding.timetable.travel import NEVER, Travel
from optimizer import Limits, Pass, Restriction
from railsat.timetable import Parameters
from railway.timetable.preferences import Preferences
from tests.soundness.costs import COST_BOUNDS, try_costs
from tests.soundness.harness import run
from tests.soundness.methods import METHODS, Method
from tests.soundness.refutations import try_refutations
from tests.timetable.cases import LINE


def assert_sound(tally, methods):
    assert not tally.faults
    assert not tally.lacking(methods, confirmed=2, sharp=1), tally.table(methods)


def test_no_refutation_is_false_and_enough_are_confirmed():
    tally = run(range(6), [try_refutations])
    rare = {name: METHODS[name] for name in ("flow with counted stops", "flow against bunching")}
    assert_sound(run(range(6, 22), [try_refutations], ["terminus"], tally, methods=rare), METHODS)


def test_no_bound_on_a_cost_is_false_and_enough_are_confirmed():
    tally = run(range(7), [try_costs])
    assert_sound(run(range(7, 40), [try_costs], ["crowded"], tally, names=["hard rules"]), COST_BOUNDS)


def test_every_attempt_that_can_refute_is_in_the_harness():
    asked, budget = Parameters(slow=2, time_slot=20, time_window=5, travel_duration=5), Limits().start()

    def refuting(racing):
        return {attempt.name for attempt in racing if not isinstance(attempt, Restriction)}

    assert refuting(attempts(Question(LINE, asked), budget)) == {each.attempt for each in METHODS.values()}
    soft = refuting(LeastCost(LINE, Preferences.of(asked, {}, soft_service=False), budget).attempts())
    assert {f"cost: {name}" for name in soft - {"flows and covers"}} <= set(COST_BOUNDS)


def test_a_method_that_runs_out_of_time_confirms_nothing():
    slow = {"slow": Method("none", lambda question: lambda value, patience: Pass.LATER)}
    tally = run(range(2), [try_refutations], ["crowded"], methods=slow)
    assert tally.unfinished["slow"] and tally.lacking(slow, confirmed=1, sharp=0)


@pytest.mark.parametrize(
    ("name", "family", "seed"), [("sequences of calls", "changing", 9), ("joint states", "uneven", 32)]
)
def test_it_finds_a_bound_that_lets_no_passenger_come_back_to_change(monkeypatch, name, family, seed):
    def faults():
        return run([seed], [try_refutations], [family], methods={name: METHODS[name]}).faults

    assert not faults()
    monkeypatch.setattr(Travel, "minutes_back_to", lambda travel, station: NEVER)
    assert faults()


def test_it_finds_an_area_that_stands_for_several_stops(monkeypatch):
    def faults():
        return run([18], [try_costs], ["spurs"], names=["flows and covers"]).faults

    def with_every_spur(demands):
        needs = [departure.needed for departure in demands.departures]
        with monkeypatch.context() as patches:
            patches.setattr(demands, "departures", [each._replace(needed=1) for each in demands.departures])
            return [each._replace(needed=n) for each, n in zip(sound(demands), needs, strict=True)]

    assert not faults()
    sound = Demands.round_the_spurs
    monkeypatch.setattr(Demands, "round_the_spurs", with_every_spur)
    assert faults()
