"""RC2 on a slice of the horizon. It finds cores there that it would never find on the whole.

A slice counts the delay and the missed windows of its first few windows only. Slices a whole number of
windows apart are alike, and count nothing twice, so their costs add up. Unlike a cover, this sees trains in
each other's way, and changes of train.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress

from encoding.timetable.formula.encode import encode, estimated_clauses
from encoding.timetable.formula.timeline import Timeline
from optimizer import Formula, Patience, Prover, RC2Options, Rule, SoftModel, core_guided
from optimizer.processes.context import OutOfPatience
from railway.timetable.network import Network
from railway.timetable.preferences import Preferences

# Minimising cores costs more here than it saves; the benchmarks compare the options.
OPTIONS = RC2Options(exhaust=True, adapt=False, minimize=False)


class SoftSlice:
    def __init__(self, network: Network, preferences: Preferences, windows: int) -> None:
        asked = preferences.wanted
        self._network, self._preferences = network, preferences
        self._counted = windows * asked.window
        self._minutes = self._counted + asked.window + asked.duration
        self.copies = max(0, asked.time_slot - asked.window - asked.duration) // self._counted
        self.clauses = estimated_clauses(network, asked, self._minutes)

    def bound(
        self, weights: Mapping[str, int], post: Callable[[int | None], None], patience: Patience
    ) -> bool:
        """Post bounds on the weighted cost of a whole plan, or None if there is none. True if RC2 ended."""
        with suppress(OutOfPatience):
            core_guided(lambda: self._model(weights), OPTIONS, patience)(_Summing(self.copies, post))
            return True
        return False

    def _model(self, weights: Mapping[str, int]) -> SoftModel[None]:
        formula = Formula(lambda rule: rule.kind in self._preferences.weights)
        encode(
            self._network, self._preferences.wanted, formula, Timeline(0, self._minutes), delay_by_minute=True
        )
        soft = {
            selector: weights[rule.kind] for rule, selector in formula.selectors.items() if self._counts(rule)
        }
        return SoftModel(formula, soft, lambda assignment: None)

    def _counts(self, rule: Rule) -> bool:
        """Delay is counted in the middle, where the trains are least free."""
        if rule.kind == "delay-limit":
            return 0 <= int(rule["minute"]) - (self._minutes - self._counted) // 2 < self._counted
        return int(rule["window"]) < self._counted


class _Summing(Prover[None]):
    """The board of RC2 on a slice. Its plans are no timetables, and its bounds count once for each copy."""

    def __init__(self, copies: int, post: Callable[[int | None], None]) -> None:
        super().__init__()
        self._copies, self._post = copies, post

    @property
    def best(self) -> None:
        return None

    def found(self, plan: None) -> None:
        pass

    def refute_below(self, bound: int, reason: str = "") -> None:
        self._post(self._copies * bound)

    def refute_rest(self, reason: str = "") -> None:
        self._post(None)
