"""Sums of slices and neighbourhoods, against the exact frontier."""

from collections import Counter
from dataclasses import replace
from functools import partial

import pytest

from encoding.timetable.bounds.soft_slices import SequenceSlices, SoftSlices
from encoding.timetable.soft import EfficientCosts
from optimizer import SECOND, Limits, Restriction, Status, find_frontier, for_effort
from optimizer.processes.deadline import run_with_deadline
from optimizer.search.goals import dominates
from railsat import timetable
from railsat.timetable import Parameters
from railway.timetable import checker
from railway.timetable.preferences import Preferences
from tests.support import MAPS
from tests.timetable.cases import LINE, random_case

CROWDED = timetable.read(MAPS / "crowded.txt")
ASKED = Parameters(slow=4, time_slot=34, time_wait=4, time_window=8, travel_duration=9, open_end=True)
PREFERENCES = Preferences.of(ASKED, {}, soft_service=False)


@pytest.fixture(scope="module")
def exact():
    result = timetable.tradeoff(CROWDED, ASKED, limits=Limits(200))
    assert result.status is Status.OPTIMAL
    assert sorted(map(str, result.lower_frontier)) == sorted(str(point.costs) for point in result.frontier)
    return result


def costs_of(plan):
    counts = checker.costs(
        checker.violations(CROWDED, replace(plan, parameters=PREFERENCES.wanted), by_pair=True)
    )
    assert set(counts) <= set(PREFERENCES.weights)
    return tuple(counts[kind] for kind in PREFERENCES.weights)


def attempt(name):
    return next(
        each
        for each in EfficientCosts(CROWDED, PREFERENCES, Limits().start()).attempts()
        if each.name == name
    )


def test_the_lower_frontier_of_slices_lies_below_every_efficient_plan(exact):
    lower = find_frontier(None, costs_of, Limits(200, jobs=1).start(), [attempt("RC2 on slices")]).unreachable
    assert lower
    assert not any(
        dominates(tuple(point.costs.values()), corner) for point in exact.frontier for corner in lower
    )


def test_neighbourhoods_spread_one_plan_over_the_frontier(exact):
    points = {tuple(point.costs.values()) for point in exact.frontier}
    start = Restriction("start", lambda board: board.found(exact.timetable))
    seen = set()

    def measure(plan):
        seen.add(costs_of(plan))
        if len(seen & points) > 1:
            raise KeyboardInterrupt
        return costs_of(plan)

    find_frontier(None, measure, Limits(60, jobs=1).start(), [start, attempt("neighbourhoods")])
    assert len(seen & points) > 1


def test_a_sum_of_slices_never_passes_the_least_cost():
    def sum_of_slices(kind, network, preferences):
        posted = [0]
        slices = kind(network, preferences, preferences.weights, posted.append)
        for windows in slices.lengths():
            slices.bound(windows, for_effort(SECOND // 8))
        return max(posted)

    above_zero = Counter()
    for seed in range(14):
        network, asked = random_case(seed, most_stations=3, changes=[0])
        asked = replace(asked, slow=1, fast=0, time_window=3, time_slot=12 + asked.duration, delay_limit=0)
        weights = {"service": 2}
        preferences = Preferences.of(asked, weights, soft_service=True)
        least = timetable.maxsat(
            network, asked, weights=weights, soft_service=True, limits=Limits(200, jobs=1)
        )
        assert least.status is Status.OPTIMAL
        for kind in (SoftSlices, SequenceSlices):
            work = partial(sum_of_slices, kind, network, preferences)
            bound = run_with_deadline("slice", work, Limits().start())
            assert bound <= least.value
            above_zero[kind] += bound > 0
    assert min(above_zero.values()) > 4


def test_with_soft_service_even_no_train_is_a_plan():
    asked = Parameters(time_slot=12, time_window=5, travel_duration=5)
    result = timetable.maxsat(LINE, asked, soft_service=True)
    assert (result.status, result.costs["service"]) == (Status.OPTIMAL, 12)
