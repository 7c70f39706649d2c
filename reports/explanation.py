"""The result of `explain`, for every problem."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

from optimizer.outcome import Status
from railway.words import counted
from reports.result import Result
from reports.terminal import MAX_WIDTH, bullets, paragraphs


class NamedRule(Protocol):
    @property
    def kind(self) -> str: ...
    @property
    def text(self) -> str: ...
    def document(self) -> dict[str, int | str]: ...


@dataclass(frozen=True)
class Repair:
    """One change that is proven, by solving, to give a plan. `change` holds its JSON keys."""

    text: str
    change: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Explanation(Result):
    """Why there is no plan. `summary` is the conflict in a planner's words, similar rules grouped.

    If several `conflicts` were asked for, `complete` says whether none is missing, and `summaries` has each
    in words. Dropping the rules of one of the `corrections` leaves a plan.
    """

    parameters: Mapping[str, Any]
    conflict: tuple[NamedRule, ...] = ()
    minimal: bool = False
    summary: tuple[str, ...] = ()
    repairs: tuple[Repair, ...] = ()
    conflicts: tuple[tuple[NamedRule, ...], ...] = ()
    corrections: tuple[tuple[NamedRule, ...], ...] = ()
    complete: bool | None = None
    summaries: tuple[str, ...] = ()

    def _lists(self) -> dict[str, list[str]]:
        """Under their headings."""
        others = "There is no other." if self.complete else "There may be others."
        drops = [" ".join(rule.text for rule in rules) for rules in self.corrections]
        return {
            f"{counted(len(self.conflicts), 'minimal conflict')}. {others}": list(self.summaries),
            "Dropping the rules of any one of these leaves a plan:": drops,
        }

    def headline(self) -> str:
        if self.status is Status.UNKNOWN:
            return "the search ended with neither a plan nor a proof that there is none."
        if self.status is not Status.INFEASIBLE:
            return "a plan exists, so there is nothing to explain."
        if not self.conflict:
            ended = "the search ended before it found the rules that clash"
            return f"there is no plan{self._limits()}, but {ended}."
        rules = counted(len(self.conflict), "rule") + self._limits()
        if self.minimal:
            return f"a minimal conflict of {rules}: drop any one and the rest can hold."
        return f"a conflict of {rules}; the search ended before it was proven minimal."

    def _limits(self) -> str:
        """A clause that names what the verdict rests on beside the input."""
        return ""

    def _body(self) -> str:
        rules = [rule.text for rule in self.conflict]
        is_told = not self.summary or set(rules) <= set(self.summary)
        return paragraphs(
            self._summary(MAX_WIDTH), bullets("The rules that clash:", [] if is_told else rules)
        )

    def _summary(self, width: int) -> str:
        return paragraphs(
            bullets("Why there is no plan:", self.summary or (rule.text for rule in self.conflict)),
            bullets("Each of these repairs gives a plan:", (repair.text for repair in self.repairs)),
            *(bullets(heading, lines) for heading, lines in self._lists().items()),
        )

    def _details(self) -> dict[str, Any]:
        listed = {
            "conflicts": [[rule.document() for rule in rules] for rules in self.conflicts],
            "complete": self.complete,
            "corrections": [[rule.document() for rule in rules] for rules in self.corrections],
        }
        return {
            "parameters": dict(self.parameters),
            "conflict": [rule.document() for rule in self.conflict],
            "minimal": self.minimal,
            "summary": list(self.summary),
            "repairs": [{"text": repair.text, **repair.change} for repair in self.repairs],
        } | ({} if self.complete is None else listed)
