"""Which rules may give way, and at what price."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from railway.errors import InputError
from railway.timetable.parameters import Parameters
from railway.words import listed

DEFAULT_DELAY_LIMIT = 100
MAX_WEIGHT = 1_000_000
ALWAYS_SOFT = ("delay-limit", "sliding-window")


@dataclass(frozen=True)
class Preferences:
    """`wanted` is the ideal, with every soft rule on; `weights` prices each soft kind of rule."""

    wanted: Parameters
    weights: Mapping[str, int]

    @classmethod
    def of(cls, parameters: Parameters, weights: Mapping[str, int], soft_service: bool) -> "Preferences":
        kinds = (*ALWAYS_SOFT, "service") if soft_service else ALWAYS_SOFT
        for kind, weight in weights.items():
            if kind not in kinds:
                hint = " To weigh service, use maxsat with --soft service." if kind == "service" else ""
                raise InputError(f"--weight {kind}: the soft rules here are {listed(kinds)}.{hint}")
            if type(weight) is not int or not 0 <= weight <= MAX_WEIGHT:
                raise InputError(f"--weight {kind} must be from 0 to {MAX_WEIGHT:,}, not {weight}.")
        limit = DEFAULT_DELAY_LIMIT if parameters.delay_limit is None else parameters.delay_limit
        return cls(
            replace(parameters, sliding=True, delay_limit=limit), {k: weights.get(k, 1) for k in kinds}
        )

    @property
    def hard(self) -> Parameters:
        """Without the delay limit and the sliding windows."""
        return replace(self.wanted, sliding=False, delay_limit=None)

    def kept(self, costs: Mapping[str, int]) -> Parameters:
        """The parameters that a plan with these costs satisfies."""
        limit = None if costs["delay-limit"] else self.wanted.delay_limit
        return replace(self.wanted, sliding=not costs["sliding-window"], delay_limit=limit)

    def price(self, costs: Mapping[str, int]) -> int:
        return sum(weight * costs[kind] for kind, weight in self.weights.items())

    def document(self) -> dict[str, object]:
        return {"delay_limit": self.wanted.delay_limit, "weights": dict(self.weights)}
