"""What the verifiers of all problems have in common."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from optimizer.proofs.drat import Refutation
from optimizer.sat.formula import Formula
from railway.certified import Certified

Fact = TypeVar("Fact")

LARGEST = 10**30


class Rejected(Exception):
    """A step proves nothing, for this reason."""


@dataclass(frozen=True)
class Step:
    """One piece of evidence. Its `data` says `by` what it argues. One by DRAT has a `refutation`."""

    data: Mapping[str, Any] = field(repr=False)
    refutation: Refutation | None = None

    def whole(self, key: str, low: int = -LARGEST, high: int = LARGEST) -> int:
        return whole(self.data.get(key), f'"{key}"', low, high)

    def rows(self, key: str, width: int | None = None) -> list[list[Any]]:
        rows = self.data.get(key)
        if not isinstance(rows, list) or not all(
            isinstance(r, list) and width in (None, len(r)) for r in rows
        ):
            raise Rejected(f'"{key}" must be a list of lists{f" of {width}" if width else ""}')
        return rows

    def require_refuted(self, formula: Formula) -> None:
        if flaw := (self.refutation.flaw(formula) if self.refutation else "it has no DRAT proof"):
            raise Rejected(flaw)


class Verifier(ABC, Generic[Fact]):
    """For one input and one result document."""

    @abstractmethod
    def fact(self, step: Step) -> Fact:
        """What the step proves. Raises `Rejected`."""

    @abstractmethod
    def conclusion(self, facts: Sequence[Fact]) -> Certified:
        """How much of the document's verdict these prove."""


class NothingToVerify(Verifier[None]):
    """For a question that has no form of evidence."""

    def fact(self, step: Step) -> None:
        raise Rejected("no certificate applies to this kind of result")

    def conclusion(self, facts: Sequence[None]) -> Certified:
        return Certified(None, is_whole=False)


def whole(number: object, what: str, low: int = -LARGEST, high: int = LARGEST) -> int:
    if type(number) is not int or not low <= number <= high:
        raise Rejected(f"{what} is {str(number)[:40]}, which is no whole number or out of range")
    return number


def wholes(numbers: object, what: str, low: int = -LARGEST, high: int = LARGEST) -> list[int]:
    if not isinstance(numbers, list):
        raise Rejected(f"{what} must be a list")
    return [whole(number, what, low, high) for number in numbers]


def lower_bound_proves(document: Mapping[str, Any], bound: float | None) -> Certified:
    """For a value that is minimised. With no `bound`, it is proven that there is no plan."""
    if bound is None:
        return Certified(None, is_whole=document.get("status") == "infeasible", has_no_plan=True)
    claimed = document.get("value" if document.get("status") == "optimal" else "bound")
    return Certified(bound, is_whole=isinstance(claimed, int | float) and bound >= claimed)
