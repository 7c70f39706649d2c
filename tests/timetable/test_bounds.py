"""The compiled relaxations, against the textbook encoding and against brute force."""

from dataclasses import replace
from functools import reduce
from itertools import combinations_with_replacement, pairwise, product
from operator import or_
from random import Random

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from encoding.timetable.bounds.covering.branching import Fleet, Missing, cover, lagrangian_bound
from encoding.timetable.bounds.covering.columns import Journeys
from encoding.timetable.bounds.covering.probe import LongCoverProbe, can_be_covered, least_missed
from encoding.timetable.bounds.flow.demands import Demands, Departure
from encoding.timetable.bounds.flow.dual import SCALE, Dual
from encoding.timetable.bounds.flow.probe import FlowProbe
from encoding.timetable.bounds.reasons import ACROSS_THE_MAP
from encoding.timetable.explanation.candidates import proven_core
from encoding.timetable.formula.probe import ExactProbe
from encoding.timetable.question import LeastFleet, Question
from encoding.timetable.travel import Quickest
from encoding.timetable.turning import Turning
from encoding.timetable.windows import all_starts, last_arrival
from optimizer import Found, Pass, for_effort
from railsat.timetable import Network, Parameters, Segment, Station, parse
from tests.timetable.cases import random_case
from tests.timetable.textbook import Textbook

EXAMPLES = settings().max_examples
ALONE = ("must-stop", "dwell", "running-time", "turn-back")
WINDOWS = ("service", "sliding-window")


def fewest_missed(network, asked, hard_kinds):
    """By MaxSAT on the textbook encoding. None if the hard rules cannot hold."""
    book, formula = Textbook(network, asked), WCNF()
    for rule, clauses in book.rules.items():
        if rule is None or rule[0] in hard_kinds:
            formula.extend(clauses)
        elif rule[0] in WINDOWS:
            formula.extend(clauses, weights=[1] * len(clauses))
    with RC2(formula) as solver:
        return None if solver.compute() is None else solver.cost


def test_every_timetable_crosses_every_cut_in_time():
    just_in_time = 0
    for seed in range(2 * EXAMPLES):
        network, asked = random_case(seed, most_stations=4, longest=24, operating=0.5)
        question = Question(network, asked)
        if isinstance(found := ExactProbe(question)(0, for_effort(30_000)), Found):
            through = {
                (place, minute)
                for train in found.plan.trains
                for minute, (place, following) in enumerate(pairwise(train.positions), 1)
                if place != following
            }
            for demand, start in product(
                Demands(network, asked, question.quickest).cuts(), all_starts(asked)
            ):
                spare = [
                    min(minute - start - before, last_arrival(asked, start) - after - minute)
                    for node, before, after in demand.cut
                    for place, minute in through
                    if place == node.segment
                ]
                assert max(spare) >= 0, seed
                just_in_time += max(spare) == 0
    assert just_in_time > EXAMPLES


def test_a_refutation_by_cuts_is_explained_by_their_journeys():
    asked = Parameters(slow=3, time_slot=40, time_window=2, travel_duration=7, open_end=True)
    question = Question(parse("2:6 #2\n1:6 #2\n"), asked)
    assert FlowProbe(question)(0, for_effort(500_000)).reason == ACROSS_THE_MAP
    core = proven_core(question, ACROSS_THE_MAP)
    assert {(rule["from"], rule["to"]) for rule in core if rule.kind == "service"} == {(1, 2), (2, 1)}
    assert not any(rule.kind in ("capacity", "one-per-segment") for rule in core)


def test_an_exact_cover_misses_as_many_windows_as_unhindered_trains_must():
    missed = 0
    for seed in range(EXAMPLES):
        network, asked = random_case(seed, most_stations=3, longest=13, changes=[0], operating=0.5)
        asked = replace(asked, sliding=True, delay_limit=None)
        if can_be_covered(Question(network, asked), asked) and asked.trains < 3:
            starts = all_starts(asked)
            journeys = Journeys(list(network.numbers), starts, asked.time_slot - 1, exact=True)
            *_, least = least_missed(network, asked, journeys, [False] * len(starts))
            fewest = fewest_missed(network, asked, ALONE)
            # A train that may go nowhere is let go back.
            is_exact = all(map(Turning(network, asked).onward, network.durations))
            assert least == fewest if is_exact else least <= fewest, seed
            *_, relaxed = least_missed(
                network, asked, replace(journeys, free_calls=True), [False] * len(starts)
            )
            assert relaxed <= least, seed
            missed += least > 0
    assert missed > EXAMPLES // 8


