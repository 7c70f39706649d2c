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


class Workshop:
    """The tools for plans of one period. With `fixed_first`, a fixed window missed is as bad as a clash."""

    def __init__(self, layout: Layout, random: Random, fixed_first: bool = False) -> None:
        self.layout = layout
        self.random = random
        self.coverage = Coverage(layout)
        self.crowding = Crowding(layout)
        self.moves = Moves(layout, random)
        self._essential = self.coverage.fixed if fixed_first else 0

    def draft(self, routes: tuple[Route, ...], missing: int, load: int) -> "Draft":
        lapses = (missing & self._essential).bit_count() * self.layout.parameters.window
        return Draft(routes, missing, self.crowding.clashes(load) + lapses)


@dataclass(frozen=True)
class Draft:
    """Routes, the journeys that they miss, and the number of their clashes."""

    routes: tuple[Route, ...]
    missing: int
    clashes: int

    @property
    def flaws(self) -> int:
        return self.missing.bit_count() + self.clashes


class _Weights:
    """What each flaw costs. One that persists gets dearer, until the search leaves the trap that it sets.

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

    def raise_for(self, draft: Draft) -> None:
        carry = draft.missing
        for bit, plane in enumerate(self._planes):
            self._planes[bit], carry = plane ^ carry, plane & carry
        self._planes += [carry] if carry else []
        self.clash += _CLASH_WEIGHT * bool(draft.clashes)
        if len(self._planes) > _WEIGHT_BITS:
            del self._planes[0]
            self.clash = max(_CLASH_WEIGHT, self.clash / 2)


class Search:
    """One run from a first set of routes. `best` has the fewest flaws, `runnable` those with no clash."""

    def __init__(
        self, workshop: Workshop, routes: list[Route], stamina: int, is_retimed: bool = False
    ) -> None:
        self.workshop = workshop
        self.is_retimed = is_retimed
        self._stamina = self._steps_left = stamina
        self._changes = workshop.layout.parameters.changes
        self._covers = [workshop.coverage.direct(route) for route in routes]
        self._loads = [workshop.crowding.load(route) for route in routes]
        self._weights = _Weights()
        self._stalled = 0
        # Where many windows share each minute, one flaw counts many times over.
        sharing = workshop.coverage.windows * workshop.layout.parameters.window / workshop.layout.period
        self._temperature = max(0.7, sharing / 5)
        missing = self._missing(tuple(routes), self._covers)
        self._now = self.best = workshop.draft(tuple(routes), missing, sum(self._loads))
        self.runnable = None if self._now.clashes else self._now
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
        below, count = self.workshop.moves.below, len(self._loads)
        index = below(count)
        if (
            self._now.clashes
            and count > 2
            and not self.workshop.crowding.is_in_a_clash(self._loads[index], sum(self._loads))
        ):
            return below(count)
        return index

    def _out_of_the_way(self, index: int) -> Route:
        """The route at one of the times that suit the others best."""
        workshop, load = self.workshop, self._loads[index]
        clashes = workshop.crowding.clashes_by_delay(load, sum(self._loads) - load)
        delay = min(
            range(1, len(clashes)), key=lambda d: clashes[d] + 3 * workshop.random.random(), default=0
        )
        express, trains, calls, arrivals = self._now.routes[index]
        return workshop.layout.route(express, trains, calls, arrivals[0] + delay)

    def _neighbour(self, index: int) -> Route | None:
        moves, missing, chance = self.workshop.moves, self._now.missing, self.workshop.random.random()
        route = self._now.routes[index]
        if chance < 0.1 and (self._now.clashes or self._changes):
            return self._out_of_the_way(index)
        if chance < (0.8 if not missing else 0.55 if self._changes else 0.3):
            return moves.retime(route)
        if chance < 0.7 or not missing:
            return moves.reroute(route)
        skipped = moves.below(missing.bit_length())
        missing >>= skipped
        return moves.serve(
            route, *self.workshop.coverage.journey(skipped + (missing & -missing).bit_length() - 1)
        )

    def _consider(self, index: int, route: Route) -> None:
        """Take the changed route if it is better or, by chance, a little worse."""
        workshop = self.workshop
        limit = self._cost - self._temperature * log(1 - workshop.random.random())
        routes = (*self._now.routes[:index], route, *self._now.routes[index + 1 :])
        covers = [*self._covers[:index], workshop.coverage.direct(route), *self._covers[index + 1 :]]
        missing = self._missing(routes, covers)
        if self._weights.of(missing) > limit:
            return
        loads = [*self._loads[:index], workshop.crowding.load(route), *self._loads[index + 1 :]]
        draft = workshop.draft(routes, missing, sum(loads))
        cost = self._weighed(draft)
        if cost <= limit:
            self._stalled *= cost >= self._cost
            self._now, self._covers, self._loads, self._cost = draft, covers, loads, cost
            self._remember(draft)

    def _remember(self, draft: Draft) -> None:
        if draft.flaws < self.best.flaws:
            self.best, self._steps_left = draft, self._stamina
        if not draft.clashes and (self.runnable is None or self._rank(draft) < self._rank(self.runnable)):
            self.runnable = draft

    def _rank(self, draft: Draft) -> tuple[bool, int]:
        """A plan that fails only in the last windows may yet be mended."""
        return bool(draft.missing & self.workshop.coverage.before_the_tail), draft.flaws

    def _missing(self, routes: tuple[Route, ...], covers: list[int]) -> int:
        coverage = self.workshop.coverage
        missing = coverage.wanted & ~reduce(or_, covers)
        spend(missing.bit_length() // 2_000)
        return missing & ~coverage.with_changes(routes) if missing and self._changes else missing

    def _weighed(self, draft: Draft) -> float:
        return self._weights.of(draft.missing) + self._weights.clash * draft.clashes
