"""Joint states and priced journeys, against the textbook encoding and the exact formula."""

from collections import Counter
from dataclasses import replace
from random import Random

import pytest
from hypothesis import settings

from encoding.timetable.bounds.states.ending import Endings
from encoding.timetable.bounds.states.positions import Positions
from encoding.timetable.bounds.states.prices import missed_journeys
from encoding.timetable.bounds.states.probe import StateProbe
from encoding.timetable.bounds.states.search import StateSearch
from encoding.timetable.formula.probe import ExactProbe
from encoding.timetable.heuristics.beam import BeamProbe
from encoding.timetable.question import LeastMinutes, Question
from encoding.timetable.track import Track
from encoding.timetable.travel import Quickest
from optimizer import Found, Pass, Refuted
from optimizer.processes.context import forever
from railsat.timetable import Parameters, parse
from railsat.timetable.inputs import verify
from tests.timetable.cases import CYCLE, random_case
from tests.timetable.test_bounds import ALONE, fewest_missed
from tests.timetable.textbook import feasible

EXAMPLES = settings().max_examples


def search_of(network, asked):
    return StateSearch(
        Endings(Positions(Track(network, asked), asked), asked),
        Quickest(network, asked.time_wait),
        asked,
        forever,
    )


def test_the_full_search_is_exact_and_merging_refutes_no_feasible_case():
    verdicts = Counter()
    for seed in range(EXAMPLES):
        network, asked = random_case(seed, longest=18)
        search, has_plan = search_of(network, asked), feasible(network, replace(asked, delay_limit=None))
        assert bool(search.impossible_minutes()) != has_plan, seed
        verdicts[has_plan, bool(search.impossible_minutes(width=1))] += 1
    assert verdicts[True, False] and verdicts[False, True] and not verdicts[True, True]


def crowded_case(seed):
    """Four or five trains on three stations, so that they are often held on a segment."""
    network, asked = random_case(seed, most_stations=3, longest=14, changes=(0, 0, 1))
    trains, random = min(network.room, 4 + seed % 2), Random(seed)
    fast, window = random.choice([0, 1, trains]), random.randint(1, asked.window)
    return network, replace(asked, slow=trains - fast, fast=fast, time_window=window, delay_limit=None)


def test_the_probe_is_exact_for_trains_that_wait_for_each_other():
    verdicts = Counter()
    for seed in range(EXAMPLES):
        network, asked = crowded_case(seed)
        has_plan = feasible(network, asked)
        assert isinstance(StateProbe(Question(network, asked))(0, forever), Refuted) != has_plan, seed
        assert not (has_plan and search_of(network, asked).impossible_minutes(width=1)), seed
        verdicts[has_plan] += 1
    assert verdicts[True] and verdicts[False]


def test_wider_searches_follow_one_that_merged_too_much(monkeypatch):
    monkeypatch.setattr("encoding.timetable.bounds.states.probe._WIDTHS", (1, 1, 8, None))
    needed_more = 0
    for seed in range(3 * EXAMPLES):
        network, asked = random_case(seed, longest=18)
        is_refuted = isinstance(StateProbe(Question(network, asked))(0, forever), Refuted)
        assert is_refuted == bool(search_of(network, asked).impossible_minutes()), seed
        needed_more += is_refuted and not search_of(network, asked).impossible_minutes(width=1)
    assert needed_more


@pytest.mark.parametrize(("trains", "changes"), [(1, 0), (2, 0), (2, 1)])
def test_destinations_beyond_the_eighth_are_served_too(trains, changes):
    """On a one-way ring of ten, a lap takes twenty minutes."""
    ring = parse("".join(f"{number % 10 + 1}:1\n" for number in range(1, 11)))
    asked = Parameters(slow=trains, time_slot=60, travel_duration=18, changes=changes, sliding=True)
    for window in (20 // trains - 1, 20 // trains):
        question = Question(ring, replace(asked, time_window=window, time_wait=1, open_end=True))
        assert isinstance(StateProbe(question)(0, forever), Refuted) == (window < 20 // trains)
        if not changes:
            assert (max([0, *missed_journeys(question)]) > 0) == (window < 20 // trains)


def test_it_sees_the_windows_that_the_end_of_the_horizon_rules_out():
    question = LeastMinutes(
        CYCLE, Parameters(slow=1, time_slot=60, time_wait=3, travel_duration=12), "time_window"
    )
    states, exact = StateProbe(question), ExactProbe(question)
    for window in range(10, 20):
        assert (states(window, forever) is Pass.NEVER) == isinstance(exact(window, forever), Found)


@pytest.mark.parametrize("change", [{"slow": 9}, {"time_window": 127}, {"travel_duration": 127}])
def test_what_does_not_fit_in_its_bits_gets_no_verdict(change):
    asked = Parameters(slow=1, time_slot=400, time_wait=1, time_window=2, travel_duration=12, open_end=True)
    shuttle = parse("2:1 #4\n1:1 #4\n")
    assert isinstance(StateProbe(Question(shuttle, asked))(0, forever), Refuted)
    assert StateProbe(Question(shuttle, replace(asked, **change)))(0, forever) is Pass.NEVER


def test_prices_give_the_fewest_missed_for_one_train_and_no_more_for_two():
    above_zero = Counter()
    for seed in range(EXAMPLES // 2):
        network, asked = random_case(seed, most_stations=3, longest=14, changes=(0,), operating=0.5)
        trains, fast = 1 + (seed % 3 == 0), seed % 2
        window = max(1, asked.window // trains)
        asked = replace(
            asked, slow=trains - fast, fast=fast, time_window=window, sliding=True, delay_limit=None
        )
        least = fewest_missed(network, asked, ALONE)
        bound = max([0, *missed_journeys(Question(network, asked))])
        assert bound == least if trains == 1 else bound <= least, seed
        above_zero[trains] += bound > 0
    assert above_zero[1] and above_zero[2]


@pytest.mark.parametrize(("text", "trains"), [("2:1\n1:1\n", 0), ("B\nB\n", 1), ("2:1\nS\n", 2)])
def test_they_can_run_before_counting_finds_no_train_or_no_track(text, trains):
    question = Question(parse(text), Parameters(slow=trains, time_slot=12, time_window=3, travel_duration=4))
    assert isinstance(StateProbe(question)(0, forever), Refuted) == bool(trains)
    assert max(missed_journeys(question)) > 0


@pytest.mark.parametrize("width", [1, 1_000])
def test_a_beam_gives_only_valid_plans_and_a_wide_one_misses_none(monkeypatch, width):
    monkeypatch.setattr("encoding.timetable.heuristics.beam._WIDTHS", (width,))
    plans = 0
    for seed in range(EXAMPLES):
        network, asked = crowded_case(seed) if seed % 2 else random_case(seed, longest=30)
        asked = replace(asked, delay_limit=None)
        answer = BeamProbe(Question(network, asked), most_trains=5)(0, forever)
        if isinstance(answer, Found):
            verify(network, answer.plan)
            assert answer.plan.parameters == asked
            plans += 1
        elif width > 1 and asked.trains <= 3:
            assert search_of(network, asked).impossible_minutes(), seed
    assert plans
