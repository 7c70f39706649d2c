"""The result of `sweep`."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

from railway.timetable.parameters import option
from railway.words import counted
from reports.sheets import Sheet, csv_bytes, xlsx_bytes
from reports.terminal import paragraphs, table
from reports.timetable.results import TimetableResult
from reports.timetable.verdicts import GridPoint

if TYPE_CHECKING:
    from reports.page import Section


@dataclass(frozen=True, kw_only=True)
class SweepResult(TimetableResult):
    """`axes` holds each parameter's values. Optimal means that every point is settled."""

    formats: ClassVar[tuple[str, ...]] = (".json", ".html", ".csv", ".xlsx")

    axes: Mapping[str, Sequence[Any]]
    points: tuple[GridPoint, ...]
    frontier: tuple[GridPoint, ...]

    def sheet(self, name: str, points: Sequence[GridPoint]) -> Sheet:
        """Points as rows, with a column for each parameter that varies."""
        varied = [axis for axis, values in self.axes.items() if len(values) > 1] or ["time_window"]
        rows = [[*(_cell(getattr(p.parameters, axis)) for axis in varied), p.verdict, p.how] for p in points]
        return Sheet(name, [*(option(axis)[2:] for axis in varied), "result", "settled by"], rows)

    def headline(self) -> str:
        verdicts = Counter(point.verdict for point in self.points)
        tally = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.items())
        return f"{counted(len(self.points), 'point')} ({tally}); {len(self.frontier)} on the frontier."

    def _body(self) -> str:
        grid, frontier = self._sheets()
        best = table(frontier.headings[:-2], [row[:-2] for row in frontier.rows])
        return paragraphs(
            table(grid.headings, grid.rows),
            f"The frontier of fleet, window and duration:\n{best}" if self.frontier else "",
        )

    def _details(self) -> dict[str, Any]:
        frontier = [
            {**point.document(), "trains": [train.document() for train in point.timetable.trains]}
            for point in self.frontier
            if point.timetable
        ]
        return {
            "parameters": {axis: values[0] for axis, values in self.axes.items() if len(values) == 1},
            "axes": {axis: list(values) for axis, values in self.axes.items() if len(values) > 1},
            "points": [point.document() for point in self.points],
            "frontier": frontier,
        }

    def _sheets(self) -> tuple[Sheet, Sheet]:
        return self.sheet("Grid", self.points), self.sheet("Frontier", self.frontier)

    def _render(self, suffix: str) -> bytes | None:
        if suffix == ".html":
            return super()._render(suffix)
        return csv_bytes(self._sheets()[0]) if suffix == ".csv" else xlsx_bytes(self._sheets())

    def _sections(self) -> "Iterator[Section]":
        from reports.page import Section, Table
        from reports.timetable.page.searches import sweep_figure

        grid, best = self._sheets()
        if self.frontier:
            yield Section(
                "Frontier", [sweep_figure(self.points, self.frontier), Table(best.headings, best.rows)]
            )
        yield Section("Every point", [Table(grid.headings, grid.rows)])


def _cell(value: int | bool | None) -> int | str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "none" if value is None else value
