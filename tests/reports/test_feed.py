"""Plans as GTFS, judged by an independent validator."""

import csv
import io
import zipfile
from dataclasses import replace

import gtfs_guru
import pytest

from railsat.timetable.from_gtfs import from_gtfs
from railway.errors import InputError
from railway.gtfs import Call, Route, Station, Trip
from reports.gtfs import FeedSettings
from reports.gtfs.writer import feed_bytes
from reports.timetable.feed import idle_notes
from reports.timetable.presentation import Presentation
from tests.gtfs.feeds import EXAMPLE, MONDAY, edited, zipped
from tests.reports.plans import FORMULA, HOSTILE, LINK, SCRIPT, TIMETABLE, VALLEY, solved, train
from tests.support import railsat


def table(path, name):
    with zipfile.ZipFile(path) as archive:
        return list(csv.DictReader(io.StringIO(archive.read(f"{name}.txt").decode())))


def errors(path):
    return {notice.code for notice in gtfs_guru.validate(str(path), date=MONDAY).errors()}


@pytest.fixture
def written(tmp_path):
    def write(network=VALLEY, **choices):
        solved(network).presented(Presentation("23:55", FeedSettings.read(**choices))).write(
            tmp_path / "plan.zip"
        )
        return tmp_path / "plan.zip"

    return write


def test_a_feed_like_another_is_valid_and_each_train_is_a_block(written):
    path = written(like=EXAMPLE)
    assert errors(path) == set()
    assert [(trip["block_id"], trip["trip_headsign"]) for trip in table(path, "trips")] == [
        ("train-1", "Central"),
        ("train-1", "Harbour"),
        ("train-2", "Harbour"),
        ("train-2", "Central"),
        ("train-2", "Harbour"),
    ]
    assert [call["arrival_time"] for call in table(path, "stop_times")[:3]] == [
        "23:56:00",
        "23:58:00",
        "24:00:00",
    ]
    assert table(path, "stops")[2]["stop_lat"] == "50.270000"
    assert table(path, "agency")[0]["agency_timezone"] == "Europe/Brussels"
    assert Presentation(feed=FeedSettings.read(like=EXAMPLE)).feed_gaps(VALLEY) == []


def test_the_feed_leads_back_to_the_map(written):
    network = from_gtfs(written(like=EXAMPLE), MONDAY, dwell=0).network
    assert network.durations == VALLEY.durations
    assert [(s.name, s.big) for s in network.stations] == [(s.name, s.big) for s in VALLEY.stations]


def test_options_alone_give_a_valid_feed_with_any_names(written):
    positions = {SCRIPT: (50.0, 4.0), FORMULA: (50.01, 4.0), LINK: (50.02, 4.0)}
    agency = {"agency": "A, B", "agency_url": "https://example.org", "timezone": "Europe/Paris"}
    path = written(HOSTILE, positions=positions, runs_on=MONDAY, **agency)
    assert errors(path) == set()
    assert [stop["stop_name"] for stop in table(path, "stops")] == list(positions)
    assert [(row["start_date"], row["end_date"]) for row in table(path, "calendar")] == [("20260302",) * 2]


def test_without_coordinates_nothing_else_is_wrong(written):
    assert errors(written()) == {"point_near_origin"}


def test_a_name_is_found_without_its_padding_but_never_guessed(tmp_path):
    padded = edited("stops.txt", "Old Mill", "Old-Mill Station")
    padded["stops.txt"] = padded["stops.txt"].replace("Summit", "Harbour")
    [gap] = Presentation(feed=FeedSettings.read(like=zipped(tmp_path / "f.zip", padded))).feed_gaps(VALLEY)
    assert "coordinates are missing for 1 station (Harbour)" in gap


def test_a_train_that_stands_still_is_named():
    parked = replace(TIMETABLE, trains=(*TIMETABLE.trains, train("2 2 2")))
    assert idle_notes(parked) == ["GTFS: no block for 1 train (3) with no trip between two stops."]


def test_a_block_longer_than_a_day_runs_once():
    trip = Trip("t", Route("r", "R", 2), (Call("a", 0, 0), Call("b", 90_000, 90_000)))
    stations = [Station("a", "A", None), Station("b", "B", None)]
    [row] = table(
        io.BytesIO(feed_bytes(stations, {"unit": [trip]}, FeedSettings.read(like=EXAMPLE))), "calendar"
    )
    assert row["start_date"] == row["end_date"] == "20260101"


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"timezone": "Brussels"}, "--timezone"),
        ({"agency_url": "example.org"}, "--agency-url"),
        ({"runs_on": "2/3/2026"}, "--runs-on"),
        ({"positions": {"A": (122.4, 37.7)}}, "--position of 'A'"),
        ({"like": "absent.zip"}, "absent.zip"),
    ],
)
def test_a_bad_choice_is_refused(choice, message):
    with pytest.raises(InputError, match=message):
        FeedSettings.read(**choice)


def test_the_command_says_what_the_feed_lacks(tmp_path):
    (tmp_path / "map.txt").write_text("2:2 @A\n1:2 @B")
    asked = "timetable solve map.txt --slow 1 --time-slot 20 --time-window 8 --travel-duration 4 --jobs 1"
    done = railsat(*asked.split(), "--position", "A=50,4", "--start", "07:00", "-o", "plan.zip", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert "coordinates are missing for 1 station (B)" in done.stdout
    assert table(tmp_path / "plan.zip", "stop_times")[0]["departure_time"].startswith("07:0")
    refused = railsat(*asked.split(), "--position", "A=north", cwd=tmp_path)
    assert refused.returncode == 2 and "--position 'A=north'" in refused.stderr
