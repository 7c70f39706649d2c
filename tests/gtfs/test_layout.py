"""A track joins neighbouring stations only."""

import cmath
from itertools import accumulate, pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from railway.gtfs.layout import lay_tracks
from railway.gtfs.reader import read_feed
from tests.gtfs.feeds import MONDAY, running, with_columns, zipped

LINE = {name: (3 * n, 0) for n, name in enumerate("ABCDEF")}


def there_and_back(*trips):
    return [
        *trips,
        *((stations[::-1], [minutes[-1] - m for m in minutes[::-1]]) for stations, minutes in trips),
    ]


@pytest.fixture
def tracks(read):
    def lay(trips, places):
        layout = lay_tracks(read(running(trips, places)))
        return " ".join(sorted({"".join(sorted(track)) for track in layout.seconds}))

    return lay


@pytest.mark.parametrize("places", [LINE, None])
def test_an_express_hop_is_no_track_though_no_trip_calls_everywhere(tracks, places):
    trips = there_and_back(("ABC", [0, 4, 8]), ("CDE", [0, 4, 8]), ("AE", [0, 11]), ("BD", [0, 6]))
    assert tracks(trips, places) == "AB BC CD DE"


def test_trains_that_call_at_alternate_stations_share_one_line(read):
    day = read(running(there_and_back(("ABDF", [0, 3, 9, 15]), ("ACEF", [0, 6, 12, 15])), LINE))
    layout = lay_tracks(day)
    assert layout.seconds == {step: 180 for way in ("ABCDEF", "FEDCBA") for step in pairwise(way)}
    assert {"".join(track) for track in layout.estimated} == {"BC", "CD", "DE", "CB", "DC", "ED"}


def test_two_lines_between_the_same_ends_stay_apart(tracks):
    places = LINE | {"B": (4, 2), "C": (8, -2)}
    assert tracks(there_and_back(("ABE", [0, 5, 14]), ("ACE", [0, 9, 14])), places) == "AB AC BE CE"


def test_the_streets_of_a_one_way_pair_stay_apart(tracks):
    assert tracks([("ABD", [0, 3, 9]), ("DCA", [0, 3, 9])], LINE) == "AB AC BD CD"


@pytest.mark.parametrize("places", [{"A": (0, 0), "B": (1, 2), "C": (3, 2), "D": (4, 0)}, None])
def test_a_ring_keeps_its_longest_track(tracks, places):
    assert tracks(there_and_back(("ABCDA", [0, 2, 4, 6, 11])), places) == "AB AD BC CD"


def test_the_third_side_of_a_triangle_is_a_track_however_flat(tracks):
    places = {"A": (0, 0), "B": (2, 0.4), "C": (3, 0), "N": (2, 3)}
    trips = there_and_back(("ABN", [0, 3, 6]), ("CBN", [0, 2, 5]), ("AC", [0, 4]))
    assert tracks(trips, places) == "AB AC BC BN"


@pytest.mark.parametrize(("minutes", "expected"), [(16, "AB BC CD"), (3, "AB AD BC CD")])
def test_round_a_horseshoe_the_time_tells_an_express_from_a_tunnel(tracks, minutes, expected):
    places = {"A": (0, 0), "B": (0, 6), "C": (4, 6), "D": (3, 0)}
    assert tracks(there_and_back(("ABCD", [0, 7, 12, 19]), ("AD", [0, minutes])), places) == expected


def test_passed_stations_get_times_in_proportion(read):
    day = read(running([("ABC", [0, 2, 8]), ("AC", [10, 14])], LINE))
    passings = lay_tracks(day).passings(day.trips[1])
    assert [(c.station, c.arrival, c.served) for c in passings] == [
        ("A", 600, 1),
        ("B", 660, 0),
        ("C", 840, 1),
    ]


@given(st.data())
def test_a_winding_tree_is_recovered_whatever_its_expresses_skip(tracks, data):
    places, ways, heading = {"A": 0j}, {"A": "A"}, {"A": 0.0}
    for station in "BCDEFGHIJK":
        before = data.draw(st.sampled_from(list(places)[-2:]))
        heading[station] = heading[before] + data.draw(st.floats(-0.5, 0.5))
        places[station] = places[before] + cmath.rect(data.draw(st.floats(1, 9)), heading[station])
        ways[station] = ways[before] + station

    def trip(way, skipped):
        minutes = [abs(places[b] - places[a]) + (b not in skipped) for a, b in pairwise(way)]
        calls = [
            call for call in zip(way, accumulate(minutes, initial=0), strict=True) if call[0] not in skipped
        ]
        return tuple(zip(*calls, strict=True))

    lines = [way for way in ways.values() if len(way) > 1]
    skips = [(way, data.draw(st.sets(st.sampled_from(way))) - {way[0], way[-1]}) for way in lines]
    trips = there_and_back(*(trip(way, ()) for way in lines), *(trip(*skip) for skip in skips))
    found = tracks(trips, {name: (place.real, place.imag) for name, place in places.items()})
    assert found == " ".join(sorted(way[-2:] for way in lines))


def test_a_track_stays_where_the_way_round_takes_far_longer(tracks):
    places = {"A": (0, 0), "B": (2.8, 0.4), "C": (4.4, 0)}
    assert tracks(there_and_back(("ABC", [0, 4, 14]), ("AC", [0, 4])), places) == "AB AC BC"


BENT = {"A": (0, 0), "B": (3, 3), "C": (6, 0)}


@pytest.mark.parametrize(
    ("places", "minutes", "shape", "expected"),
    [
        (BENT, 5, [(0, 0), (3, 3), (6, 0)], "AB BC"),
        (BENT, 5, [(6, 0), (3, 3), (0, 0)], "AB BC"),
        (BENT, 4, [(0, 0), (3, 3), (6, 0)], "AB AC BC"),
        (BENT, 5, [(0, 0), (6, 0)], "AB AC BC"),
        (LINE, 9, [(0, 0), (1, 1), (5, 1), (6, 0)], "AB AC BC"),
        (LINE, 9, [(0, 0), (6, 0)], "AB BC"),
    ],
)
def test_a_shape_shows_which_stations_a_hop_passes(tmp_path, places, minutes, shape, expected):
    tables = with_columns(
        running([("ABC", [0, 5, 10]), ("AC", [20, 20 + minutes])], places), "trips.txt", shape_id="-s"
    )
    points = (f"s,{n},{y / 111.2},{9 + x / 111.2}\n" for n, (x, y) in enumerate(shape))
    tables["shapes.txt"] = "shape_id,shape_pt_sequence,shape_pt_lat,shape_pt_lon\n" + "".join(points)
    layout = lay_tracks(read_feed(zipped(tmp_path / "feed.zip", tables), MONDAY, with_shapes=True))
    assert " ".join(sorted(map("".join, layout.seconds))) == expected
