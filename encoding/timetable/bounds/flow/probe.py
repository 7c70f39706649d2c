"""The flow bound as a test of one value, and as a bound on the cost of missed journeys."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache
from math import gcd
from typing import NamedTuple

from encoding.timetable.bounds.counting import structural_causes
from encoding.timetable.bounds.flow.demands import Demands, priced_starts
from encoding.timetable.bounds.flow.dual import SCALE, Certificate, Dual
from encoding.timetable.bounds.flow.finer import (
    FinerDemands,
    demands_with_slack,
    demands_with_turns,
    gains_by_slack,
)
from encoding.timetable.bounds.flow.guided import GuidedDual
from encoding.timetable.bounds.reasons import (
    ACROSS_THE_MAP,
    FOR_THROUGH_JOURNEYS,
    OVER_THE_HORIZON,
    WITH_THEIR_STOPS,
)
from encoding.timetable.question import FleetSearch, Question, is_small_map
from encoding.timetable.windows import all_starts
from optimizer import Pass, Patience, Refuted
from railway.timetable.parameters import Parameters

_STEPS_BETWEEN_TESTS = 20
_MOST_STEPS = 1_400
_DUALS_KEPT = 4
_MOST_STATIONS, _MOST_STATIONS_FOR_CUTS = 150, 60
_LEAST_GAIN_BY_TURNS, _LEAST_GAIN_BY_SLACK = 1.002, 1.02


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
        self._unguided = lru_cache(_DUALS_KEPT)(self._new_unguided)
        self._guided = lru_cache(_DUALS_KEPT)(self._new_guided)
        self._with_turns = _finer_duals(question, demands_with_turns, _DUALS_KEPT)
        self._with_slack = _finer_duals(question, demands_with_slack, _DUALS_KEPT // 2)

    def __call__(self, value: int, patience: Patience) -> Refuted | Pass:
        question, asked = self._question, self._question.at(value)
        if len(question.network.stations) > _MOST_STATIONS or structural_causes(
            question.network, asked, question.quickest
        ):
            return Pass.NEVER
        # The prices for a size's strongest fleet mostly refute all of that size.
        for fleet in dict.fromkeys([question.strongest_like(asked), asked]):
            for dual, pace, reason in self._duals(fleet):
                while (certificate := dual.certificate()).shortfall(asked) <= 0:
                    if pace.is_hopeless(dual.steps, certificate, asked):
                        break
                    if not patience():
                        return Pass.LATER
                    dual.climb(fleet, _STEPS_BETWEEN_TESTS)
                else:
                    return self._refuted(value, certificate, fleet.fast > 0, reason)
        return Pass.NEVER

    def _duals(self, fleet: Parameters) -> Iterator[tuple[Dual, _Pace, str]]:
        """The cheapest first. Each is built only if those before it refute nothing."""
        if is_small_map(self._question.network):
            yield self._unguided(_kind(fleet), False), _UNGUIDED, OVER_THE_HORIZON
        else:
            yield from self._guided_duals(fleet)
        if _gains_by_cuts(self._question):
            yield self._unguided(_kind(fleet), True), _UNGUIDED, ACROSS_THE_MAP

    def _guided_duals(self, fleet: Parameters) -> Iterator[tuple[Dual, _Pace, str]]:
        common = gcd(fleet.slow, fleet.fast)
        shares = replace(fleet, slow=fleet.slow // common, fast=fleet.fast // common)
        best, reason = self._guided(shares), OVER_THE_HORIZON
        if best.may_refute(fleet.trains):
            yield best.dual, _BRIEF, reason
        with_turns = self._with_turns(shares)
        if with_turns and with_turns.served_by_a_train * _LEAST_GAIN_BY_TURNS < best.served_by_a_train:
            best, reason = with_turns, FOR_THROUGH_JOURNEYS
        if best.may_refute(fleet.trains):
            yield best.dual, _GUIDED, reason
        if self._slack_may_refute(fleet) and (with_slack := self._with_slack(shares)):
            is_stronger = with_slack.served_by_a_train * _LEAST_GAIN_BY_SLACK < best.served_by_a_train
            if is_stronger and with_slack.may_refute(fleet.trains):
                yield with_slack.dual, _GUIDED, WITH_THEIR_STOPS

    def _slack_may_refute(self, fleet: Parameters) -> bool:
        """Slack is dear, and at best shows that fast trains do no more than slow ones. So try those first."""
        if not gains_by_slack(self._question.network, fleet):
            return False
        all_slow = self._with_turns(replace(fleet, slow=1, fast=0))
        return all_slow is not None and all_slow.may_refute(fleet.trains)

    def _new_guided(self, shares: Parameters) -> GuidedDual:
        return GuidedDual(self._question, shares, self._demands(_kind(shares)))

    def _new_unguided(self, kind: Parameters, with_cuts: bool) -> Dual:
        demands, starts = self._demands(kind), priced_starts(kind, self._question.quickest)
        priced = demands.departures + (demands.cuts() if with_cuts else [])
        return Dual(self._question.network, kind, demands.moves, priced, starts)

    def _refuted(self, value: int, certificate: Certificate, has_fast: bool, reason: str) -> Refuted:
        question = self._question
        if not isinstance(question, FleetSearch):
            return question.refuted(value, reason)

        def is_refuted(other: int) -> bool:
            fleet = question.at(other)
            return (has_fast or not fleet.fast) and certificate.shortfall(fleet) > 0

        first = last = value
        while first - 1 in question.values and is_refuted(first - 1):
            first -= 1
        while last + 1 in question.values and is_refuted(last + 1):
            last += 1
        return Refuted(range(first, last + 1), reason)


def _finer_duals(
    question: Question, finer: FinerDemands, kept: int
) -> Callable[[Parameters], GuidedDual | None]:
    """The dual for each share of slow and fast trains. The last so many are `kept`, with their prices."""
    demands_for = lru_cache(2)(lambda kind: finer(question.network, kind, question.quickest))

    @lru_cache(kept)
    def dual_for(shares: Parameters) -> GuidedDual | None:
        demands = demands_for(_kind(shares))
        return GuidedDual(question, shares, demands) if demands else None

    return dual_for


def _gains_by_cuts(question: Question) -> bool:
    """Trains that can neither turn at will nor branch off cross the map anyway."""
    forks = any(len(ways) > 2 for ways in question.network.leaving.values())
    return len(question.network.stations) <= _MOST_STATIONS_FOR_CUTS and (
        forks or not question.base.turnaround
    )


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
