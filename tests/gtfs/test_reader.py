"""What the GTFS reference says a feed means."""

import pytest

from railway.clock import format_time
from railway.errors import InputError
from tests.gtfs.feeds import edited, example, running

SATURDAY = "2026-03-07"


def trip(day, name):
    return next(trip for trip in day.trips if trip.id == name)


def times(trip):
    return [format_time(call.arrival) for call in trip.calls]


def routes(day):
    return {trip.route.id for trip in day.trips}


def test_the_calendar_picks_the_trips(read):
    assert routes(read(example())) == {"local", "express"}
    assert routes(read(example(), SATURDAY)) == {"local"}
    assert read(example(), "2026-01-01").trips and read(example(), "2035-12-31").trips


def test_exceptions_add_and_remove_services(read):
    dates = "service_id,date,exception_type\nweekdays,20260307,1\ndaily,20260307,2\n"
    assert routes(read(example() | {"calendar_dates.txt": dates}, SATURDAY)) == {"express"}


@pytest.mark.parametrize("date", ["0001-01-01", "2025-12-31", "2036-01-01", "9999-12-31"])
def test_a_date_outside_the_feed_names_its_range(read, date):
    with pytest.raises(InputError, match="covers 2026-01-01 to 2035-12-31: choose"):
        read(example(), date)


def test_a_day_without_trips_names_the_nearest_with_some(read):
    with pytest.raises(InputError, match="nearest dates with trips are 2026-03-06 and 2026-03-09"):
        read(example(), SATURDAY, ["X"])


def test_frequencies_run_up_to_but_not_at_their_end(read):
    day = read(edited("frequencies.txt", "X-up,06:45:00,09:00:00", "X-up,23:30:00,25:30:00"))
    assert [t.id for t in day.trips if t.id.startswith("X-up")] == ["X-up@23:30", "X-up@24:30"]
    assert times(trip(day, "X-up@24:30")) == ["24:30", "24:38", "24:45"]


def test_overlapping_frequencies_give_each_start_once(read):
    tables = example()
    tables["frequencies.txt"] += "X-up,08:45:00,09:30:00,1800,1\n"
    assert len(read(tables).trips) == len(read(example()).trips) + 1


def test_platforms_join_their_parent(read):
    day = read(example())
    assert day.stations["central"].name == "Central"
    assert trip(day, "L-up@06:00").calls[2].station == trip(day, "L-down@06:30").calls[2].station == "central"


@pytest.mark.parametrize(("apart", "names"), [(0.2, {"A", "Bé"}), (30, {"A", "Bé (B)", "Bé (C)"})])
def test_stops_of_one_name_are_one_station_if_they_are_close(read, apart, names):
    tables = running([("AB", [0, 5]), ("CA", [9, 14])], {"A": (0, 0), "B": (5, 0), "C": (5, apart)})
    tables["stops.txt"] = tables["stops.txt"].replace("B,B", "B,Bé").replace("C,C", "C,Bé")
    assert {station.name for station in read(tables).stations.values()} == names


@pytest.mark.parametrize(
    ("places", "at"), [(None, "00:04"), ({"A": (0, 0), "B": (1, 0), "C": (4, 0)}, "00:02")]
)
def test_blank_times_follow_the_distance(read, places, at):
    tables = running([("ABC", [0, 1, 8])], places)
    tables["stop_times.txt"] = tables["stop_times.txt"].replace("00:01:00", "")
    assert times(read(tables).trips[0]) == ["00:00", at, "00:08"]


def test_blank_times_prefer_the_feeds_own_distances(read):
    calls = "trip_id,stop_id,stop_sequence,arrival_time,departure_time,shape_dist_traveled\n"
    calls += "0,C,30,0:08:00,,400\n0,B,20,,,300\n0,A,4,,0:00:00,0\n"
    day = read(running([("ABC", [0, 1, 8])]) | {"stop_times.txt": calls})
    assert times(day.trips[0]) == ["00:00", "00:06", "00:08"]


def test_a_clock_that_starts_again_at_midnight_is_read_with_a_note(read):
    day = read(running([("ABC", [1438, 3, 9])]))
    assert times(day.trips[0]) == ["23:58", "24:03", "24:09"]
    assert "past midnight" in day.notes[0]


@pytest.mark.parametrize(
    ("kind", "rail"), [(0, 1), (1, 1), (109, 1), (401, 1), (900, 1), (3, 0), (4, 0), (714, 0)]
)
def test_only_rail_routes_count(read, kind, rail):
    day = read(edited("routes.txt", "Lakeside,2", f"Lakeside,{kind}"))
    assert ("lakeside" in day.stations) == rail
    assert any("not on rails: 2 trips" in note for note in day.notes) != rail


@pytest.mark.parametrize("name", ["express", "x", "harbour - lakeside"])
def test_a_route_goes_by_its_id_or_either_name(read, name):
    assert routes(read(example(), routes=[name])) == {"express"}


def test_an_unknown_route_lists_the_known(read):
    with pytest.raises(InputError, match=r"'Z' is not among the routes. Choose local \(L\) or express \(X\)"):
        read(example(), routes=["Z"])


def test_trips_that_cannot_run_are_left_out_with_a_note(read):
    tables = example()
    tables["trips.txt"] += "local,daily,empty,\nlocal,never,idle,\n"
    assert read(tables).notes == (
        "Left out, as in no calendar: 1 trip, 'idle'.",
        "Left out, with fewer than two stations: 1 trip, 'empty'.",
    )
