"""Annealing as attempts: for the least value, for the least cost, and for a frontier."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import cycle
from random import Random

from encoding.timetable.bounds.counting import structural_causes
from encoding.timetable.heuristics.annealing.arrays import DELAY, FIXED, SLIDING
from encoding.timetable.heuristics.annealing.pool import Candidate
from encoding.timetable.heuristics.annealing.pricing import Prices
from encoding.timetable.heuristics.annealing.search import Annealer
from encoding.timetable.heuristics.annealing.tail import with_a_new_tail
from encoding.timetable.heuristics.plan import Walk, plan_of
from encoding.timetable.heuristics.routes.circuits import shortest_circuit
from encoding.timetable.question import LeastFleet, Question, has_shared_tracks
from optimizer import SECOND, Finder, for_effort, spend
from optimizer.processes.context import spent
from optimizer.search.goals import dominates
from railway.timetable.network import Network
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable
from railway.timetable.preferences import Preferences

_NEAREST_VALUES, _FEW_SIZES = 9, 4
_FIRST_STRIDES, _MOST_STRIDES = 8, 24
_SHARE_MISSED_THAT_HALVES_THE_EFFORT = 0.005
_TRIAL_PER_PAIR = 300
_EFFORT_FOR_A_TAIL = SECOND // 2
_FIRST_PRICES = (1.0, None, 0.02, 4.0, 0.25)
_STEP_OF_A_RANK = 4
_FLAWS = {"service": FIXED, "sliding-window": SLIDING, "delay-limit": DELAY}


@dataclass
class _Arm:
    """One value, as an arm of a bandit: the nearer or the longer its plans come, the more effort it gets."""

    annealer: Annealer
    effort: int = 0
    least_cost: float = float("inf")

    @property
    def priority(self) -> float:
        missed = min(1.0, self.least_cost / self.annealer.journeys)
        return (
            self.effort * (1 + missed / _SHARE_MISSED_THAT_HALVES_THE_EFFORT) / (1 + 6 * self.annealer.grown)
        )


class ValueSearch:
    """Looks for a timetable that keeps every rule, at any value of the question."""

    def __init__(self, question: Question, seed: int, hints: Sequence[Timetable] = ()) -> None:
        self._question, self._random, self._hints = question, Random(seed), hints
        self._arms: dict[int, _Arm] = {}

    @cached_property
    def _circuit(self) -> Walk | None:
        return shortest_circuit(self._question, self._random)

    def run(self, board: Finder[Timetable]) -> None:
        known, values = None, list[int]()
        while True:
            strides = _FIRST_STRIDES + spent() // (2 * SECOND)
            if known != (board.standing, strides):
                known, values = (
                    (board.standing, strides),
                    self._promising(board.open_values(), board.best, strides),
                )
                self._arms = {value: arm for value, arm in self._arms.items() if board.is_open(value)}
            if not values:
                # Counting is about to refute them all.
                spend(SECOND // 40)
                continue
            value = min(values, key=lambda value: self._priority(value, board.best))
            board.trying(value)
            if timetable := self.step(value):
                board.found(timetable)

    def _priority(self, value: int, best: int | None) -> float:
        """Least goes first. A fleet that skips sizes gets a fair trial, and after that the less effort."""
        if value not in self._arms or not self._arms[value].annealer.has_begun:
            return 0
        question, arm = self._question, self._arms[value]
        if not isinstance(question, LeastFleet) or best is None:
            return arm.priority
        skipped = max(0, question.at(best).trains - 1 - question.at(value).trains)
        trial = min(SECOND, _TRIAL_PER_PAIR * len(question.network.stations) ** 2)
        return 0 if skipped > 1 and arm.effort < trial else arm.priority * (1 + 3 * skipped)

    def _promising(self, values: list[int], best: int | None, strides: int) -> list[int]:
        """With no plan yet, from the bound up in growing strides. Else from the best down."""
        question = self._question
        if isinstance(question, LeastFleet):
            # A plan comes soonest with fast trains. Slow ones are tried once few sizes are left.
            sizes = {value: question.at(value).trains for value in values}
            strongest = [value for value in values if sizes.get(value + 1) != sizes[value]]
            weakest = [value for value in values if sizes.get(value - 1) != sizes[value]]
            is_far = best is None or len(strongest) > _FEW_SIZES
            values = strongest if is_far else sorted({*weakest, *strongest})
        if best is None:
            ranks = [min(int(1.6**step), len(values)) - 1 for step in range(min(strides, _MOST_STRIDES))]
        elif len(values) <= _NEAREST_VALUES:
            ranks = list(reversed(range(len(values))))
        else:
            # On a crowded map a much smaller value can be the easier one.
            ranks = [len(values) * quarters // 4 for quarters in (2, 3, 1)]
            ranks += range(len(values) - 1, len(values) - 4, -1)
        chosen = dict.fromkeys(values[rank] for rank in ranks if values)
        return [
            v for v in chosen if not structural_causes(question.network, question.at(v), question.quickest)
        ]

    def step(self, value: int) -> Timetable | None:
        """One run of annealing."""
        arm = self._arms.get(value) or self._arms.setdefault(value, self._arm(self._question.at(value)))
        annealer, before, timetable = arm.annealer, spent(), None
        for found in annealer.step():
            if annealer.holds_to_the_end(found):
                timetable = annealer.timetable(found.plan)
            elif found.is_valid and not annealer.can_unroll:
                timetable = with_a_new_tail(
                    self._question.network, annealer.timetable(found.plan), for_effort(_EFFORT_FOR_A_TAIL)
                )
            # A plan that repeats flatters a value whose last windows cannot be served.
            if not (found.plan.repeats and annealer.can_unroll):
                arm.least_cost = min(arm.least_cost, found.cost)
            if timetable:
                break
        arm.effort += spent() - before
        return timetable and self._question.at_its_best(timetable)

    def _arm(self, asked: Parameters) -> _Arm:
        annealer = Annealer(self._question, asked, Prices(), self._random)
        # Each duration would need circuits of its own.
        if has_shared_tracks(self._question) and not self._question.varies_duration and self._circuit:
            annealer.hints += filter(None, [annealer.starts.on_a_circuit(self._circuit)])
        for hint in reversed(self._hints) if annealer.can_unroll else ():
            theirs = hint.parameters
            may_turn_so = theirs.turnaround is not None or asked.turnaround is None
            if theirs.trains == asked.trains and theirs.fast <= asked.fast and may_turn_so:
                annealer.hints += filter(None, [plan_of(self._question.track, hint)])
        return _Arm(annealer)


def lower_cost(network: Network, preferences: Preferences, board: Finder[Timetable], seed: int) -> None:
    """The work of a `Restriction` for MaxSAT. Ranks make weights too steep to anneal by."""
    ranks = {kind: _STEP_OF_A_RANK**place for place, kind in enumerate(reversed(preferences.rank), 1)}

    def is_cheaper(found: Candidate) -> bool:
        return board.best is None or preferences.price(_costs(preferences, found)) < board.best

    _anneal(network, preferences, board, seed, [_prices({**preferences.weights, **ranks})], is_cheaper)


def fill_frontier(network: Network, preferences: Preferences, board: Finder[Timetable], seed: int) -> None:
    """The work of a `Restriction` for a frontier: weighted sums by turns."""

    def is_efficient(found: Candidate) -> bool:
        costs = tuple(_costs(preferences, found).values())
        return not any(dominates(point, costs) for point in board.standing.points)

    first, *others = preferences.weights
    weightings = [_prices({first: price, **dict.fromkeys(others, 1)}) for price in _FIRST_PRICES]
    _anneal(network, preferences, board, seed, weightings, is_efficient)


def _prices(weights: Mapping[str, float | None]) -> Prices:
    return Prices(*map(weights.get, _FLAWS))


def _costs(preferences: Preferences, found: Candidate) -> dict[str, int]:
    """Annealing breaks no other kind of rule."""
    return {kind: found.flaws[_FLAWS[kind]] if kind in _FLAWS else 0 for kind in preferences.weights}


def _anneal(
    network: Network,
    preferences: Preferences,
    board: Finder[Timetable],
    seed: int,
    weightings: Sequence[Prices],
    is_news: Callable[[Candidate], bool],
) -> None:
    """While there is no plan at all, half of the effort goes to the hard rules alone."""
    if not (network.durations and preferences.wanted.trains):
        return
    ideal, random = Question(network, preferences.wanted), Random(seed)
    # A user's soft rules are either all kept or all left out.
    aims = dict.fromkeys([ideal.base, replace(ideal.base, rules=preferences.hard.rules)])
    annealers = [Annealer(ideal, aim, prices, random) for aim in aims for prices in weightings]
    hard = (
        None if "service" in preferences.weights else ValueSearch(Question(network, preferences.hard), seed)
    )
    for annealer in cycle(annealers):
        before = spent()
        for found in annealer.step():
            is_exact = not found.plan.repeats or not annealer.can_unroll
            if is_exact and annealer.holds_to_the_end(found) and is_news(found):
                board.found(annealer.timetable(found.plan))
        fair = for_effort(spent() - before)
        while hard and not board.standing.points and fair():
            if timetable := hard.step(0):
                board.found(timetable)
