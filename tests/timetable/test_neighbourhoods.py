"""Repeating plans under soft rules."""

from itertools import islice

from hypothesis import settings

from encoding.timetable.heuristics.neighbourhoods import efficient_patterns
from railway.timetable.checker import violations
from railway.timetable.preferences import Preferences
from tests.timetable.cases import random_case

EXAMPLES = settings().max_examples // 2


def test_efficient_patterns_break_only_soft_rules():
    costly = 0
    for seed in range(EXAMPLES):
        network, asked = random_case(seed, most_stations=3, longest=30, operating=0.5, own_rules=0.3)
        preferences = Preferences.of(asked, {}, soft=["service"] if seed % 4 == 0 else [])
        for plans in islice(efficient_patterns(network, preferences), 3):
            for plan in plans:
                broken = violations(network, plan).costs()
                assert set(broken) <= set(preferences.weights), seed
                costly += bool(broken)
    assert costly
