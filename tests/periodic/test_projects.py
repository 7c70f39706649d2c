"""Stations, services and projects, as a planner writes and reads them."""

import json
from dataclasses import replace

import pytest

from railsat import InputError, Limits, periodic
from tests.periodic.cases import ONE_JOB, broken, written
from tests.support import MAPS, SHARED, needs_shared

VALLEY = MAPS / "projects.toml"
PLAN = """
headway = 2
dwell = [1, 3]
turnaround = 5
stations = ["Ash", {name = "Birch", tracks = 1}, "Cedar"]
sections = [{between = ["Ash", "Birch", "Cedar"], tracks = 1}]

[[lines]]
name = "R"
every = 30
today = 0
today_back = 1
stops = [{station = "Ash"}, {station = "Birch", run = 8}, {station = "Cedar", run = 7}]

[[projects]]
name = "Loop"
cost = 5
stations = [{name = "Birch", tracks = 2}]

[[projects]]
name = "Double"
cost = 30
sections = [{between = ["Ash", "Birch"], tracks = 2}]
needs = ["Loop"]
"""


def test_the_reason_for_a_loop_is_arithmetic(tmp_path):
    result = periodic.minimize_cost(written(tmp_path, PLAN), limits=ONE_JOB)
    document = result.document()
    assert (document["value"], document["built"], document["next_cheapest"]) == (5, ["Loop"], None)
    assert document["projects"][0]["reason"] == (
        "Without it, trains of R need 36 minutes on the single track from Ash to Cedar and back, "
        "headways included, and run every 30."
    )
    assert document["tracks_used"]["Birch"] == 2
    assert [(each["station"], each["kind"]) for each in document["meetings"]] == [("Birch", "crossing")] * 2


def test_other_commands_build_only_what_is_named(tmp_path):
    path = written(tmp_path, PLAN)
    assert ("station-tracks", "Birch") in broken(path)
    assert periodic.solve(path, limits=ONE_JOB).status == "infeasible"
    why = periodic.explain(path, limits=ONE_JOB)
    assert why.summary[0].startswith("Trains of R need 36 minutes on the single track from Ash to Cedar")
    assert why.repairs[0].change == {"build": ["Loop"], "cost": 5}
    result = periodic.solve(path, build=["Loop"], limits=ONE_JOB)
    assert (result.status, result.document()["parameters"]["build"]) == ("optimal", ["Loop"])
    assert periodic.minimize_cost(path, build=["Double", "Loop"], limits=ONE_JOB).value == 35
    with pytest.raises(InputError, match="'Double' needs 'Loop'"):
        periodic.solve(path, build=["Double"])


@pytest.mark.parametrize(
    ("built", "rule"), [([], "station-tracks"), (["Double"], "needs"), (["Double", "Loop"], "value")]
)
def test_check_builds_what_the_result_names(tmp_path, built, rule):
    path = written(tmp_path, PLAN)
    document = periodic.minimize_cost(path, limits=ONE_JOB).document()
    saved = written(tmp_path, json.dumps({**document, "built": built}), "result.json")
    assert rule in [violation.rule for violation in periodic.check(path, saved).violations]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("cost = 5", "cost = -5", r"line 17 .*cost"),
        ('[{name = "Birch", tracks = 2}]', '[{name = "Brich", tracks = 2}]', r"line 18 .*Brich.*Birch"),
        ('needs = ["Loop"]', 'needs = ["Double"]', r"line 20 .*needs itself"),
        ('needs = ["Loop"]', 'needs = ["Lop"]', r"line 24 .*Lop"),
        ('["Ash", "Birch"], tracks = 2', '["Ash", "Cedar"], tracks = 2', r"line 23 .*no section joins"),
        ('["Ash", "Birch"], tracks = 2', '["Ash", "Birch"], saves = 9', r"line 23 .*takes only 8"),
        ('name = "Double"', 'name = "Loop"', r"line 21 .*a second project"),
    ],
)
def test_a_bad_project_is_refused_with_its_line(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        periodic.read(written(tmp_path, PLAN.replace(old, new)))


def test_two_lines_make_one_even_service():
    result = periodic.minimize_cost(VALLEY, limits=ONE_JOB)
    first, second = sorted(
        run["calls"][0]["depart"]
        for run in result.document()["runs"]
        if run["calls"][0]["station"] == "Aldport"
    )
    assert (result.status, result.value) == ("optimal", 55.5)
    assert 14 <= second - first <= 16


def test_a_service_that_cannot_be_kept_is_named():
    plan = periodic.read(VALLEY, build=periodic.minimize_cost(VALLEY, limits=ONE_JOB).built)
    why = periodic.explain(replace(plan, services=(plan.services[0]._replace(every=13),)), limits=ONE_JOB)
    assert [rule.kind for rule in why.conflict] == ["interval"]
    assert "miss that by 2 minutes" in why.summary[0]
    assert why.repairs[0].change == {"drop_services": [1]}


def test_a_netzgrafik_takes_stations_and_projects_from_its_infrastructure():
    infrastructure = {
        "sections": [{"between": ["Aldport", "Brook"], "tracks": 1}],
        "stations": [{"name": "Cross", "tracks": 3}],
        "prices": {"second_track_a_minute": 3},
    }
    result = periodic.minimize_cost(
        MAPS / "netzgrafik.json", infrastructure=infrastructure, flex=4, limits=ONE_JOB
    )
    assert (result.built, result.instance.station_tracks["Cross"]) == (("Second track Aldport-Brook",), 3)
    assert not periodic.check(MAPS / "netzgrafik.json", result).violations


@pytest.mark.parametrize("costs", ["cost", "cost,cost", "cost,speed"])
def test_costs_are_two_or_three_known_ones(costs):
    with pytest.raises(InputError, match="two or three of cost, trains and slack"):
        periodic.tradeoff(VALLEY, costs=costs)


@needs_shared
def test_one_platform_cannot_take_two_trains():
    report = periodic.check(SHARED / "faults" / "periodic" / "one-platform.json")
    assert "station-tracks" in [violation.rule for violation in report.violations]


@needs_shared
@pytest.mark.system
def test_the_known_costs_and_frontiers():
    folder, ample = SHARED / "periodic" / "projects", Limits(600, jobs=1)
    for known in map(json.loads, (folder / "answers.jsonl").read_text().splitlines()):
        if int(known["file"][:2]) <= 28:
            result = periodic.minimize_cost(folder / known["file"], limits=ample)
            assert (result.status, result.value) == ("optimal", known["cost"])
        if "frontier" in known:
            frontier = periodic.tradeoff(folder / known["file"], costs=["cost", "trains"], limits=ample)
            assert list(map(list, frontier.pairs)) == known["frontier"]


def test_neighbourhoods_alone_find_a_plan_and_the_progress_line_has_it_in_money():
    lines = []
    limits = Limits(2, jobs=1, methods=["neighbourhoods"], progress=lines.append)
    result = periodic.minimize_cost(VALLEY, limits=limits)
    assert result.status == "feasible"
    assert f"{result.value:,}" in {line.best for line in lines}
