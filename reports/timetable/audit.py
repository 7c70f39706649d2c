"""The result of `audit`."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

from railway.clock import MINUTE, format_hours, format_time
from railway.words import counted, some_of
from reports.result import Result
from reports.sheets import Sheet, csv_bytes, xlsx_bytes
from reports.terminal import MAX_LINES, MAX_WIDTH, paragraphs, table

if TYPE_CHECKING:
    from railway.gtfs import ServiceDay
    from railway.timetable.audit import Pair

_KEYS = ("from", "to", "trains", "gap", "gap_from", "journey")
_HEADINGS = ("From", "To", "Trains", "Longest gap", "Opens at", "Longest journey")
_WINDOWS = (5, 10, 15, 20, 30, 60, 120)
_WORST_SHOWN, _WORST_ON_A_PAGE, _MOST_NAMED = 8, 30, 6


@dataclass(frozen=True, kw_only=True)
class AuditResult(Result):
    """`pairs` has each pair of stations with a journey. `window` and `duration` hold for all of them."""

    formats: ClassVar[tuple[str, ...]] = (".json", ".html", ".csv", ".xlsx")

    problem: str = "timetable"
    day: "ServiceDay" = field(repr=False)
    routes: tuple[str, ...]
    hours: tuple[int, int]
    changes: int
    served: tuple[str, ...] = field(repr=False)
    found: "tuple[Pair, ...]" = field(repr=False)

    @cached_property
    def pairs(self) -> list[dict[str, Any]]:
        """As in the document, in minutes that are rounded up."""
        names = {key: station.name for key, station in self.day.stations.items()}
        rows = (
            (names[origin], names[to], trains, _minutes(gap), format_time(gap_from), _minutes(journey))
            for origin, to, trains, gap, gap_from, journey in self.found
        )
        return [dict(zip(_KEYS, row, strict=True)) for row in rows]

    @property
    def window(self) -> int:
        return _minutes(max(pair.gap for pair in self.found))

    @property
    def duration(self) -> int:
        return _minutes(max(pair.journey for pair in self.found))

    @property
    def pairs_without_a_journey(self) -> int:
        return len(self.served) * (len(self.served) - 1) - len(self.found)

    @property
    def stations_without_a_train(self) -> list[str]:
        """Those that passengers can use only outside the hours."""
        idle = {call.station for trip in self.day.trips for call in trip.calls if call.served} - {
            *self.served
        }
        return sorted(self.day.stations[key].name for key in idle)

    def headline(self) -> str:
        how = f"at most {counted(self.changes, 'change')}" if self.changes else "a direct train"
        meets = f"a window of {counted(self.window, 'minute')} and a duration of {self.duration:,}"
        usual = _minutes(sorted(pair.gap for pair in self.found)[(len(self.found) - 1) // 2])
        half = f" Half of them have no gap above {usual}." if usual < self.window else ""
        if not (lacking := self.pairs_without_a_journey):
            return (
                f"the published timetable meets {meets}, for all {len(self.found):,} pairs, with {how}.{half}"
            )
        return (
            f"the published timetable meets {meets} for the {counted(len(self.found), 'pair')} with {how}."
            f"{half} Another {lacking:,} have no journey; --changes {self.changes + 1} may link them."
        )

    def _scope(self) -> str:
        idle = self.stations_without_a_train
        lacking = f" No journey then serves {some_of(idle, _MOST_NAMED)}." if idle else ""
        return (
            f"{counted(len(self.served), 'station')}, {format_hours(self.hours)} on {self.day.date}.{lacking}"
        )

    def _shares(self) -> Sheet:
        every_pair = len(self.found) + self.pairs_without_a_journey
        counts = {
            minutes: sum(pair.gap <= minutes * MINUTE for pair in self.found)
            for minutes in sorted({self.window, *(minutes for minutes in _WINDOWS if minutes < self.window)})
        }
        rows = [(minutes, count, 100 * count // every_pair) for minutes, count in counts.items() if count]
        return Sheet("Pairs by their longest gap", ["At most (minutes)", "Pairs", "Per cent of all"], rows)

    def _pairs(self) -> Sheet:
        return Sheet("Pairs", _HEADINGS, [list(pair.values()) for pair in self.pairs])

    def _worst(self, most: int) -> list[Sheet]:
        return [
            Sheet(
                f"The longest {key}s",
                _HEADINGS,
                [list(pair.values()) for pair in sorted(self.pairs, key=lambda pair: -pair[key])[:most]],
            )
            for key in ("gap", "journey")
        ]

    def _is_long(self) -> bool:
        return len(self.found) > MAX_LINES

    def _body(self) -> str:
        return self._body_within(MAX_WIDTH)

    def _body_within(self, width: int) -> str:
        return paragraphs(self._scope(), *_tables([self._pairs(), self._shares()], width))

    def _summary(self, width: int) -> str:
        return paragraphs(self._scope(), *_tables([self._shares(), *self._worst(_WORST_SHOWN)], width))

    def _details(self) -> dict[str, Any]:
        asked = {"date": self.day.date.isoformat(), "routes": list(self.routes)}
        return {
            "parameters": asked | {"hours": format_hours(self.hours), "changes": self.changes},
            "window": self.window,
            "duration": self.duration,
            "pairs_without_a_journey": self.pairs_without_a_journey,
            "stations_without_a_train": self.stations_without_a_train,
            "pairs": self.pairs,
        }

    def _render(self, suffix: str) -> bytes:
        if suffix != ".html":
            return (
                csv_bytes(self._pairs()) if suffix == ".csv" else xlsx_bytes([self._pairs(), self._shares()])
            )
        from reports.page import Section, Table, render
        from reports.timetable.page.service import pair_matrix

        names = [self.day.stations[key].name for key in self.served]
        places = {name: place for place, name in enumerate(names)}
        matrices = (
            pair_matrix(
                names, {(places[p["from"]], places[p["to"]]): p[key] for p in self.pairs}, f"Longest {key}"
            )
            for key in ("gap", "journey")
        )
        key = "Minutes from the station of a row to that of a column. A blank has no journey."
        tables = (
            Section(s.name, [Table(s.headings, s.rows)])
            for s in [self._shares(), *self._worst(_WORST_ON_A_PAGE)]
        )
        return render(
            self,
            [Section("Gaps and journeys", [f"{self._scope()} {key}", *matrices]), *tables],
            "Today's service",
        )


def _minutes(seconds: int) -> int:
    return -(-seconds // MINUTE)


def _tables(sheets: list[Sheet], width: int) -> list[str]:
    return [table(sheet.headings, sheet.rows, title=f"{sheet.name}:", width=width) for sheet in sheets]
