"""The result of `explain`."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar

from railway.periodic.lines import LinePlan
from railway.periodic.network import Network
from reports.explanation import Explanation
from reports.periodic import advice, premises


@dataclass(frozen=True, kw_only=True)
class PeriodicExplanation(Explanation):
    """Why a line plan or a network has no timetable."""

    formats: ClassVar[tuple[str, ...]] = (".json", ".html")

    instance: LinePlan | Network = field(repr=False)

    def _limits(self) -> str:
        return premises.limits(self.instance)

    def _known(self) -> Sequence[str]:
        return [advice.size_in_words(self.instance)]

    def _next_steps(self) -> Sequence[str]:
        return advice.next_steps(self.instance)

    def _render(self, suffix: str) -> bytes:
        """With today's times, the page draws those of the corridors in which the lines in question clash."""
        from railway.periodic.check_tracks import clashes
        from reports.page import explanation_sections, render
        from reports.periodic.diagrams import diagrams

        pictures = []
        if isinstance(plan := self.instance, LinePlan) and plan.today:
            lines = {rule.document().get(key) for rule in self.conflict for key in ("line", "other")}
            found = [
                clash
                for clash in clashes(plan, plan.today)
                if all(leg.line.name in lines for leg in clash.legs)
            ]
            pictures = [
                figure
                for figure in diagrams(plan, plan.today, found)
                if any(trace["name"] == "conflict" for trace in figure.traces)
            ]
        return render(self, explanation_sections(self, pictures), "Clock-face timetable")
