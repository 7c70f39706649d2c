"""Let soft rules give way: the cheapest plan, or every efficient one."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from optimizer import Budget, Limits, Status
from optimizer.search.goals import dominates
from railsat.timetable.costing import Costing, Efficient
from railsat.timetable.inputs import Map, begin
from railsat.timetable.searching import Searcher
from railsat.timetable.solving import EXPLAIN
from railway.timetable.network import Network
from railway.timetable.own_rules import MOTION, ROOM
from railway.timetable.parameters import MAX_TRAINS, Parameters
from railway.timetable.preferences import SOFT_BY_DEFAULT, TRAINS, Preferences, Subject, subject_of
from railway.violation import Violations
from reports.timetable.purchases import Purchase
from reports.timetable.soft_results import MOST_GIVEN_UP_LISTED, MaxsatResult, TradeoffResult

_LEAST_SECONDS_FOR_PURCHASES = 2.0
_MOST_PURCHASES = 12


def maxsat(
    source: Map,
    parameters: Parameters,
    *,
    limits: Limits | None = None,
    weights: Mapping[str, int] | None = None,
    soft: Iterable[str] = (),
    hard: Iterable[str] = (),
    rank: Iterable[str] = (),
    searcher: Searcher | None = None,
) -> MaxsatResult:
    """The plan of least weighted cost or, with a `rank`, of the least costs in that order.

    The delay limit (default 100) and the sliding windows are soft unless `hard`, and so are the `soft` kinds.
    """
    network, budget = begin(source, parameters, limits)
    preferences = Preferences.of(parameters, weights or {}, soft, hard, rank)
    costing = Costing(network, preferences, searcher or Searcher())
    result = costing.cheapest(budget)
    if result.status is Status.OPTIMAL and preferences.weights.keys() - SOFT_BY_DEFAULT:
        result = replace(result, bought=tuple(_purchases(costing, result, budget)))
    return replace(result, notes=_notes(result))._after(budget)


def tradeoff(
    source: Map,
    parameters: Parameters,
    *,
    limits: Limits | None = None,
    weights: Mapping[str, int] | None = None,
    costs: Iterable[str] = SOFT_BY_DEFAULT,
    searcher: Searcher | None = None,
) -> TradeoffResult:
    """Every efficient choice of two or three `costs`: kinds of rule, or `trains`. The cheapest is first."""
    network, budget = begin(source, parameters, limits)
    preferences = Preferences.of_costs(parameters, weights or {}, costs)
    costing = Costing(network, preferences, searcher or Searcher())
    status, points, lower, causes = (_over_fleets if TRAINS in preferences.weights else Costing.efficient)(
        costing, budget
    )
    ranked = sorted(points, key=lambda point: point.weighted)
    result = TradeoffResult(
        status=status,
        network=network,
        parameters=preferences.hard,
        preferences=preferences,
        frontier=tuple(ranked),
        lower_frontier=tuple(lower),
        causes=causes,
    )
    if ranked:
        result = costing.showing(result, ranked[0].timetable)
        # The document's parameters are those that every plan on the frontier keeps, with the first's fleet.
        worst = {kind: max(point.costs[kind] for point in ranked) for kind in preferences.weights}
        kept = replace(preferences.kept(worst), slow=result.parameters.slow, fast=result.parameters.fast)
        bound = min(map(preferences.price, lower), default=0)
        result = replace(result, value=ranked[0].weighted, bound=bound, parameters=kept)
    return replace(result, notes=_notes(result))._after(budget)


def _over_fleets(costing: Costing, budget: Budget) -> Efficient:
    """The ε-constraint method: ever larger fleets, until one has no other cost."""
    preferences, fleets = costing.preferences, list(_fleets(costing.network, costing.preferences.wanted))
    others = preferences.only(preferences.weights.keys() - {TRAINS})
    points, is_complete = [], True
    for rank, fleet in enumerate(fleets):
        part = replace(costing, preferences=replace(others, wanted=fleet))
        found = part.efficient(budget.within(budget.remaining / min(4, len(fleets) - rank)))
        is_complete &= found.status in (Status.OPTIMAL, Status.INFEASIBLE)
        points += [costing.weigh(point.timetable) for point in found.points]
        if any(not any(point.costs.values()) for point in found.points):
            break
        if not budget.remaining:
            is_complete &= fleet is fleets[-1]
            break
    costs = [tuple(point.costs.values()) for point in points]
    points = [
        p
        for p, mine in zip(points, costs, strict=True)
        if not any(c != mine and dominates(c, mine) for c in costs)
    ]
    if not is_complete:
        return Efficient(Status.FEASIBLE if points else Status.UNKNOWN, points)
    return Efficient(
        Status.OPTIMAL if points else Status.INFEASIBLE, points, [point.costs for point in points]
    )


def _fleets(network: Network, most: Parameters) -> Iterator[Parameters]:
    """Of each size, the one with the most fast trains. With no fleet given, slow ones that have room."""
    for size in range(1, (most.trains or min(network.room, MAX_TRAINS)) + 1):
        yield replace(most, slow=max(0, size - most.fast), fast=min(size, most.fast))


def _purchases(costing: Costing, result: MaxsatResult, budget: Budget) -> Iterator[Purchase]:
    """Solve again with one rule on a place, or one other kind, held. That takes at most as long again."""
    preferences = costing.preferences
    budget = budget.within(max(_LEAST_SECONDS_FOR_PURCHASES, budget.elapsed))
    subjects = _given_way(result)[:_MOST_PURCHASES]
    for rank, subject in enumerate(subjects):
        kind, place = subject
        holding = (
            replace(preferences, spared=frozenset([subject]))
            if place
            else preferences.only(preferences.weights.keys() - {kind})
        )
        kept = replace(costing, preferences=holding).cheapest(
            budget.within(budget.remaining / (len(subjects) - rank))
        )
        yield Purchase(
            kind,
            dict(place),
            kept.status,
            {**dict.fromkeys(result.costs, 0), **kept.costs} if kept.timetable else None,
        )


def _given_way(result: MaxsatResult) -> Sequence[Subject]:
    on_places = (
        v
        for kind, some in Violations.of(result.given_up).by_rule().items()
        if kind in (*MOTION, *ROOM)
        for v in some
    )
    kinds = (kind for kind, cost in result.costs.items() if cost and kind not in (*MOTION, *ROOM))
    return [*dict.fromkeys(subject_of(v.rule, v.subject) for v in on_places), *((kind, ()) for kind in kinds)]


def _notes(result: MaxsatResult) -> tuple[str, ...]:
    if len(result.given_up) > MOST_GIVEN_UP_LISTED:
        return (
            f"Of the {len(result.given_up):,} entries given up, JSON and the page list the first "
            f"{MOST_GIVEN_UP_LISTED:,}. --full prints them all.",
        )
    if result.status is Status.INFEASIBLE:
        soften = "With maxsat --soft service, the fixed windows may give way too."
        return (EXPLAIN,) if "service" in result.preferences.weights else (EXPLAIN, soften)
    return ()
