"""Sequences of calls, against the textbook encoding."""

from collections import Counter
from dataclasses import replace
from random import Random

import pytest
from hypothesis import settings
from pysat.solvers import Solver

from encoding.timetable.bounds.sequences.journeys import SequenceFormula
from encoding.timetable.demands import main_demand
from encoding.timetable.question import Question
from encoding.timetable.rules import Rulebook
from optimizer import Formula, Oracle
from railsat.timetable import Parameters, parse
from tests.timetable.cases import random_case
from tests.timetable.textbook import Textbook

EXAMPLES = settings().max_examples
HINDRANCES = ("one-per-segment", "capacity", "single-track", "delay-limit")
WINDOWS = ("service", "sliding-window")


def has_sequences(network, asked, stations):
    oracle, piece = Oracle(Formula()), replace(main_demand(network, asked), stations=stations)
    SequenceFormula(Question(network, asked), asked, piece).write(oracle.formula)
    return oracle.solve()


def unhindered_trains_serve(network, asked, stations):
    with Solver(name="cadical195") as solver:
        for rule, clauses in Textbook(network, asked).rules.items():
            kind, *subject = rule or [None]
            if kind not in HINDRANCES and (kind not in WINDOWS or set(subject[:2]) <= set(stations)):
                solver.append_formula(clauses)
        return solver.solve()


def test_sequences_serve_just_what_unhindered_trains_can():
    """The turnaround is seen only where a train calls at every station."""
    verdicts = Counter()
    for seed in range(2 * EXAMPLES):
        network, asked = random_case(seed, longest=15)
        stations = network.numbers
        if is_part := not asked.changes and len(stations) > 2 and seed % 2 == 0:
            stations = Random(seed).sample(stations, len(stations) - 1)
        answer = has_sequences(network, asked, stations)
        if not (answer and asked.turnaround and (asked.fast or is_part)):
            assert answer == unhindered_trains_serve(network, asked, stations), seed
            verdicts[answer, bool(asked.changes), is_part] += 1
    assert len(verdicts) == 6


@pytest.mark.parametrize(("changes", "quickest"), [(0, 12), (1, 10), (2, 8)])
def test_each_change_of_train_saves_a_long_stop(changes, quickest):
    """Three segments and two stops of four minutes, or changes of two."""
    ring = parse("2:1\n3:1\n4:1\n1:1\n")
    for duration in (quickest - 1, quickest):
        asked = Parameters(
            slow=3, time_slot=16, time_wait=4, time_window=2, travel_duration=duration, changes=changes
        )
        oracle = Oracle(formula := Formula(lambda rule: True))
        window = main_demand(ring, asked).first(1)
        SequenceFormula(Question(ring, asked), asked, window).write(formula)
        journey = formula.selectors[Rulebook(ring, asked).journey(window, 1, 4, 0)]
        assert oracle.solve([journey]) == (duration == quickest)
