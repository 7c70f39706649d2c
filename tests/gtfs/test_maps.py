"""From a feed to a map."""

import shlex
from collections import Counter
from itertools import pairwise

import pytest

from railsat import timetable
from railsat.timetable import Parameters
from railsat.timetable.from_gtfs import from_gtfs
from railway.errors import InputError
from railway.timetable.reader import parse_map, read_map
from tests.gtfs.feeds import EXAMPLE, MONDAY, edited, running, with_columns, zipped
from tests.support import SHARED, needs_shared, railsat, railsat_json


def links(network):
    return {frozenset(map(network.label, segment)) for segment in network.durations}


def by_neighbours(network, count):
    degrees = Counter(name for link in links(network) for name in link)
    return {name for name, degree in degrees.items() if degree == count}


def test_the_example_becomes_a_map_by_the_stated_rules():
    assert from_gtfs(EXAMPLE, MONDAY, dwell=0).network == parse_map(
        'B T #2 @Harbour 2:4\nS #2 @"Old Mill" 1:4 3:5\nB #3 @Central 2:5 4:6 5:4\n'
        "B T #2 @Lakeside 3:6\nB #2 @Orchard 3:4 6:5\nB T #2 @Summit 5:5"
    )


def test_the_command_prints_and_writes_the_same_map(tmp_path):
    done = railsat(
        "timetable", "from-gtfs", EXAMPLE, "--date", MONDAY, "--route", "L", "-o", tmp_path / "m.txt"
    )
    assert done.returncode == 0, done.stderr
    assert done.stdout == (tmp_path / "m.txt").read_text()
    assert "Guesses" in done.stdout
    assert len(read_map(tmp_path / "m.txt").stations) == 5


@pytest.mark.parametrize(
    ("written", "name"),
    [("<script>", "<script>"), ("a // b 2:3 #4", "a // b 2:3 #4"), ('"a ""b""\nc"', "a 'b' c")],
)
def test_any_name_survives_the_map_file(tmp_path, written, name):
    result = from_gtfs(zipped(tmp_path / "f.zip", edited("stops.txt", "Old Mill", written)), MONDAY)
    assert parse_map(result.text()).station(2).name == name


def test_the_median_time_counts_and_trains_at_once_need_platforms(tmp_path):
    trips = [("AB", [0, 3]), ("AB", [0, 4.6]), ("AB", [0, 20]), ("BA", [30, 30])]
    network = from_gtfs(zipped(tmp_path / "f.zip", running(trips)), MONDAY, dwell=0).network
    assert network == parse_map("T #3 @A 2:5\nT #2 @B 1:1")


def test_a_place_where_nobody_boards_is_no_station(tmp_path):
    tables = running([("ABC", [0, 2, 5]), ("CBA", [9, 12, 14])])
    calls = tables["stop_times.txt"].replace("departure_time", "departure_time,pickup_type,drop_off_type")
    tables["stop_times.txt"] = "\n".join(row + ",1,1" * (",B," in row) for row in calls.split("\n"))
    result = from_gtfs(zipped(tmp_path / "f.zip", tables), MONDAY)
    assert result.network == parse_map("T #2 @A 2:4\nT #2 @C 1:4")
    assert result.notes == ("Left out, as nobody may board or leave there: B.",)


def test_a_network_in_parts_says_so(tmp_path):
    result = from_gtfs(zipped(tmp_path / "f.zip", running([("ABA", [0, 2, 4]), ("CDC", [0, 2, 4])])), MONDAY)
    assert "2 stations, such as C, cannot be reached from A" in result.text()


def test_more_stations_than_a_map_holds(tmp_path):
    tables = running([([f"s{n}" for n in range(501)], range(501))])
    with pytest.raises(InputError, match="501 stations pass a map's limit of 500"):
        from_gtfs(zipped(tmp_path / "f.zip", tables), MONDAY)


@needs_shared
def test_caltrain_is_a_line_that_can_be_served(tmp_path):
    result = from_gtfs(SHARED / "gtfs/caltrain_2023.zip", "2023-09-27", dwell=1)
    assert result.trips == 104
    assert set(result.network.durations) == {step for n in range(1, 29) for step in ((n, n + 1), (n + 1, n))}
    result.write(tmp_path / "map.txt")
    command = shlex.split((tmp_path / "map.txt").read_text().splitlines()[-1])
    assert railsat_json(*command[2:])["status"] == "feasible" and result.service.travel_duration < 180


@needs_shared
def test_caltrains_limited_trains_alone_give_a_line_too():
    result = from_gtfs(SHARED / "gtfs/caltrain_2023.zip", "2023-09-27", ["L3", "L4"])
    assert len(by_neighbours(result.network, 2)) == len(result.network.stations) - 2
    assert "are a guess, as no trip calls at both" in result.text()


