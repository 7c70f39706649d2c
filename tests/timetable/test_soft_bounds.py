"""Sums of slices and neighbourhoods, against the exact frontier."""

from dataclasses import replace

import pytest

from encoding.timetable.methods import attempts
from encoding.timetable.question import Question
from encoding.timetable.soft import EfficientCosts
from optimizer import Limits, Restriction, Status, find_frontier
from optimizer.search.goals import dominates
from railsat import timetable
from railsat.timetable import Parameters
from railway.timetable import checker
from railway.timetable.preferences import Preferences
from tests.support import MAPS
from tests.timetable.cases import LINE

CROWDED = timetable.read(MAPS / "crowded.txt")
ASKED = Parameters(slow=4, time_slot=34, time_wait=4, time_window=8, travel_duration=9, open_end=True)
PREFERENCES = Preferences.of(ASKED, {})


@pytest.fixture(scope="module")
def exact():
    result = timetable.tradeoff(CROWDED, ASKED, limits=Limits(200))
    assert result.status is Status.OPTIMAL
    assert sorted(map(str, result.lower_frontier)) == sorted(str(point.costs) for point in result.frontier)
    return result


def costs_of(plan):
    counts = checker.violations(CROWDED, replace(plan, parameters=PREFERENCES.wanted)).costs()
    assert set(counts) <= set(PREFERENCES.weights)
    return tuple(counts[kind] for kind in PREFERENCES.weights)


def attempt(name):
    return next(
        each
        for each in attempts(
            EfficientCosts(Question(CROWDED, PREFERENCES.wanted), 10**6, preferences=PREFERENCES), 1
        )
        if each.name == name
    )


def test_the_lower_frontier_of_slices_lies_below_every_efficient_plan(exact):
    lower = find_frontier(None, costs_of, Limits(200, jobs=1).start(), [attempt("slices")]).unreachable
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


def test_with_soft_service_even_no_train_is_a_plan():
    asked = Parameters(time_slot=12, time_window=5, travel_duration=5)
    result = timetable.maxsat(LINE, asked, soft=["service"])
    assert (result.status, result.costs["service"]) == (Status.OPTIMAL, 12)
