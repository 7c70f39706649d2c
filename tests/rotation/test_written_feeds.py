"""A plan of a feed, written as GTFS, is that feed's own rows."""

import csv
import io
import zipfile

import pytest

from railsat import InputError, rotation
from railway.clock import parse_time
from railway.gtfs.reader import read_feed
from tests.gtfs.feeds import EXAMPLE, MONDAY, appended, example, running, with_columns, zipped
from tests.rotation.cases import ONE_JOB
from tests.support import SHARED, needs_shared


def rows_of(path):
    with zipfile.ZipFile(path) as archive:
        return {
            name: list(csv.DictReader(io.StringIO(archive.read(name).decode("utf-8-sig"))))
            for name in archive.namelist()
        }


def without(rows, *columns):
    return [{key: value.strip() for key, value in row.items() if key not in columns} for row in rows]


@pytest.fixture
def feed(tmp_path):
    """Two metro trips with every kind of detail, beside another agency's train."""
    tables = running(
        [("ABC", [600, 605, 610]), ("CBA", [613, 618, 623]), ("AD", [0, 9])],
        {"A": (0, 0), "B": (1, 0), "C": (2, 0), "D": (0, 9)},
    )
    tables = with_columns(
        tables, "trips.txt", route_id="mmr", direction_id="010", trip_short_name="789", shape_id="xxy"
    )
    tables = with_columns(
        tables, "stop_times.txt", pickup_type="01000000", stop_headsign=["C, via B", *"-------"]
    )
    tables = with_columns(
        tables, "stops.txt", parent_station=["P", "", "", ""], platform_code="2111", zone_id="1123"
    )
    tables = appended(tables, "stops.txt", "P,Ash,0.0001,9,,,\n")
    return zipped(
        tmp_path / "feed.zip",
        tables
        | {
            "agency.txt": "agency_id,agency_name,agency_url,agency_timezone\nv,Vale,http://v.example,UTC\nc,City,http://c.example,UTC\n",
            "routes.txt": "route_id,agency_id,route_type,route_color\nr,v,2,\nm,c,1,FF0000\n",
            "shapes.txt": "shape_id,shape_pt_sequence,shape_pt_lat,shape_pt_lon\nx,1,0,9\ny,1,0,9\n",
            "transfers.txt": "from_stop_id,to_stop_id,transfer_type\nB,B,1\nA,D,1\n",
            "fare_attributes.txt": "fare_id,price\nnear,1\nfar,2\n",
            "fare_rules.txt": "fare_id,origin_id,destination_id\nnear,1,2\nfar,1,3\n",
            "licence.txt": "Free to use, with credit.\nNo warranty.\n",
        },
    )


def test_only_the_blocks_are_new(feed, tmp_path):
    rotation.solve(feed, date=MONDAY, routes=["m"], limits=ONE_JOB).write(tmp_path / "plan.zip")
    before, after = rows_of(feed), rows_of(tmp_path / "plan.zip")
    kept = {
        "agency.txt": [1],
        "routes.txt": [1],
        "trips.txt": [0, 1],
        "stop_times.txt": range(6),
        "stops.txt": [0, 1, 2, 4],
        **{f"{name}.txt": [0] for name in ("shapes", "transfers", "fare_attributes", "fare_rules")},
    }
    [calendar] = after.pop("calendar.txt")
    assert (calendar["start_date"], calendar["end_date"], calendar["monday"]) == ("20260302", "20260302", "1")
    assert {name: without(rows, "block_id") for name, rows in after.items()} == {
        name: [before[name][number] for number in numbers] for name, numbers in kept.items()
    }
    assert [row["block_id"] for row in after["trips.txt"]] == ["unit 1", "unit 2"]


def test_under_flex_only_the_times_are_new_too(feed, tmp_path):
    solution = rotation.solve(feed, date=MONDAY, routes=["m"], flex=2, limits=ONE_JOB)
    solution.write(tmp_path / "plan.zip")
    before, after = (rows_of(path)["stop_times.txt"][:6] for path in (feed, tmp_path / "plan.zip"))
    assert without(before, "arrival_time", "departure_time") == without(
        after, "arrival_time", "departure_time"
    )
    shifts = {train["train"]: 60 * train["shift"] for train in solution.document()["trains"]}
    assert solution.value == 1 and sum(map(abs, shifts.values())) == 120
    for old, new in zip(before, after, strict=True):
        assert parse_time(new["arrival_time"]) - parse_time(old["arrival_time"]) == shifts[old["trip_id"]]


