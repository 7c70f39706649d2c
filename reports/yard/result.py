"""The result of `yard solve`."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

from optimizer.outcome import Status
from railway.words import counted
from railway.yard.clock import iso
from railway.yard.instance import Instance
from railway.yard.options import Grid, Options
from railway.yard.plan import Plan, peaks
from reports.result import Result
from reports.sheets import csv_bytes, xlsx_bytes
from reports.terminal import MAX_LINES, MAX_WIDTH, paragraphs, table
from reports.yard import tables
from reports.yard.summary import summary

NO_PLAN_YET = "the search ended with neither a plan nor a proof that there is none."


def on_the_grid(grid: Grid) -> str:
    """A clause for the end of a verdict. A grid of one minute limits nothing."""
    return "" if grid == Grid(1) else f", if {grid} (--step)"


def steps_when_unknown(options: Options) -> list[str]:
    if options.staff:
        return [
            "Leave out --staff, to see whether the tracks and machines alone allow a plan.",
            "Give a roster more agents with --agents: a plan is easier to find with some to spare.",
        ]
    return ["Give a yard more tracks with --tracks, or take a coarser grid with --step."]


@dataclass(frozen=True, kw_only=True)
class YardResult(Result):
    """`value` is the formation peak; with soft connections the wagons missed; with staff the shifts."""

    formats: ClassVar[tuple[str, ...]] = (".json", ".html", ".xlsx", ".csv")

    problem: str = "yard"
    instance: Instance
    options: Options
    plan: Plan | None = None
    value: int | None = None
    bound: int | None = None

    @cached_property
    def peaks(self) -> dict[str, int]:
        """The most tracks in use at once, for each yard."""
        return peaks(self.instance, self.plan, self.options.formation_from) if self.plan else {}

    def headline(self) -> str:
        limit = on_the_grid(self.options.grid(self.instance))
        if self.status is Status.INFEASIBLE:
            why = "`railsat yard explain` says why"
            if self.options.soft:
                return f"no plan exists{limit}, even if wagons miss their trains. {why}."
            if self.options.staff:
                return f"no staffed plan exists{limit}. `railsat yard explain --staff` says why."
            return f"no plan exists{limit}. {why}; `--soft connection` lets wagons miss."
        if self.value is None:
            return NO_PLAN_YET
        formation = self.instance.roles.formation
        peak = f"{formation} needs {counted(self.peaks[formation], 'track')}"
        proof = "" if self.status is Status.OPTIMAL else f" than {self.bound}"
        proof += limit
        if self.options.staff:
            return f"{counted(self.value, 'shift')}; no plan has fewer{proof}. In this plan {peak}."
        if not self.options.soft:
            return f"{peak}; no plan uses fewer{proof}."
        if not self.value:
            return f"no wagon misses its train, and {peak}."
        return f"{counted(self.value, 'wagon')} missed; no plan misses fewer{proof}. In this plan {peak}."

    def _body(self) -> str:
        return self._body_within(MAX_WIDTH)

    def _body_within(self, width: int) -> str:
        sheets = tables.for_people(self.instance, self.options, self.plan) if self.plan else []
        return paragraphs(*(table(s.headings, s.rows, title=s.name, width=width) for s in sheets))

    def _is_long(self) -> bool:
        return self.plan is not None and len(self.instance.trains) > MAX_LINES

    def _summary(self, width: int) -> str:
        return summary(self.instance, self.options, self.plan, width) if self.plan else ""

    def _known(self) -> Sequence[str]:
        if not self.bound:
            return ["The workbook is sound, and nothing is proven yet."]
        if self.options.soft:
            return [f"Any plan misses at least {counted(self.bound, 'wagon')}."]
        noun = "shift" if self.options.staff else "formation track"
        return [f"Any plan needs at least {counted(self.bound, noun)}."]

    def _next_steps(self) -> Sequence[str]:
        return [*steps_when_unknown(self.options), *super()._next_steps()]

    def _details(self) -> dict[str, Any]:
        objective = "missed-wagons" if self.options.soft else "formation-peak"
        return {
            "parameters": self.options.document(self.instance),
            "objective": "shifts" if self.options.staff else objective,
            "value": self.value,
            "bound": self.bound,
            **self.plan_details(),
        }

    def plan_details(self) -> dict[str, Any]:
        """The keys of the document that hold the plan."""
        if not (plan := self.plan):
            return {}
        details: dict[str, Any] = {"peaks": self.peaks}
        if self.options.soft:
            details["missed"] = [{**c.subject(), "wagons": list(c.wagons)} for c in plan.missed]
        if self.options.staff:
            details["shifts"] = [
                {"roster": s.roster, "start": iso(s.start), "end": iso(s.end)} for s in plan.shifts
            ]
        details["tasks"] = [
            {**train.subject(), "order": task.order, "start": iso(plan.starts[train, task])}
            | ({"shift": plan.shift_of[train, task]} if self.options.staff else {})
            for train in self.instance.trains
            for task in self.instance.tasks_of(train.direction)
        ]
        return details

    def _render(self, suffix: str) -> bytes | None:
        if suffix == ".html":
            from reports.yard.page import schedule_page

            return schedule_page(self, self.instance, self.options, self.plan)
        if not self.plan:
            return None
        if suffix == ".csv":
            return csv_bytes(tables.all_tasks(self.plan).as_text())
        return xlsx_bytes(tables.for_operator(self.instance, self.options, self.plan))
