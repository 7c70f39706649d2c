"""The result of `sweep`."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from optimizer.outcome import Status
from railway.timetable.parameters import Parameters, option
from railway.timetable.plan import Timetable
from railway.words import counted
from reports.sheets import Sheet
from reports.terminal import paragraphs, table
from reports.timetable.results import TimetableResult


@dataclass(frozen=True)
class GridPoint:
    """One set of parameters and its verdict. `status` is None if they leave no window to serve."""

    parameters: Parameters
    status: Status | None
    how: str
    timetable: Timetable | None = None

    @property
    def verdict(self) -> str:
        return self.status.value if self.status else "no window"

    @property
    def costs(self) -> tuple[int, int, int]:
        """Fleet, window and duration."""
        return self.parameters.trains, self.parameters.window, self.parameters.duration

    def document(self) -> dict[str, Any]:
        return {"parameters": self.parameters.document(), "status": self.verdict, "how": self.how}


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
        grid, frontier = self.sheet("Grid", self.points), self.sheet("Frontier", self.frontier)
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


def _cell(value: int | bool | None) -> int | str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "none" if value is None else value
