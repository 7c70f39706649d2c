"""A flaw that cannot touch the rail trips of the date is a note. Feeds are found wherever they lie."""

import zipfile
from dataclasses import replace

import pytest

from railway.errors import InputError
from railway.gtfs.reader import read_feed
from tests.gtfs.feeds import EXAMPLE, MONDAY, appended, edited, example, zipped

WITH_A_BUS = appended(
    appended(example(), "routes.txt", "bus,VR,B,,3\n"), "trips.txt", "bus,daily,b,\nlocal,old,o,\n"
)
WITH_A_BUS = appended(WITH_A_BUS, "calendar.txt", "old,1,1,1,1,1,1,1,20190101,20191231\n")
EXCEPTIONS = "service_id,date,exception_type\n"


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        *(
            (name, text.split("\n")[1])
            for name, text in example().items()
            if name not in ("feed_info.txt", "frequencies.txt")
        ),
        ("routes.txt", "bus,VR,C,,3"),
        ("routes.txt", "ferry,VR,F,,boat"),
        ("routes.txt", "coach,VR,C,Here, there,3"),
        ("trips.txt", "bus,daily,b,Elsewhere"),
        ("trips.txt", "bus,daily,c,Here, there"),
        ("trips.txt", "bus,daily,,"),
        ("trips.txt", "gone,old,g,"),
        ("stops.txt", "halt,Halt,north,east,0,"),
        ("stops.txt", "halt,Halt, West,50,5,0,x"),
        ("stops.txt", 'halt,"Halt,50,5,0,'),
        ("stops.txt", "halt,Halt,50,5,0,\nhalt,Other,50,5,0,"),
        ("stop_times.txt", "b,6:00,6:00,mill,1,and,more"),
        ("stop_times.txt", "gone,06:00:00,06:00:00,mill,1"),
        ("calendar.txt", "old,1,1,1,1,1,0,0,20190101,20191231"),
        ("calendar.txt", "old,1,1,1,1,1,1,1,20191231,20190101"),
        ("calendar.txt", "daily,1,1,1,1,1,1,0,20260101,20351231"),
        ("calendar.txt", "weekdays,1,1,1,1,1,0,no,20260101,20351231"),
        ("calendar.txt", "buses,1,1,1,1,1,1,1,soon,never"),
        ("calendar_dates.txt", EXCEPTIONS + "daily,20190231,2"),
        ("calendar_dates.txt", EXCEPTIONS + "daily,20260303,1\ndaily,20260303,2"),
        ("frequencies.txt", "gone,06:00:00,07:00:00,600,1"),
    ],
)
def test_a_harmless_flaw_is_one_note(read, name, rows):
    head, _, rest = WITH_A_BUS.get(name, "").partition("\n")
    first = f"{head}\n{rows}\n{rest}" if head else rows
    clean = read(WITH_A_BUS)
    for tables in (appended(WITH_A_BUS, name, rows + "\n"), WITH_A_BUS | {name: first}):
        day = read(tables)
        assert replace(day, notes=()) == replace(clean, notes=())
        assert sum(f"{name}, line " in note for note in day.notes) == 1


@pytest.mark.parametrize(
    ("name", "rows", "message"),
    [
        ("transfers.txt", "from_trip_id,to_trip_id,transfer_type\nL-up,L-down,#N/A", "transfer_type is"),
        ("routes.txt", "local,VR,L,,3", "route_id 'local' stands twice"),
        ("trips.txt", "bus,daily,L-up,", "trip_id 'L-up' stands twice"),
        ("trips.txt", "local,daily,new,Here, there", "5 values under 4"),
        ("calendar.txt", "daily,0,1,1,1,1,1,1,20260101,20351231", "service_id 'daily' stands twice"),
        ("calendar_dates.txt", EXCEPTIONS + "daily,20260302,1\ndaily,20260302,2", "both added"),
        ("calendar_dates.txt", EXCEPTIONS + "daily,02/03/2026,2", "date is '02/03/2026'"),
    ],
)
def test_a_flaw_that_could_change_the_day_is_refused(read, name, rows, message):
    with pytest.raises(InputError, match=f"{name}, line .*{message}"):
        read(appended(WITH_A_BUS, name, rows + "\n"))


def test_flaws_of_one_kind_share_a_line(read):
    day = read(appended(example(), "stops.txt", "x,X,north,1,0,\ny,Y,south,1,0,\n"))
    [note] = day.notes
    assert "2 flaws, such as stops.txt, line 10: stop_lat is 'north'" in note


def test_platforms_of_a_parent_that_is_not_listed_are_still_one_station(read):
    day = read(edited("stops.txt", "central,Central,50.2700,5.2100,1,\n", ""))
    assert len(day.stations) == 6 and "parent_station is not listed: 2 stops" in day.notes[0]


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ('"Mill, "Old" End"', 'Mill, "Old" End'),
        ('"Mill "Old", End"', 'Mill "Old", End'),
        ('"Mill "Old""', 'Mill "Old"'),
        ('"12" Mill"', '12" Mill'),
        ('The "Old" Mill', 'The "Old" Mill'),
        ('"Mill, ""Old"" End"', 'Mill, "Old" End'),
    ],
)
def test_quotes_within_a_name(read, written, name):
    assert read(edited("stops.txt", "Old Mill", written)).stations["mill"].name == name


def test_a_feed_deep_in_a_folder_or_in_inner_zips(tmp_path):
    deep = tmp_path / "top/a/b/c"
    deep.mkdir(parents=True)
    for name, text in example().items():
        (deep / name).write_text(text)
    (tmp_path / "download").mkdir()
    inner = zipped(tmp_path / "download/rail.zip", example(), "gtfs/").read_bytes()
    outer = zipped(tmp_path / "outer.zip", {"2026/rail.zip": inner})
    for path in (tmp_path / "top", tmp_path / "download", outer):
        assert read_feed(path, MONDAY) == read_feed(EXAMPLE, MONDAY)
    with pytest.raises(InputError, match=r"several feeds, in bus\.zip/gtfs and rail\.zip/gtfs\. Unzip it"):
        read_feed(zipped(outer, {"rail.zip": inner, "bus.zip": inner}), MONDAY)


def test_a_zip_in_deflate64_is_to_be_unzipped(tmp_path):
    with zipfile.ZipFile(tmp_path / "feed.zip", "w") as archive:
        for name, text in example().items():
            archive.writestr(name, text)
            archive.getinfo(name).compress_type = 9
    with pytest.raises(InputError, match=r"Deflate64.* Unzip it, and give the folder"):
        read_feed(tmp_path / "feed.zip", MONDAY)
