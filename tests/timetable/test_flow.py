"""Headings, counted stops, merged nodes and steady flows, against the runs of single trains."""

from dataclasses import replace
from itertools import pairwise, takewhile
from random import Random

import pytest
from hypothesis import settings

from encoding.timetable.bounds.flow.demands import Demands, demands_with_turns
from encoding.timetable.bounds.flow.guided import GuidedDual
from encoding.timetable.bounds.flow.merging import merged
from encoding.timetable.bounds.flow.probe import FlowProbe
from encoding.timetable.bounds.reasons import FOR_THROUGH_JOURNEYS
from encoding.timetable.explanation.candidates import proven_core
from encoding.timetable.formula.probe import ExactProbe
from encoding.timetable.question import LeastFleet, Question
from encoding.timetable.travel import Quickest
from optimizer import Found, Pass, Refuted, for_effort
from railsat.timetable import Network, Parameters, Segment, Station, parse
from tests.timetable.cases import random_case
from tests.timetable.runs import random_railway, random_run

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


@pytest.mark.parametrize("turns", [0, 1, 2])
def test_every_run_is_a_walk_whose_departures_are_worth_the_journeys_that_they_begin(turns):
    just_enough = headed = 0
    for seed in range(5 * EXAMPLES):
        random = Random(seed)
        network, asked = random_railway(random)
        demands = Demands(network, asked, Quickest(network, asked.time_wait), seed % 2 == 0, turns)
        departures = [departure for departure in demands.departures if random.random() < 0.8]
        moves = merged(demands.moves, [departure.worth for departure in departures])
        earlier = {(came.segment, stop, onward): came for came, onward, stop in moves}
        headed += any(move.came.heading for move in demands.moves)
        for run in (random_run(network, asked, random) for _ in range(3)):
            node = random.choice([move.onward for move in moves if move.onward.segment == run[-1][0]])
            for index in range(len(run) - 1, 0, -1):
                segment, stop = run[index]
                journeys = {(segment.start, goal) for goal in reached(network, run[index:], asked.duration)}
                for departure in departures if stop else ():
                    begun = len(journeys.intersection(departure.witnesses))
                    assert departure.worth.get(node, 0) >= begun, seed
                    just_enough += node.passes > 0 and departure.worth.get(node) == begun < departure.needed
                node = earlier[run[index - 1][0], stop, node]
    assert just_enough > 2 * EXAMPLES
    assert headed > 2 * EXAMPLES


def test_merged_nodes_are_fewer_and_keep_every_walk_apart_that_differs_in_worth():
    fewer = 0
    for seed in range(EXAMPLES // 2):
        random = Random(seed)
        network, asked = random_railway(random)
        demands = Demands(network, asked, Quickest(network, asked.time_wait), turns=1)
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
        guided = GuidedDual(question, asked, Demands(network, asked, question.quickest, turns=seed % 2))
        guided.dual.climb(asked, 150)
        certificate = guided.dual.certificate()
        assert 0.85 < guided.served_by_a_train * certificate.total / certificate.fast < 1.0001, seed


def is_refuted(question):
    return isinstance(FlowProbe(question)(0, for_effort(30_000)), Refuted)


def test_the_longest_window_that_the_duals_of_large_maps_refute_has_no_timetable(monkeypatch):
    monkeypatch.setattr("encoding.timetable.bounds.flow.probe.is_small_map", lambda _: False)
    refuted = 0
    for seed in range(EXAMPLES):
        network, asked = random_case(seed, most_stations=6, longest=30, operating=0.9)
        asked = replace(
            asked, time_slot=asked.duration + 16, travel_duration=asked.duration + 2, open_end=True
        )
        rising = (Question(network, replace(asked, time_window=window)) for window in range(1, 12))
        for longest in list(takewhile(is_refuted, rising))[-1:]:
            assert not isinstance(ExactProbe(longest)(0, for_effort(30_000)), Found), seed
            refuted += 1
    assert refuted > EXAMPLES // 2


def fork(trunk, branch):
    """A trunk with two branches at its end. Each segment takes five minutes."""
    links = [(n, n + 1) for n in range(1, trunk + branch)] + [(trunk, trunk + branch + 1)]
    links += [(n, n + 1) for n in range(trunk + branch + 1, trunk + 2 * branch)]
    stations = tuple(Station(n, "", True, 2) for n in range(1, trunk + 2 * branch + 1))
    return Network(stations, {Segment(*way): 5 for link in links for way in (link, link[::-1])})


def test_turns_in_the_headings_keep_a_train_from_counting_for_a_branch_that_it_never_takes():
    asked = Parameters(
        time_slot=400, time_window=20, travel_duration=110, sliding=True, open_end=True, turnaround=1
    )
    question = LeastFleet(fork(trunk=9, branch=2), asked)
    probe, seven = FlowProbe(question), question.value_of(replace(asked, slow=7))
    plain = Demands(question.network, question.at(seven), question.quickest)
    assert not GuidedDual(question, question.at(seven), plain).may_refute(7)
    assert probe(seven, for_effort(5_000_000)).reason == FOR_THROUGH_JOURNEYS
    assert probe(seven + 1, for_effort(5_000_000)) is Pass.NEVER


def test_a_refutation_by_turns_is_explained_by_the_journeys_that_it_priced():
    asked = Parameters(
        slow=3, time_slot=200, time_window=40, travel_duration=100, open_end=True, turnaround=1
    )
    question = Question(fork(trunk=9, branch=2), asked)
    departures = demands_with_turns(question.network, asked, question.quickest).departures
    core = proven_core(question, FOR_THROUGH_JOURNEYS)
    named = {(rule["from"], rule["to"]) for rule in core if rule.kind == "service"}
    assert named == {pair for departure in departures for pair in departure.witnesses}


def test_stops_are_counted_beyond_a_place_to_turn():
    line = parse("2:1\nT 1:1 3:1\nS 2:1 4:9\n3:9 5:9\n4:9\n")
    asked = Parameters(fast=1, time_slot=99, time_window=9, travel_duration=30, turnaround=1)
    counts = Demands(line, asked, Quickest(line, 1)).counts
    assert [(count.origin, count.stations) for count in counts] == [(1, [3])]
