"""The relaxation on occupied berths, against the textbook encoding."""

from collections import Counter
from dataclasses import replace
from random import Random

from hypothesis import settings

from encoding.timetable.bounds.occupation.probe import OccupationProbe
from encoding.timetable.bounds.occupation.slices import GrowingSlice
from encoding.timetable.question import LeastFleet
from encoding.timetable.travel import Quickest
from encoding.timetable.windows import all_starts, last_arrival
from optimizer import for_effort
from railsat import timetable
from tests.timetable.cases import random_case
from tests.timetable.textbook import feasible

EXAMPLES = settings().max_examples


def is_served(network, asked, firsts=(0,), stride=1):
    growing = GrowingSlice(Quickest(network, asked.time_wait), asked, stride)
    for first in firsts:
        growing.begin_at(first)
        if not growing.oracle.solve():
            return False
    return True


def some_smaller_fleet_serves(network, asked):
    return any(
        feasible(network, replace(asked, slow=max(0, trains - asked.fast), fast=min(trains, asked.fast)))
        for trains in range(asked.trains, 0, -1)
    )


def test_the_whole_horizon_is_served_just_if_so_many_trains_or_fewer_can():
    verdicts = Counter()
    for seed in range(4 * EXAMPLES):
        network, asked = random_case(seed, longest=16)
        answer = is_served(network, asked)
        # The minutes after the last journey are left out, and trains may be stuck in those.
        if not answer or last_arrival(asked, all_starts(asked)[-1]) == asked.time_slot - 1:
            assert answer == some_smaller_fleet_serves(network, asked), seed
            verdicts[answer, bool(asked.changes), bool(asked.turnaround)] += 1
    assert len(verdicts) >= 6


def test_a_slice_that_grows_with_rounded_deadlines_refutes_no_feasible_case():
    refuted = 0
    for seed in range(2 * EXAMPLES):
        network, asked = random_case(seed)
        firsts = sorted(Random(seed).sample(range(asked.time_slot), 2), reverse=True)
        if not is_served(network, asked, [*firsts, 0], stride=2 + seed % 4):
            assert not feasible(network, asked), seed
            refuted += 1
    assert refuted > EXAMPLES // 4


def test_a_map_too_crowded_for_any_fleet_is_proven_so():
    """Journeys between the three spokes need more stops at the hub than its one platform can give."""
    star = timetable.parse("2:1 3:3 4:2\n1:1 #2\n1:3\n1:2 #2\n")
    asked = timetable.Parameters(
        time_slot=180, time_wait=3, time_window=8, travel_duration=12, sliding=True, open_end=True
    )
    question = LeastFleet(star, asked)
    assert OccupationProbe(question)(question.values[-1], for_effort(10**7)).values == question.values
