"""Local search on a set of routes, until no journey is missing and no trains clash."""

from dataclasses import dataclass
from functools import reduce
from math import log
from operator import or_
from random import Random

from encoding.timetable.heuristics.routes.coverage import Coverage
from encoding.timetable.heuristics.routes.crowding import Crowding
from encoding.timetable.heuristics.routes.moves import Moves
from encoding.timetable.heuristics.routes.route import Layout, Route
from optimizer import Patience, spend

_STEPS_BEFORE_REWEIGHING = 15
_CLASH_WEIGHT = 0.5
_WEIGHT_BITS = 5


class SearchSpace:
    """Moves and evaluation for one period. With `fixed_first`, a fixed window missed is as bad as a clash."""

    def __init__(self, layout: Layout, random: Random, fixed_first: bool = False) -> None:
        self.layout = layout
        self.random = random
        self.coverage = Coverage(layout)
        self.crowding = Crowding(layout)
        self.moves = Moves(layout, random)
        self._essential = self.coverage.fixed if fixed_first else 0

    def route_set(self, routes: tuple[Route, ...], missing: int, load: int) -> "RouteSet":
        lapses = (missing & self._essential).bit_count() * self.layout.parameters.window
        return RouteSet(routes, missing, self.crowding.clashes(load) + lapses)


@dataclass(frozen=True)
class RouteSet:
    """Routes, the journeys that they miss, and the number of their clashes."""

    routes: tuple[Route, ...]
    missing: int
    clashes: int

    @property
    def flaws(self) -> int:
        return self.missing.bit_count() + self.clashes


class _Weights:
    """Constraint weights, as in the breakout method: a flaw that persists gets dearer.

    Bit n of every journey's weight is kept in mask n, so a whole plan is weighed in a few operations.
    """

    def __init__(self) -> None:
        self._planes: list[int] = []
        self.clash = _CLASH_WEIGHT

    def of(self, missing: int) -> int:
        total = missing.bit_count()
        for bit, plane in enumerate(self._planes):
            total += (missing & plane).bit_count() << bit
        return total

    def raise_for(self, route_set: RouteSet) -> None:
        carry = route_set.missing
        for bit, plane in enumerate(self._planes):
            self._planes[bit], carry = plane ^ carry, plane & carry
        self._planes += [carry] if carry else []
        self.clash += _CLASH_WEIGHT * bool(route_set.clashes)
        if len(self._planes) > _WEIGHT_BITS:
            del self._planes[0]
            self.clash = max(_CLASH_WEIGHT, self.clash / 2)


class Search:
    """One run from a first set of routes. `best` has the fewest flaws; so has `best_clash_free`, of the sets
    with no clash.
    """

    def __init__(
        self, space: SearchSpace, routes: list[Route], stall_limit: int, is_retimed: bool = False
    ) -> None:
        self.space = space
        self.is_retimed = is_retimed
        self._stall_limit = self._steps_left = stall_limit
        self._changes = space.layout.parameters.changes
        self._covers = [space.coverage.direct(route) for route in routes]
        self._loads = [space.crowding.load(route) for route in routes]
        self._weights = _Weights()
        self._stalled = 0
        # Where many windows share each minute, one flaw counts many times over.
        sharing = space.coverage.windows * space.layout.parameters.window / space.layout.period
        self._temperature = max(0.7, sharing / 5)
        missing = self._missing(tuple(routes), self._covers)
        self._now = self.best = space.route_set(tuple(routes), missing, sum(self._loads))
        self.best_clash_free = None if self._now.clashes else self._now
        self._cost = self._weighed(self._now)

    def run(self, patience: Patience) -> bool:
        """Go on until the plan is flawless or has not improved for long. False if patience ended first."""
        while self.best.flaws and self._steps_left:
            if not patience():
                return False
            self._steps_left -= 1
            self._stalled += 1
            if self._stalled > _STEPS_BEFORE_REWEIGHING:
                self._weights.raise_for(self._now)
                self._stalled, self._cost = 0, self._weighed(self._now)
            index = self._route_to_change()
            spend(8 + 3 * len(self._now.routes[index].calls))
            route = self._neighbour(index)
            if route and route != self._now.routes[index]:
                self._consider(index, route)
        return True

    def _route_to_change(self) -> int:
        """Likelier one that is in a clash."""
        below, count = self.space.moves.below, len(self._loads)
        index = below(count)
        if (
            self._now.clashes
            and count > 2
            and not self.space.crowding.is_in_a_clash(self._loads[index], sum(self._loads))
        ):
            return below(count)
        return index

    def _best_shift(self, index: int) -> Route:
        """The route at one of the times that suit the others best."""
        space, load = self.space, self._loads[index]
        clashes = space.crowding.clashes_by_delay(load, sum(self._loads) - load)
        delay = min(range(1, len(clashes)), key=lambda d: clashes[d] + 3 * space.random.random(), default=0)
        express, trains, calls, arrivals = self._now.routes[index]
        return space.layout.route(express, trains, calls, arrivals[0] + delay)

    def _neighbour(self, index: int) -> Route | None:
        moves, missing, chance = self.space.moves, self._now.missing, self.space.random.random()
        route = self._now.routes[index]
        if chance < 0.1 and (self._now.clashes or self._changes):
            return self._best_shift(index)
        if chance < (0.8 if not missing else 0.55 if self._changes else 0.3):
            return moves.retime(route)
        if chance < 0.7 or not missing:
            return moves.reroute(route)
        skipped = moves.below(missing.bit_length())
        missing >>= skipped
        return moves.serve(
            route, *self.space.coverage.journey(skipped + (missing & -missing).bit_length() - 1)
        )

    def _consider(self, index: int, route: Route) -> None:
        """The Metropolis rule: take the changed route if it is better or, by chance, a little worse."""
        space = self.space
        limit = self._cost - self._temperature * log(1 - space.random.random())
        routes = (*self._now.routes[:index], route, *self._now.routes[index + 1 :])
        covers = [*self._covers[:index], space.coverage.direct(route), *self._covers[index + 1 :]]
        missing = self._missing(routes, covers)
        if self._weights.of(missing) > limit:
            return
        loads = [*self._loads[:index], space.crowding.load(route), *self._loads[index + 1 :]]
        route_set = space.route_set(routes, missing, sum(loads))
        cost = self._weighed(route_set)
        if cost <= limit:
            self._stalled *= cost >= self._cost
            self._now, self._covers, self._loads, self._cost = route_set, covers, loads, cost
            self._remember(route_set)

    def _remember(self, route_set: RouteSet) -> None:
        if route_set.flaws < self.best.flaws:
            self.best, self._steps_left = route_set, self._stall_limit
        if not route_set.clashes and (
            self.best_clash_free is None or self._rank(route_set) < self._rank(self.best_clash_free)
        ):
            self.best_clash_free = route_set

    def _rank(self, route_set: RouteSet) -> tuple[bool, int]:
        """A plan that fails only in the last windows may yet be repaired."""
        return bool(route_set.missing & self.space.coverage.before_the_tail), route_set.flaws

    def _missing(self, routes: tuple[Route, ...], covers: list[int]) -> int:
        coverage = self.space.coverage
        missing = coverage.wanted & ~reduce(or_, covers)
        spend(missing.bit_length() // 2_000)
        return missing & ~coverage.with_changes(routes) if missing and self._changes else missing

    def _weighed(self, route_set: RouteSet) -> float:
        return self._weights.of(route_set.missing) + self._weights.clash * route_set.clashes
