"""The commands, and the files that they write."""

import csv
import json

import openpyxl
import pytest

from railsat import Status, junction
from railsat.junction import Junction, Passage, Train
from tests.support import MAPS, railsat, railsat_json

EXAMPLE = MAPS / "junction.toml"
OVERFULL = MAPS / "junction-overfull.toml"
SCRIPT, FORMULA = "<script>alert(1)</script>", "=SUM(1)"


def test_solve_check_and_stability_follow_each_other(tmp_path):
    plan = tmp_path / "plan.json"
    solved = railsat_json("junction", "solve", EXAMPLE, "-o", plan)
    assert solved == json.loads(plan.read_text())
    assert (solved["status"], solved["routed"]["timetable"]) == ("optimal", 8)
    assert solved["value"] == solved["bound"] == solved["routed"]["saturating"]
    assert railsat_json("junction", "check", EXAMPLE, plan)["violations"] == []
    assert railsat_json("junction", "check", OVERFULL, plan, code=1)["violations"]
    delays = railsat_json("junction", "stability", EXAMPLE, plan, "--delay", 90, "--delay", 30)
    assert delays["total"] == sum(delays["by_train"].values()) > delays["delays"][1]["total"]


def test_a_timetable_that_does_not_fit_is_solved_and_explained():
    solved, explained = (railsat("junction", verb, OVERFULL) for verb in ("solve", "explain"))
    assert (solved.returncode, explained.returncode) == (0, 1)
    assert "4 of 5 timetable trains" in solved.stdout
    assert "Shift IC 101 by 35 s" in explained.stdout


def test_set_packing_has_a_plan_but_no_kinds(tmp_path):
    path = tmp_path / "three.dat"
    path.write_text("2 3\n4 5 6\n2 1 2\n2 2 3\n")
    solved = railsat_json("junction", "solve", path, "-o", tmp_path / "a.csv", "-o", tmp_path / "a.html")
    assert (solved["chosen"], solved["value"], solved["bound"]) == ([1, 3], 10, 10)
    assert (tmp_path / "a.csv").read_text("utf-8-sig").split() == ["Column,Weight", "1,4", "3,6"]
    refused = railsat("junction", "solve", path, "--by-kind")
    assert (refused.returncode, "needs trains" in refused.stderr) == (2, True)


@pytest.fixture(scope="module")
def hostile():
    """Each kind of result, for a junction whose names are markup, formulas and terminal codes."""
    routes = {FORMULA: (Passage(SCRIPT, 0, 60),)}
    trains = (
        Train(FORMULA, 0, (FORMULA,), kind=SCRIPT),
        Train("\x1b[2J", 30, (FORMULA,), kind=FORMULA),
        Train(SCRIPT, 100, (FORMULA,), kind=SCRIPT),
    )
    instance = Junction(routes, trains)
    plan = junction.solve(instance)
    mixes = junction.solve(instance, by_kind=True)
    return plan, mixes, junction.stability(instance, plan, delay=99), junction.explain(instance)


def test_names_stay_text_on_pages_and_in_the_terminal(hostile, tmp_path):
    for result in hostile:
        result.write(tmp_path / "page.html")
        page = (tmp_path / "page.html").read_text()
        assert "alert(1)" in page
        assert SCRIPT not in page
        assert "\x1b" not in result.text()


def test_names_stay_text_in_spreadsheets(hostile, tmp_path):
    for result in hostile[:3]:
        assert result.write(tmp_path / "a.csv") and result.write(tmp_path / "a.xlsx")
        with (tmp_path / "a.csv").open(encoding="utf-8-sig", newline="") as file:
            assert FORMULA not in [cell for row in csv.reader(file) for cell in row]
        cells = [
            cell for sheet in openpyxl.load_workbook(tmp_path / "a.xlsx") for row in sheet for cell in row
        ]
        assert SCRIPT in [cell.value for cell in cells]
        assert "f" not in {cell.data_type for cell in cells}


def test_a_long_plan_is_summarised_by_kind_with_its_busiest_section():
    trains = tuple(junction.Train(f"T{n}", 100 * n, ("r",), kind="local", shifts=(0, 7)) for n in range(80))
    instance = junction.Junction({"r": (junction.Passage("a", 0, 50), junction.Passage("b", 50, 75))}, trains)
    paths = tuple(junction.Path(train.name, "r", 7 * (train.name == "T5")) for train in trains[:-1])
    result = junction.RoutingResult(
        status=Status.FEASIBLE, junction=instance, paths=paths, bounds=instance.utmost()
    )
    brief = " ".join(result.brief(80).split())
    assert "local 79 of 80" in brief
    assert "Timetable trains left out: T79." in brief
    assert "Shifted: 1 train, by at most 7 s (T5)." in brief
    assert "a 50% and b 25%" in brief
    assert "T60" not in brief and "T60" in result.text()
