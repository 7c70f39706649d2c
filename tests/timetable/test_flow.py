"""Headings, slack, counted stops, merged nodes and steady flows, against the runs of single trains."""

from dataclasses import replace
from itertools import pairwise
from random import Random

import pytest
from hypothesis import settings

from encoding.timetable.bounds.flow.guided import GuidedDual
from encoding.timetable.bounds.flow.merging import merged
from encoding.timetable.bounds.flow.probe import FlowProbe
from encoding.timetable.question import LeastFleet, Question
from optimizer import Pass, for_effort
from railsat.timetable import Network, Parameters, Segment, Station, parse
from tests.timetable.runs import demands_naming, random_railway, random_run

EXAMPLES = settings().max_examples


def reached(network, run, duration):
    """The stations at which a passenger who boards at the run's beginning can get off."""
    minutes, stations = 1, set()
    for (segment, _), (_, stop) in pairwise(run):
        minutes += network.durations[segment]
        if stop and minutes <= duration:
            stations.add(segment.end)
        minutes += stop
    return stations


def departures_on_random_runs(network, asked, demands, random):
    """Each demand at each stop, with the train's node and the journeys behind the demand that it begins."""
    departures = [departure for departure in demands.departures if random.random() < 0.8]
    moves = merged(demands.moves, [departure.worth for departure in departures])
    earlier = {(came.segment, stop, onward): came for came, onward, stop in moves}
    for run in (random_run(network, asked, random) for _ in range(3)):
        node = random.choice([move.onward for move in moves if move.onward.segment == run[-1][0]])
        for index in range(len(run) - 1, 0, -1):
            segment, stop = run[index]
            journeys = {(segment.start, goal) for goal in reached(network, run[index:], asked.duration)}
            for departure in departures if stop else ():
                yield departure, node, len(journeys.intersection(departure.witnesses))
            node = earlier[run[index - 1][0], stop, node]


@pytest.mark.parametrize("turns", [0, 1, 2])
def test_every_run_is_a_walk_whose_departures_are_worth_the_journeys_that_they_begin(turns):
    just_enough = headed = 0
    for seed in range(5 * EXAMPLES):
        random = Random(seed)
        network, asked = random_railway(random)
        demands = demands_naming(turns, network, asked, every_pair=seed % 2 == 0)
        headed += any(move.came.heading for move in demands.moves)
        for departure, node, begun in departures_on_random_runs(network, asked, demands, random):
            assert departure.worth.get(node, 0) >= begun, seed
            just_enough += node.passes > 0 and departure.worth.get(node) == begun < departure.needed
    assert just_enough > 2 * EXAMPLES
    assert headed > 2 * EXAMPLES


def test_merged_nodes_are_fewer_and_keep_every_walk_apart_that_differs_in_worth():
    fewer = 0
    for seed in range(EXAMPLES // 2):
        random = Random(seed)
        network, asked = random_railway(random)
        demands = demands_naming(1, network, asked)
        worths = [departure.worth for departure in demands.departures]
        moves = merged(demands.moves, worths)
        fewer += len(moves) < len(demands.moves)
        run = random_run(network, asked, random)
        one = other = random.choice([move.onward for move in moves if move.onward.segment == run[-1][0]])
        few, many = (
            {(m.came.segment, m.stop, m.onward): m.came for m in ms} for ms in (moves, demands.moves)
        )
        for (_, stop), (came, _) in pairwise(reversed(run)):
            one, other = few[came, stop, one], many[came, stop, other]
            assert [worth.get(one, 0) for worth in worths] == [worth.get(other, 0) for worth in worths]
    assert fewer > EXAMPLES // 6


def test_the_steady_flow_tells_nearly_how_many_trains_the_whole_horizon_needs():
    for seed in range(EXAMPLES // 8):
        network, asked = random_railway(Random(seed))
        asked = replace(asked, time_slot=400, travel_duration=asked.duration + 1, sliding=True, open_end=True)
        question = Question(network, asked)
        guided = GuidedDual(question, asked, demands_naming(seed % 2, network, asked))
        guided.dual.climb(asked, 150)
        earnings = guided.dual.earnings()
        assert 0.85 < guided.served_by_a_train * earnings.total / earnings.fast < 1.0001, seed


def fork(trunk, branch, big=True):
    """A trunk with two branches at its end. Each segment takes five minutes."""
    links = [(n, n + 1) for n in range(1, trunk + branch)] + [(trunk, trunk + branch + 1)]
    links += [(n, n + 1) for n in range(trunk + branch + 1, trunk + 2 * branch)]
    stations = tuple(Station(n, "", big, 2) for n in range(1, trunk + 2 * branch + 1))
    return Network(stations, {Segment(*way): 5 for link in links for way in (link, link[::-1])})


def test_turns_in_the_headings_keep_a_train_from_counting_for_a_branch_that_it_never_takes():
    asked = Parameters(
        time_slot=400, time_window=20, travel_duration=110, sliding=True, open_end=True, turnaround=1
    )
    question = LeastFleet(fork(trunk=9, branch=2), asked)
    probe, seven = FlowProbe(question), question.value_of(replace(asked, slow=7))
    plain = demands_naming(None, question.network, question.at(seven))
    assert not GuidedDual(question, question.at(seven), plain).may_refute(7)
    assert seven in probe(seven, for_effort(5_000_000)).values
    assert probe(seven + 1, for_effort(5_000_000)) is Pass.NEVER


def test_stops_are_counted_beyond_a_place_to_turn():
    line = parse("2:1\nT 1:1 3:1\nS 2:1 4:9\n3:9 5:9\n4:9\n")
    asked = Parameters(fast=1, time_slot=99, time_window=9, travel_duration=30, turnaround=1)
    counts = demands_naming(None, line, asked).counts
    assert [(count.origin, count.stations) for count in counts] == [(1, [3])]
