"""RC2 on slices of the horizon. It finds cores there that it would never find on the whole.

A slice counts the delay and the missed windows of its first few windows only. Slices a whole number of
windows apart are alike, and count nothing twice, so their costs add up. Unlike a cover, they see changes of
train.

Assumes of a train: as in `slices.py`, or in `sequences` for the slices of those. A stay on a segment that
began before the slice has lasted no time yet.
Assumes of a passenger: a slice holds only windows that the horizon does not cut short, so it fits at any
fixed window.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace

from encoding.timetable.bounds.sequences.journeys import SequenceFormula
from encoding.timetable.demands import main_demand
from encoding.timetable.formula.encode import encode, estimated_clauses
from encoding.timetable.question import Question
from optimizer import Formula, Patience, Prover, RC2Options, Rule, SoftModel, core_guided
from optimizer.processes.context import OutOfPatience
from railway.timetable.own_rules import OwnRules
from railway.timetable.preferences import Preferences

# Minimising cores costs more here than it saves; the benchmarks compare the options.
OPTIONS = RC2Options(exhaust=True, adapt=False, minimize=False)


class SoftSlices:
    """Slices of the exact formula, which sees trains in each other's way.

    They `post` bounds on the weighted cost of a whole plan, or None if there is no plan.
    """

    def __init__(
        self,
        question: Question,
        preferences: Preferences,
        weights: Mapping[str, int],
        post: Callable[[int | None], None],
    ) -> None:
        # A user's own rules differ from slice to slice. Leaving them out only weakens the bound.
        self._question, self._asked = question, replace(preferences.wanted, rules=OwnRules())
        self._soft, self._weights, self._post = preferences.weights, weights, post
        asked = self._asked
        self._windows = max(0, asked.time_slot - asked.window - asked.duration) // asked.window
        self._costs: dict[int, int] = {}

    def lengths(self) -> list[int]:
        """In windows. A slice must fit twice: the whole horizon has an attempt of its own."""
        return list(range(1, self._windows // 2 + 1))

    def clauses(self, windows: int) -> int:
        return estimated_clauses(self._question.network, self._asked, self._minutes(windows))

    def bound(self, windows: int, patience: Patience) -> bool:
        """Work on a slice of so many windows. True if RC2 ended."""
        board = _SliceBoard(lambda cost: self._add(windows, cost))
        with suppress(OutOfPatience):
            core_guided(lambda: self._model(windows), OPTIONS, patience)(board)
            return True
        return False

    def _add(self, windows: int, cost: int | None) -> None:
        """The dearest way to lay the slices end to end is an unbounded knapsack."""
        if cost is None:
            self._post(None)
        elif cost > self._costs.get(windows, 0):
            self._costs[windows], most = cost, [0]
            for end in range(1, self._windows + 1):
                fitting = (most[end - length] + cost for length, cost in self._costs.items() if length <= end)
                most.append(max([most[-1], *fitting]))
            self._post(most[-1])

    def _minutes(self, windows: int) -> int:
        return (windows + 1) * self._asked.window + self._asked.duration

    def _write(self, formula: Formula, windows: int) -> None:
        timeline = range(self._minutes(windows))
        encode(self._question.network, self._asked, formula, timeline, delay_by_minute=True)

    def _model(self, windows: int) -> SoftModel[None]:
        formula = Formula(lambda rule: rule.kind in self._soft)
        self._write(formula, windows)
        soft = {
            selector: self._weights[rule.kind]
            for rule, selector in formula.selectors.items()
            if self._counts(rule, windows)
        }
        return SoftModel(formula, soft, lambda assignment: None)

    def _counts(self, rule: Rule, windows: int) -> bool:
        """Delay is counted in the middle, where the trains are least free."""
        counted = windows * self._asked.window
        if rule.kind == "delay-limit":
            return 0 <= int(rule["minute"]) - (self._minutes(windows) - counted) // 2 < counted
        return int(rule["window"]) < counted


class SequenceSlices(SoftSlices):
    """Slices of the sequences of calls, which know no delay but can be far longer, up to the horizon."""

    def lengths(self) -> list[int]:
        return [*super().lengths(), self._windows + 1]

    def clauses(self, windows: int) -> int:
        return self._sequences(windows).estimated_clauses

    def _add(self, windows: int, cost: int | None) -> None:
        if windows > self._windows:
            self._post(cost)
        else:
            super()._add(windows, cost)

    def _write(self, formula: Formula, windows: int) -> None:
        self._sequences(windows).write(formula)

    def _sequences(self, windows: int) -> SequenceFormula:
        demand = main_demand(self._question.network, self._asked)
        piece = demand if windows > self._windows else demand.first(windows + 1)
        return SequenceFormula(self._question, self._asked, piece)


class _SliceBoard(Prover[None]):
    """The board of RC2 on a slice. Its plans are no timetables, so only its bounds are passed on."""

    def __init__(self, post: Callable[[int | None], None]) -> None:
        super().__init__()
        self._post = post

    @property
    def best(self) -> None:
        return None

    def found(self, plan: None) -> None:
        pass

    def refute_below(self, bound: int, reason: str = "") -> None:
        self._post(bound)

    def refute_rest(self, reason: str = "") -> None:
        self._post(None)
