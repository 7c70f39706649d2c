"""The result of `yard solve`."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

from optimizer.outcome import Status
from railway.words import counted
from railway.yard.clock import iso
from railway.yard.instance import Instance
from railway.yard.options import Options
from railway.yard.plan import Plan, peaks
from reports.result import Result
from reports.sheets import csv_bytes
from reports.terminal import paragraphs, table
from reports.yard import tables
from reports.yard.workbook import workbook_bytes


@dataclass(frozen=True, kw_only=True)
class YardResult(Result):
    """`value` is the formation peak or, with soft connections, the number of wagons missed."""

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
        if self.status is Status.INFEASIBLE:
            if self.options.soft:
                return "no plan exists, even if wagons miss their trains. `railsat yard explain` says why."
            return "no plan exists. `railsat yard explain` says why; `--soft connection` lets wagons miss."
        if self.value is None:
            return "the search ended with neither a plan nor a proof that there is none. Raise --time-limit."
        formation = self.instance.roles.formation
        peak = f"{formation} needs {counted(self.peaks[formation], 'track')}"
        proof = "" if self.status is Status.OPTIMAL else f" than {self.bound}"
        if not self.options.soft:
            return f"{peak}; no plan uses fewer{proof}."
        if not self.value:
            return f"no wagon misses its train, and {peak}."
        return f"{counted(self.value, 'wagon')} missed; no plan misses fewer{proof}. In this plan {peak}."

    def _body(self) -> str:
        if not self.plan:
            return ""
        sheets = tables.for_people(self.instance, self.options, self.plan)
        return paragraphs(*(f"{sheet.name}\n{table(sheet.headings, sheet.rows)}" for sheet in sheets))

    def _details(self) -> dict[str, Any]:
        details: dict[str, Any] = {
            "parameters": self.options.document(self.instance),
            "objective": "missed-wagons" if self.options.soft else "formation-peak",
            "value": self.value,
            "bound": self.bound,
        }
        if self.plan:
            details["peaks"] = self.peaks
            if self.options.soft:
                details["missed"] = [{**c.subject(), "wagons": list(c.wagons)} for c in self.plan.missed]
            details["tasks"] = [
                {**train.subject(), "order": task.order, "start": iso(self.plan.starts[train, task])}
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
        return workbook_bytes(tables.for_operator(self.instance, self.options, self.plan))
