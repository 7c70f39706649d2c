"""What attempts tell the ledger, and what it tells them."""

from dataclasses import dataclass, field
from typing import Generic

from optimizer.outcome import Costs, Plan, Proof


@dataclass(frozen=True)
class Found(Generic[Plan]):
    """A probe's answer: a plan."""

    plan: Plan


@dataclass(frozen=True)
class Refuted:
    """No plan has one of these values."""

    values: range
    reason: str = ""
    proof: Proof = field(default_factory=Proof)


@dataclass(frozen=True)
class Unreachable:
    """No plan is at or below one of these points in every cost. A point may leave out the last costs."""

    points: tuple[Costs, ...]


class Exhausted:
    """Every plan is matched or beaten by one in the ledger."""


@dataclass(frozen=True)
class Trying:
    value: int


@dataclass(frozen=True)
class Finding:
    """Something for the caller that is neither a plan nor a bound."""

    content: object


class PlansWanted:
    """Asks for the best plans. They are large, so `Standing` leaves them out."""


@dataclass(frozen=True)
class Standing:
    """What is known: every value below `bound` or in `refuted` is impossible, and `ceiling` is to beat.

    `points` are the costs of the best plans. With ranked objectives, `bounds` holds the least that each
    cost can be among the plans that match the best one in the costs before it.
    """

    bound: int
    ceiling: int
    refuted: frozenset[int]
    has_plan: bool
    seed: int
    points: tuple[Costs, ...] = ()
    bounds: Costs = ()
