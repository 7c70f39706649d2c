"""Annealing counts the flaws of its plans as the checker does."""

from collections import Counter
from dataclasses import replace
from itertools import count
from random import Random
from types import SimpleNamespace

from hypothesis import settings

from benchmarks.timetable.networks import branching
from encoding.timetable.demands import main_demand
from encoding.timetable.heuristics.annealing.cooling import Cooling
from encoding.timetable.heuristics.annealing.growth import HardGrowth, SoftGrowth
from encoding.timetable.heuristics.annealing.pricing import Prices
from encoding.timetable.heuristics.annealing.probe import ValueSearch
from encoding.timetable.heuristics.annealing.search import Annealer
from encoding.timetable.heuristics.annealing.stages import Stages
from encoding.timetable.heuristics.annealing.tail import with_a_new_tail
from encoding.timetable.heuristics.plan import plan_of, timetable_of, unrolled
from encoding.timetable.question import Question
from encoding.timetable.track import Track
from optimizer import for_effort
from railsat.timetable import Parameters, parse
from railway.timetable.checker import violations
from tests.timetable.cases import random_case

EXAMPLES = settings().max_examples
IN_THE_WAY = ("capacity", "one-per-segment", "single-track")


def test_the_flaws_of_a_plan_are_those_that_the_checker_finds():
    judged = flawed = 0
    for seed in range(2 * EXAMPLES):
        network, asked = random_case(seed, most_stations=5, longest=40, operating=0.5)
        asked = replace(asked, time_slot=asked.time_slot + seed % 2 * 70)
        track = Track(network, asked)
        annealer = Annealer(
            Question(network, asked), asked, Prices(*[1 if seed % 3 else None] * 3), Random(seed)
        )
        for found in (found for _ in range(4) for found in annealer.step()):
            timetable = annealer.timetable(found.plan)
            broken = violations(network, timetable).costs()
            fixed, sliding, delay, clashes, _ = found.flaws
            assert set(broken) <= {"service", "sliding-window", "delay-limit", *IN_THE_WAY}, seed
            assert clashes or not any(broken[rule] for rule in IN_THE_WAY), seed
            assert delay or not broken["delay-limit"], seed
            if not found.plan.repeats:
                assert (fixed, sliding) == (broken["service"], broken["sliding-window"]), seed
                judged, flawed = judged + 1, flawed + bool(fixed)
                if (again := plan_of(track, timetable)) and not clashes:
                    assert violations(network, annealer.timetable(again)).costs()["service"] <= fixed
            elif not found.cost and main_demand(network, asked).hurried is None:
                assert not broken, seed
    assert judged > EXAMPLES and EXAMPLES // 4 < flawed < judged


def test_a_users_own_rules_are_judged_as_the_checker_does():
    kept, broke = Counter(), Counter()
    for seed in range(2 * EXAMPLES):
        network, asked = random_case(seed, most_stations=5, longest=70, own_rules=1)
        annealer = Annealer(Question(network, asked), asked, Prices(), Random(seed))
        for found in (found for _ in range(12) for found in annealer.step()):
            broken = violations(network, annealer.timetable(found.plan)).costs()
            assert not (broken and annealer.holds_to_the_end(found)), seed
            if not found.plan.repeats:
                *_, clashes, own = found.flaws
                assert own >= broken["frequency"] + broken["fixed-train"], seed
                assert asked.rules.trains or own == broken["frequency"], seed
                assert clashes or not broken["closure"], seed
                broke.update(broken.keys())
                kept.update(asked.rules.document().keys() if not broken else ())
    assert len(kept) == 3 and {"frequency", "closure", "fixed-train"} <= set(broke)


def test_a_mended_tail_joins_the_plan_before_it():
    mended = 0
    for seed in range(120):
        network, asked = random_case(seed, changes=[0], own_rules=0.3)
        asked = replace(asked, time_slot=asked.time_slot + 40, open_end=False)
        search = ValueSearch(Question(network, replace(asked, open_end=True)), seed)
        if main_demand(network, asked).hurried and (start := search.step(0) or search.step(0)):
            plan = with_a_new_tail(network, replace(start, parameters=asked), for_effort(50_000))
            assert plan is None or not violations(network, plan), seed
            mended += plan is not None
    assert mended >= 10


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


