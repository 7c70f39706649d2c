"""The results of `maxsat` and `tradeoff`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING, Any

from optimizer.outcome import Status
from railway.timetable.plan import Timetable
from railway.timetable.preferences import SOFT_BY_DEFAULT, TRAINS, Preferences
from railway.violation import Violation
from railway.words import counted
from reports.frontier import FrontierResult
from reports.sheets import Sheet
from reports.terminal import MAX_LINES, bullets, paragraphs, table
from reports.timetable.purchases import Purchase, costs_text, units
from reports.timetable.results import SolveResult, TimetableResult

if TYPE_CHECKING:
    from reports.page import Section

MOST_GIVEN_UP_LISTED = 20_000


@dataclass(frozen=True, kw_only=True)
class MaxsatResult(SolveResult):
    """`value` is the weighted cost of the plan, and `given_up` the soft rules that it breaks.

    `settled_by` names the attempts that gave the `plan` and the `bound`. With a rank, `value` and `bound` are
    those of its first cost. `bought` says what keeping each rule that gave way would have cost.
    """

    preferences: Preferences
    value: int | None = None
    bound: int | None = None
    costs: Mapping[str, int] = field(default_factory=dict)
    given_up: Sequence[Violation] = ()
    bought: tuple[Purchase, ...] = ()
    settled_by: Mapping[str, str] = field(default_factory=dict)

    def headline(self) -> str:
        if self.status is Status.INFEASIBLE:
            return "it is proven that no timetable keeps even the hard rules."
        if self.timetable is None:
            return super().headline()
        if rank := self.preferences.rank:
            ordered = costs_text({kind: self.costs[kind] for kind in dict.fromkeys([*rank, *self.costs])})
            if self.status is Status.OPTIMAL:
                return f"the least costs, in the order of their rank, are {ordered}."
            return f"the best plan has {ordered}; none has under {counted(self.bound or 0, *units(rank[0]))}."
        if self.status is Status.OPTIMAL:
            return f"the least weighted cost is {self.value}: {costs_text(self.costs)}."
        return (
            f"the best plan costs {self.value} ({costs_text(self.costs)}); none costs less than {self.bound}."
        )

    def _findings(self, width: int, most: int | None) -> str:
        texts = (broken.text for broken in self.given_up)
        return paragraphs(
            bullets("Given up:", texts, most=most, count=len(self.given_up)),
            bullets("What that has bought:", self._purchases(), most=most),
        )

    def _purchases(self) -> list[str]:
        return [purchase.text(self.network, self.preferences) for purchase in self.bought]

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
        details: dict[str, Any] = {
            "value": self.value,
            "bound": self.bound,
            "soft": self.preferences.document(),
        }
        if self.timetable:
            details["costs"] = dict(self.costs)
        if self.bought:
            details["bought"] = [
                purchase.document(self.network, self.preferences) for purchase in self.bought
            ]
        if self.settled_by:
            details["settled_by"] = dict(self.settled_by)
        return {**details, **super()._details(), "given_up": [broken.document() for broken in self._listed()]}

    def _sections(self) -> "Iterator[Section]":
        from reports.page import Bullets, Section

        yield from super()._sections()
        yield Section("Given up", [Bullets([broken.text for broken in self._listed()])])
        yield Section("What that has bought", [Bullets(self._purchases())])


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

    frontier: tuple[Compromise, ...] = ()
    lower_frontier: tuple[Mapping[str, int], ...] = ()

    @property
    def _kinds(self) -> tuple[str, ...]:
        return tuple(self.preferences.weights)

    @property
    def axes(self) -> tuple[str, str]:
        return units(self._kinds[0])[1].capitalize(), units(self._kinds[1])[1].capitalize()

    @property
    def pairs(self) -> list[tuple[int, int]]:
        return [self._pair(point.costs) for point in self.frontier]

    def _pair(self, costs: Mapping[str, int]) -> tuple[int, int]:
        return costs[self._kinds[0]], costs[self._kinds[1]]

    def _lower_pairs(self) -> list[tuple[int, int]]:
        return list(map(self._pair, self.lower_frontier))

    def price(self, point: Compromise) -> float | None:
        """How much of the first cost buys one of the second, against the point with the next less."""
        first, second = self._pair(point.costs)
        before = max((pair for pair in self.pairs if pair[0] < first), default=None)
        return (
            round((first - before[0]) / (before[1] - second), 3) if before and len(self._kinds) == 2 else None
        )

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
        rows = [(n, p.weighted, *p.costs.values(), self.price(p)) for n, p in enumerate(self.frontier, 1)]
        named = [
            *(units(kind)[1].capitalize() for kind in self._kinds),
            "The first, for one less of the second",
        ]
        if self._kinds == SOFT_BY_DEFAULT:
            named = ["Delay minutes", "Windows missed", "Minutes per window won"]
        # With three costs there is no price.
        return Sheet("Frontier", ["Rank", "Weighted cost", *named[:3]], [row[:5] for row in rows])

    def _findings(self, width: int, most: int | None) -> str:
        ranking, title = self._choices(), "The frontier; the plan above is that of rank 1:"
        drawn = table(ranking.headings, ranking.rows, title=title, width=width, most=most and 2 * most)
        found = super()._findings(width, most and most // 2)
        return paragraphs(
            found, *([drawn, bullets("Proven:", self._lower_bounds())] if self.frontier else [])
        )

    def _lower_bounds(self) -> list[str]:
        """The lower frontier, at the delays of the plans found."""
        if self.status is Status.OPTIMAL or self._kinds != SOFT_BY_DEFAULT:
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
                **({"parameters": point.timetable.parameters.document()} if TRAINS in self._kinds else {}),
                "trains": [train.document() for train in point.timetable.trains],
            }
            for point in self.frontier
        ]
        return {
            **super()._details(),
            "frontier": frontier,
            "lower_frontier": list(map(dict, self.lower_frontier)),
        }
