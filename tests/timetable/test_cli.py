import json

import pytest

from tests.support import MAPS, railsat, railsat_json
from tests.timetable.cases import options

LINE = MAPS / "slow-fast.txt"
ASKED = {"slow": 2, "fast": 1, "time_slot": 40, "time_wait": 2, "time_window": 14, "travel_duration": 6}


def test_solve_writes_what_it_prints_and_check_passes_it(tmp_path):
    document = railsat_json(
        "timetable", "solve", LINE, *options(ASKED), "-o", saved := tmp_path / "plan.json"
    )
    assert document == json.loads(saved.read_text())
    assert (document["format"], document["problem"], document["status"]) == (1, "timetable", "feasible")
    assert document["parameters"] == {
        **ASKED,
        "sliding": False,
        "open_end": False,
        "delay_limit": None,
        "changes": 0,
    }
    assert [len(train["positions"]) for train in document["trains"]] == [40] * 3
    assert len(document["journeys"]) == 6 * 2
    assert railsat_json("timetable", "check", LINE, saved)["violations"] == []
    broken = railsat_json("timetable", "check", LINE, saved, "--travel-duration", 5, code=1)["violations"]
    assert {"rule", "from", "to", "window", "text"} == set(broken[0])


def test_a_search_shows_charts_journeys_and_what_is_proven():
    done = railsat("timetable", "minimize", "window", LINE, *options(ASKED, "time_window"))
    assert (done.returncode, done.stderr) == (0, "")
    for expected in (
        "Train 3 (fast)",
        "Ashby → Castle",
        "Settled by",
        "OPTIMAL: the least window is 14 minutes",
    ):
        assert expected in done.stdout


def test_infeasible_gives_the_cause_and_points_to_explain():
    done = railsat("timetable", "solve", LINE, *options({**ASKED, "fast": 0}))
    assert done.returncode == 1
    assert "takes 8 minutes" in done.stdout
    assert "railsat timetable explain" in done.stdout


def test_every_plan_of_a_tradeoff_passes_check(tmp_path):
    asked = options({"slow": 4, "time_slot": 28, "time_wait": 4, "time_window": 8, "travel_duration": 9})
    saved, crowded = tmp_path / "frontier.json", MAPS / "crowded.txt"
    document = railsat_json("timetable", "tradeoff", crowded, *asked, "-o", saved)
    # The third point lies above the line between its neighbours, so no weighting picks it.
    assert sorted(tuple(point["costs"].values()) for point in document["frontier"]) == [
        (2, 6),
        (3, 5),
        (8, 4),
        (11, 3),
    ]
    assert railsat("timetable", "check", crowded, saved).returncode == 0
    text = railsat("timetable", "maxsat", crowded, *asked, "--weight", "sliding-window=9").stdout
    assert "the limit is 2" in text
    assert "sliding window" in text.partition("Given up:")[2]


def test_export_names_the_rules(tmp_path):
    assert "c dwell: A stop in Brook" in railsat("timetable", "export", LINE, *options(ASKED)).stdout
    railsat("timetable", "export", LINE, *options(ASKED), "-o", saved := tmp_path / "model.wcnf")
    assert {line[0] for line in saved.read_text().splitlines()} >= {"c", "h"}
    assert "p wcnf" not in saved.read_text()


def test_names_cannot_steer_the_terminal(tmp_path):
    (path := tmp_path / "map.txt").write_text('2:1 @"\x1b[2J"\n1:1 @"007"')
    done = railsat(
        "timetable", "solve", path, "--slow", 1, "--time-slot", 9, "--time-window", 6, "--travel-duration", 3
    )
    assert "\x1b" not in done.stdout
    assert "\\x1b[2J → 007" in done.stdout


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"time_window": 40}, "leaves no window"),
        ({"time_window": 38, "open_end": True}, "--open-end leaves no window"),
        ({"time_window": 0}, "--time-window must be"),
        ({"slow": -1}, "--slow must be"),
        ({"time_slot": 10**9}, "--time-slot must be"),
        ({"time_slot": 20_000, "slow": 400}, "past the limit"),
        ({"time_slot": None}, "--time-slot"),
        ({"time_limit": "nan"}, "--time-limit"),
        ({"jobs": 0}, "--jobs"),
        ({"output": "plan.docx"}, "the suffix picks the format"),
    ],
)
def test_absurd_parameters_are_refused(change, message):
    done = railsat("timetable", "solve", LINE, *options({**ASKED, **change}), "--json")
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert "Traceback" not in done.stderr


def test_the_dwell_that_a_map_includes_is_taken_out_once(tmp_path):
    path, saved = tmp_path / "map.txt", tmp_path / "plan.json"
    path.write_text("2:5\n1:5 3:5 #2\n2:5\n")
    asked = ["--slow", 2, "--time-slot", 60, "--time-window", 25, "--open-end"]
    least = ["timetable", "minimize", "duration", path, *asked]
    assert railsat_json(*least)["value"] == 12
    assert railsat_json(*least, "--included-dwell", 1, "-o", saved)["value"] == 10
    assert railsat("timetable", "check", path, saved).returncode == 0
    assert railsat("timetable", "check", path, saved, "--included-dwell", 0).returncode == 1
