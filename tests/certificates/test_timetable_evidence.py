"""The timetable's verifier against the textbook. The soundness harness tests its prices too."""

from dataclasses import replace
from random import Random

import pytest

from encoding.timetable.demands import demands
from optimizer.proofs.logged import LoggedSolver
from railsat.timetable.certifying import by_prices, slices_of
from tests.timetable.cases import random_case
from tests.timetable.textbook import feasible
from verifier.steps import Rejected, Step
from verifier.timetable import VARIED, TimetableVerifier


def small_cases(count):
    for seed in range(count):
        network, asked = random_case(seed, longest=16, own_rules=0.3)
        if asked.trains <= network.room:
            yield Random(seed), network, asked, TimetableVerifier(network, asked, None, None)


def test_where_there_is_a_timetable_no_prices_pass_and_no_slice_is_refuted():
    tried = 0
    for random, network, asked, verifier in small_cases(100):
        if not feasible(network, asked):
            continue
        tried += 1
        first = random.randrange(asked.time_slot)
        for minutes in [*slices_of(network, asked), range(first, random.randint(first + 1, asked.time_slot))]:
            assert LoggedSolver(verifier.formula(asked, minutes)).solve()
        # The prices that refute a shorter window or fewer trains are the nearest to passing here.
        for demand in demands(network, asked):
            harder = replace(
                asked, slow=max(0, asked.slow - 1), fast=asked.fast if asked.slow else asked.fast - 1
            )
            for step in by_prices(network, harder, demand) if harder.trains else ():
                with pytest.raises(Rejected):
                    verifier.fact(Step({**step.data, **{key: getattr(asked, key) for key in VARIED}}))
    assert tried > 20