def test_lines_on_a_map_wider_than_a_vector_are_judged_as_the_checker_does():
    flawed = 0
    for seed in range(4):
        network, random = parse(branching(20, 2, seed, loops=seed % 2)), Random(seed)
        asked = Parameters(
            slow=4, fast=seed, time_slot=110, time_window=15, travel_duration=50, changes=1 + seed // 3,
            sliding=seed == 2, turnaround=seed % 2 * 3 or None,
        )  # fmt: skip
        track = Track(network, asked)
        annealer = Annealer(Question(network, asked), asked, Prices(), random)
        lines = annealer.starts.from_lines(30)
        for plan in filter(
            None, [lines, annealer.starts.rerouted(lines), annealer.starts.with_random_times(lines)]
        ):
            timetable = annealer.timetable(plan)
            broken = violations(network, timetable).costs()
            whole = unrolled(track, plan, asked.time_slot)
            found = Cooling(track, asked, Prices(), random).judge(whole)
            assert len(timetable.trains) == asked.trains
            assert set(broken) <= {"service", "sliding-window", *IN_THE_WAY}, seed
            assert found.flaws[:2] == [broken["service"], broken["sliding-window"]], seed
            flawed += bool(broken["service"])
    assert flawed > 4


def test_plans_grown_backwards_are_judged_as_the_checker_does():
    grown = 0
    for seed in range(EXAMPLES):
        network, asked = random_case(seed, most_stations=5, longest=40, operating=0.5)
        track, random, prices = Track(network, asked), Random(seed), Prices(1, 1, 1)
        annealer = Annealer(Question(network, asked), asked, prices, random)
        if steady := annealer.starts.at_random():
            growth = SoftGrowth(Stages(track, asked, prices, random), random)
            steps = (growth.step(annealer.starts.at_random, steady) for _ in range(68))
            if found := next(filter(None, steps), None):
                broken = violations(network, annealer.timetable(found.plan)).costs()
                assert set(broken) <= {"service", "sliding-window", "delay-limit", *IN_THE_WAY}, seed
                assert found.flaws[:2] == [broken["service"], broken["sliding-window"]], seed
                grown += 1
    assert grown > EXAMPLES // 4


class _DeadEnds:
    """Stages whose plans are the numbers of their roots. Only the fifth root gets past the second stage."""

    def __init__(self):
        self.tries = Counter()

    def __len__(self):
        return 4

    def begun(self, plan, heat, runs):
        return SimpleNamespace(plan=plan, is_valid=True)

    def grown(self, plan, stage, steady, runs):
        self.tries[plan] += 1
        return SimpleNamespace(plan=plan, is_valid=plan == 5 or stage < 2)


def test_a_beam_of_dead_ends_begins_anew():
    stages, roots = _DeadEnds(), count(1)
    growth = HardGrowth(stages, first_runs=1)
    steps = (growth.step(lambda: next(roots), None) for _ in range(1_000))
    assert next(filter(None, steps)).plan == 5
    assert stages.tries[1] < stages.tries[2] == stages.tries[4] < 100


def test_plans_grown_under_hard_rules_keep_them():
    grown = 0
    for seed in range(EXAMPLES):
        network, asked = random_case(seed, most_stations=4, longest=40, operating=0.5)
        track, random = Track(network, asked), Random(seed)
        starts = Annealer(Question(network, asked), asked, Prices(), random).starts
        if steady := starts.at_random():
            growth = HardGrowth(Stages(track, asked, Prices(), random), first_runs=1)
            steps = (growth.step(starts.at_random, steady) for _ in range(30))
            if found := next((each for each in steps if each and each.is_valid), None):
                assert not list(violations(network, timetable_of(track, asked, found.plan))), seed
                grown += 1
    assert grown > EXAMPLES // 8


def test_with_time_to_ride_the_wrong_way_lines_run_every_second_window():
    """A train in every window on every segment would take half as many trains again."""
    network = parse(branching(16, 2, seed=1))
    asked = Parameters(
        slow=5, time_slot=300, time_window=15, travel_duration=120, changes=1, turnaround=2, open_end=True
    )
    assert sum(minutes + 1 for minutes in network.durations.values()) > 1.5 * asked.trains * asked.window
    search = ValueSearch(Question(network, asked), seed=0)
    timetable = next(filter(None, (search.step(0) for _ in range(500))))
    assert not violations(network, timetable)
