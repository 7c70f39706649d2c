"""What earlier questions have settled, and what that implies for later ones."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from optimizer.outcome import Plan, Proof

Case = TypeVar("Case", bound=Hashable)


@dataclass(frozen=True)
class Verdict(Generic[Case, Plan]):
    """A plan for a case or, with none, the proof that it has none."""

    case: Case
    plan: Plan | None = None
    proof: Proof = field(default_factory=Proof)


class Memory(Generic[Case, Plan]):
    """`is_as_hard(a, b)` says that any plan for a serves b. So plans pass to easier cases, and refutations to
    harder ones.
    """

    def __init__(self, is_as_hard: Callable[[Case, Case], bool]) -> None:
        self._is_as_hard = is_as_hard
        self._exact: dict[Case, Verdict[Case, Plan]] = {}
        self._strongest: list[Verdict[Case, Plan]] = []

    @property
    def plans(self) -> list[Plan]:
        """The latest first."""
        return [verdict.plan for verdict in reversed(self._exact.values()) if verdict.plan is not None]

    def learn(self, verdict: Verdict[Case, Plan]) -> None:
        """A later plan for a case replaces the earlier one. A refutation keeps its first proof."""
        if verdict.plan is not None and verdict.case in self._exact:
            self._exact[verdict.case] = verdict
            self._strongest = [verdict if each.case == verdict.case else each for each in self._strongest]
        elif self.recall(verdict.case) is None:
            others = [each for each in self._strongest if not self._settles(verdict, each.case)]
            self._strongest = [verdict, *others]
        self._exact.setdefault(verdict.case, verdict)

    def recall(self, case: Case) -> Verdict[Case, Plan] | None:
        """The verdict on this case, or on another that settles it."""
        return self._exact.get(case) or next((v for v in self._strongest if self._settles(v, case)), None)

    def _settles(self, verdict: Verdict[Case, Plan], case: Case) -> bool:
        if verdict.plan is None:
            return self._is_as_hard(case, verdict.case)
        return self._is_as_hard(verdict.case, case)
