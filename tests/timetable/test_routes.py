"""Closed walks that SAT times, and the circuits of turning places on maps that fork."""

from collections import Counter
from dataclasses import replace
from random import Random

import pytest

from encoding.timetable.demands import main_demand
from encoding.timetable.heuristics.annealing.starts import Starts
from encoding.timetable.heuristics.plan import timetable_of, turns
from encoding.timetable.heuristics.routes.circuits import shortest_circuit
from encoding.timetable.heuristics.routes.probe import RouteProbe
from encoding.timetable.heuristics.routes.rides import rides
from encoding.timetable.question import Question, has_shared_tracks
from optimizer import Found, for_effort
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


def test_routes_find_only_true_plans():
    found = Counter()
    for seed in range(400):
        network, asked = random_case(seed, most_stations=5, longest=40, own_rules=0.3)
        asked = replace(asked, slow=asked.slow + seed % 3, time_slot=asked.time_slot + seed % 7)
        if isinstance(answer := RouteProbe(Question(network, asked), 0)(0, for_effort(40_000)), Found):
            assert answer.plan.parameters == asked
            assert not violations(network, answer.plan), seed
            found.update(asked.rules.document().keys())
            found.update(
                hurried=main_demand(network, asked).hurried is not None, turning=bool(asked.turnaround)
            )
            found.update(single=bool(network.single_tracks))
    assert len(found) == 5 and min(found.values()) >= 3


def test_a_circuit_gives_every_pair_a_ride():
    circuits = 0
    for seed in range(80):
        network, asked = random_case(seed, most_stations=7, changes=[0], operating=1)
        question = Question(network, replace(asked, travel_duration=asked.duration + 8))
        stations, track = len(network.stations), question.track
        if circuit := shortest_circuit(question, Random(seed)):
            assert len(dict(rides(track, circuit.steps, question.base.duration))) == stations * (stations - 1)
            circuits += 1
    assert circuits >= 10


@pytest.mark.parametrize(("duration", "legs"), [(24, None), (25, 6), (36, 6), (37, 4), (54, 3)])
def test_passengers_ride_through_a_short_branch_if_the_duration_allows(duration, legs):
    """From 1 to 3 takes 25 minutes, and 37 by way of 4. From 3 to 4 by way of 1 takes 54."""
    question = Question(FORK, replace(ASKED, travel_duration=duration))
    circuit = shortest_circuit(question, Random(0))
    assert (len(turns(question.track, circuit.steps)) if circuit else None) == legs


def test_annealing_can_start_from_a_circuit():
    question = Question(FORK, asked := replace(ASKED, slow=3))
    circuit = shortest_circuit(question, Random(0))
    plan = Starts(question, asked, Random(0), 0).on_a_circuit(circuit)
    broken = violations(FORK, timetable_of(question.track, asked, plan)).costs()
    assert plan.period == asked.window
    assert set(broken) <= {"capacity", "one-per-segment", "service", "sliding-window"}
    assert Starts(question, replace(asked, slow=2), Random(0), 0).on_a_circuit(circuit) is None


def test_only_direct_journeys_on_large_maps_that_fork_need_it():
    line = [(number, number + 1, 3) for number in range(1, 14)]
    forked = tree(*line, (5, 15, 3))
    assert has_shared_tracks(Question(forked, ASKED))
    assert not has_shared_tracks(Question(forked, replace(ASKED, changes=1)))
    assert not has_shared_tracks(Question(tree(*line), ASKED))
    assert not has_shared_tracks(Question(FORK, ASKED))


def test_a_fleet_too_large_for_solve_can_still_be_checked(monkeypatch):
    plan = solve(FORK, replace(ASKED, slow=6, time_window=60)).timetable
    monkeypatch.setattr(inputs, "MAX_SIZE", 2 * ASKED.time_slot * 316)
    with pytest.raises(InputError, match="past the limit"):
        solve(FORK, plan.parameters)
    assert not check(FORK, plan).violations
