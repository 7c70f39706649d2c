"""What every `tradeoff` gives: the efficient pairs of two costs, and what is proven below them."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from optimizer.outcome import Status
from reports.result import Result
from reports.sheets import Sheet

if TYPE_CHECKING:
    from reports.page import Section


@dataclass(frozen=True, kw_only=True)
class FrontierResult(Result):
    """`optimal` means that no efficient pair is missing."""

    @property
    @abstractmethod
    def axes(self) -> tuple[str, str]:
        """The names of the two costs."""

    @property
    @abstractmethod
    def pairs(self) -> Sequence[tuple[float, float]]:
        """The two costs of each plan."""

    @abstractmethod
    def _choices(self) -> Sheet:
        """A row for each pair."""

    def _lower_pairs(self) -> Sequence[tuple[int, float]]:
        """The corners of a line below which no plan lies."""
        return ()

    def _frontier_section(self, *remarks: str) -> "Section":
        from reports.page import Choice, Section, Table, frontier

        sheet = self._choices()
        if not self.pairs:
            return Section(sheet.name, [])
        lower = () if self.status is Status.OPTIMAL else self._lower_pairs()
        # A point's hover text is its row of the table.
        notes = (
            ", ".join(
                f"{h}: {cell}" for h, cell in zip(sheet.headings, row, strict=True) if h not in self.axes
            )
            for row in sheet.rows
        )
        points = [
            Choice(*pair, note, "Plans found" if lower else "")
            for pair, note in zip(self.pairs, notes, strict=True)
        ]
        points += [Choice(x, y, group="Proven: no plan lies below") for x, y in lower]
        return Section(
            sheet.name, [frontier(points, *self.axes), Table(sheet.headings, sheet.rows), *remarks]
        )
