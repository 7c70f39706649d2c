"""The result of `from-gtfs`: a line plan, as text that says how it was derived."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar

from railway.clock import parse_hours
from railway.periodic import measures
from railway.periodic.lines import LinePlan
from railway.words import counted
from reports.result import Result


@dataclass(frozen=True, kw_only=True)
class LinePlanResult(Result):
    """`plan` is what `read` gives for the file `toml`."""

    formats: ClassVar[tuple[str, ...]] = (".toml", ".json", ".html")

    problem: str = "periodic"
    plan: LinePlan = field(repr=False)
    toml: str = field(repr=False)
    trips: int
    parameters: Mapping[str, Any]

    @property
    def sets(self) -> dict[str, int]:
        """What each line needs at today's times."""
        return {
            line.name: count for line, count in measures.train_sets(self.plan, self.plan.today or ()).items()
        }

    def headline(self) -> str:
        lines, stations = counted(len(self.plan.lines), "line"), counted(len(self.plan.stations), "station")
        sets = counted(sum(self.sets.values()), "train set")
        return (
            f"{lines} on {stations}, from {counted(self.trips, 'trip')}. At today's times they need {sets}."
        )

    def text(self) -> str:
        """The file itself, so that what is printed can be saved and solved."""
        return self._body()

    def _body(self) -> str:
        return self.toml.rstrip()

    def _for_terminal(self, width: int, full: bool) -> str:
        return self.text()

    def _details(self) -> dict[str, Any]:
        return {
            "parameters": dict(self.parameters),
            "trips": self.trips,
            "sets": self.sets,
            "line_plan": self.toml,
        }

    def _render(self, suffix: str) -> bytes:
        if suffix == ".toml":
            return self.toml.encode()
        from reports.page import render
        from reports.periodic.page import timetable_sections

        hours = parse_hours(self.parameters["hours"])
        return render(
            self, timetable_sections(self.plan, self.plan.today or (), hours=hours), "Today's line plan"
        )
