"""The result of `yard explain`."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar

from railway.yard.options import Grid, Options
from reports.explanation import Explanation
from reports.yard.result import on_the_grid, steps_when_unknown


@dataclass(frozen=True, kw_only=True)
class YardExplanation(Explanation):
    """Why a yard has no plan."""

    formats: ClassVar[tuple[str, ...]] = (".json", ".html")

    problem: str = "yard"
    grid: Grid = field(default_factory=lambda: Grid(1))

    def _limits(self) -> str:
        return on_the_grid(self.grid)

    def _next_steps(self) -> Sequence[str]:
        return [
            *steps_when_unknown(Options(staff=bool(self.parameters.get("staff")))),
            *super()._next_steps(),
        ]

    def _render(self, suffix: str) -> bytes:
        from reports.page import explanation_sections, render

        return render(self, explanation_sections(self), "Marshalling yard")
