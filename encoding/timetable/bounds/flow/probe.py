"""The flow bound as a test of one value, and as a bound on the cost of missed journeys."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from itertools import product
from math import gcd
from typing import Any, NamedTuple

from encoding.timetable.bounds.counting import structural_causes
from encoding.timetable.bounds.flow.departures import (
    Departures,
    Wanted,
    departures_with_turns,
    one_for_each,
    priced_starts,
)
from encoding.timetable.bounds.flow.dual import SCALE, Dual, Earnings
from encoding.timetable.bounds.flow.graph import Move, Node
from encoding.timetable.bounds.flow.guided import GuidedDual
from encoding.timetable.bounds.proofs import too_few_trains
from encoding.timetable.demands import Demand, demands, main_demand
from encoding.timetable.question import FleetSearch, Question, is_small_map
from optimizer import Pass, Patience, Proof, Refuted
from optimizer.processes.context import forever
from railway.timetable.parameters import Parameters

_STEPS_BETWEEN_TESTS = 20
_MOST_STEPS = 1_400
_DUALS_KEPT = 4
_MOST_STATIONS = 150
_LEAST_GAIN_BY_TURNS = 1.002


class _Pace(NamedTuple):
    """After n steps the bound seldom gains more than `gain` / n of itself."""

    gain: int
    most_steps: int

    def climb(
        self, dual: Dual, fleet: Parameters, asked: Parameters, patience: Patience = forever
    ) -> Earnings | Pass:
        """Improve the prices for the `fleet`, until they refute the one `asked`."""
        while (shortfall := (earnings := dual.earnings()).shortfall(asked)) <= 0:
            if dual.steps >= self.most_steps or -shortfall * dual.steps > self.gain * earnings.total:
                return Pass.NEVER
            if not patience():
                return Pass.LATER
            dual.climb(fleet, _STEPS_BETWEEN_TESTS)
        return earnings


_UNGUIDED, _GUIDED, _BRIEF = _Pace(32, _MOST_STEPS), _Pace(10, 800), _Pace(10, 40)


class FlowProbe:
    """All fleets share their prices, so one set of them refutes many."""

    def __init__(self, question: Question) -> None:
        self._question, kept = question, 1 + len(question.base.rules.services)
        self._departures = lru_cache(2 * kept)(partial(Departures, question))
        self._with_turns = lru_cache(2 * kept)(partial(departures_with_turns, question))
        self._unguided = lru_cache(_DUALS_KEPT * kept)(self._new_unguided)
        self._guided = lru_cache(2 * _DUALS_KEPT * kept)(partial(GuidedDual, question))

    def __call__(self, value: int, patience: Patience) -> Refuted | Pass:
        question, asked = self._question, self._question.at(value)
        if len(question.network.stations) > _MOST_STATIONS or structural_causes(
            question.network, asked, question.quickest
        ):
            return Pass.NEVER
        # The prices for a size's strongest fleet mostly refute all of that size.
        fleets = dict.fromkeys([question.strongest_like(asked), asked])
        most_frequent_first = sorted(demands(question.network, asked), key=lambda demand: demand.window)
        for fleet, demand in product(fleets, most_frequent_first):
            for dual, pace in self._duals(fleet, demand):
                answer = pace.climb(dual, fleet, asked, patience)
                if isinstance(answer, Earnings):
                    return self._refuted(value, answer, fleet.fast > 0, too_few_trains(dual.journeys))
                if answer is Pass.LATER:
                    return answer
        return Pass.NEVER

    def _duals(self, fleet: Parameters, demand: Demand) -> Iterator[tuple[Dual, _Pace]]:
        """The cheapest first. Each is built only if those before it refute nothing."""
        if is_small_map(self._question.network):
            yield self._unguided(_kind(fleet), demand), _UNGUIDED
            return
        common = gcd(fleet.slow, fleet.fast)
        shares = replace(fleet, slow=fleet.slow // common, fast=fleet.fast // common)
        best = self._guided(shares, self._departures(_kind(shares), demand))
        if best.may_refute(fleet.trains):
            yield best.dual, _BRIEF
        if wanted := self._with_turns(_kind(shares), demand):
            with_turns = self._guided(shares, wanted)
            if with_turns.served_by_a_train * _LEAST_GAIN_BY_TURNS < best.served_by_a_train:
                best = with_turns
        if best.may_refute(fleet.trains):
            yield best.dual, _GUIDED

    def _new_unguided(self, kind: Parameters, demand: Demand) -> Dual:
        wanted, starts = self._departures(kind, demand), priced_starts(self._question, kind, demand)
        return Dual(self._question.network, demand, wanted.moves, wanted.departures, starts)

    def _refuted(self, value: int, earnings: Earnings, has_fast: bool, proof: Proof) -> Refuted:
        question, reason = self._question, "too few trains over the horizon"
        if not isinstance(question, FleetSearch):
            return question.refuted(value, reason, proof)

        def is_refuted(other: int) -> bool:
            fleet = question.at(other)
            return (has_fast or not fleet.fast) and earnings.shortfall(fleet) > 0

        first = last = value
        while first - 1 in question.values and is_refuted(first - 1):
            first -= 1
        while last + 1 in question.values and is_refuted(last + 1):
            last += 1
        return Refuted(range(first, last + 1), reason, proof)


def _kind(fleet: Parameters) -> Parameters:
    """All that the demands know of a fleet is whether it has a fast train."""
    return replace(fleet, slow=0, fast=min(1, fleet.fast))


def refuting_prices(
    question: Question,
    demand: Demand,
    moves: Mapping[Any, Sequence[tuple[Any, int]]],
    ways: Mapping[tuple[int, int], Collection[Any]],
) -> list[list[int]]:
    """Rows of origin, destination, window and price, for a graph from elsewhere; none if it finds no proof.

    Its nodes are pairs of a segment and a heading. `ways` has those by which each pair can be served.
    """
    asked, network = question.base, question.network
    edges = [Move(Node(*came), Node(*way), stop) for came, onward in moves.items() for way, stop in onward]
    nodes = {pair: frozenset(Node(*way) for way in each) for pair, each in ways.items()}
    wanted = Wanted(demand, edges, list(one_for_each(nodes)))
    if len(network.stations) > _MOST_STATIONS or not all(moves.values()):
        return []
    if is_small_map(network):
        dual, pace = (
            Dual(network, demand, edges, wanted.departures, priced_starts(question, asked, demand)),
            _UNGUIDED,
        )
    elif (guided := GuidedDual(question, asked, wanted)).may_refute(asked.trains):
        dual, pace = guided.dual, _GUIDED
    else:
        return []
    if pace.climb(dual, asked, asked) is Pass.NEVER:
        return []
    rows = zip(dual.journeys.pairs or (), dual.whole_prices().tolist(), strict=True)
    return [
        [*pair, s, p] for pair, prices in rows for s, p in zip(dual.journeys.starts, prices, strict=True) if p
    ]


def missed_departures(question: Question) -> Iterator[int]:
    """Bounds on the journeys that a timetable misses, in all its windows together."""
    network, asked = question.network, question.base
    if len(network.stations) > _MOST_STATIONS or not all(network.leaving.values()):
        return
    demand = main_demand(network, asked)
    every, starts = set(demand.starts), priced_starts(question, asked, demand)
    # Stretches of the horizon that share no window add up.
    span = -(-(starts[-1] + 1) // asked.window) * asked.window
    copies = sum(
        every.issuperset(first + start for start in starts) for first in range(0, asked.time_slot, span)
    )
    wanted = Departures(question, asked, demand, every_pair=True)
    plain, spurs = wanted.departures, wanted.round_the_spurs()
    # An area counts no train twice, but does count one that only stands in it. Either may be stronger.
    for departures in [plain] if spurs == plain else [spurs, plain]:
        dual, best = Dual(network, demand, wanted.moves, departures, starts, soft=True), 0
        # A bound that stays at 0 for long will not be worth the time.
        while dual.steps < _MOST_STEPS // (2 if best else 20):
            dual.climb(asked, _STEPS_BETWEEN_TESTS)
            best = max(best, -(-dual.earnings().shortfall(asked) * dual.highest_cost // SCALE))
            yield copies * best
