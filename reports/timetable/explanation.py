"""The result of `explain`, and a conflict in a planner's words."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from reports.explanation import Explanation
from reports.timetable.results import TimetableResult

if TYPE_CHECKING:
    from reports.page import Section


@dataclass(frozen=True, kw_only=True)
class TimetableExplanation(TimetableResult, Explanation):
    """Why a map has no timetable, and the repairs that give it one."""

    formats: ClassVar[tuple[str, ...]] = (".json", ".html")

    def _sections(self) -> "Iterator[Section]":
        from reports.page import explanation_sections
        from reports.timetable.page.network import conflict_blocks

        pictures = conflict_blocks(self.network, self.presentation, self.conflict) if self.conflict else []
        yield from explanation_sections(self, pictures)

    def _map_section(self) -> "Section":
        """A conflict has drawn the map already."""
        from reports.page import Section
        from reports.timetable.page.network import stations_table

        return (
            Section("Stations", [stations_table(self.network)]) if self.conflict else super()._map_section()
        )
