"""The result of `tradeoff`."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar

from optimizer.outcome import Status
from railway.periodic import measures
from railway.periodic.document import timetable_document
from railway.periodic.lines import LinePlan, money
from railway.periodic.measures import Objective
from railway.periodic.network import Times
from railway.words import counted, listed
from reports.frontier import FrontierResult
from reports.periodic import advice, premises, projects, tables
from reports.sheets import Cell, Sheet, csv_bytes, xlsx_bytes
from reports.terminal import MAX_WIDTH, table

if TYPE_CHECKING:
    from reports.page import Figure

_JOURNEYS = "Journey time"


@dataclass(frozen=True)
class Option:
    """A timetable that no other that was found beats in all the costs. Its `plan` has what it builds."""

    sets: int
    slack: float
    times: Times = field(repr=False)
    plan: LinePlan = field(repr=False)

    @property
    def cost(self) -> float:
        return money(self.plan.cost)

    @property
    def built(self) -> tuple[str, ...]:
        return self.plan.built

    @property
    def journey_time(self) -> float:
        """In minutes from end to end, summed over both directions of all lines."""
        return self.plan.minutes(measures.journey_time(self.plan, self.times))

    def __getitem__(self, objective: Objective) -> float:
        return {Objective.COST: self.cost, Objective.SETS: self.sets, Objective.SLACK: self.slack}[objective]


@dataclass(frozen=True, kw_only=True)
class PeriodicTradeoff(FrontierResult):
    """`points` rise in the first of the `costs`."""

    formats: ClassVar[tuple[str, ...]] = (".json", ".html", ".csv", ".xlsx")

    instance: LinePlan = field(repr=False)
    costs: tuple[Objective, ...] = (Objective.SETS, Objective.SLACK)
    points: tuple[Option, ...] = ()

    @property
    def axes(self) -> tuple[str, str]:
        return self.costs[0].capitalize(), self.costs[1].capitalize()

    @property
    def pairs(self) -> list[tuple[float, float]]:
        return [(point[self.costs[0]], point[self.costs[1]]) for point in self.points]

    def headline(self) -> str:
        if self.status is Status.INFEASIBLE:
            return advice.no_timetable(self.instance, choosing=True)
        if not self.points:
            return "the search ended with neither a timetable nor a proof that there is none."
        is_whole = self.status is Status.OPTIMAL
        proof = f"none is missing{premises.limits(self.instance)}" if is_whole else "better ones may exist"
        choices = f"{counted(len(self.points), 'efficient choice')} between {listed(self.costs)}"
        unpriced = ""
        if self.instance.open_projects and Objective.COST not in self.costs:
            unpriced = " Projects were built at any cost; --costs cost,trains,slack counts it."
        return f"{choices}; {proof}.{premises.sets_of_one_way_lines(self.instance)}{unpriced}"

    def _known(self) -> Sequence[str]:
        return [advice.size_in_words(self.instance)]

    def _next_steps(self) -> Sequence[str]:
        return advice.next_steps(self.instance)

    def _choices(self) -> Sheet:
        shown = [*self.costs, *(cost for cost in (Objective.SETS, Objective.SLACK) if cost not in self.costs)]
        if self.instance.projects and Objective.COST not in shown:
            shown.append(Objective.COST)
        headings = [*(cost.capitalize() for cost in shown), "Sets against the first choice"]
        rows: list[list[Cell]] = [
            [*(point[cost] for cost in shown), self._sets(point)] for point in self.points
        ]
        if not self.instance.projects:
            return Sheet("Choices", headings, rows)
        more = [[*row[:-1], p.journey_time, self._works(p)] for row, p in zip(rows, self.points, strict=True)]
        return Sheet("Choices", [*headings[:-1], _JOURNEYS, "Built, against the first choice"], more)

    def _sets(self, point: Option) -> str:
        first, sets = (measures.train_sets(each.plan, each.times) for each in (self.points[0], point))
        return ", ".join(f"{line.name} {n - first[line]:+}" for line, n in sets.items() if n != first[line])

    def _works(self, point: Option) -> str:
        first = self.points[0]
        if point is first:
            return ", ".join(first.built)
        more = [f"+ {name}" for name in point.built if name not in first.built]
        return ", ".join([*more, *(f"− {name}" for name in first.built if name not in point.built)])

    def _body(self) -> str:
        return self._body_within(MAX_WIDTH)

    def _body_within(self, width: int) -> str:
        sheet = self._choices()
        return table(sheet.headings, sheet.rows, width=width) if sheet.rows else ""

    def _details(self) -> dict[str, Any]:
        points = [
            {
                "cost": p.cost,
                "sets": p.sets,
                "slack": p.slack,
                "journey_time": p.journey_time,
                **projects.stations_documented(p.plan, p.times),
                **premises.locks_documented(p.plan, p.times),
                **timetable_document(p.plan, p.times),
            }
            for p in self.points
        ]
        costs = [name for cost in self.costs for name, each in measures.COSTS.items() if each is cost]
        return {"parameters": self.instance.parameters(), "costs": costs, "points": points}

    def _render(self, suffix: str) -> bytes | None:
        if suffix == ".html":
            return self._page()
        if not self.points:
            return None
        if suffix == ".csv":
            return csv_bytes(self._choices())
        calls = ((self._name(point), tables.calls(point.plan, point.times)) for point in self.points)
        return xlsx_bytes([self._choices(), *(Sheet(name, s.headings, s.rows) for name, s in calls)])

    def _name(self, point: Option) -> str:
        sets = counted(point.sets, "set")
        return f"{sets} at a cost of {point.cost:,}" if self.instance.projects else sets

    def _page(self) -> bytes:
        from reports.page import Section, render
        from reports.periodic.page import as_table
        from reports.periodic.track_diagram import track_diagrams

        sections = [self._frontier_section(), Section("Cost against journey time", self._journeys())]
        for point in self.points:
            lines = as_table(tables.lines(point.plan, point.times))
            layout = list(track_diagrams(point.plan, point.times)) if point.built else []
            sections.append(Section(f"With {self._name(point)}", [*layout, lines]))
        return render(self, sections, "Clock-face timetable")

    def _journeys(self) -> list["Figure"]:
        from reports.page import Choice, frontier

        choices = [Choice(p.cost, p.journey_time, group=counted(p.sets, "set")) for p in self.points]
        has_costs = choices and {Objective.COST, Objective.SLACK} <= set(self.costs)
        return [frontier(choices, "Cost", "Minutes from end to end, of all lines")] if has_costs else []
