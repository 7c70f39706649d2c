"""What each method does when rules may give way: for the least cost, and for the frontier."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TypeAlias

from encoding.timetable.bounds.counting import Cause, Obstacle, structural_causes
from encoding.timetable.bounds.cover import CoverProbe
from encoding.timetable.bounds.sequences.series import sequence_slices
from encoding.timetable.bounds.slices import SliceProbe, exact_slices
from encoding.timetable.bounds.soft_slices import OPTIONS, SequenceSlices, SoftSlices
from encoding.timetable.formula.probe import ExactProbe
from encoding.timetable.formula.soft import cost_model, soft_model
from encoding.timetable.hard import Search
from encoding.timetable.heuristics.neighbourhoods import resolve_windows
from encoding.timetable.heuristics.routes.probe import RouteProbe
from encoding.timetable.heuristics.standing import standing_still
from encoding.timetable.question import Question
from encoding.timetable.tuning import TUNING
from optimizer import (
    SECOND,
    Finder,
    Found,
    Pass,
    Patience,
    Prover,
    Refuted,
    Refuter,
    core_guided,
    for_effort,
    improving,
)
from optimizer.method import Kind
from optimizer.outcome import Costs
from optimizer.search.goals import ANY_COST
from optimizer.search.pareto import enumerating
from optimizer.search.probing import RefutingProbe
from railway.timetable.network import Network
from railway.timetable.own_rules import MOTION, ROOM, WINDOWS
from railway.timetable.plan import Timetable
from railway.timetable.preferences import Preferences

Weights: TypeAlias = Mapping[str, int]

COUNTED = ("delay-limit", *WINDOWS)


@dataclass(frozen=True, kw_only=True)
class SoftSearch(Search, ABC):
    """Its `question` is the ideal, in which no soft rule gives way."""

    preferences: Preferences

    @property
    def network(self) -> Network:
        return self.question.network

    @property
    def plain(self) -> Preferences:
        """With just those kinds soft that the bounds can count."""
        return self.preferences.only(COUNTED)

    @property
    def escape(self) -> int | None:
        """The least price of a rule that the bounds take for hard. Their bounds hold only up to it."""
        return min(
            (w for kind, w in self.preferences.weights.items() if kind in (*MOTION, *ROOM)), default=None
        )

    def suits(self, kind: Kind) -> bool:
        """Whether a method that takes the rules of motion and room for hard has anything to work on."""
        return self._may_keep_motion_and_room

    @cached_property
    def _may_keep_motion_and_room(self) -> bool:
        return not causes_despite(
            self.network, self.preferences.only({*self.preferences.weights} - {*MOTION, *ROOM})
        )

    @property
    def windows_alone(self) -> Weights:
        return {kind: 1 for kind in self.preferences.weights if kind in WINDOWS}

    @property
    def service_is_hard(self) -> bool:
        return "service" not in self.preferences.weights

    @property
    @abstractmethod
    def weightings(self) -> list[Weights]:
        """The weighted sums of the costs that are worth a bound."""

    @abstractmethod
    def post(self, board: Refuter, weights: Weights, bound: int | None, reason: str) -> None:
        """No plan costs less than `bound` at these weights. None means that there is no plan."""


class LeastCost(SoftSearch):
    @property
    def weightings(self) -> list[Weights]:
        return [self.plain.weights]

    def post(self, board: Refuter, weights: Weights, bound: int | None, reason: str) -> None:
        limits = [] if self.escape is None else [self.escape]
        if bound is not None:
            prices = self.preferences.weights
            scaled = (-(-bound * prices[kind] // weight) for kind, weight in weights.items() if weight)
            limits.append(min(scaled, default=0))
        if limits:
            board.refute_below(min(limits), reason)
        else:
            board.refute_rest(reason)


@dataclass(frozen=True, kw_only=True)
class EfficientCosts(SoftSearch):
    """Its bounds are lines in the plane of two costs."""

    _posted: dict[Costs, int] = field(default_factory=dict)

    def suits(self, kind: Kind) -> bool:
        has_lines = len(self.plain.weights) == len(self.preferences.weights) == 2
        return super().suits(kind) and (has_lines or kind is not Kind.RELAXATION)

    @property
    def weightings(self) -> list[Weights]:
        return [dict(zip(self.preferences.weights, pair, strict=True)) for pair in TUNING.frontier_weights]

    def post(self, board: Refuter, weights: Weights, bound: int | None, reason: str) -> None:
        """The whole points just under the line."""
        prices, most = tuple(weights.get(kind, 0) for kind in self.preferences.weights), ANY_COST[-1]
        if bound is None:
            board.refute_costs([(most,) * len(prices)] if self.escape is None else [])
        elif any(prices) and bound > self._posted.get(prices, 0):
            self._posted[prices], under, (first, second) = bound, bound - 1, prices
            if first and second:
                board.refute_costs((x, (under - first * x) // second) for x in range(under // first + 1))
            else:
                board.refute_costs([(under // first, most) if first else (most, under // second)])


def causes_despite(network: Network, preferences: Preferences) -> list[Cause]:
    """The structural reasons for having no timetable that no soft rule can lift."""
    soft, question = preferences.weights.keys(), Question(network, preferences.hard)

    def stands(cause: Cause) -> bool:
        if cause.obstacle is Obstacle.NO_ROOM:
            return soft.isdisjoint(ROOM)
        is_about_time = cause.obstacle in (Obstacle.TOO_SLOW, Obstacle.HORIZON)
        return (bool(cause.entry) or "service" not in soft) and (soft.isdisjoint(MOTION) or not is_about_time)

    return list(filter(stands, structural_causes(network, question.base, question.quickest)))


def rc2(search: SoftSearch, board: Prover[Timetable]) -> None:
    core_guided(partial(soft_model, search.network, search.preferences), OPTIONS)(board)


def linear_search(search: SoftSearch, board: Finder[Timetable]) -> None:
    improving(partial(soft_model, search.network, search.preferences))(board)


def sat(search: SoftSearch, board: Prover[Timetable]) -> None:
    enumerating(partial(cost_model, search.network, search.preferences))(board)


def hard_rules(search: SoftSearch, board: Prover[Timetable]) -> None:
    """Until there is any plan, the hard rules get the formulas that `solve` would give them."""
    question = Question(search.network, search.preferences.hard)
    queue: deque[Callable[[int, Patience], object]] = deque(_refuters(question, search.most_clauses))
    queue += [SliceProbe(question, sequence_slices), ExactProbe(question, search.most_clauses)]
    while queue and not board.standing.points:
        probe = queue.popleft()
        answer = probe(0, for_effort(SECOND // 2, lambda: not board.standing.points))
        if isinstance(answer, Found):
            board.found(answer.plan)
        elif isinstance(answer, Refuted):
            search.post(board, {}, None, "the hard rules alone")
        elif answer is Pass.LATER:
            queue.append(probe)


def cover(search: SoftSearch, board: Refuter) -> None:
    """If the ideal is refuted, some soft rule must give way."""
    for probe in _refuters(search.question, search.most_clauses):
        if isinstance(probe(0, lambda: not board.bound), Refuted):
            search.post(board, dict.fromkeys(search.preferences.weights, 1), 1, "the ideal has no timetable")
            return


def _refuters(question: Question, most_clauses: int) -> list[RefutingProbe]:
    return [CoverProbe(question), SliceProbe(question, partial(exact_slices, most_clauses))]


def flow(search: SoftSearch, board: Refuter) -> None:
    from encoding.timetable.bounds.flow.probe import missed_departures

    for missed in missed_departures(search.question):
        search.post(board, search.windows_alone, missed, "too few trains over the horizon")


def column_generation(search: SoftSearch, board: Refuter) -> None:
    from encoding.timetable.bounds.states.prices import missed_journeys

    for missed in missed_journeys(search.question):
        search.post(board, search.windows_alone, missed, "too few trains for all the journeys")


def sequences(search: SoftSearch, board: Refuter) -> None:
    _sum_slices(search, SequenceSlices, [search.windows_alone], board)


def slices(search: SoftSearch, board: Refuter) -> None:
    _sum_slices(search, SoftSlices, search.weightings, board)


def _sum_slices(
    search: SoftSearch, kind: type[SoftSlices], weightings: list[Weights], board: Refuter
) -> None:
    """The weightings take turns, with twice the effort each time. A slice grows once RC2 ends on it."""
    queue: deque[tuple[SoftSlices, list[int], int]] = deque()
    for weights in weightings:
        post = partial(search.post, board, weights, reason="cores on slices")
        pieces = kind(search.question, search.plain, weights, post)
        queue.append((pieces, pieces.lengths(), SECOND))
    while queue:
        pieces, lengths, effort = queue.popleft()
        if lengths and pieces.clauses(lengths[0]) <= search.most_clauses // 4:
            is_done = pieces.bound(lengths[0], for_effort(effort))
            queue.append((pieces, lengths[1:] if is_done else lengths, 2 * effort))


def routes(search: SoftSearch, board: Finder[Timetable]) -> None:
    """For the ideal, or else without a soft delay limit and the user's soft rules."""
    wanted, hard = search.preferences.wanted, search.preferences.hard
    if not (search.service_is_hard or hard.rules or hard.sliding) and hard.delay_limit is None:
        board.found(standing_still(search.network, wanted))
    for aim in dict.fromkeys([wanted, replace(wanted, delay_limit=hard.delay_limit, rules=hard.rules)]):
        probe = RouteProbe(Question(search.network, aim), board.seed)
        if isinstance(answer := probe(0, for_effort(TUNING.effort_for_routes)), Found):
            board.found(answer.plan)
            return


def annealing(search: SoftSearch, board: Finder[Timetable]) -> None:
    from encoding.timetable.heuristics.annealing.probe import fill_frontier, lower_cost

    anneal = lower_cost if isinstance(search, LeastCost) else fill_frontier
    anneal(search.network, search.preferences, board, search.seed(board))


def neighbourhoods(search: SoftSearch, board: Finder[Timetable]) -> None:
    resolve_windows(search.network, search.preferences, board)
