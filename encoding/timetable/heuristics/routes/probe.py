"""Choose periods and first routes for the local search, and hand in what it finds."""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random
from typing import TypeVar

from encoding.timetable.bounds.counting import structural_causes
from encoding.timetable.heuristics.routes.construction import Construction
from encoding.timetable.heuristics.routes.local_search import Search, SearchSpace
from encoding.timetable.heuristics.routes.route import Layout, Route
from encoding.timetable.heuristics.routes.tail import MOST_CLAUSES, TailRepair
from encoding.timetable.heuristics.routes.timing import timed_by_sat
from encoding.timetable.question import Question, is_small_map
from encoding.timetable.windows import periods
from optimizer import Found, Pass, Patience
from optimizer.processes.context import SECOND, for_effort, spent
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable

_Answer = TypeVar("_Answer")

_STALL_LIMIT = 600
_VALUES_KEPT = 16


@dataclass
class _Period:
    """One length of period for one value, and how near its runs have come."""

    minutes: int
    rank: int
    space: SearchSpace | None = None
    runs: int = 0
    nearest: float = 0.0

    def turn(self, is_small: bool) -> float:
        """Least goes first. Periods that came near get more runs; on a large map, so do short ones."""
        if is_small:
            return (self.runs + self.rank / 4) * (2 + self.nearest)
        return (self.runs + self.rank) * (1 + self.rank) ** 2


@dataclass
class _Effort:
    periods: list[_Period]
    paused: tuple[_Period, Search] | None = None


class RouteProbe:
    """`near_miss` is told of plans that only miss some journeys; with `fixed_first`, only sliding ones."""

    def __init__(
        self,
        question: Question,
        seed: int,
        near_miss: Callable[[Timetable], None] | None = None,
        fixed_first: bool = False,
    ) -> None:
        self._fixed_first = fixed_first
        self._question = question
        self._random = Random(seed)
        self._near_miss = near_miss
        self._efforts: dict[int, _Effort] = {}
        self._successes: dict[tuple[int, int, int], tuple[Route, ...]] = {}
        # With changes of train a large tail takes seconds and 200 MB, and annealing serves it sooner.
        self._tail_repair = TailRepair(question.network, MOST_CLAUSES // (4 if question.base.changes else 1))
        self._sat_budget = 0

    def __call__(self, value: int, patience: Patience) -> Found[Timetable] | Pass:
        question, asked = self._question, self._question.at(value)
        causes = structural_causes(question.network, asked, question.quickest)
        if any(cause.rules_out_routes or not self._near_miss for cause in causes):
            return Pass.NEVER
        effort = self._effort(value, asked)
        while effort.periods and patience():
            period, search = effort.paused or self._begin(asked, effort.periods)
            effort.paused, before = (period, search), spent()
            ended = search.run(patience)
            self._sat_budget += spent() - before
            if ended:
                effort.paused = None
                if routes := self._retimed_by_sat(search):
                    effort.paused = period, Search(search.space, routes, _STALL_LIMIT, is_retimed=True)
                elif timetable := self._conclude(period, search):
                    return Found(question.at_its_best(timetable))
        return Pass.LATER if effort.periods else Pass.NEVER

    def _effort(self, value: int, asked: Parameters) -> _Effort:
        is_known = value in self._efforts
        self._efforts[value] = self._efforts.pop(value) if is_known else _Effort(self._periods(asked))
        if len(self._efforts) > _VALUES_KEPT:
            del self._efforts[next(iter(self._efforts))]
        return self._efforts[value]

    def _periods(self, asked: Parameters) -> list[_Period]:
        usual = [
            _Period(minutes, rank)
            for rank, minutes in enumerate(periods(asked))
            if minutes >= asked.time_wait
        ]
        shorter = Construction(self._space(asked, usual[0]), noise=0).shorter_periods() if usual else []
        # Long periods are for a fleet that is short of trains.
        for period in usual if shorter else ():
            period.rank *= 4
        return [*(_Period(minutes, rank=0) for minutes in shorter), *usual]

    def _space(self, asked: Parameters, period: _Period) -> SearchSpace:
        if period.space is None:
            layout = Layout(self._question.network, asked, self._question.quickest, period.minutes)
            period.space = SearchSpace(layout, self._random, self._fixed_first)
        return period.space

    def _begin(self, asked: Parameters, lengths: list[_Period]) -> tuple[_Period, Search]:
        question, random = self._question, self._random
        is_small = is_small_map(question.network)
        period = min(lengths, key=lambda period: period.turn(is_small))
        space = self._space(asked, period)
        construction = Construction(space, noise=0.3 * random.random() if period.runs else 0)
        earlier = self._successes.get((asked.slow, asked.fast, period.rank))
        if earlier and period.runs % 4 == 1:
            routes = construction.after(earlier)
        elif asked.changes and period.runs % 3 == 0:
            routes = construction.through_a_hub()
        elif period.runs and random.random() < (0.7 if is_small else 0.1):
            routes = construction.at_random()
        else:
            routes = construction.greedily()
        period.runs += 1
        # Luby-like restarts: 1 2 1 4 1 2 1 8 … suits short and long runs alike.
        stall_limit = _STALL_LIMIT + (0 if asked.changes else 4 * sum(len(route.calls) for route in routes))
        return period, Search(space, routes, stall_limit * (period.runs & -period.runs))

    def _conclude(self, period: _Period, search: Search) -> Timetable | None:
        layout, coverage, route_set = search.space.layout, search.space.coverage, search.best_clash_free
        nearness = search.best.flaws / coverage.windows
        period.nearest = min(period.nearest, nearness) if period.runs > 1 else nearness
        if route_set is None:
            return None
        if not route_set.missing & coverage.before_the_tail:
            self._successes[layout.parameters.slow, layout.parameters.fast, period.rank] = route_set.routes
            timetable = (
                self._with_repaired_tail(layout, route_set.routes)
                if route_set.missing
                else layout.timetable(route_set.routes)
            )
            if timetable:
                return timetable
        if self._near_miss:
            self._near_miss(layout.timetable(route_set.routes))
        return None

    def _retimed_by_sat(self, search: Search) -> list[Route] | None:
        """Routes that serve well but clash are left to SAT, once."""
        best = search.best
        if search.is_retimed or best.clashes <= best.missing.bit_count():
            return None
        layout = search.space.layout
        routes = [layout.without_spare(route) for route in best.routes]
        return self._within_sat_budget(lambda patience: timed_by_sat(layout, routes, patience), SECOND)

    def _with_repaired_tail(self, layout: Layout, routes: tuple[Route, ...]) -> Timetable | None:
        return self._within_sat_budget(
            lambda patience: self._tail_repair.repair(layout.timetable(routes), patience)
        )

    def _within_sat_budget(
        self, solve: Callable[[Patience], _Answer | None], least: int = 0
    ) -> _Answer | None:
        """SAT gets as much effort as the local search has had."""
        if self._sat_budget <= 0:
            return None
        before = spent()
        answer = solve(for_effort(max(self._sat_budget, least)))
        self._sat_budget -= spent() - before
        return answer
