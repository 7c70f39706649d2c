"""Circuits of the turning places, and the plans that SAT times on shared tracks."""

from dataclasses import replace
from random import Random

import pytest

from encoding.timetable.heuristics.annealing.plan import timetable_of
from encoding.timetable.heuristics.annealing.starts import Starts
from encoding.timetable.heuristics.annealing.tracks import track_of
from encoding.timetable.heuristics.routes.circuits import express_circuits, shortest_circuits
from encoding.timetable.heuristics.routes.passing import as_an_express
from encoding.timetable.heuristics.routes.route import Call, Layout, turning_points
from encoding.timetable.heuristics.routes.shared_tracks import SharedTrackProbe
from encoding.timetable.heuristics.routes.timing import rides
from encoding.timetable.question import LeastFleet, LeastMinutes, Question, has_shared_tracks
from optimizer import Found, Pass
from optimizer.processes.context import for_effort, forever
from railsat.timetable import Network, Parameters, Segment, Station, check, inputs, solve
from railway.errors import InputError
from railway.timetable.checker import violations
from tests.timetable.cases import random_case

ASKED = Parameters(
    time_slot=300, time_window=30, travel_duration=60, sliding=True, open_end=True, turnaround=5
)


def tree(*links):
    """From links of a station, a later one, and the minutes between them."""
    stations = tuple(Station(number, "", True, 2) for number in range(1, len(links) + 2))
    ways = {Segment(*ends): minutes for a, b, minutes in links for ends in ((a, b), (b, a))}
    return Network(stations, ways)


FORK = tree((1, 2, 20), (2, 3, 3), (2, 4, 3))
TRUNK = tree((1, 3, 8), (2, 3, 8), (3, 4, 8), (4, 5, 8), (4, 6, 8))


def test_every_plan_keeps_the_rules_and_answers_the_question():
    found = 0
    for seed in range(60):
        network, asked = random_case(seed, most_stations=6, changes=[0], operating=0.6)
        asked = replace(asked, time_slot=asked.time_slot + 30, time_window=asked.window + seed % 8)
        fleets = LeastFleet(network, replace(asked, slow=0, fast=0), seed % 3)
        windows = LeastMinutes(network, asked, "time_window")
        for question, value in ((fleets, fleets.values[-1]), (windows, asked.window)):
            answer = SharedTrackProbe(question, seed)(value, for_effort(5_000))
            if isinstance(answer, Found):
                its_value = question.value_of(answer.plan.parameters)
                assert its_value <= value
                assert answer.plan.parameters == question.at(its_value)
                assert not violations(network, answer.plan)
                found += 1
    assert found >= 25


def test_a_circuit_gives_every_pair_a_ride():
    circuits = 0
    for seed in range(80):
        network, asked = random_case(seed, most_stations=7, changes=[0], operating=1)
        question = Question(network, replace(asked, travel_duration=asked.duration + 8))
        layout, stations = Layout(network, question.base, question.quickest, 1), len(network.stations)
        for circuit in shortest_circuits(question, question.base.duration, Random(seed)):
            assert len(rides(layout, [circuit])) == stations * (stations - 1)
            assert not layout.bad_turns(circuit)
            circuits += 1
    assert circuits >= 10


@pytest.mark.parametrize(("duration", "legs"), [(24, None), (25, 6), (36, 6), (37, 4), (54, 3)])
def test_passengers_ride_through_a_short_branch_if_the_duration_allows(duration, legs):
    """From 1 to 3 takes 25 minutes, and 37 by way of 4. From 3 to 4 by way of 1 takes 54."""
    circuits = shortest_circuits(Question(FORK, ASKED), duration, Random(0))
    assert (len(turning_points(circuits[0].calls)) if circuits else None) == legs


