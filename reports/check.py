"""The result of `check`, for every problem."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from optimizer.outcome import Status
from railway.violation import Violation, Violations
from railway.words import counted
from reports.result import Result
from reports.terminal import MAX_LINES, bullets, paragraphs

_EXAMPLES = 16


@dataclass(frozen=True, kw_only=True)
class CheckResult(Result):
    """`feasible` if the plan keeps every rule, else `infeasible` with each broken rule."""

    parameters: Mapping[str, Any]
    violations: Sequence[Violation]

    @classmethod
    def of(
        cls, problem: str, parameters: Mapping[str, Any], violations: Sequence[Violation]
    ) -> "CheckResult":
        status = Status.INFEASIBLE if violations else Status.FEASIBLE
        return cls(
            problem=problem, status=status, parameters=parameters, violations=Violations.of(violations)
        )

    def headline(self) -> str:
        if self._is_about_the_certificate():
            return (
                "the certificate fails."
                if self.violations
                else "no rule is broken, and every step of the certificate holds."
            )
        if self.violations:
            return f"the plan breaks {counted(len(self.violations), 'rule')}."
        return "the plan keeps every rule."

    def _is_about_the_certificate(self) -> bool:
        return bool(self.certification) and Violations.of(self.violations).by_rule().keys() <= {"certificate"}

    def _body(self) -> str:
        return self._by_rule(examples=None)

    def _is_long(self) -> bool:
        return len(self.violations) > MAX_LINES

    def _summary(self, width: int) -> str:
        return self._by_rule(_EXAMPLES)

    def _by_rule(self, examples: int | None) -> str:
        """The rules share so many `examples`."""
        rules = Violations.of(self.violations).by_rule()
        return paragraphs(
            *(
                bullets(
                    f"{rule}, broken {counted(len(found), 'time')}:",
                    (violation.text for violation in found),
                    most=examples and max(1, examples // len(rules)),
                    count=len(found),
                )
                for rule, found in rules.items()
            )
        )

    def _details(self) -> dict[str, Any]:
        return {"parameters": dict(self.parameters), "violations": map(Violation.document, self.violations)}
