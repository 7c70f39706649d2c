"""The flow bound as a test of one value, and as a bound on the cost of missed journeys."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import product

from encoding.timetable.bounds.counting import structural_causes
from encoding.timetable.bounds.flow.demands import Demands, priced_starts
from encoding.timetable.bounds.flow.dual import SCALE, Certificate, Dual
from encoding.timetable.bounds.reasons import ACROSS_THE_MAP, OVER_THE_HORIZON
from encoding.timetable.question import FleetSearch, Question
from encoding.timetable.windows import all_starts
from optimizer import Pass, Patience, Refuted
from railway.timetable.parameters import Parameters

_STEPS_BETWEEN_TESTS = 20
_MOST_STEPS = 1_400
_DUALS_KEPT = 4
_MOST_STATIONS, _MOST_STATIONS_FOR_CUTS = 150, 60


class FlowProbe:
    """All fleets share their prices, so one certificate refutes many."""

    def __init__(self, question: Question) -> None:
        self._question = question
        self._duals: dict[tuple[Parameters, bool], Dual] = {}
        self._demands = lru_cache(1)(lambda kind: Demands(question.network, kind, question.quickest))
        self._with_cuts = (False, True) if _gains_by_cuts(question) else (False,)

    def __call__(self, value: int, patience: Patience) -> Refuted | Pass:
        question, asked = self._question, self._question.at(value)
        if len(question.network.stations) > _MOST_STATIONS or structural_causes(
            question.network, asked, question.quickest
        ):
            return Pass.NEVER
        # The prices for a size's strongest fleet mostly refute all of that size.
        strongest = question.strongest_like(asked)
        for fleet, with_cuts in product(dict.fromkeys([strongest, asked]), self._with_cuts):
            dual = self._dual(fleet, with_cuts)
            while (certificate := dual.certificate()).shortfall(asked) <= 0:
                if _is_hopeless(dual, certificate, asked):
                    break
                if not patience():
                    return Pass.LATER
                dual.climb(fleet, _STEPS_BETWEEN_TESTS)
            else:
                reason = ACROSS_THE_MAP if with_cuts else OVER_THE_HORIZON
                return self._refuted(value, certificate, fleet.fast > 0, reason)
        return Pass.NEVER

    def _dual(self, asked: Parameters, with_cuts: bool) -> Dual:
        question, kind = self._question, replace(asked, slow=0, fast=min(1, asked.fast))
        if (kind, with_cuts) not in self._duals:
            if len(self._duals) >= _DUALS_KEPT:
                del self._duals[next(iter(self._duals))]
            demands, starts = self._demands(kind), priced_starts(asked, question.quickest)
            priced = demands.departures + (demands.cuts() if with_cuts else [])
            self._duals[kind, with_cuts] = Dual(question.network, asked, demands.moves, priced, starts)
        return self._duals[kind, with_cuts]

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


def _gains_by_cuts(question: Question) -> bool:
    """Trains that can neither turn at will nor branch off cross the map anyway."""
    forks = any(len(ways) > 2 for ways in question.network.leaving.values())
    return len(question.network.stations) <= _MOST_STATIONS_FOR_CUTS and (
        forks or not question.base.turnaround
    )


def _is_hopeless(dual: Dual, certificate: Certificate, asked: Parameters) -> bool:
    """After n steps the bound seldom gains more than 32 / n of itself."""
    return dual.steps >= _MOST_STEPS or -certificate.shortfall(asked) * dual.steps > 32 * certificate.total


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
