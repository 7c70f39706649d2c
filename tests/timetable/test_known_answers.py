"""Real maps, and answers from other implementations."""

import json

import pytest

from railsat import Limits, Status, timetable
from railsat.timetable import Parameters
from tests.support import SHARED, needs_shared

pytestmark = needs_shared

DATA = SHARED / "timetable"
KNOWN = [
    json.loads(line)
    for name in (
        ("cases.jsonl", "operating.jsonl", "false-proofs.jsonl", "rules.jsonl") if DATA.is_dir() else ()
    )
    for line in (DATA / name).read_text().splitlines()
]
PATIENT = Limits(time_limit=200, jobs=1)

BE = {"slow": 2, "fast": 1, "time_wait": 3, "time_window": 30, "travel_duration": 15}
LINE6 = {"slow": 2, "fast": 1, "time_wait": 2, "time_window": 45, "travel_duration": 30}
REAL = {
    "course/be": BE,
    "benchmark/line6": LINE6,
    "benchmark/ring8": {"slow": 4, "time_wait": 2, "time_window": 40, "travel_duration": 25},
    "benchmark/star7": {"slow": 4, "fast": 1, "time_wait": 2, "time_window": 60, "travel_duration": 25},
    "benchmark/line12": {"slow": 4, "fast": 2, "time_window": 60, "travel_duration": 50},
    "benchmark/caltrain": {"slow": 4, "time_window": 60, "travel_duration": 120},
}


@pytest.mark.parametrize("known", KNOWN)
@pytest.mark.system
def test_known_case(known):
    case = dict(known["case"])
    network = timetable.parse(case.pop("map"))
    parameters = Parameters(**case, rules=timetable.read_rules(known.get("rules", {}), network))
    if "feasible" in known:
        status = timetable.solve(network, parameters, limits=PATIENT).status
        assert status is (Status.FEASIBLE if known["feasible"] else Status.INFEASIBLE)
    elif "minimize" in known:
        result = getattr(timetable, f"minimize_{known['minimize']}")(network, parameters, limits=PATIENT)
        assert (result.status, result.value, result.bound) == (Status.OPTIMAL, known["value"], known["value"])
    else:
        result = timetable.tradeoff(network, parameters, limits=PATIENT)
        assert result.status is Status.OPTIMAL
        assert sorted(list(point.costs.values()) for point in result.frontier) == known["frontier"]
        cheapest = timetable.maxsat(network, parameters, limits=PATIENT, weights={"delay-limit": 2})
        assert cheapest.status is Status.OPTIMAL
        assert cheapest.value == min(2 * delay + missed for delay, missed in known["frontier"])


@pytest.mark.parametrize("name", ["one-train", "three-trains"])
def test_published_timetables_pass(name):
    assert not timetable.check(
        DATA / "course/slow-fast.txt", DATA / f"published/{name}.json", sliding=True
    ).violations


def test_a_published_timetable_is_one_minute_over_the_delay_limit():
    (broken,) = timetable.check(
        DATA / "course/slow-fast.txt", DATA / "published/one-train.json", delay_limit=100
    ).violations
    assert (broken.rule, broken.subject["minutes"]) == ("delay-limit", 1)


@pytest.mark.parametrize("name", REAL)
def test_a_whole_day(name):
    result = timetable.solve(DATA / f"{name}.txt", Parameters(time_slot=1440, **REAL[name]), limits=PATIENT)
    assert result.status is Status.FEASIBLE


@pytest.mark.parametrize(("name", "least"), [("course/be", 12), ("benchmark/line6", 15)])
def test_least_windows(name, least):
    result = timetable.minimize_window(
        DATA / f"{name}.txt", Parameters(time_slot=180, **REAL[name]), limits=PATIENT
    )
    assert (result.status, result.value) == (Status.OPTIMAL, least)


def test_counted_stops_beside_a_spur_raise_no_false_bound():
    asked = Parameters(fast=1, time_slot=180, time_window=52, travel_duration=8, turnaround=1)
    result = timetable.maxsat(SHARED / "faults/spur.txt", asked, soft=["service"], limits=PATIENT)
    assert (result.status, result.value) == (Status.OPTIMAL, 1_694)