@needs_shared
def test_path_keeps_both_its_triangles():
    result = from_gtfs(SHARED / "gtfs/path_nj.zip", "2026-01-07")
    lines = [
        "Newark,Harrison,Journal Square,Grove Street,Exchange Place,World Trade Center",
        "Grove Street,Newport,Christopher Street,9th Street,14th Street,23rd Street,33rd Street",
        "Exchange Place,Newport,Hoboken,Christopher Street",
    ]
    assert links(result.network) == {frozenset(step) for line in lines for step in pairwise(line.split(","))}
    assert (result.trips, len(result.network.durations)) == (942, 28)


@needs_shared
def test_porto_is_a_tree_with_its_real_termini_and_junctions():
    network = from_gtfs(SHARED / "gtfs/porto_metro.zip", "2026-01-07").network
    assert (len(network.stations), len(network.durations)) == (85, 168)
    assert by_neighbours(network, 4) == {"Trindade"}
    assert by_neighbours(network, 3) == {"Senhora da Hora", "Fonte do Cuco", "Verdes"}
    assert {"Aeroporto", "Fânzeres", "ISMAI", "Póvoa de Varzim"} < by_neighbours(network, 1)


def test_trains_turn_where_trips_start_end_or_reverse(tmp_path):
    trips = [("ABCDE", range(5)), ("EDCBA", range(5)), ("BCD", range(3)), ("ABCBA", range(5))]
    for count, turning in ((2, "AE"), (3, "ABDE"), (4, "ABCDE")):
        network = from_gtfs(zipped(tmp_path / "f.zip", running(trips[:count])), MONDAY).network
        assert "".join(station.name for station in network.stations if station.turn_back) == turning


@needs_shared
@pytest.mark.parametrize(
    ("feed", "date", "stations", "expected"),
    [
        ("bart_2018", "2018-06-06", {"San Bruno", "Millbrae", "San Francisco International Airport"}, 3),
        ("septa_2018", "2018-08-29", {"Temple University", "Olney"}, 0),
    ],
)
def test_bart_has_its_wye_and_septa_no_short_cut(feed, date, stations, expected):
    assert (
        sum(link <= stations for link in links(from_gtfs(SHARED / f"gtfs/{feed}.zip", date).network))
        == expected
    )


def test_the_last_comment_solves_the_map(tmp_path):
    from_gtfs(EXAMPLE, MONDAY, dwell=1).write(tmp_path / "my map.txt")
    _, program, *arguments = shlex.split((tmp_path / "my map.txt").read_text().splitlines()[-1])
    assert program == "railsat" and "--turnaround" in arguments
    assert railsat_json(*arguments)["status"] == "feasible"


@pytest.mark.parametrize(("run", "stop"), [(5, 0), (4, 1), (3, 2), (2.5, 0)])
def test_with_the_default_wait_a_journey_takes_as_long_as_in_the_feed(tmp_path, run, stop):
    minutes = [n * (run + stop) + wait for n in range(5) for wait in (-stop, 0)][1:-1]
    ways = [("ABBCCDDE", minutes), ("EDDCCBBA", [60 + minute for minute in minutes])]
    result = from_gtfs(zipped(tmp_path / "f.zip", running(ways)), MONDAY)
    asked = Parameters(slow=1, time_slot=150, time_window=60, open_end=True)
    assert timetable.minimize_duration(result.network, asked).value == 4 * run + 3 * stop
    assert result.service.sliding and "--sliding" in result.command


def test_a_longer_wait_comes_off_the_segments_down_to_one_minute(tmp_path):
    result = from_gtfs(
        zipped(tmp_path / "f.zip", running([("ABC", [0, 4, 5]), ("CBA", [9, 10, 14])])), MONDAY, dwell=2
    )
    assert (list(result.network.durations.values()), result.service.time_wait) == ([2, 2, 1, 1], 2)
    assert "longer than the feed's on 2 segments" in result.text()


def test_trips_that_come_back_under_another_route_get_their_way_back(tmp_path):
    result = from_gtfs(
        zipped(tmp_path / "f.zip", running([("AB", [0, 5]), ("DCBA", [9, 12, 15, 20])])), MONDAY
    )
    assert len(result.network.durations) == 6 and len(result.estimated) == 2
    assert timetable.solve(result.network, result.service).status == "feasible"


def test_a_map_in_parts_names_the_routes_of_the_largest(tmp_path):
    tables = running([("ABC", [0, 5, 10]), ("DE", [0, 5])]) | {
        "routes.txt": "route_id,route_type\nr,2\nm,2\n"
    }
    result = from_gtfs(zipped(tmp_path / "f.zip", with_columns(tables, "trips.txt", route_id="rm")), MONDAY)
    assert result.command is None and "largest part with --route r." in result.text()
