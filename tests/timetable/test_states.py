"""The search of joint states, against the textbook encoding and the exact formula."""

from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import settings

from encoding.timetable.formula.probe import ExactProbe
from encoding.timetable.question import LeastMinutes, Question
from encoding.timetable.states.probe import StateProbe
from encoding.timetable.states.search import StateSearch
from encoding.timetable.travel import Quickest
from optimizer import Found, Pass, Refuted
from optimizer.processes.context import forever
from railsat.timetable import Parameters, parse
from tests.timetable.cases import CYCLE, random_case
from tests.timetable.textbook import feasible

EXAMPLES = settings().max_examples


def search_of(network, asked):
    return StateSearch(Quickest(network, asked.time_wait), asked, forever)


def test_the_full_search_is_exact_and_merging_refutes_no_feasible_case():
    verdicts = Counter()
    for seed in range(EXAMPLES):
        network, asked = random_case(seed, longest=18)
        search, has_plan = search_of(network, asked), feasible(network, replace(asked, delay_limit=None))
        assert bool(search.impossible_minutes()) != has_plan, seed
        verdicts[has_plan, bool(search.impossible_minutes(width=1))] += 1
    assert verdicts[True, False] and verdicts[False, True] and not verdicts[True, True]


@pytest.mark.parametrize(("trains", "changes"), [(1, 0), (2, 0), (2, 1)])
def test_destinations_beyond_the_eighth_are_served_too(trains, changes):
    """On a one-way ring of ten, a lap takes twenty minutes."""
    ring = parse("".join(f"{number % 10 + 1}:1\n" for number in range(1, 11)))
    asked = Parameters(slow=trains, time_slot=60, travel_duration=18, changes=changes, sliding=True)
    for window in (20 // trains - 1, 20 // trains):
        question = Question(ring, replace(asked, time_window=window, time_wait=1, open_end=True))
        assert isinstance(StateProbe(question)(0, forever), Refuted) == (window < 20 // trains)


def test_it_sees_the_windows_that_the_end_of_the_horizon_rules_out():
    question = LeastMinutes(
        CYCLE, Parameters(slow=1, time_slot=60, time_wait=3, travel_duration=12), "time_window"
    )
    states, exact = StateProbe(question), ExactProbe(question)
    for window in range(10, 20):
        assert (states(window, forever) is Pass.NEVER) == isinstance(exact(window, forever), Found)


@pytest.mark.parametrize("change", [{"slow": 7}, {"time_window": 127}, {"travel_duration": 127}])
def test_what_does_not_fit_in_its_bits_gets_no_verdict(change):
    asked = Parameters(slow=1, time_slot=400, time_wait=1, time_window=2, travel_duration=12, open_end=True)
    shuttle = parse("2:1 #4\n1:1 #4\n")
    assert isinstance(StateProbe(Question(shuttle, asked))(0, forever), Refuted)
    assert StateProbe(Question(shuttle, replace(asked, **change)))(0, forever) is Pass.NEVER