def test_a_walk_that_has_served_all_before_the_window_closes_is_a_column():
    """Its next lap adds nothing, so it is dominated by itself."""
    shuttle = parse("2:1\n1:1\n")
    asked = Parameters(slow=1, time_slot=40, time_wait=2, time_window=20, travel_duration=2)
    for is_exact in (False, True):
        *_, least = least_missed(shuttle, asked, Journeys([1, 2], [0], exact=is_exact), [True])
        assert least == 0


def test_a_long_cover_keeps_the_last_of_many_long_windows_open():
    shuttle = parse("2:200\n1:200\n")
    asked = Parameters(slow=1, time_slot=9_000, time_window=450, travel_duration=201, open_end=True)
    assert LongCoverProbe(Question(shuttle, asked))(0, for_effort(10_000_000)) is Pass.NEVER


def test_a_spur_as_one_area_raises_the_bound_but_not_above_the_least():
    line = parse("2:1\n1:1 3:2\nS 2:2 4:2\n3:2 5:1\n4:1\n")
    hard, raised = Parameters(time_slot=38, travel_duration=19, sliding=True, open_end=True), 0
    for window, fast, turnaround in [(6, 0, 1), (9, 0, 2), (8, 1, 1), (7, 1, None)]:
        asked = replace(hard, slow=1 - fast, fast=fast, time_window=window, turnaround=turnaround)
        question, starts = Question(line, asked), all_starts(asked)
        demands, bounds = Demands(line, asked, question.quickest, every_pair=True), []
        for departures in (demands.departures, demands.round_the_spurs()):
            dual = Dual(line, asked, demands.moves, departures, starts, soft=True)
            dual.climb(asked, 100)
            bounds.append(dual.certificate().shortfall(asked) * dual.highest_cost / SCALE)
        journeys = Journeys(list(line.numbers), starts, asked.time_slot - 1, exact=True)
        *_, least = least_missed(line, asked, journeys, [False] * len(starts))
        assert max(bounds) <= least
        raised += bounds[1] > bounds[0] + 1
    assert raised > 1


