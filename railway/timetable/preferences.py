"""Which rules may give way, and at what price."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from railway.errors import InputError
from railway.timetable.own_rules import MOTION, OWN_KINDS, ROOM, WINDOWS, OwnRules
from railway.timetable.parameters import Parameters
from railway.toml import suggestion
from railway.violation import Violations
from railway.words import listed

DEFAULT_DELAY_LIMIT = 100
MAX_WEIGHT = 1_000_000
SOFT_BY_DEFAULT = ("delay-limit", "sliding-window")
TRAINS = "trains"
"""No kind of rule, but a trade-off can count them."""

Subject: TypeAlias = tuple[str, tuple[tuple[str, int | str], ...]]
"""A kind of rule, and the place or entry that it is about."""

_COUNTED_BY_SUBJECT = (*MOTION, *ROOM, "closure", "fixed-train")


def subject_of(kind: str, keys: Mapping[str, int | str]) -> Subject:
    return kind, tuple((key, keys[key]) for key in ("station", "from", "to", "entry") if key in keys)


@dataclass(frozen=True)
class Preferences:
    """`wanted` is the ideal, with every soft rule on; `weights` prices each soft kind of rule.

    The kinds in `rank` come before all others, in that order. Those `spared` hold though their kind is soft.
    """

    wanted: Parameters
    weights: Mapping[str, int]
    rank: tuple[str, ...] = ()
    spared: frozenset[Subject] = frozenset()

    @classmethod
    def of(
        cls,
        parameters: Parameters,
        weights: Mapping[str, int],
        soft: Iterable[str] = (),
        hard: Iterable[str] = (),
        rank: Iterable[str] = (),
    ) -> "Preferences":
        known = _kinds(parameters)
        soft, rank = _named("--soft", soft, known), _named("--rank", rank, known)
        hard = _named("--hard", hard, SOFT_BY_DEFAULT)
        for kind in set(hard).intersection([*soft, *rank]):
            raise InputError(f"--hard {kind}: it is also named as soft. Keep one.")
        kinds = [kind for kind in dict.fromkeys([*SOFT_BY_DEFAULT, *soft, *rank]) if kind not in hard]
        return cls(_ideal(parameters, SOFT_BY_DEFAULT), _weights(kinds, weights), rank)

    @classmethod
    def of_costs(
        cls, parameters: Parameters, weights: Mapping[str, int], costs: Iterable[str]
    ) -> "Preferences":
        """Only these are soft. All other rules hold as the parameters give them."""
        kinds = _named("--costs", costs, [*_kinds(parameters), TRAINS])
        if not 2 <= len(kinds) <= 3:
            raise InputError("--costs takes two or three kinds of rule, or trains, as in trains,service.")
        return cls(_ideal(parameters, kinds), _weights(kinds, weights))

    @classmethod
    def as_stated(
        cls, parameters: Parameters, weights: Mapping[str, int], rank: Iterable[str]
    ) -> "Preferences":
        """The way back from `document`."""
        kinds = _named('"weights"', weights, [*_kinds(parameters), TRAINS])
        return cls(_ideal(parameters, kinds), _weights(kinds, weights), _named('"rank"', rank, kinds))

    @property
    def hard(self) -> Parameters:
        """Without the soft rules that parameters can leave out."""
        wanted, own = self.wanted, self.wanted.rules
        rules = OwnRules(
            () if "frequency" in self.weights else own.services,
            () if "closure" in self.weights else own.closures,
            () if "fixed-train" in self.weights else own.trains,
            tuple(rule for rule in own.constraints if rule.kind not in self.weights),
        )
        return replace(
            wanted,
            sliding=wanted.sliding and "sliding-window" not in self.weights,
            delay_limit=None if "delay-limit" in self.weights else wanted.delay_limit,
            rules=rules,
        )

    def is_soft(self, kind: str, subject: Mapping[str, int | str]) -> bool:
        return kind in self.weights and not (self.spared and subject_of(kind, subject) in self.spared)

    def only(self, kinds: Iterable[str]) -> "Preferences":
        """With all other kinds hard."""
        kinds = set(kinds)
        weights = {kind: weight for kind, weight in self.weights.items() if kind in kinds}
        return replace(self, weights=weights, rank=tuple(kind for kind in self.rank if kind in kinds))

    def costs(self, broken: Violations, trains: int) -> dict[str, int]:
        """A rule on a place costs 1, however far or often it is broken."""
        counts = broken.costs()
        for kind, some in broken.by_rule().items():
            if kind in _COUNTED_BY_SUBJECT:
                counts[kind] = len({subject_of(kind, violation.subject) for violation in some})
        return {kind: trains if kind == TRAINS else counts[kind] for kind in self.weights}

    def kept(self, costs: Mapping[str, int]) -> Parameters:
        """With the delay limit and the sliding windows only if a plan with these costs keeps them."""
        limit = None if costs.get("delay-limit") else self.wanted.delay_limit
        sliding = self.wanted.sliding and not costs.get("sliding-window")
        return replace(self.wanted, sliding=sliding, delay_limit=limit)

    def price(self, costs: Mapping[str, int]) -> int:
        return sum(weight * costs[kind] for kind, weight in self.weights.items())

    def value(self, costs: Mapping[str, int]) -> int:
        """What a result calls its value."""
        return costs[self.rank[0]] if self.rank else self.price(costs)

    def document(self) -> dict[str, object]:
        document: dict[str, object] = {"delay_limit": self.wanted.delay_limit, "weights": dict(self.weights)}
        return document | ({"rank": list(self.rank)} if self.rank else {})


def _kinds(parameters: Parameters) -> list[str]:
    own = dict.fromkeys(rule.kind for rule in parameters.rules.constraints)
    return ["delay-limit", *WINDOWS, *MOTION, *ROOM, *OWN_KINDS, *own]


def _named(option: str, given: Iterable[str], known: Sequence[str]) -> tuple[str, ...]:
    """Each may be several, with commas between."""
    texts = [given] if isinstance(given, str) else given
    kinds = tuple(dict.fromkeys(kind.strip() for text in texts for kind in str(text).split(",")))
    for kind in kinds:
        if kind not in known:
            raise InputError(f"{option} cannot take '{kind[:40]}'. {suggestion(kind, known)}")
    return kinds


def _weights(kinds: Sequence[str], weights: Mapping[str, int]) -> dict[str, int]:
    for kind, weight in weights.items():
        if kind not in kinds:
            soft = f"the soft rules here are {listed(kinds)}" if kinds else "no rule is soft here"
            raise InputError(f"--weight {kind}: {soft}. Name it in --soft, or in --costs for a trade-off.")
        if type(weight) is not int or not 0 <= weight <= MAX_WEIGHT:
            raise InputError(f"--weight {kind} must be from 0 to {MAX_WEIGHT:,}, not {weight}.")
    return {kind: weights.get(kind, 1) for kind in kinds}


def _ideal(parameters: Parameters, kinds: Sequence[str]) -> Parameters:
    if "delay-limit" in kinds and parameters.delay_limit is None:
        parameters = replace(parameters, delay_limit=DEFAULT_DELAY_LIMIT)
    return replace(parameters, sliding=parameters.sliding or "sliding-window" in kinds)
