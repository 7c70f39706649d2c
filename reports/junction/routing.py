"""The result of `solve` on a junction."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

from optimizer.outcome import Status
from railway.clock import format_time
from railway.junction.instance import Junction, Path, Score, Train
from railway.words import counted
from reports.junction.overview import kinds_sheet, overview
from reports.junction.tabular import BEFORE_THE_SEARCH, SMALLER_JUNCTION, Reduction, TabularResult
from reports.sheets import Cell, Sheet
from reports.terminal import MAX_WIDTH, paragraphs, table

if TYPE_CHECKING:
    from reports.page import Section

_MOST_ROWS = 20
_OBJECTIVES = ("Timetable trains", "Saturating trains", "Preference")


@dataclass(frozen=True, kw_only=True)
class RoutingResult(TabularResult):
    """`bounds` holds, for each objective, the most that a plan as good in the earlier ones could reach.

    It is None if there is no plan. With `by_kind`, `frontier` holds a plan for each efficient mix of kinds.
    """

    junction: Junction = field(repr=False)
    paths: tuple[Path, ...] = ()
    bounds: Score | None = None
    reduction: Reduction | None = None
    by_kind: bool = False
    frontier: tuple[tuple[Path, ...], ...] = ()

    @property
    def score(self) -> Score:
        return self.junction.score(self.paths)

    @property
    def value(self) -> int | None:
        """The saturating trains that are routed."""
        return self.score.saturating if self.bounds else None

    @property
    def bound(self) -> int | None:
        return self.bounds.saturating if self.bounds else None

    @property
    def left_out(self) -> tuple[Train, ...]:
        routed = {path.train for path in self.paths}
        return tuple(train for train in self.junction.trains if train.name not in routed)

    def headline(self) -> str:
        if self.status is Status.INFEASIBLE:
            return "it is proven that no plan routes every compulsory train."
        if self.bounds is None:
            return "the search ended before it had a plan."
        if self.by_kind:
            proof = "none is missing" if self.status is Status.OPTIMAL else "there may be more, and better"
            mixes = counted(len(self.frontier), "efficient mix", "efficient mixes")
            return f"{mixes} of kinds with {self._routed_in_words(saturating=False)}; {proof}."
        gaps = zip(_OBJECTIVES, self.score, self.bounds, strict=True)
        if open_ := [f"{name.lower()} at most {bound:,}" for name, value, bound in gaps if value < bound]:
            return f"{self._routed_in_words()} are routed; not proven best ({', '.join(open_)})."
        return f"{self._routed_in_words()} are routed, and no plan is better."

    def _routed_in_words(self, saturating: bool = True) -> str:
        timetabled = len(self.junction.timetable)
        words = f"{self.score.timetable:,} of {timetabled:,} timetable"
        if saturating and (others := len(self.junction.trains) - timetabled):
            words += f" and {self.score.saturating:,} of {others:,} saturating"
        return f"{words} trains"

    def _body(self) -> str:
        return self._body_within(MAX_WIDTH)

    def _body_within(self, width: int) -> str:
        if self.bounds is None:
            return ""
        sheets = [self._mixes()] if self.by_kind else [self._routed(), self._left_out(), self._objectives()]
        presolve = self.reduction.text() if self.reduction else ""
        return paragraphs(*_tables(sheets, width), "\n".join(overview(self.junction, self.paths)), presolve)

    def _summary(self, width: int) -> str:
        if self.bounds is None:
            return ""
        sheets = (
            [self._mixes()] if self.by_kind else [kinds_sheet(self.junction, self.paths), self._objectives()]
        )
        return paragraphs(*_tables(sheets, width, _MOST_ROWS), "\n".join(overview(self.junction, self.paths)))

    def _known(self) -> Sequence[str]:
        return ["No plan that was found has every compulsory train." if self.reduction else BEFORE_THE_SEARCH]

    def _next_steps(self) -> Sequence[str]:
        return [*super()._next_steps(), SMALLER_JUNCTION]

    def _details(self) -> dict[str, Any]:
        details: dict[str, Any] = {"parameters": {"by_kind": self.by_kind}}
        if self.bounds is None:
            return details
        details |= {
            "value": self.value,
            "bound": self.bound,
            "bounds": self.bounds._asdict(),
            "gaps": {name: b - a for name, a, b in zip(Score._fields, self.score, self.bounds, strict=True)},
            **self._plan_details(self.paths),
            "left_out": [train.name for train in self.left_out],
        }
        if self.by_kind:
            details["frontier"] = [self._plan_details(paths) for paths in self.frontier]
        return details | ({"presolve": asdict(self.reduction)} if self.reduction else {})

    def _plan_details(self, paths: tuple[Path, ...]) -> dict[str, Any]:
        score = self.junction.score(paths)
        return {
            "routed": {"timetable": score.timetable, "saturating": score.saturating},
            "preference": score.preference,
            "by_kind": self.junction.count_by_kind(paths),
            "paths": [path._asdict() for path in paths],
        }

    def _sheets(self) -> list[Sheet]:
        if self.bounds is None:
            return []
        routed, left_out = self._routed(), self._left_out()
        blanks = [None] * (len(routed.headings) - len(left_out.headings))
        trains = Sheet("Trains", routed.headings, [*routed.rows, *([*row, *blanks] for row in left_out.rows)])
        return [self._mixes(), trains] if self.by_kind else [trains, self._objectives()]

    def _routed(self) -> Sheet:
        paths = sorted(self.paths, key=self.junction.start)
        rows = [[*_cells(self.junction.by_name[path.train]), path.route, path.shift] for path in paths]
        return Sheet("Routed", ["Train", "List", "Kind", "Time", "Route", "Shift (s)"], rows)

    def _left_out(self) -> Sheet:
        trains = sorted(self.left_out, key=lambda train: (train.saturating, train.time))
        return Sheet("Left out", ["Train", "List", "Kind", "Time"], [_cells(train) for train in trains])

    def _objectives(self) -> Sheet:
        figures = zip(_OBJECTIVES, self.score, self.bounds or (), strict=False)
        rows: list[list[Cell]] = [[name, value, bound, bound - value] for name, value, bound in figures]
        return Sheet("Objectives", ["Objective", "Value", "Bound", "Gap"], rows)

    def _mixes(self) -> Sheet:
        rows = [[*self.junction.count_by_kind(paths).values(), len(paths)] for paths in self.frontier]
        return Sheet("Trains routed by kind", [*self.junction.kinds, "In all"], rows)

    def _sections(self) -> "list[Section]":
        from reports.junction import figures
        from reports.page import Bullets, Section, Table

        if self.bounds is None:
            return []
        objectives, mixes, routed, left_out = (
            Table(sheet.headings, sheet.rows)
            for sheet in (self._objectives(), self._mixes(), self._routed(), self._left_out())
        )
        which = "The plan below is the mix with the most trains."
        return [
            Section("Mixes of kinds", [*figures.mixes(self.junction, self.frontier), mixes, which])
            if self.by_kind
            else Section(
                "Objectives", [objectives, self.reduction.text() if self.reduction else ""], is_log=True
            ),
            Section("Section occupation", figures.occupation(self.junction, self.paths)),
            Section("In short", [Bullets(overview(self.junction, self.paths))]),
            Section("Trains left out", [*figures.left_out(self.junction, self.paths), left_out]),
            Section("Trains routed", [routed]),
        ]


def _tables(sheets: Sequence[Sheet], width: int, most: int | None = None) -> list[str]:
    return [table(s.headings, s.rows, title=f"{s.name}:", width=width, most=most) for s in sheets if s.rows]


def _cells(train: Train) -> list[Cell]:
    return [train.name, train.list_name, train.kind, format_time(train.time, with_seconds=True)]
