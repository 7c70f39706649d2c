"""A plan that propagation has timed keeps every rule."""

from dataclasses import replace
from random import Random

from hypothesis import settings

from benchmarks.timetable.networks import line
from encoding.timetable.heuristics.annealing.cooling import Cooling
from encoding.timetable.heuristics.annealing.pricing import Prices
from encoding.timetable.heuristics.annealing.probe import ValueSearch
from encoding.timetable.heuristics.annealing.retiming import retimed
from encoding.timetable.heuristics.annealing.starts import Starts
from encoding.timetable.heuristics.plan import timetable_of
from encoding.timetable.question import Question
from encoding.timetable.track import Track
from railsat.timetable import Parameters, parse
from railway.timetable.checker import violations
from tests.timetable.cases import random_case

EXAMPLES = settings().max_examples


def test_a_retimed_plan_keeps_every_rule():
    mended = 0
    for seed in range(4 * EXAMPLES):
        network, asked = random_case(seed, most_stations=5, longest=50, changes=[0], operating=0.5)
        asked, random = replace(asked, slow=asked.slow + seed % 2), Random(seed)
        track = Track(network, asked)
        starts = Starts(Question(network, asked), asked, random, off_the_windows=0.7)
        cooling = Cooling(track, asked, Prices(), random)
        for plan in filter(None, (starts.at_random() for _ in range(3))):
            plan = cooling.anneal(plan, heat=1).plan if seed % 3 else plan
            if timed := retimed(track, asked, plan):
                assert not violations(network, timetable_of(track, asked, timed)), seed
                mended += bool(violations(network, timetable_of(track, asked, plan)))
    assert mended > EXAMPLES // 4


def test_on_a_long_line_trains_run_more_than_a_window_apart():
    text, minutes = line(22, turning_places=1, seed=1)
    network, trains = parse(text), 16
    asked = Parameters(
        slow=trains, time_slot=720, time_window=15, travel_duration=minutes + 26, turnaround=5, open_end=True
    )
    assert 2 * minutes > (trains + 1) * asked.window
    search = ValueSearch(Question(network, asked), seed=0)
    timetable = next(filter(None, (search.step(0) for _ in range(3))))
    assert not violations(network, timetable)
