"""The result of `yard explain`."""

from dataclasses import dataclass
from typing import ClassVar

from reports.explanation import Explanation


@dataclass(frozen=True, kw_only=True)
class YardExplanation(Explanation):
    formats: ClassVar[tuple[str, ...]] = (".json", ".html")

    problem: str = "yard"

    def _render(self, suffix: str) -> bytes:
        from reports.page import explanation_sections, render

        return render(self, explanation_sections(self), "Marshalling yard")
