"""`compare`, on fresh results and on all that earlier releases have saved."""

import json
from dataclasses import replace
from itertools import combinations, groupby

import pytest

from railsat import InputError, compare, junction, periodic, timetable
from tests.support import MAPS, ROOT, railsat, railsat_json


def test_it_parts_the_question_from_the_answer():
    asked = timetable.Parameters(slow=1, time_slot=60, time_wait=3, travel_duration=12)
    results = [timetable.minimize_window(MAPS / "cycle.txt", replace(asked, slow=slow)) for slow in (1, 2)]
    found = compare(*results)
    assert found.question == {"slow": [1, 2]}
    assert found.answer["value"] == found.answer["time window"] == [result.value for result in results]
    assert found.details["trains"] == ["variant A", "variant B"]
    assert "agree" in compare(results[0], results[0]).headline()


def test_it_names_the_projects_and_paths_that_differ(tmp_path):
    plans = [periodic.minimize_cost(MAPS / "projects.toml", extra_dwell=more) for more in (0, 2)]
    built = {name.removeprefix("built: ") for name in compare(*plans).answer if name.startswith("built: ")}
    assert built == set(plans[0].built) ^ set(plans[1].built) != set()

    whole = junction.solve(MAPS / "junction.toml")
    gone, *others = whole.paths
    assert list(compare(whole, replace(whole, paths=tuple(others))).details) == [f"paths: {gone.train}"]


def test_any_two_released_documents_of_one_problem(tmp_path):
    files = sorted((ROOT / "tests" / "released").glob("*/*-*.json"), key=lambda path: path.name)
    for _, alike in groupby(files, lambda path: path.name.partition("-")[0]):
        for one, other in combinations(alike, 2):
            found = compare(one, other)
            assert len(found.brief().splitlines()) <= 60
            same = json.loads(one.read_text()).get("value") == json.loads(other.read_text()).get("value")
            assert ("value" not in json.loads(found.json()) and "value" not in found.answer) == same


def test_the_command_writes_each_format_and_spares_its_inputs(tmp_path):
    paths = [tmp_path / "a.json", tmp_path / "b.json"]
    for path, value in zip(paths, (3, "=1+1"), strict=True):
        path.write_text(
            json.dumps({"format": 1, "problem": "yard", "value": value, "tasks": [{}], "runs": [{}]})
        )
    outputs = [word for suffix in ("html", "csv", "xlsx") for word in ("-o", tmp_path / f"both.{suffix}")]
    document = railsat_json("compare", *paths, *outputs)
    assert (document["results"], document["answer"]) == (
        ["a", "b"],
        [{"name": "value", "values": [3, "=1+1"]}],
    )
    assert "'=1+1" in (tmp_path / "both.csv").read_text()
    assert "an input" in railsat("compare", *paths, "-o", paths[1]).stderr
    with pytest.raises(InputError, match="one problem"):
        compare(paths[0], junction.solve(MAPS / "junction.toml"))
    with pytest.raises(InputError, match="2 to 12"):
        compare(paths[0])
