"""Many short runs of annealing, spent on the shapes of plan that do best.

A shape is a period and a way to share the fleet among walks. Plans that repeat are quick to judge and find
the regular patterns. The best of them are then unrolled over the horizon and annealed again, which wins
what its beginning and end allow. Growing plans backwards and searching over lines take their turns too.
"""

from collections import Counter
from collections.abc import Callable
from functools import cached_property
from math import gcd, inf
from random import Random

from encoding.timetable.demands import main_demand
from encoding.timetable.heuristics.annealing.cooling import Cooling
from encoding.timetable.heuristics.annealing.growth import HardGrowth, SoftGrowth
from encoding.timetable.heuristics.annealing.line_search import LineSearch
from encoding.timetable.heuristics.annealing.packing import put_off_closures
from encoding.timetable.heuristics.annealing.pool import Candidate, Pool
from encoding.timetable.heuristics.annealing.pricing import Prices
from encoding.timetable.heuristics.annealing.retiming import retimed
from encoding.timetable.heuristics.annealing.stages import Stages
from encoding.timetable.heuristics.annealing.starts import Starts
from encoding.timetable.heuristics.plan import Plan, can_unroll, timetable_of, unrolled
from encoding.timetable.question import Question, is_small_map
from encoding.timetable.tuning import TUNING
from optimizer import spend
from optimizer.processes.context import spent
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable

_SHAPES_KEPT = 24
_UNROLLED_KEPT = 6
_NEAR = 0.025
_GREEDY_STARTS = 3
_SHIFTS_TRIED = 16


