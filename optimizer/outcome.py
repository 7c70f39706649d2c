"""What a search hands back."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Generic, TypeAlias, TypeVar

Plan = TypeVar("Plan")
Costs: TypeAlias = tuple[int, ...]


class Fault(Exception):
    """A defect in the program, such as a plan that fails its check. Never the user's mistake."""


class ModelError(ValueError):
    """A mistake in a model, or in how it is used. The message names it."""


class Status(StrEnum):
    """The verdict of a result."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Proof:
    """What a refutation rests on. The ledger fills in the `method`.

    `rules` are the kinds of rule that it used; None means that it may have used all. `evidence` is the
    method's own, such as the journeys that it priced.
    """

    method: str = ""
    rules: frozenset[str] | None = None
    evidence: object = None


@dataclass(frozen=True)
class Trial:
    """One step of a search: a plan of value `last`, or a proof that `first` … `last` allow none.

    `reason` says the `proof` in words, for a person.
    """

    first: int
    last: int
    found: bool
    attempt: str
    reason: str
    seconds: float
    proof: Proof = Proof()


@dataclass(frozen=True)
class Outcome(Generic[Plan]):
    """The best plan, its value, and the bound below which no plan exists. Attempts may add `findings`."""

    status: Status
    plan: Plan | None = None
    value: int | None = None
    bound: int | None = None
    trials: tuple[Trial, ...] = ()
    findings: tuple[object, ...] = ()


@dataclass(frozen=True)
class Point(Generic[Plan]):
    """A plan with its costs."""

    costs: Costs
    plan: Plan


@dataclass(frozen=True)
class Frontier(Generic[Plan]):
    """Plans of which none beats another in every cost. `OPTIMAL` means that none is missing.

    `unreachable` is the proven lower frontier: no plan is at or below one of its points in every cost.
    """

    status: Status
    points: tuple[Point[Plan], ...] = ()
    unreachable: tuple[Costs, ...] = ()
