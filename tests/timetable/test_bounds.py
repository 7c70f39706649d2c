"""The compiled relaxations, against the textbook encoding and against brute force."""

from dataclasses import replace
from random import Random

from hypothesis import settings
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from encoding.timetable.bounds.flow.departures import Departure, Departures
from encoding.timetable.bounds.flow.dual import SCALE, Dual
from encoding.timetable.bounds.flow.probe import FlowProbe
from encoding.timetable.bounds.states.prices import missed_journeys
from encoding.timetable.demands import main_demand
from encoding.timetable.question import LeastFleet, Question
from encoding.timetable.travel import Quickest
from optimizer import for_effort
from railsat.timetable import Network, Parameters, Segment, Station, parse
from tests.timetable.cases import random_case
from tests.timetable.runs import demands_naming
from tests.timetable.textbook import Textbook

EXAMPLES = settings().max_examples
ALONE = ("must-stop", "dwell", "running-time", "turn-back")
WINDOWS = ("service", "sliding-window")


def fewest_missed(network, asked, hard_kinds):
    """By MaxSAT on the textbook encoding. None if the hard rules cannot hold."""
    book, formula = Textbook(network, asked), WCNF()
    for rule, clauses in book.rules.items():
        if rule is None or rule[0] in hard_kinds:
            formula.extend(clauses)
        elif rule[0] in WINDOWS:
            formula.extend(clauses, weights=[1] * len(clauses))
    with RC2(formula) as solver:
        return None if solver.compute() is None else solver.cost


def test_a_spur_as_one_area_raises_the_bound_but_not_above_the_least():
    line = parse("2:1\n1:1 3:2\nS 2:2 4:2\n3:2 5:1\n4:1\n")
    hard, raised = Parameters(time_slot=38, travel_duration=19, sliding=True, open_end=True), 0
    for window, fast, turnaround in [(6, 0, 1), (9, 0, 2), (8, 1, 1), (7, 1, None)]:
        asked = replace(hard, slow=1 - fast, fast=fast, time_window=window, turnaround=turnaround)
        question, demand = Question(line, asked), main_demand(line, asked)
        demands, bounds = Departures(question, asked, demand, every_pair=True), []
        for departures in (demands.departures, demands.round_the_spurs()):
            dual = Dual(line, demand, demands.moves, departures, demand.starts, soft=True)
            dual.climb(asked, 100)
            bounds.append(dual.earnings().shortfall(asked) * dual.highest_cost / SCALE)
        least = max([0, *missed_journeys(question)])
        assert max(bounds) <= least
        raised += bounds[1] > bounds[0] + 1
    assert raised > 1


def test_headings_tell_through_trains_from_those_that_turn_halfway():
    """One train each way would do for every station, but the ends of the fork need one to each other end."""
    fork = parse("4:3 #2\n4:3 #2\n4:3 #2\n1:3 2:3 3:3 #3\n")
    asked = Parameters(time_slot=90, time_window=4, travel_duration=8, turnaround=1, open_end=True)
    refuted = FlowProbe(question := LeastFleet(fork, asked))(7, for_effort(200_000))
    assert question.at(refuted.values[-1]).trains >= 8


def test_with_headings_and_counted_stops_the_flow_misses_no_more_than_one_train_must():
    headed = counted = 0
    for seed in range(EXAMPLES):
        random = Random(seed)
        parents = [1, 2, random.choice([2, 3, 3, 3]), 4]
        links = [(station, parent) for station, parent in enumerate(parents, 2)]
        network = Network(
            tuple(Station(n, "", random.random() < 0.3, 2, random.random() < 0.3) for n in range(1, 6)),
            {
                Segment(*way): random.randint(1, 1 if 2 in way else 4)
                for link in links
                for way in (link, link[::-1])
            },
        )
        fast = min(1, seed % 3)
        duration = Quickest(network, 1).longest(Parameters(fast=1, time_slot=9))[2] + random.randint(0, 7)
        asked = Parameters(
            slow=1 - fast,
            fast=fast,
            time_slot=duration + 12,
            time_wait=random.randint(1, 2),
            time_window=random.randint(4, 6),
            travel_duration=duration,
            turnaround=random.choice([None, 1, 1, 2]),
            open_end=True,
        )
        question, demand = Question(network, asked), main_demand(network, asked)
        demands = Departures(question, asked, demand, every_pair=True)
        dual = Dual(network, demand, demands.moves, demands.departures, demand.starts, soft=True)
        dual.climb(asked, 60)
        least = max([0, *missed_journeys(question)])
        bound = dual.earnings().shortfall(asked) * dual.highest_cost / SCALE
        assert bound <= least, seed
        headed += bound > 0.7 * least and any(move.came.heading for move in demands.moves)
        counted += bool(demands.counts)
    assert headed > EXAMPLES // 4
    assert counted > EXAMPLES // 18


def walks(network, minutes):
    """A slow train's station at each minute, or 0 on a segment."""
    unfinished = [(station,) for station in network.numbers]
    while unfinished:
        if len(walk := unfinished.pop()) >= minutes:
            yield walk
        else:
            onward = ((0,) * network.durations[s] + (s.end,) for s in network.leaving[walk[-1]])
            unfinished += [walk + step for step in (walk[-1:], *onward)]


def test_no_walk_calls_in_more_areas_and_windows_than_the_best_one_collects():
    exact = 0
    for seed in range(EXAMPLES):
        random, (network, asked) = Random(seed), random_case(seed, changes=[0], operating=0)
        asked = replace(asked, slow=1, fast=0, time_wait=1, time_window=random.randint(1, 4))
        areas = [frozenset(random.sample(network.numbers, size)) for size in (1, 1, 2)]
        starts = sorted({0, *random.sample(range(7), 3)})
        if all(network.leaving.values()):
            moves = demands_naming(None, network, asked).moves
            dual = Dual(
                network,
                main_demand(network, asked),
                moves,
                [Departure({}, 1, 1, [], area) for area in areas],
                starts,
            )
            most = max(
                sum(not area.isdisjoint(walk[s : s + asked.window]) for s in starts for area in areas)
                for walk in walks(network, starts[-1] + asked.window)
            )
            # Before any step, each price is a half.
            assert dual.earnings().slow >= most * SCALE // 2, seed
            exact += dual.earnings().slow == most * SCALE // 2
    assert exact > EXAMPLES // 4
