"""The result of `tradeoff`."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

from optimizer.outcome import Status
from railway.periodic import measures
from railway.periodic.document import timetable_document
from railway.periodic.lines import LinePlan
from railway.periodic.network import Times
from railway.words import counted
from reports.frontier import FrontierResult
from reports.periodic import advice, premises, tables
from reports.sheets import Cell, Sheet, csv_bytes, xlsx_bytes
from reports.terminal import MAX_WIDTH, table


@dataclass(frozen=True)
class Option:
    """A timetable that no other that was found beats in both sets and weighted slack."""

    sets: int
    slack: float
    times: Times = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class PeriodicTradeoff(FrontierResult):
    """`points` go by rising sets."""

    formats: ClassVar[tuple[str, ...]] = (".json", ".html", ".csv", ".xlsx")
    axes: ClassVar[tuple[str, str]] = ("Train sets", "Weighted slack")

    instance: LinePlan = field(repr=False)
    points: tuple[Option, ...] = ()

    @property
    def pairs(self) -> list[tuple[int, float]]:
        return [(point.sets, point.slack) for point in self.points]

    def headline(self) -> str:
        if self.status is Status.INFEASIBLE:
            return advice.no_timetable(self.instance)
        if not self.points:
            return "the search ended with neither a timetable nor a proof that there is none."
        is_whole = self.status is Status.OPTIMAL
        proof = f"none is missing{premises.limits(self.instance)}" if is_whole else "better ones may exist"
        choices = f"{counted(len(self.points), 'efficient choice')} between train sets and weighted slack"
        return f"{choices}; {proof}.{premises.sets_of_one_way_lines(self.instance)}"

    def _known(self) -> Sequence[str]:
        return [advice.size_in_words(self.instance)]

    def _next_steps(self) -> Sequence[str]:
        return advice.next_steps(self.instance)

    def _choices(self) -> Sheet:
        rows: list[list[Cell]] = []
        fewest = measures.train_sets(self.instance, self.points[0].times) if self.points else {}
        for point in self.points:
            sets = measures.train_sets(self.instance, point.times)
            more = (
                f"{line.name} {count - fewest[line]:+}"
                for line, count in sets.items()
                if count != fewest[line]
            )
            rows.append([point.sets, point.slack, ", ".join(more)])
        return Sheet("Choices", [*self.axes, "Sets against the first choice"], rows)

    def _body(self) -> str:
        return self._body_within(MAX_WIDTH)

    def _body_within(self, width: int) -> str:
        sheet = self._choices()
        return table(sheet.headings, sheet.rows, width=width) if sheet.rows else ""

    def _details(self) -> dict[str, Any]:
        points = [
            {
                "sets": p.sets,
                "slack": p.slack,
                **premises.locks_documented(self.instance, p.times),
                **timetable_document(self.instance, p.times),
            }
            for p in self.points
        ]
        return {"parameters": self.instance.parameters(), "points": points}

    def _render(self, suffix: str) -> bytes | None:
        if suffix == ".html":
            return self._page()
        if not self.points:
            return None
        if suffix == ".csv":
            return csv_bytes(self._choices())
        calls = ((point, tables.calls(self.instance, point.times)) for point in self.points)
        return xlsx_bytes(
            [self._choices(), *(Sheet(counted(p.sets, "set"), s.headings, s.rows) for p, s in calls)]
        )

    def _page(self) -> bytes:
        from reports.page import Section, render
        from reports.periodic.page import as_table

        sections = [
            self._frontier_section(),
            *(
                Section(f"With {counted(p.sets, 'set')}", [as_table(tables.lines(self.instance, p.times))])
                for p in self.points
            ),
        ]
        return render(self, sections, "Clock-face timetable")
