"""The result of `check`, for every problem."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from optimizer.outcome import Status
from railway.violation import Violation
from railway.words import counted
from reports.result import Result
from reports.terminal import bullets, paragraphs

_EXAMPLES = 16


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
        return self._by_rule(most=None)

    def _summary(self, width: int) -> str:
        return self._by_rule(most=max(1, _EXAMPLES // max(1, len({v.rule for v in self.violations}))))

    def _by_rule(self, most: int | None) -> str:
        texts: dict[str, list[str]] = {}
        for violation in self.violations:
            texts.setdefault(violation.rule, []).append(violation.text)
        return paragraphs(
            *(
                bullets(f"{rule}, broken {counted(len(found), 'time')}:", found, most=most)
                for rule, found in texts.items()
            )
        )

    def _details(self) -> dict[str, Any]:
        return {"parameters": dict(self.parameters), "violations": [v.document() for v in self.violations]}
