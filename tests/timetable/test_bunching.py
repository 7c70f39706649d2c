"""The cut against bunching, on fleets that only just serve its windows."""

from dataclasses import replace
from functools import reduce
from itertools import accumulate
from operator import or_
from random import Random
from typing import NamedTuple

import numpy as np
from hypothesis import settings

from encoding.timetable.bounds.flow.bunching import Bunching
from encoding.timetable.bounds.flow.demands import Demands
from encoding.timetable.bounds.flow.guided import GuidedDual, least_graph
from encoding.timetable.bounds.reasons import OVER_THE_HORIZON
from encoding.timetable.explanation.candidates import proven_core
from encoding.timetable.question import Question
from railsat.timetable import Parameters, parse
from tests.timetable.runs import demands_naming, random_railway, random_run

EXAMPLES = settings().max_examples
WINDOWS = 50
NEAR_TIE = Question(
    parse("2:4\nS 1:4 3:4\nS 2:4 4:3\nS 3:3 5:3\nS 4:3 6:3\nS 5:3 7:3\nS 6:3 8:3\nS 7:3 9:3\n8:3\n"),
    Parameters(
        fast=5, time_slot=720, time_window=15, travel_duration=45, sliding=True, open_end=True, turnaround=5
    ),
)
"""A round trip takes 76 minutes with every stop, which is one too many for five trains."""


class Train(NamedTuple):
    """The pairs and windows that it serves, and how far it meets each cut."""

    journeys: set
    share: np.ndarray


class Case:
    def __init__(self, network, asked, moves, departure):
        self.network, self.asked, self.moves, self.departure = network, asked, moves, departure
        self.nodes = {node: rank for rank, node in enumerate(sorted({n for move in moves for n in move[:2]}))}
        self.earlier = {(came.segment, stop, onward): came for came, onward, stop in moves}
        self.end = WINDOWS - 1 + asked.window
        self.cuts = Bunching(
            self.nodes, network, 0, departure.terminus, np.arange(WINDOWS), asked.window, self.end
        )

    def walk_of(self, run, random):
        walk = [random.choice([move.onward for move in self.moves if move.onward.segment == run[-1][0]])]
        for (came, _), (_, stop) in zip(run[-2::-1], run[::-1], strict=False):
            walk.append(self.earlier[came, stop, walk[-1]])
        return walk[::-1]

    def random_train(self, random):
        """It stands for a while where it begins, and now and then waits later."""
        window, run = self.asked.window, random_run(self.network, self.asked, random, steps=self.end)
        stays = [stop and stop + random.choice([0, 0, 0, 0, 1, 3]) for _, stop in run]
        stays[0] = random.randint(1, 20)
        legs = (stay + self.network.durations[segment] for stay, (segment, _) in zip(stays, run, strict=True))
        arrivals = list(accumulate(legs, initial=0))
        steps = list(zip(self.walk_of(run, random), arrivals, stays, arrivals[1:], strict=False))
        flow, met, journeys = np.zeros((self.end + 1, len(self.nodes))), np.zeros((1, WINDOWS)), set()
        for index, (node, arrives, stay, through) in enumerate(steps):
            flow[min(through, self.end), self.nodes[node]] += 1
            for start in range(max(0, arrives - window + 1), min(WINDOWS, arrives + stay)) if stay else ():
                met[0, start] += self.departure.worth.get(node, 0)
                deadline = min(arrives + stay, start + window) - 1 + self.asked.duration
                goals = (
                    n.segment.start
                    for n, minute, stop, _ in steps[index + 1 :]
                    if stop and minute <= deadline
                )
                journeys.update((node.segment.start, goal, start) for goal in goals)
            if through >= self.end:
                break
        self.cuts.add_supply(flow, met)
        self.cuts.gather(met)
        return Train(journeys, met[0] / self.departure.needed)

    def journeys_behind(self, cut):
        """Those to the terminus, and those from it a little later."""
        approach, *others = self.departure.witnesses
        starts, later = range(cut, cut + self.asked.window), self.network.durations[approach]
        return {(*approach, s) for s in starts} | {(*pair, s + later) for pair in others for s in starts}


def random_cases(count):
    for seed in range(count):
        random = Random(seed)
        network, asked = random_railway(random)
        turnaround = asked.time_wait + random.randint(1, 2)
        asked = replace(asked, sliding=True, time_window=random.randint(1, 16), turnaround=turnaround)
        demands = demands_naming(seed % 3, network, asked)
        for departure in demands.against_bunching():
            yield random, Case(network, asked, least_graph(demands.moves, [departure]), departure)


def test_every_fleet_that_serves_the_journeys_behind_a_cut_meets_it():
    checked = with_little_to_spare = 0
    for random, case in random_cases(EXAMPLES):
        trains = [case.random_train(random) for _ in range(40)]
        for cut in range(
            WINDOWS - case.asked.window + 1 - case.network.durations[case.departure.witnesses[0]]
        ):
            wanted = case.journeys_behind(cut)
            fleet = [Train(t.journeys & wanted, t.share) for t in sorted(trains, key=lambda t: -t.share[cut])]
            if reduce(or_, (train.journeys for train in fleet)) != wanted:
                continue
            # Drop the trains that do most for the cut, while the others suffice.
            kept = []
            while fleet:
                train, *fleet = fleet
                kept += [train] * bool(train.journeys.difference(*(t.journeys for t in fleet + kept)))
            met = sum(train.share[cut] for train in kept)
            assert met > 1 - 1e-9
            checked, with_little_to_spare = checked + 1, with_little_to_spare + (met < 1.05)
    assert with_little_to_spare > checked / 50 > 0


def test_whole_prices_reward_a_flow_for_just_the_cuts_that_it_meets():
    for random, case in random_cases(EXAMPLES // 4):
        numbers = np.random.default_rng(random.getrandbits(30))
        flow = numbers.integers(3, size=(case.end + 1, len(case.nodes)))
        prices = numbers.integers(100, size=(1, WINDOWS)) * case.asked.window
        spread, crossed, met = prices.copy(), np.zeros_like(flow), np.zeros((1, WINDOWS))
        case.cuts.spread(spread)
        case.cuts.add_rewards(spread, crossed)
        case.cuts.add_supply(flow, met)
        case.cuts.gather(met)
        # A cut with a window that is not demanded has no price, and counts as just met.
        assert np.isclose((flow * crossed).sum() - spread.sum(), (prices * (met - 1)).sum())


def test_no_share_of_the_trains_can_pass_to_save_the_last_minute_of_a_round_trip():
    asked = NEAR_TIE.base
    demands = demands_naming(2, NEAR_TIE.network, asked)
    guided = GuidedDual(NEAR_TIE, asked, demands)
    guided.dual.climb(asked, 300)
    certificate = guided.dual.certificate()
    assert certificate.shortfall(asked) > 0 > certificate.shortfall(replace(asked, fast=6))
    demands.against_bunching = list
    assert GuidedDual(NEAR_TIE, asked, demands).served_by_a_train > 1 / 5


def test_a_conflict_names_the_journeys_behind_the_cuts():
    for seed in range(EXAMPLES // 4):
        network, asked = random_railway(Random(seed))
        question = Question(network, replace(asked, sliding=True, turnaround=3))
        core = proven_core(question, OVER_THE_HORIZON)
        named = {(rule["from"], rule["to"]) for rule in core if rule.kind == "sliding-window"}
        for departure in Demands(network, question.base, question.quickest).against_bunching():
            assert named >= set(departure.witnesses)
