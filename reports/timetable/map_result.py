"""The result of `from-gtfs`: a map, as text that says how it was derived."""

import datetime
from dataclasses import dataclass
from typing import Any, ClassVar

from railway.timetable.network import Segment, Station
from railway.words import counted, listed
from reports.terminal import harmless
from reports.timetable.results import TimetableResult

_RULES = (
    "From the feed:",
    "  Segments  join neighbouring stations. An express hop counts as the segments that it runs along.",
    "  Minutes   are the median scheduled running time, rounded, and at least 1.",
    "Guesses, since a feed does not say; check them against the railway:",
    "  Tracks    whether a hop passes other stations is judged from times and coordinates.",
    "  B or S    B where every train stops, S where some train passes.",
    "  #capacity the most of: 2, the stops in use, the segments that arrive, the trains there at once.",
)


@dataclass(frozen=True, kw_only=True)
class MapResult(TimetableResult):
    """`network` is the map. No trip calls at both ends of an `estimated` segment."""

    formats: ClassVar[tuple[str, ...]] = (".txt", ".json", ".html")

    feed: str
    date: datetime.date
    routes: tuple[str, ...]
    trips: int
    estimated: frozenset[Segment]

    def headline(self) -> str:
        stations, segments = len(self.network.stations), len(self.network.durations)
        routes = f" of {listed(self.routes)}" if self.routes else ""
        return (
            f"a map of {counted(stations, 'station')} and {counted(segments, 'segment')}, "
            f"from {counted(self.trips, 'rail trip')}{routes} on {self.date}."
        )

    def text(self) -> str:
        """The map file itself, so that what is printed can be saved and solved."""
        comments = [f"{self.feed}: {self.headline()}", *_RULES, *self.notes]
        return harmless("\n".join([*(f"// {line}".replace("\n", " ") for line in comments), self._body()]))

    def _for_terminal(self, width: int, full: bool) -> str:
        return self.text()

    def _body(self) -> str:
        items = [self._items(station) for station in self.network.stations]
        width = max(map(len, items))
        lines = zip(items, self.network.stations, strict=True)
        return "\n".join(f"{line:<{width}}  // {self._remark(station)}" for line, station in lines)

    def _items(self, station: Station) -> str:
        leaving = self.network.leaving[station.number]
        segments = [f"{segment.end}:{self.network.durations[segment]}" for segment in leaving]
        return " ".join(
            ["B" if station.big else "S", f"#{station.capacity}", f'@"{station.name}"', *segments]
        )

    def _remark(self, station: Station) -> str:
        guessed = [
            segment.end for segment in self.network.leaving[station.number] if segment in self.estimated
        ]
        remark = (
            f"; the minutes to {listed(guessed)} are a guess, as no trip calls at both" if guessed else ""
        )
        return f"{station.number}{remark}"

    def _details(self) -> dict[str, Any]:
        return {
            "parameters": {"date": self.date.isoformat(), "routes": list(self.routes)},
            "trips": self.trips,
            "stations": [
                {
                    "number": s.number,
                    "name": s.name,
                    "type": "big" if s.big else "small",
                    "capacity": s.capacity,
                }
                for s in self.network.stations
            ],
            "segments": [
                {"from": s.start, "to": s.end, "duration": minutes, "estimated": s in self.estimated}
                for s, minutes in self.network.durations.items()
            ],
            "map": self.text() + "\n",
        }
