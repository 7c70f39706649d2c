"""The result of `solve` on a bare set-packing problem."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

from railway.junction.instance import SetPacking
from railway.words import counted
from reports.junction.tabular import BEFORE_THE_SEARCH, Reduction, TabularResult
from reports.sheets import Sheet
from reports.terminal import paragraphs

if TYPE_CHECKING:
    from reports.page import Section


@dataclass(frozen=True, kw_only=True)
class PackingResult(TabularResult):
    """`chosen` counts columns from 1. No choice weighs more than `bound`, which is None without a plan."""

    instance: SetPacking = field(repr=False)
    chosen: tuple[int, ...] = ()
    bound: int | None = None
    reduction: Reduction | None = None

    @property
    def value(self) -> int | None:
        return None if self.bound is None else self.instance.value(self.chosen)

    def headline(self) -> str:
        if self.bound is None or self.value is None:
            return "the search ended before it had a plan."
        found = f"{counted(len(self.chosen), 'column')} of total weight {self.value:,}"
        if gap := self.bound - self.value:
            return f"{found}; no choice weighs over {self.bound:,}, a gap of {gap / self.bound:.1%}."
        return f"{found}, and no choice weighs more."

    def _body(self) -> str:
        columns = f"Chosen columns: {' '.join(map(str, self.chosen))}" if self.chosen else ""
        return paragraphs(columns, self.reduction.text() if self.reduction else "")

    def _known(self) -> Sequence[str]:
        return [BEFORE_THE_SEARCH]

    def _details(self) -> dict[str, Any]:
        details: dict[str, Any] = {"parameters": {}}
        if self.bound is not None and self.value is not None:
            details |= {"value": self.value, "bound": self.bound, "gap": self.bound - self.value}
            details["chosen"] = list(self.chosen)
        return details | ({"presolve": asdict(self.reduction)} if self.reduction else {})

    def _sheets(self) -> list[Sheet]:
        rows = [[column, self.instance.weights[column - 1]] for column in self.chosen]
        return [] if self.bound is None else [Sheet("Chosen columns", ["Column", "Weight"], rows)]

    def _sections(self) -> "list[Section]":
        from reports.page import Section, Table

        presolve = self.reduction.text() if self.reduction else ""
        return [
            Section(sheet.name, [presolve, Table(sheet.headings, sheet.rows)]) for sheet in self._sheets()
        ]
