"""The result of `stability`."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from railway.junction.instance import Junction, Path
from railway.junction.stability import Spread, Stability
from railway.words import listed
from reports.junction.tabular import TabularResult
from reports.sheets import Cell, Sheet
from reports.terminal import MAX_WIDTH, paragraphs, table

if TYPE_CHECKING:
    from reports.page import Section

_TIGHTEST_SHOWN = 10


@dataclass(frozen=True, kw_only=True)
class StabilityResult(TabularResult):
    """`total` and `by_train` are those of the first delay; `spreads` has every delay's."""

    junction: Junction = field(repr=False)
    paths: tuple[Path, ...]
    delays: tuple[int, ...]
    stability: Stability | None = field(repr=False)

    @property
    def spreads(self) -> tuple[Spread, ...]:
        return self.stability.spreads if self.stability else ()

    @property
    def total(self) -> int | None:
        return self.spreads[0].total if self.spreads else None

    @property
    def by_train(self) -> dict[str, int]:
        return dict(self.spreads[0].by_train) if self.spreads else {}

    def headline(self) -> str:
        if not self.spreads:
            return "the time ran out before the delays were traced."
        totals = listed(f"{spread.total:,} s for a delay of {spread.delay:,} s" for spread in self.spreads)
        return f"late one at a time, the trains pass on in all {totals}."

    def _body(self) -> str:
        return self._body_within(MAX_WIDTH)

    def _body_within(self, width: int) -> str:
        if not self.stability:
            return ""
        passed, margins = self._sheets()
        rows = [*passed.rows, ["In all", *(spread.total for spread in self.spreads)]]
        return paragraphs(
            table(passed.headings, rows, title="Seconds passed on to the other trains:", width=width),
            _margins_table(margins, width),
        )

    def _summary(self, width: int) -> str:
        if not self.stability:
            return ""
        passed, margins = self._sheets()
        longest = max(self.spreads, key=lambda spread: spread.delay)
        worst = sorted(passed.rows, key=lambda row: -longest.by_train[str(row[0])])
        title = "The trains that pass on the most seconds:"
        victim = max(longest.received, key=longest.received.__getitem__, default="")
        seconds = longest.received.get(victim)
        return paragraphs(
            table(passed.headings, worst, title=title, width=width, most=_TIGHTEST_SHOWN),
            f"{victim} receives the most: {seconds:,} s, at a delay of {longest.delay:,} s."
            if seconds
            else "",
            _margins_table(margins, width),
        )

    def _known(self) -> Sequence[str]:
        return ["The plan keeps every rule."]

    def _next_steps(self) -> Sequence[str]:
        return ["Allow more time with --time-limit, or give fewer and shorter delays."]

    def _details(self) -> dict[str, Any]:
        details: dict[str, Any] = {"parameters": {"delays": list(self.delays)}}
        if not self.stability:
            return details
        return details | {
            "total": self.total,
            "by_train": self.by_train,
            "delays": [
                {
                    "delay": s.delay,
                    "total": s.total,
                    "by_train": dict(s.by_train),
                    "received": dict(s.received),
                }
                for s in self.spreads
            ],
            "margins": [margin._asdict() for margin in self.stability.margins],
        }

    def _sheets(self) -> list[Sheet]:
        if not self.stability:
            return []
        headings = ["Train", *(f"{spread.delay} s late" for spread in self.spreads)]
        trains = [path.train for path in sorted(self.paths, key=self.junction.start)]
        rows: list[list[Cell]] = [[train, *(s.by_train[train] for s in self.spreads)] for train in trains]
        return [
            Sheet("Passed on", headings, rows),
            Sheet("Margins", ["First", "Second", "Margin (s)", "Section"], self.stability.margins),
        ]

    def _sections(self) -> "list[Section]":
        from reports.junction import figures
        from reports.page import Section, Table

        if not self.stability:
            return []
        passed, margins = self._sheets()
        trains = [str(row[0]) for row in passed.rows]
        return [
            Section("How delay spreads", figures.knock_on(self.stability, trains)),
            Section(
                "Delay passed on",
                [*figures.passed_on(self.spreads, trains), Table(passed.headings, passed.rows)],
            ),
            Section("Section occupation", figures.occupation(self.junction, self.paths)),
            Section("The tightest margins", [Table(margins.headings, margins.rows[: 3 * _TIGHTEST_SHOWN])]),
        ]


def _margins_table(margins: Sheet, width: int) -> str:
    rows = margins.rows[:_TIGHTEST_SHOWN]
    return table(margins.headings, rows, title="The tightest margins:", width=width) if rows else ""
