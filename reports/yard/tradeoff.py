"""The result of `yard tradeoff`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from optimizer.outcome import Status
from railway.words import counted
from railway.yard.instance import Instance
from railway.yard.options import Options
from reports.frontier import FrontierResult
from reports.sheets import Cell, Sheet, csv_bytes
from reports.terminal import paragraphs, table
from reports.yard.result import NO_PLAN_YET, YardResult, on_the_grid, steps_when_unknown


@dataclass(frozen=True, kw_only=True)
class YardTradeoff(FrontierResult):
    """`points` are staffed plans, by rising formation peak. Each has the bound on shifts for its peak."""

    formats: ClassVar[tuple[str, ...]] = (".json", ".html", ".csv")
    axes: ClassVar[tuple[str, str]] = ("Formation tracks", "Shifts")

    problem: str = "yard"
    instance: Instance
    options: Options
    points: tuple[YardResult, ...] = ()

    @property
    def pairs(self) -> list[tuple[int, int]]:
        """The formation tracks and the shifts of each point."""
        formation = self.instance.roles.formation
        return [(point.peaks[formation], point.value or 0) for point in self.points]

    def _lower_pairs(self) -> list[tuple[int, int]]:
        return [
            (tracks, point.bound or 0) for (tracks, _), point in zip(self.pairs, self.points, strict=True)
        ]

    def headline(self) -> str:
        limit = on_the_grid(self.options.grid(self.instance))
        if self.status is Status.INFEASIBLE:
            return f"no staffed plan exists{limit}. `railsat yard explain --staff` says why."
        if not self.points:
            return NO_PLAN_YET
        first, last = (
            f"{counted(shifts, 'shift')} on {counted(tracks, 'track')}"
            for tracks, shifts in (self.pairs[0], self.pairs[-1])
        )
        if self.status is Status.OPTIMAL and not self.points[1:]:
            return f"there is nothing to trade: {first} is the least of both{limit}."
        found = (
            f"{len(self.points)} pairs, from {first} to {last}" if self.points[1:] else f"one pair, {first}"
        )
        proof = f"no other is efficient{limit}" if self.status is Status.OPTIMAL else "better ones may exist"
        return f"{found}; {proof}."

    def _choices(self) -> Sheet:
        rows: list[list[Cell]] = [
            [*pair, point.bound] for pair, point in zip(self.pairs, self.points, strict=True)
        ]
        return Sheet("Tracks against shifts", [*self.axes, "No plan has fewer than"], rows)

    def _body(self) -> str:
        if not self.points:
            return ""
        sheet, formation = self._choices(), self.instance.roles.formation
        return paragraphs(
            table(sheet.headings, sheet.rows, title=sheet.name),
            f"Each pair's plan is in the JSON document. `solve --staff --tracks {formation}=N` "
            "gives all its time to one pair, and writes the tables.",
        )

    def _next_steps(self) -> Sequence[str]:
        return [*steps_when_unknown(self.options), *super()._next_steps()]

    def _details(self) -> dict[str, Any]:
        frontier = [
            {"costs": {"tracks": tracks, "shifts": shifts}, "bound": point.bound, **point.plan_details()}
            for (tracks, shifts), point in zip(self.pairs, self.points, strict=True)
        ]
        return {"parameters": self.options.document(self.instance), "frontier": frontier}

    def _render(self, suffix: str) -> bytes | None:
        if suffix == ".csv":
            return csv_bytes(self._choices()) if self.points else None
        from reports.yard.page import tradeoff_page

        plans = {
            tracks: point.plan
            for (tracks, _), point in zip(self.pairs, self.points, strict=True)
            if point.plan
        }
        return tradeoff_page(self, self.instance, self._frontier_section(), plans)
