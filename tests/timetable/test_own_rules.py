"""A rules file: how it is read, and that every command keeps it."""

import json

import pytest

from railsat import Status, timetable
from railsat.timetable import Parameters
from railway.errors import InputError
from tests.support import MAPS, railsat, railsat_json
from tests.timetable.cases import options

LINE, WORKS = MAPS / "slow-fast.txt", MAPS / "works.toml"
ASKED = {"slow": 2, "fast": 1, "time_slot": 60, "time_wait": 2, "time_window": 14, "travel_duration": 10}
IN_NUMBERS = {
    "services": [{"between": [1, 3], "every": 10, "within": 8}],
    "closures": [{"minutes": [20, 39], "station": 2, "platforms": 1}],
    "trains": [{"calls": [[1, 5], [3, 14]]}],
}


def asking(rules, **changed):
    return Parameters(**{**ASKED, **changed}, rules=timetable.read_rules(rules, LINE))


def test_a_result_holds_its_rules_and_is_checked_against_them(tmp_path):
    saved, page = tmp_path / "plan.json", tmp_path / "plan.html"
    document = railsat_json(
        "timetable", "solve", LINE, *options(ASKED), "--rules", WORKS, "-o", saved, "-o", page
    )
    assert document["parameters"]["rules"] == IN_NUMBERS
    assert "Brook has 1 platform open in minutes 20–39" in page.read_text()
    assert railsat_json("timetable", "check", LINE, saved)["violations"] == []
    again = railsat_json("timetable", "minimize", "window", LINE, "--parameters", saved)
    assert again["parameters"]["rules"] == IN_NUMBERS

    document["parameters"]["rules"] = {
        "services": [{"between": [1, 2], "every": 1}],
        "closures": [{"between": [1, 2], "minutes": [0, 59]}],
        "trains": [{"calls": [[1, 5], [3, 6]]}],
    }
    saved.write_text(json.dumps(document))
    broken = railsat_json("timetable", "check", LINE, saved, code=1)["violations"]
    assert {(each["rule"], each["entry"]) for each in broken} == {
        ("frequency", 1),
        ("closure", 1),
        ("fixed-train", 1),
    }


def test_sweep_maxsat_and_export_take_them(tmp_path):
    grid = railsat_json(
        "timetable", "sweep", LINE, *options(ASKED, "slow"), "--slow", "0,2", "--rules", WORKS
    )
    assert [point["status"] for point in grid["points"]] == ["infeasible", "feasible"]
    assert grid["parameters"]["rules"] == IN_NUMBERS
    cheapest = timetable.maxsat(LINE, asking(WORKS, time_slot=30), soft=["service"])
    assert cheapest.status is Status.OPTIMAL and cheapest.timetable.parameters.rules
    formula = railsat("timetable", "export", LINE, *options(ASKED), "--rules", WORKS).stdout
    assert all(f"c {kind}:" in formula for kind in ("frequency", "closure", "fixed-train"))


def test_a_conflict_names_the_closure():
    result = timetable.explain(
        LINE, asking({"closures": [{"between": ["Brook", "castle"], "minutes": [10, 40]}]})
    )
    assert result.minimal and "closure" in {rule.kind for rule in result.conflict}
    assert "The track between Brook and Castle is closed in minutes 10–40." in result.summary


def test_a_closure_in_a_long_day_is_refuted_on_the_minutes_round_it():
    shut = {"closures": [{"station": "Castle", "minutes": [5_000, 5_040]}]}
    assert timetable.solve(LINE, asking(shut, time_slot=14_400)).status is Status.INFEASIBLE


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[[services]]\nbetween = ["Ashbey", "Castle"]\nevery = 5', "line 2 .* Did you mean 'Ashby'"),
        ('[[services]]\nbetween = ["Ashby"]\nevery = 5', "two stations or more"),
        ('[[services]]\nbetween = ["Ashby", 1]\nevery = 5', "stands twice"),
        ("[[services]]\nbetween = [1, 4]\nevery = 5", "from 1 to 3"),
        ("[[services]]\nbetween = [1, 2]\nevery = 9\nminutes = [0, 5]", "line 4 .* no window of 9"),
        ("[[closures]]\nbetween = [1, 3]\nminutes = [0, 5]", "no track joins Ashby and Castle"),
        ("[[closures]]\nminutes = [0, 5]", "either a 'station'"),
        ("[[closures]]\nstation = 1\nminutes = [9, 5]", "the first minute and then the last"),
        ('[[trains]]\ncalls = ["Ashby", 5]', "a station and a minute"),
        ('[[trains]]\ncalls = [["Ashby", 60]]', "ends at minute 59"),
        ("[[service]]", "Did you mean 'services'"),
    ],
)
def test_a_wrong_rule_is_refused_with_its_cause(tmp_path, text, message):
    (path := tmp_path / "rules.toml").write_text(text)
    with pytest.raises(InputError, match=message):
        timetable.solve(LINE, asking(path))


def test_namesakes_need_their_number():
    with pytest.raises(InputError, match="1 and 2 are all called 'A'"):
        timetable.read_rules({"trains": [{"calls": [["A", 1]]}]}, timetable.parse("2:1 @A\n1:1 @A"))
