"""The options that every command shares."""

import json
import os

import pytest

from tests.support import MAPS, railsat, railsat_json

CYCLE = MAPS / "cycle.txt"
ASKED = {"slow": 1, "time_slot": 60, "time_window": 12, "travel_duration": 12, "open_end": True}


def saved(folder, problem, parameters):
    path = folder / "saved.json"
    path.write_text(json.dumps({"format": 1, "problem": problem, "parameters": parameters}))
    return path


def test_options_override_saved_parameters(tmp_path):
    path = saved(tmp_path, "timetable", ASKED)
    used = railsat_json("timetable", "solve", CYCLE, "--time-slot", 40, "--parameters", path, "--no-open-end")
    assert used["parameters"].items() >= {**ASKED, "time_slot": 40, "open_end": False}.items()


def test_a_search_leaves_out_the_saved_value_of_what_it_minimises(tmp_path):
    path = saved(tmp_path, "timetable", {**ASKED, "slow": 3})
    assert railsat_json("timetable", "minimize", "trains", CYCLE, "--parameters", path)["value"] == 1


def test_saved_tracks_are_overridden_one_by_one(tmp_path):
    path = saved(tmp_path, "yard", {"tracks": {"Formation": 1, "Reception": 9}, "soft": None})
    used = railsat_json("yard", "solve", MAPS / "yard", "--parameters", path, "--tracks", "Formation=20")
    assert used["parameters"]["tracks"] == {"Formation": 20, "Reception": 9}


def test_a_result_gives_its_parameters_back(tmp_path):
    path = tmp_path / "first.json"
    command = ("rotation", "solve", MAPS / "shuttle.toml")
    first = railsat_json(*command, "--turnaround", 6.5, "-o", path)
    assert railsat_json(*command, "--parameters", path)["parameters"] == first["parameters"]


@pytest.mark.parametrize(
    ("problem", "changed", "message"),
    [("yard", {}, "not of 'timetable'"), ("timetable", {"slow": 1.5}, 'saved.json, parameter "slow"')],
)
def test_unusable_saved_parameters_are_refused(tmp_path, problem, changed, message):
    done = railsat("timetable", "solve", CYCLE, "--parameters", saved(tmp_path, problem, ASKED | changed))
    assert done.returncode == 2
    assert message in done.stderr


def test_a_misspelt_parameter_is_named_and_a_document_chooses_no_file(tmp_path):
    path = saved(tmp_path, "timetable", {**ASKED, "output": [str(tmp_path / "other.json")]})
    done = railsat("timetable", "solve", CYCLE, "--parameters", path)
    assert 'no option takes the parameter "output"' in done.stderr
    assert not (tmp_path / "other.json").exists()


def test_a_long_result_is_summarised_to_the_terminal_unless_it_is_asked_for_in_full(tmp_path):
    path = saved(tmp_path, "timetable", {**ASKED, "time_slot": 600})
    command = ("timetable", "solve", CYCLE, "--parameters", path)
    summary = railsat(*command, env={**os.environ, "COLUMNS": "80"}).stdout
    assert len(summary.splitlines()) <= 60 < len(railsat(*command, "--full").stdout.splitlines())
    assert max(map(len, summary.splitlines())) <= 80
    assert "-o FILE.html" in summary


@pytest.mark.parametrize(
    ("verb", "options", "keys"),
    [
        (["maxsat"], "--slow 1 --soft service --weight service=3 --delay-limit 50", ["soft", "value"]),
        (["minimize", "trains"], "--max-fast 0 --open-end", ["max_fast", "value"]),
    ],
)
def test_saved_parameters_carry_what_the_search_asked_for(tmp_path, verb, options, keys):
    command = ["timetable", *verb, MAPS / "crowded.txt"]
    asked = f"--time-slot 16 --time-window 6 --travel-duration 7 {options}".split()
    first = railsat_json(*command, *asked, "-o", tmp_path / "first.json")
    again = railsat_json(*command, "--parameters", tmp_path / "first.json")
    assert [again[key] for key in keys] == [first[key] for key in keys]
