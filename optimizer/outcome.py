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
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Trial:
    """One step of a search: a plan of value `last`, or a proof that `first` … `last` allow none."""

    first: int
    last: int
    found: bool
    attempt: str
    reason: str
    seconds: float


@dataclass(frozen=True)
class Outcome(Generic[Plan]):
    """The best plan, its value, and the bound below which no plan exists."""

    status: Status
    plan: Plan | None = None
    value: int | None = None
    bound: int | None = None
    trials: tuple[Trial, ...] = ()


@dataclass(frozen=True)
class Point(Generic[Plan]):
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
