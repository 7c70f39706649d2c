"""The result of `solve`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, ClassVar

from optimizer.outcome import Status
from railway.clock import MINUTE
from railway.rotation import measures
from railway.rotation.balance import imbalances
from railway.rotation.document import plan_document
from railway.rotation.instance import Instance, in_minutes, in_money
from railway.rotation.plan import Plan
from railway.words import counted, listed, some_of
from reports.explanation import Repair
from reports.passengers import passenger_section, passenger_sheets
from reports.result import Result
from reports.rotation import tables
from reports.rotation.notes import feed_limits
from reports.rotation.passengers import lines_and_workings
from reports.rotation.summary import plan_summary
from reports.sheets import Sheet, csv_bytes, xlsx_bytes
from reports.terminal import MAX_LINES, bullets, paragraphs, table

if TYPE_CHECKING:
    from reports.gtfs import FeedSettings


_MOST_POOLS_NAMED = 4


@dataclass(frozen=True, kw_only=True)
class RotationResult(Result):
    """`value` is the cost or, for a feed, the fleet. No plan is below `bound`.

    No plan of this fleet has under `least_changes` seconds of retiming and empty running. If a feed has no
    plan, `causes` says why, and `repairs` what gives one.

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
    least_changes: int = 0
    causes: tuple[str, ...] = ()
    repairs: tuple[Repair, ...] = ()

    @property
    def changes_proven(self) -> bool:
        """Whether no plan of this fleet has less retiming and empty running."""
        return self.plan is not None and measures.disturbance(self.instance, self.plan) <= self.least_changes

    @property
    def blocks(self) -> int:
        """How many blocks the feed itself gives to the day's trips."""
        return len({trip.block for trip in self.instance.feed.trips} - {""}) if self.instance.feed else 0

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
            if self.causes:
                return "the day does not balance. Add --open-day or --empty-runs."
            return "no plan keeps every rule. `railsat rotation explain` says why."
        if self.plan is None:
            return "the search ended with neither a plan nor a proof that there is none."
        figures = self._figures(self.plan)
        if self.together:
            return f"with the timetable fixed first, {figures}. {self._comparison(self.together)}"
        return " ".join(
            [
                f"{figures}; {self._proof()}{feed_limits(self.instance)}.",
                *self._on_changes(self.plan),
                *self._on_blocks(),
            ]
        )

    def _on_changes(self, plan: Plan) -> Iterator[str]:
        kinds = {
            "retiming": measures.retiming(self.instance, plan),
            "empty running": measures.empty_running(plan),
        }
        if any(kinds.values()):
            what = listed(kind for kind, seconds in kinds.items() if seconds)
            amount = f"{counted(round(sum(kinds.values()) / MINUTE), 'minute')} of {what}"
            if self.changes_proven:
                yield f"It has {amount}, proven to be the least for this fleet."
            else:
                bound = f"; none has under {self.least_changes // MINUTE:,}" if self.least_changes else ""
                yield f"It has {amount}, not proven to be the least{bound}."

    def _on_blocks(self) -> Iterator[str]:
        if self.blocks and self.instance.feed:
            loose = sum(not trip.block for trip in self.instance.feed.trips)
            yield (
                f"The feed has {counted(self.blocks, 'block')}"
                + (f", and {counted(loose, 'trip')} in none" if loose else "")
                + "."
            )

    def _figures(self, plan: Plan) -> str:
        units = counted(len(plan.duties), "unit")
        services = [train for train in plan.trains if train.mission is not None]
        if self.instance.is_published and len(plan.fleet) > 1:
            units += (
                f" ({some_of([f'{pool}: {count}' for pool, count in plan.fleet.items()], _MOST_POOLS_NAMED)})"
            )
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
            return paragraphs(
                bullets("Why there is no plan:", self.causes),
                bullets("Each of these gives a plan:", (repair.text for repair in self.repairs)),
            )
        sheets = tables.trains(self.instance, self.plan), tables.days(self.plan), *self._fleet(self.plan)
        return paragraphs(*(table(sheet.headings, sheet.rows) for sheet in sheets if sheet.rows))

    def _is_long(self) -> bool:
        return self.plan is not None and len(self.plan.trains) > MAX_LINES

    def _summary(self, width: int) -> str:
        return (
            plan_summary(self.instance, self.plan, width) if self.plan and self.plan.trains else self._body()
        )

    def _known(self) -> Sequence[str]:
        if not self.bound:
            return ("No plan was found, and no bound was proven.",)
        if self.instance.is_published:
            return (f"Any plan needs at least {counted(int(self.bound), 'unit')}.",)
        return (f"If there is a plan, it costs at least {_money(self.bound)}.",)

    def _next_steps(self) -> Sequence[str]:
        steps = list(super()._next_steps())
        if self.instance.is_published:
            return [*steps, "Take fewer trips, with --route."]
        if any(unit_type.count is not None for unit_type in self.instance.unit_types.values()):
            steps.append(
                "Leave out the `count` of the unit types: a tight fleet is the hardest case to settle."
            )
        return [*steps, "List fewer candidate departures, in `minutes`."]

    def _fleet(self, plan: Plan) -> list[Sheet]:
        if not self.instance.is_published:
            return [tables.fleet(self.instance, plan)]
        return [tables.pools(self.instance, plan)] if len(plan.fleet) > 1 else []

    def _details(self) -> dict[str, Any]:
        parameters = {**self.instance.parameters(), "sequential": self.sequential}
        details: dict[str, Any] = {"parameters": parameters, "value": self.value, "bound": self.bound}
        if self.blocks:
            details["blocks"] = self.blocks
        if self.causes:
            details["causes"] = list(self.causes)
            details["imbalances"] = [
                {"station": e.station, "type": e.pool, "gain": e.gain} for e in imbalances(self.instance)
            ]
            details["repairs"] = [{"text": repair.text, **repair.change} for repair in self.repairs]
        if self.plan is None:
            return details
        details["fleet"] = self.plan.fleet
        if self.instance.is_published:
            details["changes"] = {
                "empty_runs": sum(train.mission is None for train in self.plan.trains),
                "empty_running": in_minutes(measures.empty_running(self.plan)),
                "retiming": in_minutes(measures.retiming(self.instance, self.plan)),
                "bound": in_minutes(self.least_changes),
                "proven": self.changes_proven,
            }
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
        for_passengers = passenger_sheets(*lines_and_workings(self.instance, self.plan))
        return xlsx_bytes([*overviews, workings, *self._fleet(self.plan), *for_passengers])

    def _page(self) -> bytes:
        from reports.page import Section, Table, render
        from reports.rotation.figures import diagrams, unit_chart

        if (plan := self.plan) is None or not plan.trains:
            return render(
                self,
                [
                    Section("Why there is no plan", [*self.causes]),
                    Section("Repairs", [repair.text for repair in self.repairs]),
                ],
            )
        trains, days = tables.trains(self.instance, plan), tables.days(plan)
        sections = [
            Section("Timetable", list(diagrams(self.instance, plan))),
            Section("Fleet", [Table(sheet.headings, sheet.rows) for sheet in self._fleet(plan)]),
            Section("Units", [unit_chart(self.instance, plan), Table(days.headings, days.rows)]),
            passenger_section(*lines_and_workings(self.instance, plan)),
            Section("Trains", [Table(trains.headings, trains.rows)]),
        ]
        return render(self, sections)


def _money(amount: float | None) -> str:
    return f"{amount:,.2f}".removesuffix(".00")