def test_a_cover_of_departures_misses_no_more_than_passengers_who_change():
    above_zero = 0
    for seed in range(EXAMPLES // 2):
        network, asked = random_case(seed, changes=[1, 1, 2], operating=0.5)
        asked = replace(
            asked, slow=2 - seed % 2, fast=seed % 2, time_window=1 + seed % 3, time_slot=11, sliding=False
        )
        if can_be_covered(Question(network, asked), asked) and (starts := all_starts(asked)[-3:]):
            opens, deadline = [start - starts[0] for start in starts], asked.time_slot - 1 - starts[0]
            journeys = Journeys(list(network.numbers), opens, deadline, exact=seed % 4 < 2)
            *_, least = least_missed(network, asked, journeys, [False] * len(starts))
            last = replace(asked, time_slot=deadline + 1)
            assert least <= fewest_missed(network, last, ALONE), seed
            above_zero += least > 0
    assert above_zero > EXAMPLES // 8


def test_headings_tell_through_trains_from_those_that_turn_halfway():
    """One train each way would do for every station, but the ends of the fork need one to each other end."""
    fork = parse("4:3 #2\n4:3 #2\n4:3 #2\n1:3 2:3 3:3 #3\n")
    asked = Parameters(time_slot=90, time_window=4, travel_duration=8, turnaround=1, open_end=True)
    refuted = FlowProbe(question := LeastFleet(fork, asked))(7, for_effort(200_000))
    assert question.at(refuted.values[-1]).trains >= 8


def test_with_headings_and_counted_stops_the_flow_misses_no_more_than_an_exact_cover():
    headed = counted = 0
    for seed in range(EXAMPLES):
        random = Random(seed)
        parents = [1, 2, random.choice([2, 3, 3, 3]), 4]
        links = [(station, parent) for station, parent in enumerate(parents, 2)]
        network = Network(
            tuple(Station(n, "", random.random() < 0.3, 2, random.random() < 0.3) for n in range(1, 6)),
            {
                Segment(*way): random.randint(1, 1 if 2 in way else 4)
                for link in links
                for way in (link, link[::-1])
            },
        )
        fast = min(1, seed % 3)
        duration = Quickest(network, 1).longest(Parameters(fast=1, time_slot=9))[2] + random.randint(0, 7)
        asked = Parameters(
            slow=1 - fast,
            fast=fast,
            time_slot=duration + 12,
            time_wait=random.randint(1, 2),
            time_window=random.randint(4, 6),
            travel_duration=duration,
            turnaround=random.choice([None, 1, 1, 2]),
            open_end=True,
        )
        question, starts = Question(network, asked), all_starts(asked)
        demands = Demands(network, asked, question.quickest, every_pair=True)
        dual = Dual(network, asked, demands.moves, demands.departures, starts, soft=True)
        dual.climb(asked, 60)
        journeys = Journeys(list(network.numbers), starts, asked.time_slot - 1, exact=True)
        *_, least = least_missed(network, asked, journeys, [False] * len(starts))
        bound = dual.certificate().shortfall(asked) * dual.highest_cost / SCALE
        assert bound <= least, seed
        headed += bound > 0.7 * least and any(move.came.heading for move in demands.moves)
        counted += bool(demands.counts)
    assert headed > EXAMPLES // 4
    assert counted > EXAMPLES // 18


def walks(network, minutes):
    """A slow train's station at each minute, or 0 on a segment."""
    unfinished = [(station,) for station in network.numbers]
    while unfinished:
        if len(walk := unfinished.pop()) >= minutes:
            yield walk
        else:
            onward = ((0,) * network.durations[s] + (s.end,) for s in network.leaving[walk[-1]])
            unfinished += [walk + step for step in (walk[-1:], *onward)]


def test_no_walk_calls_in_more_areas_and_windows_than_the_best_one_collects():
    exact = 0
    for seed in range(EXAMPLES):
        random, (network, asked) = Random(seed), random_case(seed, changes=[0], operating=0)
        asked = replace(asked, slow=1, fast=0, time_wait=1, time_window=random.randint(1, 4))
        areas = [frozenset(random.sample(network.numbers, size)) for size in (1, 1, 2)]
        starts = sorted({0, *random.sample(range(7), 3)})
        if all(network.leaving.values()):
            moves = Demands(network, asked, Quickest(network, 1)).moves
            dual = Dual(network, asked, moves, [Departure({}, 1, 1, [], area) for area in areas], starts)
            most = max(
                sum(not area.isdisjoint(walk[s : s + asked.window]) for s in starts for area in areas)
                for walk in walks(network, starts[-1] + asked.window)
            )
            # Before any step, each price is a half.
            assert dual.certificate().slow >= most * SCALE // 2, seed
            exact += dual.certificate().slow == most * SCALE // 2
    assert exact > EXAMPLES // 4


sets = st.lists(st.integers(0, 2**9 - 1), min_size=1, max_size=7)


@given(sets, st.integers(1, 3), sets, st.integers(0, 2), st.integers(0, 2**9 - 1), st.integers(0, 3))
@settings(max_examples=3 * EXAMPLES)
def test_branch_and_bound_covers_as_brute_force_does(slow_sets, slow, fast_sets, fast, hard, budget):
    hard &= hard >> 1
    choices = product(
        combinations_with_replacement(slow_sets, slow), combinations_with_replacement(fast_sets, fast)
    )
    gaps = {2**9 - 1 & ~reduce(or_, (*one, *other)) for one, other in choices}
    least = min((gap.bit_count() for gap in gaps if not gap & hard), default=10)
    fleets = [
        Fleet(np.array(s)[:, None], trains) for s, trains in ((slow_sets, slow), (fast_sets, fast)) if trains
    ]
    missing = Missing(np.array([hard]), np.array([2**9 - 1 & ~hard]))
    assert lagrangian_bound(fleets, missing, 9) <= least or least == 10

    def search():
        cost = yield from cover(fleets, missing, budget)
        assert (cost is None) == (least > budget)
        assert cost is None or least <= cost <= budget

    list(search())
