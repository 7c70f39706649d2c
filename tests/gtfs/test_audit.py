"""`audit` against a passenger who tries every minute and every train."""

from itertools import accumulate, permutations
from random import Random

import pytest

from railsat import InputError, timetable
from tests.gtfs.feeds import EXAMPLE, MONDAY, running, zipped
from tests.support import railsat_json


def journeys(trips, origin, destination, changes):
    """Each as its departure and arrival."""
    for stations, minutes in trips:
        if origin in stations:
            boards = stations.index(origin)
            for station, arrives in list(zip(stations, minutes, strict=True))[boards + 1 :]:
                if station == destination:
                    yield minutes[boards], arrives
                    break
                onward = journeys(trips, station, destination, changes - 1) if changes else ()
                yield from ((minutes[boards], there) for leaves, there in onward if leaves >= arrives + 2)


@pytest.mark.parametrize("changes", [0, 1, 2])
def test_each_pair_of_random_feeds(tmp_path, changes):
    for seed in range(12):
        random = Random(seed)
        routes = [random.sample("ABCDE", random.randint(2, 4)) for _ in range(4)]
        trips = [
            (route, list(accumulate([random.randint(400, 520), *(random.randint(2, 9) for _ in route[1:])])))
            for route in routes * 4
        ]
        expected = {}
        for pair in permutations("ABCDE", 2):
            found = list(journeys(trips, *pair, changes))
            if changes:
                found = {j for j in found if not any(k != j and k[0] >= j[0] and k[1] <= j[1] for k in found)}
            if within := [(leaves, there) for leaves, there in found if 420 <= leaves < 480]:
                opens = [419.99, *(leaves for leaves, _ in within)]
                gap = max(min((t for t, _ in found if t > now), default=480) - now for now in opens)
                expected[pair] = round(gap), max(there - leaves for leaves, there in within)
        result = timetable.audit(
            zipped(tmp_path / "feed.zip", running(trips)), MONDAY, hours="7-8", changes=changes
        )
        assert {(p["from"], p["to"]): (p["gap"], p["journey"]) for p in result.pairs} == expected
        assert (result.window, result.duration) == tuple(map(max, zip(*expected.values(), strict=True)))


def test_the_command_says_which_pairs_have_no_journey(tmp_path):
    outputs = [word for suffix in ("html", "csv", "xlsx") for word in ("-o", tmp_path / f"today.{suffix}")]
    document = railsat_json("timetable", "audit", EXAMPLE, "--date", MONDAY, "--hours", "7-9", *outputs)
    assert (document["window"], document["duration"], document["pairs_without_a_journey"]) == (60, 21, 6)
    assert timetable.audit(EXAMPLE, MONDAY, hours="10-11").stations_without_a_train == ["Lakeside"]
    assert not timetable.audit(EXAMPLE, MONDAY, hours="7-8", changes=1).pairs_without_a_journey


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"hours": "20-21"}, "Trains run from 06:00"),
        ({"hours": "noon"}, "--hours"),
        ({"changes": 9}, "--changes"),
    ],
)
def test_bad_options_are_named(options, cause):
    with pytest.raises(InputError, match=cause):
        timetable.audit(EXAMPLE, MONDAY, **options)
