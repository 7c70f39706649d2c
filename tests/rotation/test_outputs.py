"""Sheets, feeds and pages."""

import csv
import io
import zipfile
from collections import defaultdict
from itertools import pairwise

import openpyxl
import pytest

from railsat import rotation
from railway.gtfs.reader import read_feed
from tests.browser import visit
from tests.gtfs.feeds import EXAMPLE, MONDAY, running, zipped
from tests.rotation.cases import SHUTTLE

MARKUP, FORMULA = "<script>alert(1)</script>", "=SUM(1)"


@pytest.fixture(scope="module")
def solution(tmp_path_factory):
    path = tmp_path_factory.mktemp("rotation") / "line.toml"
    text = SHUTTLE.read_text().replace("Town =", '"Town" =').replace("railcar =", '"railcar" =')
    path.write_text(text.replace("Town", MARKUP).replace("railcar", FORMULA))
    return rotation.solve(path)


def blocks(path, date):
    """The trips of each block in a written feed, in order."""
    trips = {trip.id: trip for trip in read_feed(path, date).trips}
    found = defaultdict(list)
    for row in csv.DictReader(io.StringIO(zipfile.ZipFile(path).read("trips.txt").decode())):
        found[row["block_id"]].append(trips[row["trip_id"]])
    return found


def test_sheets_show_couplings_and_keep_names_as_text(solution, tmp_path):
    solution.write(tmp_path / "plan.csv")
    rows = list(csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()))
    assert len(rows) == 6 and rows[0]["Type"] == f"'{FORMULA}"
    assert rows[0]["Shunting"].endswith(f"split at {MARKUP}")
    solution.write(tmp_path / "plan.xlsx")
    cells = [
        cell for sheet in openpyxl.load_workbook(tmp_path / "plan.xlsx") for row in sheet for cell in row
    ]
    assert FORMULA in [cell.value for cell in cells] and all(cell.data_type != "f" for cell in cells)


@pytest.mark.system
def test_the_page_shows_the_diagram_and_the_couplings(solution, tmp_path):
    solution.write(tmp_path / "plan.html")
    page = visit(tmp_path / "plan.html")
    assert page.figures == 2 and {MARKUP, "coupled", "being split", "being coupled"} <= set(page.labels)


def test_each_train_stands_in_one_block_that_can_be_driven(solution, tmp_path):
    solution.for_feed(rotation.FeedSettings.read(runs_on=MONDAY)).write(tmp_path / "plan.zip")
    written = blocks(tmp_path / "plan.zip", MONDAY).values()
    assert sorted(trip.id for block in written for trip in block) == sorted(solution.plan.train_named)
    assert all(a.destination == b.origin and a.arrival < b.departure for w in written for a, b in pairwise(w))


def test_a_retimed_feed_needs_no_more_units_when_read_again(tmp_path):
    solution = rotation.solve(EXAMPLE, date=MONDAY, turnaround=20, flex=5, empty_runs=True)
    solution.write(tmp_path / "plan.zip")
    again = rotation.solve(tmp_path / "plan.zip", date=MONDAY, turnaround=20, empty_runs=True)
    assert again.value == solution.value == len(blocks(tmp_path / "plan.zip", MONDAY))
    assert not solution.for_feed().notes


def test_a_trip_of_the_next_morning_joins_the_block_of_the_evening(tmp_path):
    trips = [("AB", [10, 40]), ("BA", [50, 80]), ("AB", [1430, 1460]), ("BA", [1470, 1500])]
    solution = rotation.solve(zipped(tmp_path / "feed.zip", running(trips)), date=MONDAY)
    solution.write(tmp_path / "plan.zip")
    written = [[trip.id for trip in block] for block in blocks(tmp_path / "plan.zip", MONDAY).values()]
    assert solution.value == 2 and any(block[-2:] == ["2", "3"] for block in written)
