"""A bad feed gets a message with its place, and nothing else."""

import tracemalloc

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from railsat.timetable.from_gtfs import from_gtfs
from railway.errors import InputError
from railway.gtfs import archive
from railway.gtfs.reader import read_feed
from railway.gtfs.template import read_template
from railway.timetable.reader import parse_map
from tests.gtfs.feeds import EXAMPLE, MONDAY, edited, example, zipped


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("stop_times.txt", "mill,2", "mile,2", "line 3: stop_id 'mile' is not in stops.txt"),
        ("stop_times.txt", "L-up,06:04", "L-op,06:04", "line 3: trip_id 'L-op' is not in trips.txt"),
        ("stop_times.txt", "06:04:00", "6h04", "line 3: arrival_time: '6h04' is not a time"),
        ("stop_times.txt", "06:04:00", "05:04:00", "line 3: trip 'L-up' goes back in time"),
        ("stop_times.txt", "mill,2", "mill,1", "line 3: trip 'L-up' has stop_sequence 1 on line 2 too"),
        ("stop_times.txt", "06:21:00,06:21:00", ",", "line 6: trip 'L-up' has no time here"),
        ("stop_times.txt", "stop_sequence", "order", "line 1: the header lacks stop_sequence"),
        ("stops.txt", "Central platform 1", "Central, 1", "line 5: 7 values under 6 column names"),
        ("stops.txt", "Old Mill", '"Old Mill', "line 3: a quote"),
        ("stops.txt", "orchard,", "mill,Mill,0,0,0,\norchard,", "line 7: stop_id 'mill' stands twice"),
        ("stops.txt", "50.2850", "502850", "line 3: stop_lat is '502850'"),
        ("frequencies.txt", "X-up,", "X-op,", "line 4: trip_id 'X-op' is not in trips.txt"),
        ("calendar.txt", "daily,1,", "daily,yes,", "line 2: monday is 'yes'"),
        ("stops.txt", "5.2100,1,", "5.2100,1,central-1", "line 5: the parents of"),
        ("stops.txt", "location_type", "stop_name", "line 1: the column stop_name stands twice"),
        (
            "trips.txt",
            "local,daily,L-down",
            "bus,daily,L-down",
            "line 3: route_id 'bus' is not in routes.txt",
        ),
        ("calendar.txt", "20260101", "01/02/2026", "line 2: start_date is '01/02/2026'"),
        ("calendar.txt", "20351231", "20251231", "line 2: end_date 20251231 is before"),
        ("frequencies.txt", "3600", "0", "line 2: headway_secs is 0"),
        ("frequencies.txt", "3600", "3.000", "line 2: headway_secs is '3.000'"),
        ("frequencies.txt", "11:30:00,3600", "99:00:00,1", "line 2: the headways so far give over 100,000"),
    ],
)
def test_a_message_names_file_line_and_cause(read, name, old, new, message):
    with pytest.raises(InputError) as refusal:
        read(edited(name, old, new))
    assert f"feed.zip/{name}, {message}" in str(refusal.value)


@pytest.mark.parametrize("name", ["stops.txt", "routes.txt", "trips.txt", "stop_times.txt", "calendar.txt"])
def test_a_missing_table_is_named(read, name):
    with pytest.raises(InputError, match=f"{name}.* missing"):
        read({other: text for other, text in example().items() if other != name})


def test_two_feeds_in_one_zip_are_both_named(read):
    with pytest.raises(InputError, match="several feeds, in bus and rail"):
        read({f"{folder}/{name}": text for folder in ("bus", "rail") for name, text in example().items()})


def test_what_is_no_feed(tmp_path):
    with pytest.raises(InputError, match="cannot be read: No such file"):
        read_feed(tmp_path / "absent.zip", MONDAY)
    with pytest.raises(InputError, match="one table of a GTFS feed"):
        read_feed(EXAMPLE / "stops.txt", MONDAY)
    with pytest.raises(InputError, match="Write it as YYYY-MM-DD"):
        read_feed(EXAMPLE, "2026-02-30")


def test_a_zip_that_unpacks_past_the_limit_is_never_unpacked(tmp_path):
    path = zipped(tmp_path / "feed.zip", example())
    content = bytearray(path.read_bytes())
    # The central directory gives a member's unpacked size 22 bytes before its name.
    size = content.rindex(b"stop_times.txt") - 22
    content[size : size + 4] = (3 << 30).to_bytes(4, "little")
    path.write_bytes(content)
    with pytest.raises(InputError, match="unpack to 3,072 MB, over the limit of 512 MB"):
        read_feed(path, MONDAY)


def test_an_endless_line_is_refused_before_it_is_in_memory(tmp_path):
    path = zipped(tmp_path / "feed.zip", example() | {"stop_times.txt": "x" * (40 << 20)})
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="longer than 1 MB"):
            read_feed(path, MONDAY)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 10 << 20


def test_too_many_lines(read, monkeypatch):
    monkeypatch.setattr(archive, "MAX_LINES", 10)
    with pytest.raises(InputError, match=r"stop_times\.txt: over the limit of 10 lines"):
        read(example())


def gives_a_map_or_a_located_error(path):
    try:
        result = from_gtfs(path, MONDAY)
        read_template(path)
    except InputError as error:
        assert str(path) in str(error)
    else:
        assert parse_map(result.text()) == result.network


SCRAPS = st.sampled_from([b"", b",", b"\n", b'"', b"0", b"9", b"-", b"mill", b"e99"]) | st.binary(max_size=8)
SPLICES = st.tuples(st.integers(0, 10_000), st.integers(0, 9), SCRAPS)


def spliced(content, at, length, scrap):
    at %= len(content) + 1
    return content[:at] + scrap + content[at + length :]


@settings(max_examples=settings().max_examples * 4)
@given(st.lists(st.tuples(st.sampled_from(sorted(example())), SPLICES), min_size=1, max_size=2))
def test_any_edit_of_the_tables(tmp_path, edits):
    tables = {name: text.encode() for name, text in example().items()}
    for name, splice in edits:
        tables[name] = spliced(tables[name], *splice)
    gives_a_map_or_a_located_error(zipped(tmp_path / "feed.zip", tables))


@given(st.sampled_from(sorted(example())), st.binary())
def test_any_bytes_as_a_table(tmp_path, name, content):
    gives_a_map_or_a_located_error(zipped(tmp_path / "feed.zip", example() | {name: content}))


@given(st.integers(0, 10_000), st.binary(min_size=1, max_size=4), st.booleans())
def test_any_damage_to_the_zip(tmp_path, at, scrap, in_place):
    path = zipped(tmp_path / "feed.zip", dict(sorted(example().items())))
    path.write_bytes(spliced(path.read_bytes(), at, len(scrap) * in_place, scrap))
    gives_a_map_or_a_located_error(path)
