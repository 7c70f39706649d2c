"""The results of `maxsat` and `tradeoff`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING, Any, ClassVar

from optimizer.outcome import Status
from railway.timetable.plan import Timetable
from railway.timetable.preferences import Preferences
from railway.violation import Violation
from railway.words import counted, listed
from reports.frontier import FrontierResult
from reports.sheets import Sheet
from reports.terminal import MAX_LINES, bullets, paragraphs, table
from reports.timetable.results import SolveResult, TimetableResult

if TYPE_CHECKING:
    from reports.page import Section

MOST_GIVEN_UP_LISTED = 20_000

_UNITS = {
    "delay-limit": ("minute over the delay limit", "minutes over the delay limit"),
    "sliding-window": ("sliding window missed", "sliding windows missed"),
    "service": ("fixed window missed", "fixed windows missed"),
}


def costs_text(costs: Mapping[str, int]) -> str:
    return listed(counted(cost, *_UNITS[kind]) for kind, cost in costs.items())


@dataclass(frozen=True, kw_only=True)
class MaxsatResult(SolveResult):
    """`value` is the weighted cost of the plan, and `given_up` the soft rules that it breaks.

    `settled_by` names the attempts that gave the `plan` and the `bound`.
    """

    preferences: Preferences
    value: int | None = None
    bound: int | None = None
    costs: Mapping[str, int] = field(default_factory=dict)
    given_up: Sequence[Violation] = ()
    settled_by: Mapping[str, str] = field(default_factory=dict)

    def headline(self) -> str:
        if self.status is Status.INFEASIBLE:
            return "it is proven that no timetable keeps even the hard rules."
        if self.timetable is None:
            return super().headline()
        if self.status is Status.OPTIMAL:
            return f"the least weighted cost is {self.value}: {costs_text(self.costs)}."
        return (
            f"the best plan costs {self.value} ({costs_text(self.costs)}); none costs less than {self.bound}."
        )

    def _findings(self, width: int, most: int | None) -> str:
        return bullets(
            "Given up:", (broken.text for broken in self.given_up), most=most, count=len(self.given_up)
        )

    def _is_long(self) -> bool:
        return len(self.given_up) > MAX_LINES or super()._is_long()

    def _listed(self) -> Iterator[Violation]:
        return islice(self.given_up, MOST_GIVEN_UP_LISTED)

    def _known(self) -> Sequence[str]:
        return [f"No timetable costs less than {self.bound}."] if self.bound else super()._known()

    def _next_steps(self) -> Sequence[str]:
        steps = [*TimetableResult._next_steps(self), *self._easier_questions()]
        if "service" not in self.preferences.weights:
            steps.insert(1, "Ask `maxsat --soft service`, which lets the fixed windows give way too.")
        return steps

    def _details(self) -> dict[str, Any]:
        details = {"value": self.value, "bound": self.bound, "soft": self.preferences.document()}
        if self.timetable:
            details["costs"] = dict(self.costs)
        if self.settled_by:
            details["settled_by"] = dict(self.settled_by)
        return {**details, **super()._details(), "given_up": [broken.document() for broken in self._listed()]}

    def _sections(self) -> "Iterator[Section]":
        from reports.page import Bullets, Section

        yield from super()._sections()
        yield Section("Given up", [Bullets([broken.text for broken in self._listed()])])


@dataclass(frozen=True)
class Compromise:
    """An efficient plan: its costs, and their weighted sum."""

    costs: Mapping[str, int]
    weighted: int
    timetable: Timetable


@dataclass(frozen=True, kw_only=True)
class TradeoffResult(MaxsatResult, FrontierResult):
    """`frontier` is ranked by weighted cost, and `timetable` is its first. Optimal means complete.

    `lower_frontier` is proven: every timetable costs at least as much as one of its points, in both costs.
    """

    axes: ClassVar[tuple[str, str]] = ("Minutes over the delay limit", "Sliding windows missed")

    frontier: tuple[Compromise, ...] = ()
    lower_frontier: tuple[Mapping[str, int], ...] = ()

    @property
    def pairs(self) -> list[tuple[int, int]]:
        return [(point.costs["delay-limit"], point.costs["sliding-window"]) for point in self.frontier]

    def _lower_pairs(self) -> list[tuple[int, int]]:
        return [(costs["delay-limit"], costs["sliding-window"]) for costs in self.lower_frontier]

    def price(self, point: Compromise) -> float | None:
        """Minutes of delay per window won, against the point with the next less delay."""
        calmer = [
            other.costs for other in self.frontier if other.costs["delay-limit"] < point.costs["delay-limit"]
        ]
        if not calmer:
            return None
        before = max(calmer, key=lambda costs: costs["delay-limit"])
        won = before["sliding-window"] - point.costs["sliding-window"]
        return round((point.costs["delay-limit"] - before["delay-limit"]) / won, 3)

    def headline(self) -> str:
        if not self.frontier:
            return super().headline()
        proof = "proven complete" if self.status is Status.OPTIMAL else "not proven complete or efficient"
        return (
            f"a frontier of {counted(len(self.frontier), 'plan')}, {proof}. "
            f"The first costs {self.value}: {costs_text(self.costs)}."
            + (f" None costs less than {self.bound}." if self.status is not Status.OPTIMAL else "")
        )

    def _choices(self) -> Sheet:
        rows = [
            (rank, p.weighted, p.costs["delay-limit"], p.costs["sliding-window"], self.price(p))
            for rank, p in enumerate(self.frontier, 1)
        ]
        headings = ["Rank", "Weighted cost", "Delay minutes", "Windows missed", "Minutes per window won"]
        return Sheet("Frontier", headings, rows)

    def _findings(self, width: int, most: int | None) -> str:
        ranking, title = self._choices(), "The frontier; the plan above is that of rank 1:"
        drawn = table(ranking.headings, ranking.rows, title=title, width=width, most=most and 2 * most)
        found = super()._findings(width, most and most // 2)
        return paragraphs(
            found, *([drawn, bullets("Proven:", self._lower_bounds())] if self.frontier else [])
        )

    def _lower_bounds(self) -> list[str]:
        """The lower frontier, at the delays of the plans found."""
        if self.status is Status.OPTIMAL:
            return []
        least = {
            delay: min(
                (c["sliding-window"] for c in self.lower_frontier if c["delay-limit"] <= delay), default=0
            )
            for delay in sorted(point.costs["delay-limit"] for point in self.frontier)
        }
        widest = {missed: delay for delay, missed in least.items() if missed}
        ends = dict.fromkeys([*widest.items()][:1] + [*widest.items()][-1:])
        return [
            f"With at most {counted(delay, 'minute')} of delay, "
            f"at least {counted(missed, 'window')} must be missed."
            for missed, delay in ends
        ]

    def _sections(self) -> "Iterator[Section]":
        yield self._frontier_section(
            "The sections below show the plan of rank 1. The JSON document holds them all."
        )
        yield from super()._sections()

    def _details(self) -> dict[str, Any]:
        frontier = [
            {
                "costs": dict(point.costs),
                "weighted": point.weighted,
                "price": self.price(point),
                "trains": [train.document() for train in point.timetable.trains],
            }
            for point in self.frontier
        ]
        return {
            **super()._details(),
            "frontier": frontier,
            "lower_frontier": list(map(dict, self.lower_frontier)),
        }
