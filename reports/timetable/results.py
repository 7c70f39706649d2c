"""The results of `solve` and `minimize`, and what all timetable results share."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Self

from optimizer.outcome import Status
from railway.timetable.journeys import Journey, Service
from railway.timetable.network import Network
from railway.timetable.own_rules import OwnRules, sentences
from railway.timetable.parameters import MAX_TRAINS, Parameters
from railway.timetable.plan import Timetable
from railway.words import counted
from reports.result import Result
from reports.sheets import csv_bytes, xlsx_bytes
from reports.terminal import MAX_LINES, MAX_WIDTH, bullets, fits, paragraphs, table, wrapped
from reports.timetable.overview import Overview
from reports.timetable.presentation import Presentation
from reports.timetable.text import (
    MAX_JOURNEYS_IN_A_DOCUMENT,
    chart_lines,
    charts,
    fleet_text,
    journey_count,
    journey_tables,
)
from reports.timetable.verdicts import Step

if TYPE_CHECKING:
    from reports.page import Section

UNDECIDED = "neither a timetable nor a proof that there is none was found."

_MOST_ROWS = 8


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

    def claims(self) -> dict[str, Any]:
        """The keys of its document that a certificate bears on."""
        return {"status": self.status.value}

    def journeys(self) -> list[Journey]:
        """A journey for every pair and window."""
        return Service(self.network, self.timetable).journeys() if self.timetable else []

    @property
    def longest_gap(self) -> int | None:
        """The most minutes between two trains for one pair of stations. Fixed windows allow nearly two."""
        return self._overview.longest_gap if self._overview else None

    def headline(self) -> str:
        if self.timetable is None or self.parameters.sliding:
            return self._answer()
        gap = counted(self.longest_gap or 0, "minute")
        return f"{self._answer()} The longest real gap between trains is {gap}."

    def _answer(self) -> str:
        if self.status is Status.INFEASIBLE:
            return "it is proven that no timetable keeps every rule."
        if self.timetable is None:
            return UNDECIDED
        asked = self.parameters
        fleet = fleet_text(asked.slow, asked.fast)
        return f"{fleet}, window {asked.window}, duration {asked.duration}; every rule is checked."

    @cached_property
    def _overview(self) -> Overview | None:
        return Overview(self.network, self.timetable) if self.timetable else None

    def _body(self) -> str:
        return self._body_within(MAX_WIDTH)

    def _body_within(self, width: int) -> str:
        plan = self.timetable
        drawn = [charts(self.network, plan, width), journey_tables(self.network, plan, width)] if plan else []
        return paragraphs(*drawn, self._in_short(width, None), self._findings(width, None))

    def _is_long(self) -> bool:
        return self.timetable is not None and chart_lines(self.network, self.timetable, MAX_WIDTH) > MAX_LINES

    def _summary(self, width: int) -> str:
        """The charts too, if there is room for them."""
        said = paragraphs(self._in_short(width, _MOST_ROWS), self._findings(width, _MOST_ROWS))
        if self.timetable and chart_lines(self.network, self.timetable, width) < MAX_LINES:
            with_charts = paragraphs(charts(self.network, self.timetable, width), said)
            if fits(wrapped(with_charts, width), width, self._room(width)):
                return with_charts
        return said

    def _in_short(self, width: int, most: int | None) -> str:
        if self._overview is None:
            return bullets("Why there is no timetable:", self.causes, most=most)
        routes = self._overview.routes
        drawn = table(routes.headings, routes.rows, width=width, most=most) if routes.rows else ""
        return "\n".join(filter(None, [drawn, *self._overview.sentences()]))

    def _findings(self, width: int, most: int | None) -> str:
        """What a search has to tell beside its plan, in at most so many rows."""
        return ""

    def _known(self) -> Sequence[str]:
        asked = self.parameters
        fleet, journeys = (
            fleet_text(asked.slow, asked.fast),
            counted(journey_count(self.network, asked), "journey"),
        )
        return [
            f"It is open whether {fleet} can offer the {journeys} asked for. No bound has ruled that out."
        ]

    def _next_steps(self) -> Sequence[str]:
        return [
            *super()._next_steps(),
            "Ask `minimize trains` or `minimize window` for the nearest timetable, and a bound.",
            "Ask `maxsat --soft service` for the timetable that misses the fewest journeys.",
            *self._easier_questions(),
        ]

    def _easier_questions(self) -> Iterator[str]:
        if not self.parameters.open_end:
            yield "Add --open-end, so that the last journeys need not end within the horizon."
        if self.parameters.turnaround is None:
            yield "Add --turnaround, if trains cannot turn back everywhere: that leaves less to refute."
        yield "Plan fewer minutes with --time-slot."

    def _details(self) -> dict[str, Any]:
        details: dict[str, Any] = {"parameters": self.parameters.document()}
        if self.causes:
            details["causes"] = list(self.causes)
        if self.timetable:
            details["longest_gap"] = self.longest_gap
            details["trains"] = [train.document() for train in self.timetable.trains]
            if (count := journey_count(self.network, self.parameters)) <= MAX_JOURNEYS_IN_A_DOCUMENT:
                details["journeys"] = [journey.document() for journey in self.journeys()]
            else:
                details["journeys_left_out"] = count
        return details

    def _members(self) -> dict[str, Any]:
        members = super()._members()
        if count := members.get("journeys_left_out"):
            note = (
                f"The {count:,} journeys are left out, as over {MAX_JOURNEYS_IN_A_DOCUMENT:,}. They follow "
                "from the trains, and in Python `result.journeys()` has them all."
            )
            members["notes"] = [*self.notes, note]
        return members

    def _render(self, suffix: str) -> bytes | None:
        if suffix == ".html":
            return super()._render(suffix)
        if self.timetable is None:
            return None
        from reports.passengers import passenger_sheets
        from reports.timetable.feed import timetable_feed
        from reports.timetable.sheets import calls_sheet, lines_and_workings, operating_sheets

        plan = self.network, self.timetable, self.presentation
        if suffix == ".zip":
            return timetable_feed(*plan)
        if suffix == ".csv":
            return csv_bytes(calls_sheet(*plan))
        return xlsx_bytes(
            [
                *passenger_sheets(*lines_and_workings(*plan)),
                calls_sheet(*plan),
                *operating_sheets(self.network, self.parameters),
            ]
        )

    def _sections(self) -> "Iterator[Section]":
        from reports.page import Bullets, Section, Table
        from reports.passengers import passenger_section
        from reports.timetable.page.diagram import diagrams
        from reports.timetable.page.platforms import platform_blocks
        from reports.timetable.page.service import service_blocks
        from reports.timetable.sheets import lines_and_workings

        yield Section("Why there is no timetable", [Bullets(self.causes)])
        if self.timetable and (overview := self._overview):
            plan = self.network, self.timetable, self.presentation
            yield Section("Time-distance diagram", diagrams(*plan))
            yield Section(
                "In short",
                [Table(overview.routes.headings, overview.routes.rows), Bullets(overview.sentences())],
            )
            yield passenger_section(*lines_and_workings(*plan))
            yield Section("Platform occupation", platform_blocks(*plan))
            yield Section("Waits and journeys", service_blocks(self.network, overview.worst_cases))
        yield Section("Your own rules", [Bullets(list(sentences(self.network, self.parameters.rules)))])

    def _page_parameters(self) -> Mapping[str, object]:
        """Not from the document, which would list every journey first."""
        return replace(self.parameters, rules=OwnRules()).document()


@dataclass(frozen=True, kw_only=True)
class MinimizeResult(SolveResult):
    """The least `quantity` found, and the `bound` below which every value is refuted."""

    quantity: str
    value: int | None = None
    bound: int | None = None
    steps: tuple[Step, ...] = ()
    max_fast: int | None = None

    def claims(self) -> dict[str, Any]:
        search = {"minimize": self.quantity, "value": self.value, "bound": self.bound}
        return super().claims() | search | ({} if self.max_fast is None else {"max_fast": self.max_fast})

    def _answer(self) -> str:
        noun, unit = ("fleet", "train") if self.quantity == "trains" else (self.quantity, "minute")
        if self.max_fast is not None:
            noun += f" with at most {counted(self.max_fast, 'fast train')}"
        if self.status is Status.INFEASIBLE:
            if self.quantity == "trains" and self.network.room > MAX_TRAINS:
                noun += f", up to the limit of {MAX_TRAINS} trains,"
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

    def _findings(self, width: int, most: int | None) -> str:
        """In short, the steps that lead up to the best value."""
        steps = [s for s in self.steps if most is None or self.value is None or s.first <= self.value]
        rows = [
            (step.text, "timetable" if step.feasible else "none", step.how, f"{step.seconds:.2f} s")
            for step in steps[-(most or len(steps)) :]
        ]
        headings = [self.quantity.capitalize(), "Result", "Settled by", "After"]
        return table(headings, rows, width=width) if rows else ""

    def _known(self) -> Sequence[str]:
        unit = "train" if self.quantity == "trains" else "minute"
        return [f"Every value below {counted(self.bound, unit)} is refuted."] if self.bound else []

    def _next_steps(self) -> Sequence[str]:
        return [
            *TimetableResult._next_steps(self),
            "Ask `solve` with a generous value, or `explain`: perhaps no value gives a timetable.",
            *self._easier_questions(),
        ]

    def _details(self) -> dict[str, Any]:
        return {**self.claims(), **super()._details(), "tried": [step.document() for step in self.steps]}

    def _sections(self) -> "Iterator[Section]":
        from reports.timetable.page.searches import tried_section

        yield from super()._sections()
        yield tried_section(self.quantity.capitalize(), self.steps)