def test_an_express_gives_every_pair_a_ride_in_a_shorter_lap():
    expresses = 0
    for seed in range(200):
        network, asked = random_case(seed, most_stations=8, changes=[0], operating=1)
        question, random = Question(network, asked), Random(seed)
        if len(places := sorted(network.turning_places)) < 3 or question.quickest.longest(asked)[2] > 99:
            continue
        layout = Layout(network, replace(asked, travel_duration=asked.duration + 14), question.quickest, 1)
        walk, minutes = layout.joined(False, [Call(place) for place in random.choices(places, k=9)])
        if express := as_an_express(layout, layout.route(False, 1, walk, 0), random):
            assert len(rides(layout, [express])) == len(network.stations) * (len(network.stations) - 1), seed
            assert layout.minutes(express) < minutes
            expresses += 1
    assert expresses >= 15


def test_a_circuit_that_is_a_minute_too_slow_passes_a_station_where_it_stops_on_the_way_back():
    """From 1 to 5 by way of 4 takes 62 minutes with every stop."""
    fork = tree((1, 2, 20), (2, 3, 5), (3, 4, 5), (2, 5, 12))
    fork = replace(fork, stations=tuple(replace(each, big=each.number != 3) for each in fork.stations))
    fleets = LeastFleet(fork, replace(ASKED, travel_duration=61))
    [stopping, *_] = shortest_circuits(fleets, 61, Random(0))
    [express, *_] = express_circuits(fleets, 61, [stopping], Random(0))
    assert [call.station for call in express.calls].count(3) < [c.station for c in stopping.calls].count(3)
    six_slow = fleets.value_of(replace(ASKED, slow=6))
    probe = SharedTrackProbe(fleets, 0)
    assert probe(six_slow, forever) is Pass.LATER
    plan = probe(six_slow, forever).plan
    assert (plan.parameters.slow, plan.parameters.fast) == (0, 5)
    assert not violations(fork, plan)


def test_annealing_can_start_from_a_circuit():
    asked = replace(ASKED, slow=3)
    [circuit, *_] = shortest_circuits(Question(FORK, asked), asked.duration, Random(0))
    track = track_of(FORK, asked)
    plan = Starts(FORK, asked, track, Random(0), 0).on_a_circuit(circuit)
    broken = {violation.rule for violation in violations(FORK, timetable_of(FORK, asked, track, plan))}
    assert plan.period == asked.window
    assert broken <= {"capacity", "one-per-segment", "service", "sliding-window"}
    assert Starts(FORK, replace(asked, slow=2), track, Random(0), 0).on_a_circuit(circuit) is None


@pytest.mark.parametrize("window", [32, 30])
def test_four_routes_share_a_trunk_that_needs_32_minutes_for_them(window):
    asked = replace(ASKED, slow=14, time_window=window, travel_duration=34)
    answer = SharedTrackProbe(Question(TRUNK, asked), 0)(0, forever)
    assert answer.plan.parameters == asked
    assert not violations(TRUNK, answer.plan)


def test_a_formula_that_the_time_limit_does_not_afford_is_not_built():
    question = Question(TRUNK, replace(ASKED, slow=14, travel_duration=34))
    assert SharedTrackProbe(question, 0, most_clauses=1_000)(0, forever) is Pass.NEVER


def test_only_direct_journeys_on_large_maps_that_fork_need_it():
    line = [(number, number + 1, 3) for number in range(1, 14)]
    forked = tree(*line, (5, 15, 3))
    assert has_shared_tracks(Question(forked, ASKED))
    assert not has_shared_tracks(Question(forked, replace(ASKED, changes=1)))
    assert not has_shared_tracks(Question(tree(*line), ASKED))
    assert not has_shared_tracks(Question(FORK, ASKED))


def test_a_fleet_too_large_for_solve_can_still_be_checked(monkeypatch):
    fleets = LeastFleet(TRUNK, ASKED)
    plan = SharedTrackProbe(fleets, 0)(fleets.values[-1], forever).plan
    monkeypatch.setattr(inputs, "MAX_SIZE", 200_000)
    with pytest.raises(InputError, match="past the limit"):
        solve(TRUNK, plan.parameters)
    assert not check(TRUNK, plan).violations
