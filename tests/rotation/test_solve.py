"""Known answers, explanations and the command."""

import threading

import pytest

from encoding.rotation.heuristics import kernel_search
from optimizer import Restriction, minimize
from railsat import Limits, Status, rotation
from railsat.rotation.solving import cost_goal
from tests.gtfs.feeds import EXAMPLE, MONDAY, running, zipped
from tests.rotation.cases import ONE_JOB, SHUTTLE, edited_shuttle
from tests.support import MAPS, SHARED, needs_shared, railsat, railsat_json

CALTRAIN = SHARED / "gtfs" / "caltrain_2023.zip"
PATH = SHARED / "gtfs" / "path_nj.zip"


@needs_shared
@pytest.mark.parametrize(("turnaround", "units"), [(5, 17), (10, 18), (20, 19)])
def test_caltrain(turnaround, units):
    solution = rotation.solve(CALTRAIN, date="2023-09-27", turnaround=turnaround)
    assert (solution.status, solution.value, len(solution.plan.trains)) == (Status.OPTIMAL, units, 104)


@needs_shared
def test_retiming_caltrain_saves_a_unit():
    solution = rotation.solve(CALTRAIN, date="2023-09-27", turnaround=10, flex=5, sequential=True)
    assert (solution.value, solution.together.status, solution.saving) == (18, Status.OPTIMAL, 1)


@needs_shared
def test_path_does_not_balance_without_empty_runs():
    instance = rotation.read(PATH, date="2026-01-07")
    explanation = rotation.explain(instance)
    [rule] = explanation.conflict
    assert explanation.minimal and rule.kind == "cyclic" and rule["station"] in ("Hoboken", "Journal Square")
    assert [repair.change for repair in explanation.repairs] == [{"empty_runs": True}, {"open_day": True}]
    solution = rotation.solve(instance, empty_runs=True)
    assert solution.status is Status.OPTIMAL and 942 < len(solution.plan.trains) < 960


def test_the_regional_example_has_the_published_size():
    solution = rotation.solve(MAPS / "regional.toml", limits=Limits(180))
    assert (len(solution.instance.missions), len(solution.plan.trains)) == (16, 57)
    assert solution.status is Status.OPTIMAL and len(solution.plan.fleet) == 2
    assert any(train.units == 2 for train in solution.plan.trains)


def test_retiming_moves_no_more_than_it_must(tmp_path):
    trips = [("AB", [600, 630]), ("BA", [633, 660]), ("AB", [900, 930]), ("BA", [1000, 1030])]
    feed = zipped(tmp_path / "feed.zip", running(trips))
    assert rotation.solve(feed, date=MONDAY).value == 2
    document = rotation.solve(feed, date=MONDAY, flex=5).document()
    assert (document["value"], sum(abs(train["shift"]) for train in document["trains"])) == (1, 2)


def test_a_timetable_fixed_first_can_cost_a_unit(tmp_path):
    # Only an early Out and a late In let one unit work both, and evenly spaced trains are never so.
    changes = [
        ("count = 2", "count = 3"),
        ('"07:30", to = "09:00"', '"07:45", to = "09:00"'),
        ('"08:30", to = "09:30"', '"08:00", to = "08:45"'),
    ]
    solution = rotation.solve(edited_shuttle(tmp_path, *changes), sequential=True)
    assert (solution.status, solution.value, solution.bound) == (Status.FEASIBLE, 1950, 1450)
    assert (solution.together.status, solution.saving) == (Status.OPTIMAL, 500)


@pytest.mark.parametrize(("source", "options"), [(SHUTTLE, {}), (EXAMPLE, {"date": MONDAY, "flex": 2})])
def test_kernel_search_gives_checked_plans_and_no_bound(monkeypatch, source, options):
    monkeypatch.setattr(kernel_search, "_FEW_DEPARTURES", 10)
    instance = rotation.read(source, **options)
    attempt = Restriction("kernel", lambda board: kernel_search.kernel_search(instance, board))
    outcome = minimize(cost_goal(instance), [attempt], ONE_JOB.start())
    assert (outcome.status, outcome.bound) == (Status.FEASIBLE, 0)


def test_one_job_repeats_and_a_spawned_worker_agrees():
    documents = [rotation.solve(SHUTTLE, limits=ONE_JOB).document()]
    thread = threading.Thread(
        target=lambda: documents.append(rotation.solve(SHUTTLE, limits=ONE_JOB).document())
    )
    thread.start()
    thread.join()
    assert documents[0] == documents[1]


def test_out_of_time_is_unknown():
    for sequential in (False, True):
        solution = rotation.solve(MAPS / "regional.toml", sequential=sequential, limits=Limits(1e-6))
        assert (solution.status, solution.plan) == (Status.UNKNOWN, None)


def test_the_commands_and_their_codes(tmp_path):
    plan = tmp_path / "plan.json"
    assert railsat_json("rotation", "solve", SHUTTLE, "-o", plan)["value"] == 1450
    assert railsat("rotation", "check", SHUTTLE, plan).returncode == 0
    assert railsat_json("rotation", "check", SHUTTLE, plan, "--turnaround", 45, code=1)["violations"]
    assert railsat_json("rotation", "explain", SHUTTLE, "--turnaround", 45, code=1)["minimal"]
    assert railsat("rotation", "solve", SHUTTLE, "--flex", 5).returncode == 2
