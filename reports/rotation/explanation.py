"""The result of `explain`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from reports.explanation import Explanation


@dataclass(frozen=True, kw_only=True)
class RotationExplanation(Explanation):
    formats: ClassVar[tuple[str, ...]] = (".json", ".html")

    def _known(self) -> Sequence[str]:
        return ("Neither a plan nor a part of the day that has none was found.",)

    def _next_steps(self) -> Sequence[str]:
        return (
            *super()._next_steps(),
            "Try a longer --turnaround or fewer units: a clear shortage is quicker to prove.",
        )

    def _render(self, suffix: str) -> bytes:
        from reports.page import explanation_sections, render

        return render(self, explanation_sections(self))
