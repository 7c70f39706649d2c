"""The results of `solve` and `minimize`, and what all timetable results share."""

from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self

from optimizer.outcome import Status
from railway.timetable.journeys import Journey, Service
from railway.timetable.network import Network
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable
from railway.words import counted
from reports.result import Result
from reports.terminal import bullets, paragraphs, table
from reports.timetable.presentation import Presentation
from reports.timetable.text import MAX_JOURNEYS_IN_A_DOCUMENT, fleet_text, journey_count, timetable_text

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
        from reports.timetable.files import render

        return render(self, suffix)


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


@dataclass(frozen=True)
class Step:
    """How a search settled the values `first` … `last`: minutes, or trains in all. `text` words them."""

    first: int
    last: int
    text: str
    feasible: bool
    how: str
    seconds: float

    def document(self) -> dict[str, object]:
        verdict = Status.FEASIBLE if self.feasible else Status.INFEASIBLE
        return {
            "first": self.first,
            "last": self.last,
            "text": self.text,
            "status": verdict.value,
            "how": self.how,
        }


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