def test_repeated_trips_become_their_runs_and_keep_their_transfers(tmp_path):
    tables = example() | {"transfers.txt": "from_trip_id,to_trip_id,transfer_type\nL-up,L-down,4\n"}
    feed = zipped(tmp_path / "feed.zip", tables)
    rotation.solve(feed, date=MONDAY, limits=ONE_JOB).write(tmp_path / "plan.zip")
    before, after = read_feed(feed, MONDAY), read_feed(tmp_path / "plan.zip", MONDAY)
    assert [(t.id, t.route, t.calls) for t in before.trips] == [(t.id, t.route, t.calls) for t in after.trips]
    assert before.links == after.links and len(after.links) == 6


def test_the_feed_runs_on_its_date_alone(tmp_path):
    for settings in (None, rotation.FeedSettings.read(like=EXAMPLE)):
        rotation.solve(EXAMPLE, date=MONDAY, limits=ONE_JOB).for_feed(settings).write(tmp_path / "plan.zip")
        assert len(read_feed(tmp_path / "plan.zip", MONDAY).trips) == 18
        for other in ("2026-03-03", "2026-03-09"):
            with pytest.raises(InputError, match=f"covers {MONDAY} to {MONDAY}"):
                read_feed(tmp_path / "plan.zip", other)


def test_no_row_points_at_nothing(tmp_path):
    tables = running([("AB", [0, 10]), ("BA", [20, 30]), ("CD", [0, 9])])
    tables = with_columns(tables, "trips.txt", route_id="rrb")
    tables = appended(tables, "calendar_dates.txt", "peak,20260401,1\nunused,20260401,1\n") | {
        "routes.txt": "route_id,route_type,network_id\nr,2,rail\nb,3,road\n",
        "frequencies.txt": "trip_id,start_time,end_time,headway_secs\n0,08:00:00,10:00:00,3600\n"
        "1,08:20:00,10:00:00,3600\n",
        "timeframes.txt": "timeframe_group_id,service_id\nbusy,peak\n",
        "fare_leg_rules.txt": "leg_group_id,network_id,from_timeframe_group_id\ntrain,rail,busy\nbus,road,\n",
        "fare_transfer_rules.txt": "from_leg_group_id,to_leg_group_id\ntrain,train\ntrain,bus\n",
        "transfers.txt": "from_stop_id,to_stop_id,from_trip_id,to_trip_id,transfer_type\nB,B,0,1,1\n",
        "translations.txt": "table_name,record_id,translation\ntrips,0,a\ntrips,2,b\nstops,A,c\nstops,C,d\n",
    }
    rotation.solve(zipped(tmp_path / "f.zip", tables), date=MONDAY, limits=ONE_JOB).write(
        tmp_path / "plan.zip"
    )
    after = {name: [[*row.values()] for row in rows] for name, rows in rows_of(tmp_path / "plan.zip").items()}
    assert after["timeframes.txt"] == [["busy", "peak"]]
    assert after["calendar_dates.txt"] == [["peak", "20260401", "1"]]
    assert after["fare_leg_rules.txt"] == [["train", "rail", "busy"]]
    assert after["fare_transfer_rules.txt"] == [["train", "train"]]
    assert [row[2:4] for row in after["transfers.txt"]] == [["0@08:00", "1@08:20"], ["0@09:00", "1@09:20"]]
    assert [row[1] for row in after["translations.txt"]] == ["0@08:00", "0@09:00", "A"]


def test_settings_change_what_they_name(tmp_path):
    settings = rotation.FeedSettings.read(agency="Vale", runs_on="2040-01-01", positions={"Harbour": (1, 2)})
    rotation.solve(EXAMPLE, date=MONDAY, limits=ONE_JOB).for_feed(settings).write(tmp_path / "plan.zip")
    day = read_feed(tmp_path / "plan.zip", "2040-01-01")
    assert (day.agencies["VR"].name, day.agencies["VR"].timezone) == ("Vale", "Europe/Brussels")
    assert (len(day.trips), day.stations["harbour"].position) == (18, (1, 2))


@needs_shared
def test_caltrain_keeps_its_rows(tmp_path):
    feed = SHARED / "gtfs/caltrain_2023.zip"
    rotation.solve(feed, date="2023-09-27").write(tmp_path / "plan.zip")
    before, after = rows_of(feed), rows_of(tmp_path / "plan.zip")
    assert {row["end_date"] for row in after.pop("calendar.txt")} == {"20230927"}
    assert after.pop("feed_info.txt")[0]["feed_end_date"] == "20230927"
    for name, rows in after.items():
        known = {tuple(row.items()) for row in without(before[name], "block_id")}
        assert all(tuple(row.items()) in known for row in without(rows, "block_id")), name
    trips = {row["trip_id"] for row in after["trips.txt"]}
    assert len(trips) == 104 and len({row["block_id"] for row in after["trips.txt"]}) == 17
    assert len(after["stop_times.txt"]) == sum(row["trip_id"] in trips for row in before["stop_times.txt"])
