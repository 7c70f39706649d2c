"""Files, pages and the command line."""

import csv
import io
import zipfile

import gtfs_guru
import openpyxl
import pytest

from railsat import periodic
from tests.browser import visit_all
from tests.periodic.cases import ONE_JOB, written
from tests.support import MAPS, railsat, railsat_json

NASTY = "=<script>alert(1)</script>"


@pytest.mark.system
def test_names_stay_text_on_pages_and_in_sheets(tmp_path):
    path = written(
        tmp_path, (MAPS / "clock-face.toml").read_text().replace("Cross", NASTY).replace("Moor", "=SUM(1)")
    )
    repaired = periodic.repair(path, limits=ONE_JOB)
    results = {
        "repair": repaired,
        "check": periodic.check(path),
        "choices": periodic.tradeoff(path, limits=ONE_JOB),
    }
    results["why"] = periodic.explain(path, flex=1, limits=ONE_JOB)
    for name, result in results.items():
        result.write(tmp_path / f"{name}.html")
    after, why = visit_all([tmp_path / "repair.html", tmp_path / "why.html"])
    assert after.headings[:4] == ["Corridors", "What moved", "Lines", "Passenger timetable"]
    assert {NASTY, "before", "conflict before", ":45"} <= set(after.labels)
    assert "conflict" in why.labels
    assert '"name":"conflict"' in (tmp_path / "check.html").read_text()
    assert "With 9 sets" in (tmp_path / "choices.html").read_text()
    repaired.write(tmp_path / "plan.csv")
    repaired.write(tmp_path / "plan.xlsx")
    rows = list(csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()))
    assert (rows[0]["Leaves"], rows[0]["Leaves today"], rows[2]["Station"]) == ("6", "6", f"'{NASTY}")
    cell = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Calls"]["D4"]
    assert (cell.value, cell.data_type) == (NASTY, "s")


def test_a_feed_has_a_block_for_each_set(tmp_path):
    feed, plan = tmp_path / "feed.zip", MAPS / "clock-face.toml"
    places = [f"--position={name}={50 + n / 20},4" for n, name in enumerate(periodic.read(plan).stations)]
    document = railsat_json("periodic", "minimize", "trains", plan, "-o", feed, "--hours", "6-10:00", *places)
    with zipfile.ZipFile(feed) as archive:
        trips = list(csv.DictReader(io.StringIO(archive.read("trips.txt").decode())))
    assert len(trips) == 4 * 2 * (1 + 2 + 2)
    assert len({trip["block_id"] for trip in trips}) == document["value"] == sum(document["sets"].values())
    assert gtfs_guru.validate(str(feed)).error_count == 0


def test_from_a_netzgrafik_to_a_repaired_one(tmp_path):
    source, back, result = MAPS / "netzgrafik.json", tmp_path / "back.json", tmp_path / "result.json"
    assert len(railsat_json("periodic", "check", source, code=1)["violations"]) == 8
    assert (
        railsat_json("periodic", "repair", source, "--flex", 4, "--write-back", back, "-o", result)["value"]
        == 32
    )
    assert railsat_json("periodic", "check", back)["violations"] == []
    assert railsat_json("periodic", "check", source, result)["parameters"]["flex"] == 4
    assert railsat_json("periodic", "solve", source, "--parameters", result)["parameters"]["flex"] == 4
    assert "is an input" in railsat("periodic", "repair", back, "--write-back", back).stderr


def test_every_point_of_a_trade_off_is_checked():
    frontier = periodic.tradeoff(MAPS / "clock-face.toml", limits=ONE_JOB)
    assert [point.sets for point in frontier.points] == [8, 9, 10]
    assert periodic.check(MAPS / "clock-face.toml", frontier).status == "feasible"
