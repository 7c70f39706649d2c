"""Many short runs of annealing, spent on the shapes of plan that do best.

A shape is a period and a way to share the fleet among walks. Plans that repeat are quick to judge and find
the regular patterns. The best of them are then unrolled over the horizon and annealed again, which wins
what its beginning and end allow.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from math import gcd
from random import Random

from encoding.timetable.heuristics.annealing.arrays import FIXED, Demand, Schedule, Track
from encoding.timetable.heuristics.annealing.plan import Plan, timetable_of, unrolled
from encoding.timetable.heuristics.annealing.pricing import Prices, Pricing
from encoding.timetable.heuristics.annealing.run import Run
from encoding.timetable.heuristics.annealing.starts import Starts
from encoding.timetable.heuristics.annealing.tracks import demand_of
from encoding.timetable.question import is_crowded
from encoding.timetable.windows import fixed_starts, is_cut_short
from optimizer import SECOND, spend
from optimizer.processes.context import spent
from railway.timetable.network import Network
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable

_SHAPES_KEPT = 24
_UNROLLED_KEPT = 6
_LONGEST_UNROLLED = 1_500
_SMALL_MAP = 12
_SHIFTS_TRIED = 16
_STEPS_PER_CALL = 50
_FEW_CALLS = 150
_MOST_EFFORT_A_RUN = SECOND // 2


@dataclass
class Candidate:
    """`cost` is over the whole horizon, with penalties for what breaks a hard rule."""

    plan: Plan
    flaws: Sequence[int]
    cost: float
    is_valid: bool
    runs: int = 1


class Annealer:
    """`hints` are plans to start from before any other."""

    def __init__(
        self, network: Network, asked: Parameters, track: Track, prices: Prices, random: Random
    ) -> None:
        self._network, self._asked, self._track, self._random = network, asked, track, random
        self._pricing = Pricing(len(network.stations), asked, prices)
        self._is_small = len(network.stations) <= _SMALL_MAP
        self._is_crowded = is_crowded(network, asked)
        self._demands: dict[tuple[int, bool], Demand] = {}
        self._hurried = next((start for start in fixed_starts(asked) if is_cut_short(asked, start)), None)
        self._unrolled: list[Candidate] = []
        self._efforts: Counter[str] = Counter()
        self._runs = self._starts_made = 0
        self._has_phase = not asked.sliding or (self._pricing.is_soft and self._pricing.fixed_is_hard)
        self.starts = Starts(network, asked, track, random, 0.2 if self._has_phase else 0.8)
        self.repeating: list[Candidate] = []
        self.can_unroll = asked.time_slot <= _LONGEST_UNROLLED
        self.hints: list[Plan] = []

    def timetable(self, plan: Plan) -> Timetable:
        return timetable_of(self._network, self._asked, self._track, plan)

    def holds_to_the_end(self, found: Candidate) -> bool:
        """Whether it is a timetable: a plan that repeats is not judged on the last, hurried windows."""
        return found.is_valid and (
            not found.plan.repeats or self._hurried is None or not self._pricing.fixed_is_hard
        )

    def step(self) -> list[Candidate]:
        """One run. Its best plan and, if that is the best that repeats, the same over the horizon."""
        record = self.repeating[0].cost if self.repeating else None
        shares = {self._start_afresh: 0.3}
        if record is not None and self._runs > 2:
            shares |= {self._vary: 0.25, self._reheat: 0.25}
        if (
            record is not None
            and self.can_unroll
            and (self._runs > (8 if self._is_small else 2) or not record)
        ):
            shares[self._anneal_unrolled] = 0.2 if record and self._is_small else 1
        kind = min(shares, key=lambda kind: self._efforts[kind.__name__] / shares[kind])
        before, self._runs = spent(), self._runs + 1
        spend(150)
        found = self._anneal(self.hints.pop(), heat=0.3, runs=2) if self.hints else kind()
        results = [found] if found else []
        if (
            found
            and found.plan.repeats
            and self.can_unroll
            and (record is None or found.cost < record or not found.cost)
        ):
            results.append(self._remember(self._unroll(found)))
        self._efforts[kind.__name__] += spent() - before
        return results

    def _favourite(self, pool: list[Candidate]) -> Candidate:
        return pool[int(len(pool) * self._random.random() ** 2.5)]

    def _start_afresh(self) -> Candidate | None:
        """On a large map, first greedily at a period of one window and just over."""
        random, is_small = self._random, self._is_small
        stretch, self._starts_made = self._starts_made, self._starts_made + 1
        if stretch < (1 if is_small else 3):
            period, noise = self._asked.window + stretch, 0.0
        elif random.random() < (0.9 if is_small else 0.2):
            return self._anneal(self.starts.at_random(), heat=1)
        else:
            period, noise = random.choice([self._asked.window, self.starts.period()]), 0.3 * random.random()
        return self._anneal(self.starts.greedily(max(period, self._track.dwell), noise), heat=0.5)

    def _vary(self) -> Candidate | None:
        return self._anneal(self.starts.varied(self._parent().plan), heat=0.7)

    def _reheat(self) -> Candidate | None:
        """A good shape gets a longer run or, on a small map, more often a fresh start."""
        parent = self._parent()
        if not parent.cost:
            return self._start_afresh()
        parent.runs += 1
        if self._random.random() < 0.7 * self._is_small:
            return self._anneal(self.starts.shaped_like(parent.plan), heat=1, runs=2)
        return self._anneal(parent.plan, heat=1, runs=parent.runs)

    def _parent(self) -> Candidate:
        """A good plan. Runs on a long period take long, so it is drawn less often."""
        draws = (self._favourite(self.repeating) for _ in range(2))
        return min(draws, key=lambda each: each.plan.period)

    def _anneal_unrolled(self) -> Candidate | None:
        random = self._random
        if self._unrolled and random.random() < (0.5 if self.repeating[0].cost else 0.2):
            parent = self._favourite(self._unrolled)
        else:
            parent = self._unroll(self._favourite(self.repeating))
        parent.runs += 1
        if self._hurried is not None and random.random() < 0.8:
            since = max(0, self._hurried - random.randint(0, 3) * self._asked.window)
            return self._anneal(parent.plan, heat=1, runs=parent.runs, since=since)
        return self._anneal(parent.plan, heat=0.3, runs=parent.runs)

    def _unroll(self, found: Candidate) -> Candidate:
        """At the shift in time that suits the horizon's ends best."""
        plan = found.plan
        shifts = range(0, plan.period, gcd(plan.period, self._asked.window) if self._has_phase else 1)
        options = []
        for shift in self._random.sample(shifts, min(len(shifts), _SHIFTS_TRIED)):
            whole = unrolled(self._track, plan.delayed(shift), self._asked.time_slot)
            spend(4 * sum(len(walk.steps) for walk in whole.walks))
            options.append(self._evaluated(whole, self._run(whole)))
        return min(options, key=lambda option: option.cost)

    def _demand(self, plan: Plan) -> Demand:
        if (key := (plan.period, plan.repeats)) not in self._demands:
            self._demands[key] = demand_of(self._asked, *key)
        return self._demands[key]

    def _run(self, plan: Plan) -> Run:
        queues = self._is_crowded and self._random.random() < 0.6
        track = self._track._replace(holding=0.8) if queues else self._track
        return Run(self._network, track, self._demand(plan), plan)

    def _anneal(self, plan: Plan | None, heat: float, runs: int = 1, since: int = 0) -> Candidate | None:
        if plan is None:
            return None
        random, run, pricing = self._random, self._run(plan), self._pricing
        firmness = 2 ** random.uniform(-1, 1)
        if self._is_crowded:
            # Any move then makes clashes, so it takes more heat to leave a plan, and more care to end on one.
            heat, firmness = heat * 2 ** random.uniform(0, 2.5), firmness * 2 ** random.uniform(0, 2)
        weights = pricing.weights(firmness)
        schedule = self._schedule(plan, heat, runs, since, weights[FIXED] * pricing.fixed_is_hard)
        affordable = int(_MOST_EFFORT_A_RUN * (runs & -runs) / run.effort_per_step())
        schedule = schedule._replace(steps=min(schedule.steps, affordable))
        found = self._evaluated(run.cool(weights, schedule, random.getrandbits(30)), run)
        if pricing.is_soft and not found.is_valid:
            schedule = schedule._replace(steps=schedule.steps // 3)
            found = self._evaluated(run.cool(pricing.weights(), schedule, random.getrandbits(30)), run)
        return self._remember(found)

    def _schedule(self, plan: Plan, heat: float, runs: int, since: int, penalty: float) -> Schedule:
        """No one setting suits every map, so each run draws its own. `penalty` is that of a hard window."""
        random, unit = self._random, self._pricing.unit
        calls = sum(len(walk.steps) for walk in plan.walks) * (1 - since / plan.period)
        calls = max(calls, sum(walk.trains for walk in plan.walks) * (plan.period - since) / 12, 20)
        # Luby-like restarts: 1 2 1 4 1 2 1 8 … suits short and long runs alike.
        steps = _STEPS_PER_CALL * calls * min(8, runs & -runs) / (1 if plan.repeats else 2)
        # A long plan has its flaws in few places. Heat and surcharges would stir up all the others.
        calm = min(1.0, _FEW_CALLS / calls)
        hot = 0.6 * unit * heat * 2 ** random.uniform(-1, 1) * max(calm, 0.5)
        cold = min(hot, unit / 10) / (1 if plan.repeats else 2)
        rise = 0.15 * penalty * 2 ** random.uniform(-1.5, 1.5) * calm * (random.random() < 0.9)
        focus = 0.9 if calm < 1 else random.choice([0.0, 0.0, 0.0, 0.5])
        return Schedule(hot, cold, int(steps), rise, since, focus * bool(penalty))

    def _evaluated(self, plan: Plan, run: Run) -> Candidate:
        flaws = run.flaws.tolist()
        return Candidate(
            plan, flaws, self._pricing.cost(flaws, self._demand(plan)), self._pricing.is_valid(flaws)
        )

    def _remember(self, found: Candidate) -> Candidate:
        """Keep the best plan of each of the best shapes."""
        pool, size = (
            (self.repeating, _SHAPES_KEPT) if found.plan.repeats else (self._unrolled, _UNROLLED_KEPT)
        )
        twin = next((each for each in pool if each.plan.shape == found.plan.shape), None)
        if twin is None or found.cost <= twin.cost:
            found.runs = twin.runs if twin else 1
            pool[:] = sorted(
                [found, *(each for each in pool if each is not twin)], key=lambda each: each.cost
            )
            del pool[size:]
        return found
