"""Files as people write them, and files that are wrong."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from railsat import InputError, rotation
from railway.rotation import limits
from tests.gtfs.feeds import EXAMPLE, MONDAY, running, zipped
from tests.rotation.cases import SHUTTLE, edited_shuttle


def test_the_shuttle_reads_as_written():
    instance = rotation.read(SHUTTLE)
    out = instance.missions["Out"]
    assert (out.departures[0], out.departures[-1], len(out.departures)) == (26_400, 67_800, 24)
    assert [(c.arrive, c.stops) for c in out.calls] == [(0, True), (660, False), (1320, True)]
    assert (instance.stations["Town"].split, instance.stations["Mill"].split) == (180, None)
    assert instance.unit_types["railcar"].running_cost(out.km) == 7500


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings_line_ends_and_letter_case(tmp_path, encoding):
    text = SHUTTLE.read_text().replace('station = "Lake"', 'Station = "LAKÉ"').replace("\n", "\r\n")
    (tmp_path / "line.toml").write_bytes(text.encode(encoding))
    assert rotation.read(tmp_path / "line.toml") == rotation.read(SHUTTLE)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('station = "Mill"', 'station = "Mil"', r"line 22 .*no station 'Mil'. Did you mean 'Mill'"),
        ("Mill = {}", "MILL = {}\nmill = {}", "could be 'MILL' or 'mill'"),
        ('name = "Out"', 'name = "In"', "a second mission is named 'In'"),
        ("arrive = 25", "arrive = 13", "line 23 .*no later than the stop before"),
        ("arrive = 12, depart = 13", "arrive = 13, depart = 12", "departs before it arrives"),
        ("depart = 0", "depart = 420", "depart = 0"),
        ("arrive = 22", "pass = 22", "cannot pass its first or last"),
        ('last = "19:00"', 'last = "01:00"', 'write "25:00"'),
        ('last = "19:00"', "", "go together"),
        ("minutes = [10, 40]", "minutes = []", "no candidate departure"),
        ("minutes = [10, 40]", "minutes = [60]", "from 0 to 59"),
        ("least = 1, most = 1", "least = 2, most = 1", "at least 2 trains, but at most 1"),
        ('"08:30", to = "09:30"', '"07:00", to = "08:00"', "a second band"),
        ("cost = 500", "cost = 500.001", "two decimals"),
        ("cost = 500", "cost = 1e12", "from 0 to 1,000,000"),
        ("couple = 5", "couple = true", "expected a number"),
        ("km = 30", 'km = 30\nunits = ["tram"]', "no unit type 'tram'"),
        ("km = 30", "km = 30\nseats = 5", "'seats' is unknown here"),
    ],
)
def test_a_message_names_place_and_cause(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"line.toml, .*{message}"):
        rotation.read(edited_shuttle(tmp_path, (old, new)))


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (EXAMPLE, {}, "--date YYYY-MM-DD"),
        (EXAMPLE, {"date": MONDAY, "flex": 61}, "--flex must be from 0 to 60"),
        (EXAMPLE, {"date": MONDAY, "flex": 0.5}, "whole number"),
        (SHUTTLE, {"turnaround": float("nan")}, "--turnaround must be from 0"),
        (SHUTTLE, {"flex": 5}, "--flex is for GTFS"),
        (SHUTTLE, {"empty_runs": True}, "--empty-runs is for GTFS"),
    ],
)
def test_options_that_do_not_fit(source, options, message):
    with pytest.raises(InputError, match=message):
        rotation.read(source, **options)


def test_a_trip_that_would_need_no_unit(tmp_path):
    with pytest.raises(InputError, match="takes no time"):
        rotation.read(zipped(tmp_path / "f.zip", running([("AB", [5, 5])])), date=MONDAY, turnaround=0)


@pytest.mark.parametrize(("missions", "message"), [(30, "that clash"), (100, "choices"), (200, "departures")])
def test_a_model_past_the_limits_is_never_built(tmp_path, missions, message):
    head, mission, _ = SHUTTLE.read_text().split("[[missions]]")
    mission = mission.replace("[10, 40]", str(list(range(60)))).replace("19:00", "31:00")
    copies = (f"[[missions]]{mission}".replace('"In"', f'"{number}"') for number in range(missions))
    (tmp_path / "huge.toml").write_text(head + "".join(copies))
    with pytest.raises(InputError, match=message):
        rotation.read(tmp_path / "huge.toml")


def test_a_feed_past_the_limits(monkeypatch):
    monkeypatch.setattr(limits, "MAX_EMPTY_RUNS", 5)
    with pytest.raises(InputError, match="empty runs are possible"):
        rotation.read(EXAMPLE, date=MONDAY, empty_runs=True)
    monkeypatch.setattr(limits, "MAX_MISSIONS", 5)
    with pytest.raises(InputError, match="--route"):
        rotation.read(EXAMPLE, date=MONDAY)


def gives_an_instance_or_a_located_error(path, content):
    path.write_bytes(content)
    try:
        assert rotation.read(path).missions
    except InputError as error:
        assert str(path) in str(error)


@given(st.binary())
def test_any_bytes(tmp_path, content):
    gives_an_instance_or_a_located_error(tmp_path / "line.toml", content)


WORDS = SHUTTLE.read_text().replace(",", " ,").replace("}", " }").replace("\n", " \n").split(" ")
scraps = st.sampled_from(
    ["", "[]", "{}", "-1", "0", "nan", "1e400", "0.001", "false", '""', '"99:00"', "08:00:00"]
)


@settings(max_examples=5 * settings.default.max_examples)
@given(st.sampled_from([n + 1 for n, word in enumerate(WORDS) if word == "="]), scraps)
def test_any_value_in_any_place(tmp_path, place, scrap):
    text = " ".join([*WORDS[:place], scrap, *WORDS[place + 1 :]])
    gives_an_instance_or_a_located_error(tmp_path / "line.toml", text.encode())
