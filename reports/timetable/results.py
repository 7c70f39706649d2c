"""The results of `solve` and `minimize`, and what all timetable results share."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, ClassVar, Self

from optimizer.outcome import Status
from railway.timetable.journeys import Journey, Service
from railway.timetable.network import Network
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable
from railway.words import counted
from reports.result import Result
from reports.sheets import csv_bytes, xlsx_bytes
from reports.terminal import bullets, paragraphs, table
from reports.timetable.presentation import Presentation
from reports.timetable.text import MAX_JOURNEYS_IN_A_DOCUMENT, fleet_text, journey_count, timetable_text
from reports.timetable.verdicts import Step

if TYPE_CHECKING:
    from reports.page import Section

UNDECIDED = "neither a timetable nor a proof that there is none was found."


@dataclass(frozen=True, kw_only=True)
class TimetableResult(Result):
    """A result about a map."""

    problem: str = "timetable"
    network: Network
    presentation: Presentation = field(default_factory=Presentation)

    def presented(self, presentation: Presentation) -> Self:
        """This result, with other choices for the files that it writes."""
        return replace(self, presentation=presentation)

    def _render(self, suffix: str) -> bytes | None:
        from reports.page import render

        return render(self, [*self._sections(), self._map_section()], parameters=self._page_parameters())

    def _sections(self) -> "Iterator[Section]":
        """Those that come before the map."""
        yield from ()

    def _map_section(self) -> "Section":
        from reports.timetable.page.network import network_section

        return network_section(self.network, self.presentation)

    def _page_parameters(self) -> Mapping[str, object] | None:
        """None for those of the document."""
        return None


@dataclass(frozen=True, kw_only=True)
class SolveResult(TimetableResult):
    """A checked timetable, if one was found. `causes` says why there is none, where that is plain."""

    formats: ClassVar[tuple[str, ...]] = (".json", ".html", ".csv", ".xlsx", ".zip")

    parameters: Parameters
    timetable: Timetable | None = None
    causes: tuple[str, ...] = ()

    def journeys(self) -> list[Journey]:
        """A journey for every pair and window."""
        return Service(self.network, self.timetable).journeys() if self.timetable else []

    def headline(self) -> str:
        if self.status is Status.INFEASIBLE:
            return "it is proven that no timetable keeps every rule."
        if self.timetable is None:
            return UNDECIDED
        asked = self.parameters
        return (
            f"{fleet_text(asked.slow, asked.fast)}, a journey of at most {counted(asked.duration, 'minute')} "
            f"for every pair in every window of {asked.window}; checked against every rule."
        )

    def _body(self) -> str:
        if self.timetable:
            return timetable_text(self.network, self.timetable)
        return bullets("Why there is no timetable:", self.causes)

    def _details(self) -> dict[str, Any]:
        details: dict[str, Any] = {"parameters": self.parameters.document()}
        if self.causes:
            details["causes"] = list(self.causes)
        if self.timetable:
            details["trains"] = [train.document() for train in self.timetable.trains]
            if journey_count(self.network, self.parameters) <= MAX_JOURNEYS_IN_A_DOCUMENT:
                details["journeys"] = [journey.document() for journey in self.journeys()]
        return details

    def _render(self, suffix: str) -> bytes | None:
        if suffix == ".html":
            return super()._render(suffix)
        if self.timetable is None:
            return None
        from reports.timetable.feed import timetable_feed
        from reports.timetable.sheets import calls_sheet, line_sheets

        plan = self.network, self.timetable, self.presentation
        if suffix == ".zip":
            return timetable_feed(*plan)
        if suffix == ".csv":
            return csv_bytes(calls_sheet(*plan))
        return xlsx_bytes([*line_sheets(*plan), calls_sheet(*plan)])

    def _sections(self) -> "Iterator[Section]":
        from reports.page import Bullets, Section
        from reports.timetable.page.diagram import diagrams
        from reports.timetable.page.platforms import platform_blocks
        from reports.timetable.page.service import service_blocks

        yield Section("Why there is no timetable", [Bullets(self.causes)])
        if self.timetable:
            plan = self.network, self.timetable, self.presentation
            yield Section("Time-distance diagram", diagrams(*plan))
            yield Section("Platform occupation", platform_blocks(*plan))
            yield Section("Waits and journeys", service_blocks(self.network, self.timetable))

    def _page_parameters(self) -> Mapping[str, object]:
        """Not from the document, which would list every journey first."""
        return self.parameters.document()


@dataclass(frozen=True, kw_only=True)
class MinimizeResult(SolveResult):
    """The least `quantity` found, and the `bound` below which every value is refuted."""

    quantity: str
    value: int | None = None
    bound: int | None = None
    steps: tuple[Step, ...] = ()

    def headline(self) -> str:
        noun, unit = ("fleet", "train") if self.quantity == "trains" else (self.quantity, "minute")
        if self.status is Status.INFEASIBLE:
            return f"it is proven that no {noun} gives a timetable."
        if self.value is None:
            return f"no timetable was found; any needs a {noun} of at least {counted(self.bound or 0, unit)}."
        best = counted(self.value, unit)
        if self.quantity == "trains":
            best += f" ({self.parameters.slow} slow, {self.parameters.fast} fast)"
        if self.status is Status.OPTIMAL:
            return f"the least {noun} is {best}. Every smaller one is refuted."
        if self.value == self.bound:
            return f"the least {noun} is {best}; whether fewer of them could be fast is open."
        return f"a {noun} of {best} works, and none below {self.bound} does; those between are open."

    def _body(self) -> str:
        rows = [
            (step.text, "timetable" if step.feasible else "none", step.how, f"{step.seconds:.2f} s")
            for step in self.steps
        ]
        tried = table([self.quantity.capitalize(), "Result", "Settled by", "After"], rows) if rows else ""
        return paragraphs(super()._body(), tried)

    def _details(self) -> dict[str, Any]:
        search = {"minimize": self.quantity, "value": self.value, "bound": self.bound}
        return {**search, **super()._details(), "tried": [step.document() for step in self.steps]}

    def _sections(self) -> "Iterator[Section]":
        from reports.timetable.page.searches import tried_section

        yield tried_section(self.quantity.capitalize(), self.steps)
        yield from super()._sections()
