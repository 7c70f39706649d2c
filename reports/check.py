"""The result of `check`, for every problem."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from optimizer.outcome import Status
from railway.violation import Violation
from railway.words import counted
from reports.result import Result
from reports.terminal import table


@dataclass(frozen=True, kw_only=True)
class CheckResult(Result):
    """`feasible` if the plan keeps every rule, else `infeasible` with each broken rule."""

    parameters: Mapping[str, Any]
    violations: tuple[Violation, ...]

    @classmethod
    def of(
        cls, problem: str, parameters: Mapping[str, Any], violations: Sequence[Violation]
    ) -> "CheckResult":
        status = Status.INFEASIBLE if violations else Status.FEASIBLE
        return cls(problem=problem, status=status, parameters=parameters, violations=tuple(violations))

    def headline(self) -> str:
        if self.violations:
            return f"the plan breaks {counted(len(self.violations), 'rule')}."
        return "the plan keeps every rule."

    def _body(self) -> str:
        rows = [(violation.rule, violation.text) for violation in self.violations]
        return table(["Rule", "What is wrong"], rows) if rows else ""

    def _details(self) -> dict[str, Any]:
        return {"parameters": dict(self.parameters), "violations": [v.document() for v in self.violations]}
