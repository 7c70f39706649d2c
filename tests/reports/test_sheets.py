"""Timetables as CSV and xlsx."""

import csv
import io

import openpyxl
import pytest

from optimizer.outcome import Status
from railsat import periodic, rotation
from railway.clock import parse_time
from railway.errors import InputError
from railway.gtfs import Call
from railway.timetable.checker import violations
from reports.passengers import Working, both_ways, passenger_sheets
from reports.sheets import Sheet, csv_bytes, xlsx_bytes
from reports.timetable.presentation import Presentation
from reports.timetable.results import SolveResult
from reports.timetable.visits import trips
from tests.reports.plans import FORMULA, HOSTILE, PARAMETERS, SCRIPT, TIMETABLE, VALLEY, solved, train
from tests.support import MAPS


def csv_rows(result, folder):
    result.write(folder / "plan.csv")
    return list(csv.reader((folder / "plan.csv").read_text("utf-8-sig").splitlines()))


def test_the_plan_of_these_tests_is_a_valid_one():
    assert violations(VALLEY, TIMETABLE) == []


def test_each_stop_has_its_arrival_and_departure(tmp_path):
    assert [",".join(row) for row in csv_rows(solved(), tmp_path)][:8] == [
        "Train,Type,Trip,Station,Arrival,Departure",
        "1,slow,1,Harbour,0,1",
        "1,slow,1,Old Mill,3,4",
        "1,slow,2,Central,5,7",
        "1,slow,2,Old Mill,8,9",
        "1,slow,2,Harbour,11,12",
        "2,fast,1,Central,1,2",
        "2,fast,2,Harbour,5,6",
    ]


def test_clock_times_go_on_past_midnight(tmp_path):
    rows = csv_rows(solved().presented(Presentation(start="23:57")), tmp_path)
    assert [row[-2:] for row in rows[1:3]] == [["23:57", "23:58"], ["24:00", "24:01"]]


@pytest.mark.parametrize("start", ["6", "06:60", "24:00", ""])
def test_a_start_is_a_time_of_day(start):
    with pytest.raises(InputError, match="--start"):
        Presentation(start=start)


def test_the_workbook_has_a_printed_timetable_for_each_direction(tmp_path):
    solved().presented(Presentation(start="6:00")).write(tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["Line 1 out", "Line 1 back", "Stops"]
    assert list(book["Line 1 out"].values)[1:] == [
        ("Harbour", "dep", "06:01", "06:06"),
        ("Old Mill", "dep", "06:04", "|"),
        ("Central", "arr", "06:05", "06:09"),
    ]
    assert next(book["Line 1 back"].values)[2:] == ("Train 2 (fast)", "Train 1 (slow)", "Train 2 (fast)")


def test_a_ring_has_its_trains_in_their_own_direction_only():
    def working(stations):
        return Working(stations, [Call(station, 300 * n, 300 * n) for n, station in enumerate(stations)])

    ring = [(station, 0) for station in "ABCDA"]
    out, back = passenger_sheets(both_ways([ring]), [working("CDABCDA"), working("ADC")])
    assert [list(sheet.headings[2:]) for sheet in (out, back)] == [["CDABCDA"] * 2, ["ADC"]]
    assert [row[2:] for row in out.rows] == [
        [None, "00:10"],
        [None, "00:15"],
        ["00:00", "00:20"],
        ["00:05", "00:25"],
        ["00:10", "00:30"],
    ]


def test_line_plans_and_rotations_have_a_passenger_timetable(tmp_path):
    plan = periodic.solve(MAPS / "clock-face.toml")
    plan.write(tmp_path / "lines.xlsx")
    headings, (station, _, *times), *_ = openpyxl.load_workbook(tmp_path / "lines.xlsx")["Line 1 out"].values
    leaving = {
        (run["line"], minute)
        for run in plan.document()["runs"]
        if run["calls"][0]["station"] == station
        for minute in range(360 + run["calls"][0]["depart"] % run["every"], 1_320, run["every"])
    }
    shown = {(line, parse_time(time) // 60) for line, time in zip(headings[2:], times, strict=True) if time}
    assert shown == leaving != set()

    trains = rotation.solve(MAPS / "shuttle.toml")
    trains.write(tmp_path / "units.xlsx")
    book = openpyxl.load_workbook(tmp_path / "units.xlsx")
    first_rows = [list(book[name].values)[1][2:] for name in ("Line 1", "Line 2")]
    assert sorted(parse_time(time) for row in first_rows for time in row) == sorted(
        train.departure for train in trains.plan.trains
    )


def test_names_are_never_formulas(tmp_path):
    assert [row[3] for row in csv_rows(solved(HOSTILE), tmp_path)[1:3]] == [SCRIPT, f"'{FORMULA}"]
    solved(HOSTILE).write(tmp_path / "plan.xlsx")
    cells = [
        cell for sheet in openpyxl.load_workbook(tmp_path / "plan.xlsx") for row in sheet for cell in row
    ]
    assert {cell.data_type for cell in cells if cell.value == FORMULA} == {"s"}


def test_a_name_that_looks_like_rich_text_stays_text():
    name = "<r>R & 201</r>"
    book = openpyxl.load_workbook(io.BytesIO(xlsx_bytes([Sheet("Trains", ["Name"], [[name]])])))
    assert book["Trains"]["A2"].value == name


@pytest.mark.parametrize(
    ("places", "stations"),
    [
        ("1 12 2 23 3 31 1 12 2", [[1, 2, 3, 1], [1, 2]]),
        ("1 12 21 1 12 2", [[1, 2, 1], [1, 2]]),
        ("1 1", [[1]]),
        ("12 12", []),
    ],
)
def test_a_trip_ends_at_a_stop_where_the_train_turns_or_has_come_round(places, stations):
    assert [[visit.station for visit in trip] for trip in trips(train(places))] == stations


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".zip"])
def test_without_a_plan_there_is_no_file(tmp_path, suffix):
    result = SolveResult(status=Status.INFEASIBLE, network=VALLEY, parameters=PARAMETERS)
    assert not result.write(tmp_path / f"plan{suffix}")
    assert not list(tmp_path.iterdir())


def test_a_cell_with_a_semicolon_is_quoted():
    sheet = Sheet("Calls", ["Station", "Minute"], [["Ash;=1+1", 4], ["Birch", 5]])
    assert csv_bytes(sheet).decode("utf-8-sig").splitlines()[1:] == ['"Ash;=1+1",4', "Birch,5"]
