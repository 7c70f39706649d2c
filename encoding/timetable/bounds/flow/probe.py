"""The flow bound as a test of one value, and as a bound on the cost of missed journeys."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache, partial
from math import gcd
from typing import NamedTuple

from encoding.timetable.bounds.counting import structural_causes
from encoding.timetable.bounds.flow.demands import Demands, demands_with_turns, priced_starts
from encoding.timetable.bounds.flow.dual import SCALE, Certificate, Dual
from encoding.timetable.bounds.flow.guided import GuidedDual
from encoding.timetable.bounds.proofs import UNHINDERED
from encoding.timetable.question import FleetSearch, Question, is_small_map
from encoding.timetable.windows import all_starts
from optimizer import Pass, Patience, Proof, Refuted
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

    def is_hopeless(self, steps: int, certificate: Certificate, asked: Parameters) -> bool:
        lacking = -certificate.shortfall(asked)
        return steps >= self.most_steps or lacking * steps > self.gain * certificate.total


_UNGUIDED, _GUIDED, _BRIEF = _Pace(32, _MOST_STEPS), _Pace(10, 800), _Pace(10, 40)


class FlowProbe:
    """All fleets share their prices, so one certificate refutes many."""

    def __init__(self, question: Question) -> None:
        self._question, network, quickest = question, question.network, question.quickest
        self._demands = lru_cache(2)(lambda kind: Demands(network, kind, quickest))
        self._demands_with_turns = lru_cache(2)(lambda kind: demands_with_turns(network, kind, quickest))
        self._unguided = lru_cache(_DUALS_KEPT)(self._new_unguided)
        self._guided = lru_cache(2 * _DUALS_KEPT)(partial(GuidedDual, question))

    def __call__(self, value: int, patience: Patience) -> Refuted | Pass:
        question, asked = self._question, self._question.at(value)
        if len(question.network.stations) > _MOST_STATIONS or structural_causes(
            question.network, asked, question.quickest
        ):
            return Pass.NEVER
        # The prices for a size's strongest fleet mostly refute all of that size.
        for fleet in dict.fromkeys([question.strongest_like(asked), asked]):
            for dual, pace in self._duals(fleet):
                while (certificate := dual.certificate()).shortfall(asked) <= 0:
                    if pace.is_hopeless(dual.steps, certificate, asked):
                        break
                    if not patience():
                        return Pass.LATER
                    dual.climb(fleet, _STEPS_BETWEEN_TESTS)
                else:
                    return self._refuted(
                        value, certificate, fleet.fast > 0, Proof(rules=UNHINDERED, evidence=dual.journeys)
                    )
        return Pass.NEVER

    def _duals(self, fleet: Parameters) -> Iterator[tuple[Dual, _Pace]]:
        """The cheapest first. Each is built only if those before it refute nothing."""
        if is_small_map(self._question.network):
            yield self._unguided(_kind(fleet)), _UNGUIDED
            return
        common = gcd(fleet.slow, fleet.fast)
        shares = replace(fleet, slow=fleet.slow // common, fast=fleet.fast // common)
        best = self._guided(shares, self._demands(_kind(shares)))
        if best.may_refute(fleet.trains):
            yield best.dual, _BRIEF
        if demands := self._demands_with_turns(_kind(shares)):
            with_turns = self._guided(shares, demands)
            if with_turns.served_by_a_train * _LEAST_GAIN_BY_TURNS < best.served_by_a_train:
                best = with_turns
        if best.may_refute(fleet.trains):
            yield best.dual, _GUIDED

    def _new_unguided(self, kind: Parameters) -> Dual:
        demands, starts = self._demands(kind), priced_starts(kind, self._question.quickest)
        return Dual(self._question.network, kind, demands.moves, demands.departures, starts)

    def _refuted(self, value: int, certificate: Certificate, has_fast: bool, proof: Proof) -> Refuted:
        question, reason = self._question, "too few trains over the horizon"
        if not isinstance(question, FleetSearch):
            return question.refuted(value, reason, proof)

        def is_refuted(other: int) -> bool:
            fleet = question.at(other)
            return (has_fast or not fleet.fast) and certificate.shortfall(fleet) > 0

        first = last = value
        while first - 1 in question.values and is_refuted(first - 1):
            first -= 1
        while last + 1 in question.values and is_refuted(last + 1):
            last += 1
        return Refuted(range(first, last + 1), reason, proof)


def _kind(fleet: Parameters) -> Parameters:
    """All that the demands know of a fleet is whether it has a fast train."""
    return replace(fleet, slow=0, fast=min(1, fleet.fast))


def missed_departures(question: Question) -> Iterator[int]:
    """Bounds on the journeys that a timetable misses, in all its windows together."""
    network, asked = question.network, question.base
    if len(network.stations) > _MOST_STATIONS or not all(network.leaving.values()):
        return
    every, starts = set(all_starts(asked)), priced_starts(asked, question.quickest)
    # Stretches of the horizon that share no window add up.
    span = -(-(starts[-1] + 1) // asked.window) * asked.window
    copies = sum(
        every.issuperset(first + start for start in starts) for first in range(0, asked.time_slot, span)
    )
    demands = Demands(network, asked, question.quickest, every_pair=True)
    plain, spurs = demands.departures, demands.round_the_spurs()
    # An area counts no train twice, but does count one that only stands in it. Either may be stronger.
    for departures in [plain] if spurs == plain else [spurs, plain]:
        dual, best = Dual(network, asked, demands.moves, departures, starts, soft=True), 0
        # A bound that stays at 0 for long will not be worth the time.
        while dual.steps < _MOST_STEPS // (2 if best else 20):
            dual.climb(asked, _STEPS_BETWEEN_TESTS)
            best = max(best, -(-dual.certificate().shortfall(asked) * dual.highest_cost // SCALE))
            yield copies * best