class Annealer:
    """`hints` are plans to start from before any other."""

    def __init__(self, question: Question, asked: Parameters, prices: Prices, random: Random) -> None:
        network, track, demand = question.network, question.track, main_demand(question.network, asked)
        self._network, self._asked, self._track, self._random = network, asked, track, random
        self._cooling = Cooling(track, asked, prices, random)
        self._pricing = self._cooling.pricing
        self._prices = prices
        self._is_small = is_small_map(network)
        self._hurried = demand.hurried
        self._unrolled = Pool(_UNROLLED_KEPT, random)
        self._efforts: Counter[str] = Counter()
        self._records: dict[bool, float] = {}
        self._runs = self._starts_made = 0
        self._has_phase = not asked.sliding or (self._pricing.is_soft and self._pricing.fixed_is_hard)
        off_the_windows = 0.8 if not self._has_phase else 0.4 if self._pricing.forgives_drift else 0.2
        self.starts = Starts(question, asked, random, off_the_windows)
        self._greedy_periods = self.starts.greedy_periods()
        self.repeating = Pool(_SHAPES_KEPT, random)
        self.can_unroll = can_unroll(asked)
        self.hints: list[Plan] = []
        self.journeys = len(demand.starts) * len(network.stations) ** 2

    @cached_property
    def _growth(self) -> HardGrowth | SoftGrowth:
        stages = Stages(self._track, self._asked, self._prices, self._random)
        if self._pricing.is_soft:
            return SoftGrowth(stages, self._random)
        # Long runs serve the last windows ten times as often for their time, if the map lets them end soon.
        return HardGrowth(stages, first_runs=8 if self._is_small else 1)

    @cached_property
    def _line_search(self) -> LineSearch:
        stations = len(self._network.stations)
        return LineSearch(self.starts, self._cooling, stations, self._asked.window, self._random)

    @property
    def has_begun(self) -> bool:
        """Direct journeys on a large map cannot be judged before the greedy start whose period fits."""
        return self._is_small or self._asked.changes > 0 or self._starts_made >= _GREEDY_STARTS

    @property
    def grown(self) -> float:
        """The share of the horizon, from its end, for which there is a timetable."""
        return self._growth.progress if self._efforts["_grow"] else 0.0

    def timetable(self, plan: Plan) -> Timetable:
        return timetable_of(self._track, self._asked, plan)

    def holds_to_the_end(self, found: Candidate) -> bool:
        """Whether it is a timetable: a plan that repeats sees neither hurried windows nor shut places."""
        is_hurried = self._hurried is not None and self._pricing.fixed_is_hard
        is_judged = not (is_hurried or put_off_closures(self._track, self._asked))
        return found.is_valid and (is_judged or not found.plan.repeats)

    def step(self) -> list[Candidate]:
        """One run. Its best plan and, if that is the best that repeats, the same over the horizon."""
        shares = {kind: share for kind, share in self._shares().items() if share}
        # A run on a large map takes long, so a kind with a small share must wait for its first.
        a_run = 100 * len(self._network.stations) ** 2 if self._runs else 0
        kind = min(shares, key=lambda kind: (self._efforts[kind.__name__] + a_run) / shares[kind])
        before, self._runs = spent(), self._runs + 1
        spend(150)
        found = self._anneal(self.hints.pop(), heat=0.3, runs=2) if self.hints else kind()
        results = [found] if found else []
        if found and found.plan.repeats and self.can_unroll and self._is_record(found):
            results.append(self._remember(self._unroll(found)))
        results += self._retimed(found) if found else []
        self._efforts[kind.__name__] += spent() - before
        return results

    def _retimed(self, found: Candidate) -> list[Candidate]:
        """For plans that repeat and stay in the pool, as far as a small share of the effort allows."""
        if self._pricing.is_soft or self._asked.changes or not self.can_unroll or found not in self.repeating:
            return []
        has_had_its_share = self._efforts["_retimed"] > TUNING.retiming * self._efforts.total()
        if not TUNING.retiming or (has_had_its_share and self._starts_made > _GREEDY_STARTS):
            return []
        before = spent()
        plan = retimed(self._track, self._asked, found.plan)
        self._efforts["_retimed"] += spent() - before
        return [self._cooling.judge(plan)] if plan else []

    def _is_record(self, found: Candidate) -> bool:
        """Plans that keep the hard rules have a record of their own."""
        record = self._records.get(found.is_valid, inf)
        self._records[found.is_valid] = min(record, found.cost)
        return not found.cost or found.cost < record

    def _shares(self) -> dict[Callable[[], Candidate | None], float]:
        """Of the effort, for each kind of run."""
        is_soft, shares = self._pricing.is_soft, {self._start_afresh: 0.3}
        if self._asked.changes and not self._is_small:
            # Lines matter most where they need not all run in every window.
            is_sparse = not self.repeating or self.repeating[0].plan.period >= 2 * self._asked.window
            shares[self._search_lines] = TUNING.line_plans * (6 if is_sparse and not is_soft else 1)
        if not (self.repeating and self.has_begun):
            return shares
        if self._runs > 2:
            shares[self._vary] = TUNING.variations
        if not self.can_unroll:
            return shares
        if not self.repeating[0].cost:
            # Only the last windows, or closures, are left.
            return shares | {self._anneal_unrolled: 1, self._grow: 4 * TUNING.growth}
        if self._runs > (8 if self._is_small else 2):
            shares[self._anneal_unrolled] = self._share_of_unrolled()
            is_hurried = self._hurried is not None
            if not is_soft:
                least = (1 if is_hurried else 0.2) if self._is_small else 0.02
                shares[self._grow] = TUNING.growth * (least + 4 * self.grown**2)
            elif is_hurried:
                shares[self._grow] = 0.4 * TUNING.growth
        return shares

    def _share_of_unrolled(self) -> float:
        """Large where plans drift past the windows, which only a plan that does not repeat can make good."""
        leader = self.repeating[0]
        if self._is_small:
            return 0.6 if self._pricing.forgives_drift and not leader.is_valid else 0.2
        if self._pricing.is_soft:
            return 1
        is_near = min(each.cost for each in (leader, *self._unrolled)) < _NEAR * self.journeys
        return 2 if leader.plan.period % self._asked.window and is_near else 0.05

    def _grow(self) -> Candidate | None:
        found = self._growth.step(self.starts.at_random, self.repeating.favourite().plan)
        return found and self._remember(found)

    def _start_afresh(self) -> Candidate | None:
        """On a large map, first greedily at a period of one window and a little over."""
        random, is_small = self._random, self._is_small
        stretch, self._starts_made = self._starts_made, self._starts_made + 1
        if stretch < (1 if is_small else _GREEDY_STARTS):
            period, noise = next(self._greedy_periods), 0.0
        elif random.random() < (0.9 if is_small else 0.2):
            return self._anneal(self.starts.at_random(), heat=1)
        else:
            period, noise = random.choice([self._asked.window, self.starts.period()]), 0.3 * random.random()
        return self._anneal(self.starts.greedily(max(period, self._track.dwell), noise), heat=0.5)

    def _vary(self) -> Candidate | None:
        return self._anneal(self.starts.varied(self._parent().plan), heat=0.7)

    def _search_lines(self) -> Candidate | None:
        found = self._line_search.step(self.repeating[0] if self.repeating else None)
        return found and self._remember(found)

    def _parent(self) -> Candidate:
        """A good plan. Runs on a long period take long, so it is drawn less often."""
        draws = (self.repeating.favourite() for _ in range(2))
        return min(draws, key=lambda each: each.plan.period)

    def _anneal_unrolled(self) -> Candidate | None:
        random = self._random
        if self._pricing.is_soft and not self._is_small and random.random() < 0.3:
            # Where the horizon holds few laps, the best plan need not resemble one that repeats.
            plan = self.starts.at_random()
            return self._anneal(plan and unrolled(self._track, plan, self._asked.time_slot), heat=4, runs=2)
        if self._unrolled and random.random() < (0.5 if self.repeating[0].cost else 0.2):
            parent = self._unrolled.favourite()
        else:
            parent = self._unroll(self.repeating.favourite())
        parent.runs += 1
        if self._hurried is not None and random.random() < 0.8:
            since = max(0, self._hurried - random.randint(0, 3) * self._asked.window)
            return self._anneal(parent.plan, 1, parent.runs, range(since, self._asked.time_slot))
        return self._anneal(parent.plan, heat=0.3, runs=parent.runs)

    def _unroll(self, found: Candidate) -> Candidate:
        """At the shift in time that suits the horizon's ends best."""
        plan = found.plan
        shifts = range(0, plan.period, gcd(plan.period, self._asked.window) if self._has_phase else 1)
        options = []
        for shift in self._random.sample(shifts, min(len(shifts), _SHIFTS_TRIED)):
            whole = unrolled(self._track, plan.delayed(shift), self._asked.time_slot)
            spend(4 * sum(len(walk.steps) for walk in whole.walks))
            options.append(self._cooling.judge(whole))
        return min(options, key=lambda option: option.cost)

    def _anneal(
        self, plan: Plan | None, heat: float, runs: int = 1, minutes: range | None = None
    ) -> Candidate | None:
        return self._remember(self._cooling.anneal(plan, heat, runs, minutes)) if plan else None

    def _remember(self, found: Candidate) -> Candidate:
        return (self.repeating if found.plan.repeats else self._unrolled).add(found)
