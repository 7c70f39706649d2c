"""Annealing counts the flaws of its plans as the checker does."""

from dataclasses import replace
from random import Random

from hypothesis import settings

from encoding.timetable.heuristics.annealing.plan import plan_of
from encoding.timetable.heuristics.annealing.pricing import Prices
from encoding.timetable.heuristics.annealing.probe import ValueSearch
from encoding.timetable.heuristics.annealing.search import Annealer
from encoding.timetable.heuristics.annealing.tracks import track_of
from encoding.timetable.question import Question
from encoding.timetable.windows import fixed_starts, is_cut_short
from railsat.timetable import Parameters, parse
from railway.timetable.checker import costs, violations
from tests.timetable.cases import random_case

EXAMPLES = settings().max_examples
IN_THE_WAY = ("capacity", "one-per-segment", "single-track")


def test_the_flaws_of_a_plan_are_those_that_the_checker_finds():
    judged = flawed = 0
    for seed in range(2 * EXAMPLES):
        network, asked = random_case(seed, most_stations=5, longest=40, operating=0.5)
        asked = replace(asked, time_slot=asked.time_slot + seed % 2 * 70)
        track = track_of(network, asked)
        annealer = Annealer(network, asked, track, Prices(*[1 if seed % 3 else None] * 3), Random(seed))
        for found in (found for _ in range(4) for found in annealer.step()):
            timetable = annealer.timetable(found.plan)
            broken = costs(violations(network, timetable, by_pair=True))
            fixed, sliding, delay, clashes = found.flaws
            assert set(broken) <= {"service", "sliding-window", "delay-limit", *IN_THE_WAY}, seed
            assert clashes or not any(broken[rule] for rule in IN_THE_WAY), seed
            assert delay or not broken["delay-limit"], seed
            if not found.plan.repeats:
                assert (fixed, sliding) == (broken["service"], broken["sliding-window"]), seed
                judged, flawed = judged + 1, flawed + bool(fixed)
                if (again := plan_of(network, track, timetable)) and not clashes:
                    assert (
                        costs(violations(network, annealer.timetable(again), by_pair=True))["service"]
                        <= fixed
                    )
            elif not found.cost and not is_cut_short(asked, fixed_starts(asked)[-1]):
                assert not broken, seed
    assert judged > EXAMPLES and EXAMPLES // 4 < flawed < judged


def test_a_stop_across_two_windows_saves_a_window():
    """Two trains each way need over 18 minutes a lap each, yet serve windows of 15."""
    minutes = [2, 3, 2, 4, 2, 3, 2, 3]
    ring = parse(
        "".join(f"{(n + 1) % 8 + 1}:{minutes[n]} {(n - 1) % 8 + 1}:{minutes[n - 1]} #2\n" for n in range(8))
    )
    asked = Parameters(slow=4, time_slot=180, time_wait=2, time_window=15, travel_duration=25, open_end=True)
    search = ValueSearch(Question(ring, asked), seed=0)
    timetable = next(filter(None, (search.step(0) for _ in range(5_000))))
    assert not violations(ring, timetable)
