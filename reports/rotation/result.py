"""The result of `solve`."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, ClassVar

from optimizer.outcome import Status
from railway.rotation import measures
from railway.rotation.document import plan_document
from railway.rotation.instance import Instance, in_money
from railway.rotation.plan import Plan
from railway.words import counted, listed
from reports.result import Result
from reports.rotation import tables
from reports.sheets import Sheet, csv_bytes, xlsx_bytes
from reports.terminal import paragraphs, table

if TYPE_CHECKING:
    from reports.gtfs import FeedSettings

_MOST_TRAINS_PRINTED = 200


@dataclass(frozen=True, kw_only=True)
class RotationResult(Result):
    """`value` is the cost or, for a feed, the fleet. No plan is below `bound`.

    A `sequential` plan had its timetable fixed first; `together` is then the best of planning both at once.
    """

    formats: ClassVar[tuple[str, ...]] = (".json", ".html", ".csv", ".xlsx", ".zip")

    instance: Instance = field(repr=False)
    plan: Plan | None = field(default=None, repr=False)
    value: float | None = None
    bound: float | None = None
    sequential: bool = False
    together: "RotationResult | None" = None
    feed_settings: "FeedSettings | None" = field(default=None, repr=False)

    @property
    def saving(self) -> float | None:
        """What planning together saves over this sequential plan."""
        if self.together is None or self.together.value is None or self.value is None:
            return None
        return round(self.value - self.together.value, 2)

    def for_feed(self, settings: "FeedSettings | None" = None) -> "RotationResult":
        """This solution with the settings of its GTFS file, and notes on what that file has to make up."""
        from reports.rotation.feed import gaps

        lacking = gaps(self.instance, settings) if self.plan else []
        return replace(self, feed_settings=settings, notes=(*self.notes, *lacking))

    def headline(self) -> str:
        if self.status is Status.INFEASIBLE:
            return "no plan keeps every rule. `railsat rotation explain` says why."
        if self.plan is None:
            return "the search ended with neither a plan nor a proof that there is none."
        figures = self._figures(self.plan)
        if self.together:
            return f"with the timetable fixed first, {figures}. {self._comparison(self.together)}"
        return f"{figures}; {self._proof()}."

    def _figures(self, plan: Plan) -> str:
        units = counted(len(plan.duties), "unit")
        services = [train for train in plan.trains if train.mission is not None]
        if not self.instance.is_published:
            trains = f"{counted(len(services), 'train')} ({sum(t.units == 2 for t in services)} coupled)"
            return f"{units} for {trains}, at a cost of {_money(self.value)}"
        moved = sum(measures.shift(self.instance, train) != 0 for train in services)
        changes = [(moved, "trip moved", "trips moved"), (len(plan.trains) - len(services), "empty run", "")]
        made = listed(counted(*change) for change in changes if change[0])
        return f"{units} for {counted(len(services), 'trip')}{f', with {made}' if made else ''}"

    def _proof(self) -> str:
        if self.instance.is_published:
            return "fewer cannot do" if self.status is Status.OPTIMAL else f"at least {self.bound} are needed"
        return (
            "no plan is cheaper" if self.status is Status.OPTIMAL else f"none is below {_money(self.bound)}"
        )

    def _comparison(self, together: "RotationResult") -> str:
        assert together.plan and self.saving is not None and self.value is not None
        if not self.saving:
            found = "saves nothing" if together.status is Status.OPTIMAL else "found no saving in time"
            return f"Planning both together {found}; {together._proof()}."
        saved = counted(int(self.saving), "unit") if self.instance.is_published else _money(self.saving)
        return (
            f"Planning both together saves {saved} ({100 * self.saving / self.value:.1f} %): "
            f"{together._figures(together.plan)}; {together._proof()}."
        )

    def _body(self) -> str:
        if self.plan is None or not self.plan.trains:
            return ""
        many = self.instance.is_published and len(self.plan.trains) > _MOST_TRAINS_PRINTED
        trains = tables.trains(self.instance, self.plan, only_changes=many)
        shown = [sheet for sheet in (trains, tables.days(self.plan), *self._fleet(self.plan)) if sheet.rows]
        hint = "Trips that run as published are not listed; -o plan.csv or plan.html has them all."
        return paragraphs(*(table(sheet.headings, sheet.rows) for sheet in shown), hint * many)

    def _fleet(self, plan: Plan) -> list[Sheet]:
        return [] if self.instance.is_published else [tables.fleet(self.instance, plan)]

    def _details(self) -> dict[str, Any]:
        parameters = {**self.instance.parameters(), "sequential": self.sequential}
        details: dict[str, Any] = {"parameters": parameters, "value": self.value, "bound": self.bound}
        if self.plan is None:
            return details
        details["fleet"] = self.plan.fleet
        if not self.instance.is_published:
            details["cost"] = {
                "units": in_money(measures.unit_cost(self.instance, self.plan)),
                "km": in_money(measures.running_cost(self.instance, self.plan)),
            }
        if (together := self.together) and together.plan:
            found = {"status": together.status.value, "value": together.value, "fleet": together.plan.fleet}
            details |= {"together": found, "saving": self.saving}
        return details | plan_document(self.instance, self.plan)

    def _render(self, suffix: str) -> bytes | None:
        if suffix == ".html":
            return self._page()
        if self.plan is None:
            return None
        if suffix == ".zip":
            from reports.rotation.feed import plan_feed

            return plan_feed(self.instance, self.plan, self.feed_settings)
        workings = tables.workings(self.plan)
        if suffix == ".csv":
            return csv_bytes(workings)
        overviews = tables.trains(self.instance, self.plan), tables.days(self.plan)
        return xlsx_bytes([*overviews, workings, *self._fleet(self.plan)])

    def _page(self) -> bytes:
        from reports.page import Section, Table, render
        from reports.rotation.figures import diagrams, unit_chart

        if (plan := self.plan) is None or not plan.trains:
            return render(self, [])
        trains, days = tables.trains(self.instance, plan), tables.days(plan)
        sections = [
            Section("Fleet", [Table(sheet.headings, sheet.rows) for sheet in self._fleet(plan)]),
            Section("Timetable", list(diagrams(self.instance, plan))),
            Section("Units", [unit_chart(self.instance, plan), Table(days.headings, days.rows)]),
            Section("Trains", [Table(trains.headings, trains.rows)]),
        ]
        return render(self, sections)


def _money(amount: float | None) -> str:
    return f"{amount:,.2f}".removesuffix(".00")
