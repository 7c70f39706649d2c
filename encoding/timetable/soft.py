"""The attempts that race when rules may give way: for the least cost, and for the frontier."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial

from encoding.timetable.attempts import annealers, compiled_delay, load_kernels
from encoding.timetable.bounds.cover import CoverProbe
from encoding.timetable.bounds.occupation.probe import OccupationProbe
from encoding.timetable.bounds.reasons import FOR_ALL_JOURNEYS, OVER_THE_HORIZON
from encoding.timetable.bounds.sequences.probe import SequenceProbe
from encoding.timetable.bounds.slices import SliceProbe
from encoding.timetable.bounds.soft_slices import OPTIONS, SequenceSlices, SoftSlices
from encoding.timetable.formula.encode import affordable_clauses, estimated_clauses
from encoding.timetable.formula.probe import ExactProbe
from encoding.timetable.formula.soft import cost_model, soft_model
from encoding.timetable.heuristics.neighbourhoods import resolve_windows, suits
from encoding.timetable.heuristics.repeating import RepeatingProbe
from encoding.timetable.heuristics.routes.probe import RouteProbe
from encoding.timetable.heuristics.standing import standing_still
from encoding.timetable.question import Question, is_crowded, is_small_map, useful_changes
from encoding.timetable.windows import all_starts
from optimizer import (
    SECOND,
    Attempt,
    Budget,
    Exact,
    Finder,
    Found,
    Pass,
    Prover,
    Refuted,
    Refuter,
    Relaxation,
    Restriction,
    core_guided,
    for_effort,
)
from optimizer.outcome import Costs
from optimizer.processes.context import forever
from optimizer.search.goals import ANY_COST
from optimizer.search.pareto import enumerating
from railway.timetable.network import Network
from railway.timetable.plan import Timetable
from railway.timetable.preferences import Preferences

Weights = Mapping[str, int]

_EFFORT_FOR_ROUTES = SECOND
_FIRST_EFFORT_FOR_A_SLICE = SECOND
_WINDOWS_THAT_RC2_SUITS = 40
_FRONTIER_WEIGHTS = ((1, 1), (1, 0), (0, 1), (3, 1), (1, 3))


class _SoftSearch:
    """What both searches share. Each says how to post a bound on a weighted sum of the costs."""

    weightings: list[Weights]

    def __init__(self, network: Network, preferences: Preferences, budget: Budget) -> None:
        self.network, self.preferences, self._annealers = network, preferences, annealers(budget)
        self._service_is_hard = "service" not in preferences.weights
        self._windows_alone = {kind: 1 for kind in preferences.weights if kind != "delay-limit"}
        self._most_clauses = affordable_clauses(budget)
        self.has_exact_formula = estimated_clauses(network, preferences.wanted) <= self._most_clauses

    def post(self, board: Refuter, weights: Weights, bound: int | None, reason: str) -> None:
        """No plan costs less than `bound` at these weights. None means that there is no plan."""
        raise NotImplementedError

    def anneal(self, board: Finder[Timetable], rank: int) -> None:
        raise NotImplementedError

    def exact(self, share: float, delay: float) -> Attempt[Timetable]:
        raise NotImplementedError

    def attempts(self) -> list[Attempt[Timetable]]:
        """Routes find a plan that costs nothing at once. The exact formula suits a short horizon."""
        later = compiled_delay(Question(self.network, self.preferences.wanted))
        is_short = len(all_starts(self.preferences.wanted)) <= _WINDOWS_THAT_RC2_SUITS
        is_direct = not useful_changes(self.preferences.wanted)
        crowded = is_crowded(self.network, self.preferences.wanted)
        # Annealing polishes a plan better, unless trains are so close that each move makes a clash.
        trains_queue = crowded and suits(self.network, self.preferences)
        prices = Relaxation(
            "priced journeys", self._price_journeys, share=8, delay=later, preload=load_kernels
        )
        return [
            Restriction("routes", self._routes, share=2),
            Relaxation("cover", self._refute_the_ideal, share=0.3, delay=0.01),
            *([self.exact(3, 0.02) if is_short else self.exact(0.2, 1)] if self.has_exact_formula else []),
            *(
                Restriction(
                    "annealing",
                    partial(self.anneal, rank=rank),
                    share=2 if rank else 3,
                    delay=later,
                    preload=load_kernels,
                )
                for rank in self._annealers
            ),
            *(
                [
                    Restriction(
                        "neighbourhoods",
                        partial(resolve_windows, self.network, self.preferences),
                        share=8,
                        delay=0.2,
                    )
                ]
                if trains_queue
                else []
            ),
            Relaxation("flows and covers", self._count_missed, share=3, delay=later, preload=load_kernels),
            *([prices] if is_direct and is_small_map(self.network) else []),
            Relaxation(
                "RC2 on slices",
                partial(self._sum_slices, SoftSlices, self.weightings),
                share=(0.4 if crowded else 0.2) * len(self.weightings),
                delay=0.3,
            ),
            Relaxation(
                "RC2 on sequences",
                partial(self._sum_slices, SequenceSlices, [self._windows_alone]),
                share=1.5 if crowded else 2.5,
                delay=0.1,
            ),
            *([Exact("hard rules", self._first_plan, share=3, delay=0.15)] if self._service_is_hard else []),
        ]

    def _routes(self, board: Finder[Timetable]) -> None:
        """For the ideal, and for each soft rule given up. Their near misses are plans too."""
        wanted, hard = self.preferences.wanted, self._service_is_hard
        aims = [
            wanted,
            replace(wanted, sliding=False),
            replace(wanted, delay_limit=None),
            self.preferences.hard,
        ]
        probes = [
            RouteProbe(
                Question(self.network, aim),
                board.seed,
                None if hard and not aim.sliding else board.found,
                hard and aim.sliding,
            )
            for aim in aims
        ]
        if not hard:
            board.found(standing_still(self.network, wanted))
        patience = for_effort(_EFFORT_FOR_ROUTES)
        while probes and (patience() or not board.standing.points):
            probe = probes.pop(0)
            answer = probe(0, for_effort(SECOND // 10))
            if isinstance(answer, Found):
                board.found(answer.plan)
            probes += [probe] * (answer is Pass.LATER)

    def _first_plan(self, board: Prover[Timetable]) -> None:
        """Until there is any plan, the hard rules get the formulas that `solve` would give them."""
        question = Question(self.network, self.preferences.hard)
        probes = [make(question, self._most_clauses) for make in (SliceProbe, ExactProbe, RepeatingProbe)]
        queue: list[Callable[..., object]] = [CoverProbe(question), SequenceProbe(question), *probes]
        queue += [OccupationProbe(question)] if is_small_map(self.network) else []
        while queue and not board.standing.points:
            probe = queue.pop(0)
            answer = probe(0, for_effort(SECOND // 2, lambda: not board.standing.points))
            if isinstance(answer, Found):
                board.found(answer.plan)
            elif isinstance(answer, Refuted):
                self.post(board, {}, None, "the hard rules alone")
            queue += [probe] * (answer is Pass.LATER)

    def _refute_the_ideal(self, board: Refuter) -> None:
        """Then some soft rule must give way."""
        ideal, ones = (
            Question(self.network, self.preferences.wanted),
            dict.fromkeys(self.preferences.weights, 1),
        )
        for probe in (CoverProbe(ideal), SliceProbe(ideal, self._most_clauses)):
            if isinstance(probe(0, lambda: not board.bound), Refuted):
                self.post(board, ones, 1, "the ideal has no timetable")
                return

    def _count_missed(self, board: Refuter) -> None:
        """The flow first, which is quick and sees long lines. Then covers, which see each journey whole."""
        from encoding.timetable.bounds.covering.slices import missed_windows
        from encoding.timetable.bounds.flow.probe import missed_departures

        question = Question(self.network, self.preferences.wanted)
        bounds: dict[str, Iterator[int | None]] = {
            OVER_THE_HORIZON: missed_departures(question),
            "covers of slices": missed_windows(question, self._service_is_hard),
        }
        for reason, missed in ((reason, missed) for reason, each in bounds.items() for missed in each):
            self.post(board, self._windows_alone, missed, reason)

    def _price_journeys(self, board: Refuter) -> None:
        from encoding.timetable.bounds.states.prices import missed_journeys

        for missed in missed_journeys(self.network, self.preferences.wanted, forever):
            self.post(board, self._windows_alone, missed, FOR_ALL_JOURNEYS)

    def _sum_slices(self, kind: type[SoftSlices], weightings: list[Weights], board: Refuter) -> None:
        """The weightings take turns, with twice the effort each time. A slice grows once RC2 ends on it."""
        queue = []
        for weights in weightings:
            post = partial(self.post, board, weights, reason="cores on slices")
            slices = kind(self.network, self.preferences, weights, post)
            queue.append((slices, slices.lengths(), _FIRST_EFFORT_FOR_A_SLICE))
        while queue:
            slices, lengths, effort = queue.pop(0)
            if lengths and slices.clauses(lengths[0]) <= self._most_clauses // 4:
                is_done = slices.bound(lengths[0], for_effort(effort))
                queue.append((slices, lengths[is_done:], 2 * effort))


class LeastCost(_SoftSearch):
    def __init__(self, network: Network, preferences: Preferences, budget: Budget) -> None:
        super().__init__(network, preferences, budget)
        self.weightings = [preferences.weights]

    def post(self, board: Refuter, weights: Weights, bound: int | None, reason: str) -> None:
        if bound is None:
            board.refute_rest(reason)
        else:
            prices = self.preferences.weights
            scaled = (-(-bound * prices[kind] // weight) for kind, weight in weights.items() if weight)
            board.refute_below(min(scaled, default=0), reason)

    def anneal(self, board: Finder[Timetable], rank: int) -> None:
        from encoding.timetable.heuristics.annealing.probe import lower_cost

        lower_cost(self.network, self.preferences, board, board.seed * 1_000 + rank)

    def exact(self, share: float, delay: float) -> Attempt[Timetable]:
        return Exact(
            "RC2", core_guided(partial(soft_model, self.network, self.preferences), OPTIONS), share, delay
        )


class EfficientCosts(_SoftSearch):
    """The costs are the minutes of delay and the sliding windows missed."""

    def __init__(self, network: Network, preferences: Preferences, budget: Budget) -> None:
        super().__init__(network, preferences, budget)
        self.weightings = [dict(zip(preferences.weights, pair, strict=True)) for pair in _FRONTIER_WEIGHTS]
        self._posted: dict[Costs, int] = {}

    def post(self, board: Refuter, weights: Weights, bound: int | None, reason: str) -> None:
        """The whole points just under the line."""
        delay, missed = prices = tuple(weights.get(kind, 0) for kind in self.preferences.weights)
        if bound is None:
            board.refute_costs([(ANY_COST[-1],) * 2])
        elif bound > self._posted.get(prices, 0):
            self._posted[prices], most = bound, ANY_COST[-1]
            delays = (
                range((bound - 1) // delay + 1)
                if delay and missed
                else [(bound - 1) // delay if delay else most]
            )
            board.refute_costs((d, (bound - 1 - delay * d) // missed if missed else most) for d in delays)

    def anneal(self, board: Finder[Timetable], rank: int) -> None:
        from encoding.timetable.heuristics.annealing.probe import fill_frontier

        fill_frontier(self.network, self.preferences, board, board.seed * 1_000 + rank)

    def exact(self, share: float, delay: float) -> Attempt[Timetable]:
        return Exact(
            "frontier", enumerating(partial(cost_model, self.network, self.preferences)), share, delay
        )
