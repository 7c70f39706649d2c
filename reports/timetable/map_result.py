"""The result of `from-gtfs`: a map, as text that says how it was derived."""

import datetime
import os
import shlex
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from railway.files import PathLike
from railway.timetable.network import Segment, Station
from railway.timetable.parameters import Parameters, option
from railway.words import counted, listed
from reports.terminal import harmless
from reports.timetable.results import TimetableResult

_RULES = (
    "From the feed:",
    "  Segments  join neighbouring stations. An express hop counts as the segments that it runs along.",
    "  Minutes   come from the median scheduled running time, and are at least 1.",
    "  T         marks where trips start, end or reverse.",
    "Guesses, since a feed does not say; check them against the railway:",
    "  Tracks    whether a hop passes other stations is judged from shapes, times and coordinates.",
    "  B or S    B where every train stops, S where some train passes.",
    "  #capacity the most of: 2, the stops in use, the segments that arrive, the trains there at once.",
)


@dataclass(frozen=True, kw_only=True)
class MapResult(TimetableResult):
    """`network` is the map. No trip calls at both ends of an `estimated` segment.

    `service` asks for about what the feed runs. The closing comment applies it to the map in `file`.
    """

    formats: ClassVar[tuple[str, ...]] = (".txt", ".json", ".html")

    feed: str
    date: datetime.date
    routes: tuple[str, ...]
    trips: int
    estimated: frozenset[Segment]
    dwell: int = 1
    service: Parameters | None = None
    file: str = "map.txt"

    @property
    def command(self) -> str | None:
        """The command that solves the map for `service`."""
        if self.service is None:
            return None
        words = [
            "railsat",
            "timetable",
            "solve",
            f"./{self.file}" if self.file.startswith("-") else self.file,
        ]
        for name, value in self.service.document().items():
            if value:
                words += [option(name)] if value is True else [option(name), str(value)]
        return shlex.join(words)

    def write(self, path: PathLike) -> bool:
        saved = replace(self, file=os.fspath(path)) if self._suffix(path) == ".txt" else self
        return TimetableResult.write(saved, path)

    def headline(self) -> str:
        stations, segments = len(self.network.stations), len(self.network.durations)
        routes = f" of {listed(self.routes)}" if self.routes else ""
        return (
            f"a map of {counted(stations, 'station')} and {counted(segments, 'segment')}, "
            f"from {counted(self.trips, 'rail trip')}{routes} on {self.date}."
        )

    def text(self) -> str:
        """The map file itself, so that what is printed can be saved and solved."""
        opening = [f"{self.feed}: {self.headline()}", *_RULES, *self.notes]
        return harmless("\n".join([*map(_comment, opening), self._body(), *map(_comment, self._closing())]))

    def _closing(self) -> Iterator[str]:
        if self.dwell:
            stop = counted(self.dwell, "minute")
            yield f"The segments hold the feed's stops too, less the {stop} that --time-wait adds to each."
        if self.command:
            yield "Stopping trains on the feed's lines, about as often as it serves its quietest segment:"
            yield self.command

    def _render(self, suffix: str) -> bytes | None:
        return f"{self.text()}\n".encode() if suffix == ".txt" else super()._render(suffix)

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
            [
                "B" if station.big else "S",
                "T" if station.turn_back else " ",
                f"#{station.capacity}",
                f'@"{station.name}"',
                *segments,
            ]
        )

    def _remark(self, station: Station) -> str:
        guessed = [
            segment.end for segment in self.network.leaving[station.number] if segment in self.estimated
        ]
        remark = (
            f"; the minutes to {listed(guessed)} are a guess, as no trip calls at both in that order"
            if guessed
            else ""
        )
        return f"{station.number}{remark}"

    def _details(self) -> dict[str, Any]:
        return {
            "parameters": {"date": self.date.isoformat(), "routes": list(self.routes), "dwell": self.dwell},
            "trips": self.trips,
            "stations": [
                {
                    "number": s.number,
                    "name": s.name,
                    "type": "big" if s.big else "small",
                    "capacity": s.capacity,
                    "turn_back": s.turn_back,
                }
                for s in self.network.stations
            ],
            "segments": [
                {"from": s.start, "to": s.end, "duration": minutes, "estimated": s in self.estimated}
                for s, minutes in self.network.durations.items()
            ],
            "command": self.command,
            "map": self.text() + "\n",
        }


def _comment(line: str) -> str:
    return f"// {line}".replace("\n", " ")
