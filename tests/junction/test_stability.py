import math
from itertools import combinations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from railsat import InputError, junction
from railsat.junction import Junction, Passage, Path, Train
from railway.junction.stability import stability_of, tracks_of
from tests.junction.cases import all_plans, junctions
from tests.support import MAPS, SHARED, needs_shared


@needs_shared
def test_the_published_example():
    path = SHARED / "junction" / "stability.toml"
    document = junction.stability(path, junction.solve(path), delay=[20, 10, 12]).document()
    assert (document["by_train"], document["total"]) == ({"1": 15, "2": 10, "3": 20, "4": 0}, 45)
    assert [spread["total"] for spread in document["delays"]] == [45, 0, 8]


@given(junctions(most_trains=4), st.lists(st.integers(0, 15), min_size=1, max_size=3, unique=True))
def test_delay_spreads_as_over_arcs_to_all_followers(instance, delays):
    paths = max(all_plans(instance), key=len)
    trains = [path.train for path in paths]
    gap = dict.fromkeys(product(trains, trains), math.inf)
    for tracks in tracks_of(instance, paths).values():
        for first, second in (pair for track in tracks for pair in combinations(track, 2)):
            assert first.leave <= second.enter
            gap[first.train, second.train] = min(gap[first.train, second.train], second.enter - first.leave)
    for via, a, b in product(trains, repeat=3):
        gap[a, b] = min(gap[a, b], gap[a, via] + gap[via, b])
    for spread in stability_of(instance, paths, delays).spreads:
        passed = {a: sum(max(0, spread.delay - gap[a, b]) for b in trains if b != a) for a in trains}
        assert spread.by_train == passed
        assert sum(spread.received.values()) == spread.total


def test_a_train_takes_the_track_that_has_been_free_the_longest():
    trains = (Train("A", 0, ("r",)), Train("B", 70, ("r",)), Train("C", 140, ("r",)))
    instance = Junction({"r": (Passage("halt", 0, 60),)}, trains, {"halt": 2})
    found = stability_of(instance, [Path(train.name, "r", 0) for train in trains], [100])
    assert found.margins == (("A", "C", 80, "halt"),)
    assert found.traces == {"A": {"C": 20}}


def test_a_plan_of_another_junction_and_a_wrong_delay_are_refused():
    plan = junction.solve(MAPS / "junction.toml")
    with pytest.raises(InputError, match="does not fit"):
        junction.stability(MAPS / "junction-overfull.toml", plan)
    for delay in -1, 10**9, [], 1.5:
        with pytest.raises(InputError, match="--delay"):
            junction.stability(MAPS / "junction.toml", plan, delay=delay)
