"""The result of `solve`, `repair` and `minimize`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, ClassVar

from optimizer.outcome import Status
from railway.clock import HOUR
from railway.errors import InputError
from railway.files import PathLike
from railway.periodic import measures
from railway.periodic.document import timetable_document
from railway.periodic.lines import LinePlan
from railway.periodic.measures import Objective
from railway.periodic.network import Network, Times
from railway.words import counted
from reports.files import write_atomically
from reports.periodic import advice, premises, projects, tables
from reports.result import Result
from reports.sheets import Sheet, csv_bytes, xlsx_bytes
from reports.terminal import MAX_LINES, MAX_WIDTH, bullets, paragraphs, table

if TYPE_CHECKING:
    from reports.gtfs import FeedSettings

NO_FEED = "GTFS needs lines and stations, and PESPlib text has none. Write .json, .csv, .xlsx or .html."
NO_NETZGRAFIK = "--write-back needs a Netzgrafik to write into. For other files, use -o."

_WIDE = 100
_ROWS_OF_THE_MAIN_TABLE = 18
_ROWS_OF_OTHER_TABLES = 6
_LOCKS_IN_A_SUMMARY = 4
_PROJECTS_IN_A_SUMMARY = 16


@dataclass(frozen=True, kw_only=True)
class PeriodicResult(Result):
    """`times` has the time of each event, in ticks for a line plan. No timetable is below `bound`.

    If time ran out with every time free, none is better within a flex of `least_within` minutes. The
    `instance` includes the projects that are built, and the `case` says why they are.
    """

    formats: ClassVar[tuple[str, ...]] = (".json", ".html", ".csv", ".xlsx", ".zip")

    instance: LinePlan | Network = field(repr=False)
    objective: Objective
    times: Times | None = field(default=None, repr=False)
    value: float | None = None
    bound: float | None = None
    least_within: float | None = None
    case: projects.BusinessCase | None = field(default=None, repr=False)
    feed_settings: "FeedSettings | None" = field(default=None, repr=False)
    feed_hours: tuple[int, int] = (6 * HOUR, 22 * HOUR)

    @property
    def built(self) -> tuple[str, ...]:
        return self.instance.built if isinstance(self.instance, LinePlan) else ()

    def for_feed(
        self, settings: "FeedSettings | None" = None, hours: tuple[int, int] | None = None
    ) -> "PeriodicResult":
        """With the settings of its GTFS file, and notes on what that must make up. `hours` are in seconds."""
        from reports.gtfs import FeedSettings
        from reports.periodic.feed import stations_of

        if isinstance(self.instance, Network):
            raise InputError(NO_FEED)
        gaps = (settings or FeedSettings()).gaps(stations_of(self.instance)) if self.times else []
        return replace(
            self, feed_settings=settings, feed_hours=hours or self.feed_hours, notes=(*self.notes, *gaps)
        )

    def write_back(self, path: PathLike) -> bool:
        """Save the Netzgrafik with the new times. False if there are none."""
        from railway.periodic.netzgrafik.writer import written_back

        if isinstance(self.instance, Network) or self.instance.netzgrafik is None:
            raise InputError(NO_NETZGRAFIK)
        if self.times is not None:
            write_atomically(path, [written_back(self.instance, self.times)])
        return self.times is not None

    def headline(self) -> str:
        if self.status is Status.INFEASIBLE:
            return advice.no_timetable(self.instance, choosing=self.objective is Objective.COST)
        if self.times is None or self.value is None:
            return "the search ended with neither a timetable nor a proof that there is none."
        return self._found(self.times, self.value) + premises.locks_counted(self.instance, self.times)

    def _found(self, times: Times, value: float) -> str:
        plan = self.instance
        if self.objective is Objective.SLACK or isinstance(plan, Network):
            return f"a timetable with a weighted slack of {_number(value)}; {self._proof('none has less')}."
        if self.objective is Objective.SETS:
            found = f"a timetable for {counted(int(value), 'train set')}; {self._proof('none needs fewer')}."
            return found + premises.sets_of_one_way_lines(plan)
        if self.objective is Objective.COST:
            if not plan.built:
                return "nothing need be built for this timetable."
            built = f"{counted(len(plan.built), 'project')} at a cost of {_number(value)}"
            return f"a timetable with {built}; {self._proof('none costs less')}."
        if times == plan.today:
            return "today's times keep every rule, so nothing moves."
        count = sum(bool(measures.shift(plan, leg.departure, times)) for leg in plan.legs)
        moves = f"{counted(count, 'departure')} of {len(plan.legs):,} moved"
        minutes = f"{_number(value)} minute{'s' if value != 1 else ''}"
        return f"{moves}, by {minutes} in all; {self._proof('no repair moves less')}."

    def _proof(self, nothing_better: str) -> str:
        if self.status is Status.OPTIMAL:
            proof = nothing_better
        elif self.least_within is not None:
            beyond = (
                f"{nothing_better} than {_number(self.bound)}" if self.bound else "a better one may exist"
            )
            proof = f"{nothing_better} within --flex {self.least_within}, and beyond it {beyond}"
        elif self.bound:
            proof = f"{nothing_better} than {_number(self.bound)}"
        else:
            return "a better one may exist"
        return proof + premises.limits(self.instance)

    def _known(self) -> Sequence[str]:
        known = [advice.size_in_words(self.instance)]
        if self.least_within is not None:
            known.append(f"There is no timetable within --flex {self.least_within}.")
        if self.bound:
            known.append(f"No timetable has under {_number(self.bound)} {self.objective}.")
        return known

    def _next_steps(self) -> Sequence[str]:
        return advice.next_steps(self.instance)

    def _is_long(self) -> bool:
        return (
            self.times is not None and isinstance(self.instance, Network) and self.instance.events > MAX_LINES
        )

    def _body(self) -> str:
        return self._body_within(MAX_WIDTH)

    def _body_within(self, width: int) -> str:
        if not self.times:
            return ""
        drawn = [_drawn(sheet, width) for sheet in self._overviews(self.times) if sheet.rows]
        if isinstance(plan := self.instance, Network):
            return paragraphs(*drawn)
        return paragraphs(
            bullets("Times:", (tables.run_in_words(plan, run, self.times) for run in plan.runs)),
            *drawn,
            premises.locks_listed(plan, self.times),
            self.case.in_words(plan) if self.case else "",
        )

    def _summary(self, width: int) -> str:
        if not self.times:
            return ""
        if isinstance(self.instance, Network):
            sheet = tables.activities(self.instance, self.times)
            dearest = table(sheet.headings, sheet.rows, title="The dearest activities:", width=width, most=10)
            return paragraphs(advice.size_in_words(self.instance), dearest)
        sets = counted(sum(measures.train_sets(self.instance, self.times).values()), "train set")
        size = f"{advice.size_in_words(self.instance)} It needs {sets}."
        if self.case and self.built:
            return paragraphs(size, self.case.in_words(self.instance, _PROJECTS_IN_A_SUMMARY))
        sheets = [sheet for sheet in self._overviews(self.times) if sheet.rows]
        drawn = (
            _drawn(s, width, _ROWS_OF_OTHER_TABLES if n else _ROWS_OF_THE_MAIN_TABLE)
            for n, s in enumerate(sheets)
        )
        locks = premises.locks_listed(self.instance, self.times, _LOCKS_IN_A_SUMMARY)
        return paragraphs(size, locks, *drawn)

    def _overviews(self, times: Times) -> list[Sheet]:
        if isinstance(self.instance, Network):
            return [tables.events(times), tables.activities(self.instance, times)]
        moves = [tables.moves(self.instance, times)] if self.objective is Objective.MOVED else []
        plan = self.instance
        return [
            *moves,
            tables.lines(plan, times),
            tables.connections(plan, times),
            projects.stations(plan, times),
        ]

    def _details(self) -> dict[str, Any]:
        details: dict[str, Any] = {
            "parameters": self.instance.parameters(),
            "objective": str(self.objective),
            "value": self.value,
            "bound": self.bound,
        }
        if self.least_within is not None:
            details["least_within_flex"] = self.least_within
        if self.times is None:
            return details
        details |= premises.locks_documented(self.instance, self.times)
        if isinstance(plan := self.instance, LinePlan):
            details["sets"] = {
                line.name: count for line, count in measures.train_sets(plan, self.times).items()
            }
            details |= projects.stations_documented(plan, self.times)
            details |= self.case.document(plan) if self.case else {}
            if self.objective is Objective.MOVED:
                keys = ("line", "from", "to", "before", "after", "by", "departures")
                details["moved"] = [
                    dict(zip(keys, row, strict=True)) for row in tables.moves(plan, self.times).rows
                ]
        return details | timetable_document(self.instance, self.times)

    def _render(self, suffix: str) -> bytes | None:
        instance, times, repaired = self.instance, self.times, self.objective is Objective.MOVED
        if suffix == ".html":
            return self._page()
        if times is None:
            return None
        if suffix == ".zip":
            from reports.gtfs import FeedSettings
            from reports.periodic.feed import plan_feed

            if isinstance(instance, Network):
                raise InputError(NO_FEED)
            return plan_feed(instance, times, self.feed_hours, self.feed_settings or FeedSettings())
        sheets = [] if isinstance(instance, Network) else [tables.calls(instance, times, repaired)]
        sheets += self._overviews(times)
        sheets += [self.case.sheet(instance)] if self.case and isinstance(instance, LinePlan) else []
        sheets += [locks] if (locks := tables.locks(instance, times)).rows else []
        return (
            csv_bytes(sheets[0]) if suffix == ".csv" else xlsx_bytes([*sheets, *self._for_passengers(times)])
        )

    def _for_passengers(self, times: Times) -> Iterator[Sheet]:
        from reports.passengers import both_ways, passenger_sheets
        from reports.periodic.diagrams import corridors_of
        from reports.periodic.passengers import workings

        if isinstance(plan := self.instance, LinePlan):
            yield from passenger_sheets(both_ways(corridors_of(plan)), workings(plan, times, self.feed_hours))

    def _page(self) -> bytes:
        from reports.page import Section, render
        from reports.periodic.page import as_table, timetable_sections

        plan, repaired = self.instance, self.objective is Objective.MOVED
        sections = timetable_sections(plan, self.times, repaired, self.feed_hours) if self.times else []
        if self.case and isinstance(plan, LinePlan):
            sections.insert(
                0, Section("What to build", [as_table(self.case.sheet(plan)), self.case.other_choices(plan)])
            )
        return render(self, sections, "Clock-face timetable")


def _drawn(sheet: Sheet, width: int, most: int | None = None) -> str:
    """In a narrow terminal, the table of lines leaves its room to the names."""
    is_tight = width < _WIDE and sheet.name == "Lines"
    kept = [
        n for n, heading in enumerate(sheet.headings) if not (is_tight and heading in ("Arrives", "Takes"))
    ]
    headings, *rows = ([row[n] for n in kept] for row in [sheet.headings, *sheet.rows])
    return table(list(map(str, headings)), rows, title=f"{sheet.name}:", width=width, most=most)


def _number(value: float) -> str:
    return f"{value:,}" if isinstance(value, int) else f"{round(value, 2):,.15g}"
