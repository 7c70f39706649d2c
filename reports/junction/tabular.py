"""What the junction's results share: a page, spreadsheets, and the account of presolve."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from railway.words import counted
from reports.result import Result
from reports.sheets import Sheet, csv_bytes, xlsx_bytes

if TYPE_CHECKING:
    from reports.page import Section

PROBLEM = "junction"
BEFORE_THE_SEARCH = "The file is sound. The run ended in presolve, before the search began."
SMALLER_JUNCTION = "Allow fewer shifts, or cut the day into parts."


@dataclass(frozen=True)
class Reduction:
    """The size of a problem before presolve, and what was left."""

    choices: int
    conflicting_pairs: int
    constraints: int
    choices_left: int
    constraints_left: int

    def text(self) -> str:
        return (
            f"Presolve removed {self.choices - self.choices_left:,} of {counted(self.choices, 'choice')}, "
            f"and left {self.constraints_left:,} of {counted(self.constraints, 'constraint')} "
            f"({counted(self.conflicting_pairs, 'conflicting pair')} at the start)."
        )


@dataclass(frozen=True, kw_only=True)
class TabularResult(Result):
    formats: ClassVar[tuple[str, ...]] = (".json", ".html", ".csv", ".xlsx")

    problem: str = PROBLEM

    @abstractmethod
    def _sheets(self) -> list[Sheet]:
        """A CSV file holds the first. There are none without a plan."""

    @abstractmethod
    def _sections(self) -> "list[Section]": ...

    def _render(self, suffix: str) -> bytes | None:
        if suffix == ".html":
            from reports.page import render

            return render(self, self._sections())
        if not (sheets := self._sheets()):
            return None
        return csv_bytes(sheets[0]) if suffix == ".csv" else xlsx_bytes(sheets)
