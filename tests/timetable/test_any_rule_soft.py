"""Any kind of rule soft, hard or ranked, and any costs in a trade-off, against the textbook's clauses."""

import json
import os
from collections import Counter
from dataclasses import replace
from random import Random

import pytest
from pysat.examples.rc2 import RC2Stratified
from pysat.formula import WCNF

from railsat import InputError, Limits, timetable
from railsat.timetable import Parameters
from railway.timetable.own_rules import MOTION, OWN_KINDS, ROOM
from tests.support import MAPS, SHARED, needs_shared, railsat_json
from tests.timetable.cases import options, random_case
from tests.timetable.textbook import Textbook

SCALE = 10 if os.environ.get("HYPOTHESIS_PROFILE") == "thorough" else 1
ONE_JOB = Limits(jobs=1)
LINE = MAPS / "slow-fast.txt"
SHORT = {"slow": 3, "time_slot": 30, "time_wait": 2, "time_window": 14, "travel_duration": 6}
KINDS = [*MOTION, *ROOM, *OWN_KINDS, "service"]


def least_cost(network, asked, weights):
    """Each clause of the delay limit is a minute. Any other rule costs once. None if there is no plan."""
    book, formula = Textbook(network, asked), WCNF()
    for rule, clauses in book.rules.items():
        if rule is None or rule[0] not in weights:
            formula.extend(clauses)
            continue
        for part in ([clause] for clause in clauses) if rule[0] == "delay-limit" else [clauses]:
            formula.append([-(broken := book.pool.id())], weights[rule[0]])
            formula.extend([[broken, *clause] for clause in part])
    formula.append([book.pool.id()], 1)
    with RC2Stratified(formula, exhaust=True) as solver:
        return None if not all(formula.hard) or solver.compute() is None else solver.cost


def tight_case(seed):
    network, asked = random_case(seed, most_stations=3, longest=14, changes=(0, 0, 0, 0, 1), own_rules=0.5)
    return network, replace(asked, time_window=max(1, asked.window - seed % 3))


@pytest.mark.parametrize("seed", range(16 * SCALE))
def test_the_least_cost(seed):
    random, (network, asked) = Random(seed), tight_case(seed)
    soft = random.sample(KINDS, random.randint(1, 4))
    hard = random.sample(["delay-limit", "sliding-window"], random.choice([0, 0, 1, 2]))
    weights = {
        kind: random.randint(1, 4) for kind in ("delay-limit", "sliding-window", *soft) if kind not in hard
    }
    rank = random.sample(list(weights), 1) if seed % 3 == 0 else []
    result = timetable.maxsat(
        network, asked, soft=soft, hard=hard, rank=rank, weights=weights, limits=ONE_JOB
    )
    wanted, steep = result.preferences.wanted, weights | dict.fromkeys(rank, 10_000)
    least = least_cost(network, wanted, steep)
    assert result.status == ("infeasible" if least is None else "optimal")
    assert sum(steep[kind] * cost for kind, cost in result.costs.items()) == (least or 0)
    for purchase in result.bought:
        if not (purchase.subject or rank) and purchase.status in ("optimal", "infeasible"):
            others = {kind: weight for kind, weight in weights.items() if kind != purchase.rule}
            assert least_cost(network, wanted, others) == (
                purchase.costs and result.preferences.price(purchase.costs)
            )


@pytest.mark.parametrize("seed", range(8 * SCALE))
def test_a_frontier_holds_the_cheapest_plan_at_any_weights(seed):
    random, (network, asked) = Random(seed), tight_case(100 + seed)
    costs = ["service", *random.sample([*KINDS[:-1], "delay-limit", "sliding-window"], random.randint(1, 2))]
    result = timetable.tradeoff(network, asked, costs=costs, limits=ONE_JOB)
    assert result.status in ("optimal", "infeasible")
    for _ in range(3):
        weights = {kind: random.choice([1, 3, 20]) for kind in costs}
        prices = (sum(weights[kind] * n for kind, n in point.costs.items()) for point in result.frontier)
        assert min(prices, default=None) == least_cost(network, result.preferences.wanted, weights)


def test_trains_are_a_cost(tmp_path):
    asked, saved = {**SHORT, "slow": 1, "fast": 2, "time_window": 7}, tmp_path / "frontier.json"
    document = railsat_json(
        "timetable", "tradeoff", LINE, *options(asked), "--costs", "trains,service", "-o", saved
    )
    network, expected = timetable.read(LINE), {}
    for size in (1, 2, 3):
        fleet = Parameters(**{**asked, "slow": max(0, size - 2), "fast": min(2, size)})
        if (missed := least_cost(network, fleet, {"service": 1})) not in expected.values():
            expected[size] = missed
    assert {point["costs"]["trains"]: point["costs"]["service"] for point in document["frontier"]} == expected
    assert document["status"] == "optimal" and len(expected) > 1
    assert {violation.rule for violation in timetable.check(LINE, saved).violations} == {"service"}


def test_the_result_says_what_a_rule_has_bought_and_its_parameters_carry_over(tmp_path):
    saved = tmp_path / "plan.json"
    asked = [*options(SHORT), "--soft", "must-stop", "--hard", "delay-limit", "--rank", "must-stop"]
    document = railsat_json("timetable", "maxsat", LINE, *asked, "-o", saved)
    assert (document["value"], list(document["costs"])) == (1, ["sliding-window", "must-stop"])
    assert document["bought"][0]["text"] == "If must-stop held at Brook, there would be no timetable."
    assert railsat_json("timetable", "maxsat", LINE, "--parameters", saved)["soft"] == document["soft"]
    assert Counter(violation.rule for violation in timetable.check(LINE, saved).violations).keys() == {
        "must-stop"
    }


@pytest.mark.parametrize(
    ("chosen", "message"),
    [
        ({"soft": ["capacty"]}, "Did you mean 'capacity'"),
        ({"hard": ["capacity"]}, "--hard cannot take 'capacity'"),
        ({"hard": ["delay-limit"], "rank": ["delay-limit"]}, "also named as soft"),
        ({"weights": {"dwell": 2}}, "Name it in --soft"),
    ],
)
def test_a_wrong_kind_is_refused(chosen, message):
    with pytest.raises(InputError, match=message):
        timetable.maxsat(LINE, Parameters(**SHORT), **chosen)


@needs_shared
@pytest.mark.system
def test_the_known_least_costs():
    for known in map(json.loads, (SHARED / "timetable" / "soft.jsonl").read_text().splitlines()):
        network = timetable.parse(known["case"].pop("map"))
        result = timetable.maxsat(
            network, Parameters(**known["case"]), soft=known["soft"], weights=known["soft"]
        )
        assert (result.status, result.value) == ("optimal", known["value"])
