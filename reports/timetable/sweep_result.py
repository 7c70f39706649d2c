"""The result of `sweep`."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

from optimizer.outcome import Status
from railway.timetable.parameters import option
from railway.words import counted, spans
from reports.sheets import Cell, Sheet, csv_bytes, xlsx_bytes
from reports.terminal import MAX_LINES, MAX_WIDTH, paragraphs, table
from reports.timetable.results import TimetableResult
from reports.timetable.verdicts import GridPoint

if TYPE_CHECKING:
    from reports.page import Section

_MOST_ROWS = 20


@dataclass(frozen=True, kw_only=True)
class SweepResult(TimetableResult):
    """`axes` holds each parameter's values. Optimal means that every point is settled."""

    formats: ClassVar[tuple[str, ...]] = (".json", ".html", ".csv", ".xlsx")

    axes: Mapping[str, Sequence[Any]]
    points: tuple[GridPoint, ...]
    frontier: tuple[GridPoint, ...]

    def sheet(self, name: str, points: Sequence[GridPoint]) -> Sheet:
        """Points as rows, with a column for each parameter that varies."""
        varied = self._varied()
        rows = [[*(_cell(getattr(p.parameters, axis)) for axis in varied), p.verdict, p.how] for p in points]
        return Sheet(name, [*(option(axis)[2:] for axis in varied), "result", "settled by"], rows)

    def _varied(self) -> list[str]:
        return [axis for axis, values in self.axes.items() if len(values) > 1] or ["time_window"]

    def headline(self) -> str:
        verdicts = Counter(point.verdict for point in self.points)
        tally = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.items())
        return f"{counted(len(self.points), 'point')} ({tally}); {len(self.frontier)} on the frontier."

    def _body(self) -> str:
        return self._body_within(MAX_WIDTH)

    def _body_within(self, width: int) -> str:
        grid = self._sheets()[0]
        return paragraphs(table(grid.headings, grid.rows, width=width), self._frontier_table(width, None))

    def _is_long(self) -> bool:
        return len(self.points) > MAX_LINES

    def _summary(self, width: int) -> str:
        """The grid with its longest axis folded into ranges."""
        folded = max(self._varied(), key=lambda axis: len(self.axes[axis]))
        others = [axis for axis in self._varied() if axis != folded]
        found: dict[tuple[Cell, ...], dict[str, set[object]]] = defaultdict(lambda: defaultdict(set))
        for point in self.points:
            key = tuple(_cell(getattr(point.parameters, axis)) for axis in others)
            found[key][point.verdict].add(getattr(point.parameters, folded))
        verdicts = [
            v for v in ("feasible", "infeasible", "unknown") if any(v in row for row in found.values())
        ]
        rows = [[*key, *(_ranges(self.axes[folded], row[v]) for v in verdicts)] for key, row in found.items()]
        headings = [*(option(axis)[2:] for axis in others), *verdicts]
        title = f"The values of {option(folded)[2:]}, by result:"
        grid = table(headings, rows, title=title, width=width, most=_MOST_ROWS)
        return paragraphs(grid, self._frontier_table(width, _MOST_ROWS))

    def _frontier_table(self, width: int, most: int | None) -> str:
        best, title = self._sheets()[1], "The frontier of fleet, window and duration:"
        rows = [row[:-2] for row in best.rows]
        return table(best.headings[:-2], rows, title=title, width=width, most=most) if rows else ""

    def _known(self) -> Sequence[str]:
        refuted = sum(point.status is Status.INFEASIBLE for point in self.points)
        return [
            f"{refuted:,} of {counted(len(self.points), 'point')} are refuted, and none has a timetable yet."
        ]

    def _next_steps(self) -> Sequence[str]:
        return [
            *super()._next_steps(),
            "Add generous values to the grid, or share the work with --scheduler.",
        ]

    def _details(self) -> dict[str, Any]:
        frontier = [
            {**point.document(), "trains": [train.document() for train in point.timetable.trains]}
            for point in self.frontier
            if point.timetable
        ]
        shared = {axis: values[0] for axis, values in self.axes.items() if len(values) == 1}
        if rules := shared.pop("rules", None):
            shared["rules"] = rules.document()
        return {
            "parameters": shared,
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


def _ranges(axis: Sequence[Any], chosen: set[object]) -> str:
    """`10–20, 30`: a range stands for the values of the grid between its ends."""
    values = sorted(axis, key=lambda value: (value is None, value))
    runs = spans(index for index, value in enumerate(values) if value in chosen)
    return ", ".join("–".join(str(_cell(values[end])) for end in sorted({*ends})) for ends in runs)
