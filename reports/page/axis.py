"""How a figure shows time."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from reports.page.figure import label

# Plotly's clock ticks need a date. Any will do, since it is never shown.
_SOME_MIDNIGHT = datetime(2001, 1, 1)


@dataclass(frozen=True)
class TimeAxis:
    """Turns a problem's own times, plain numbers, into places on an axis and into words."""

    title: str = ""
    origin: datetime | None = None
    unit: int = 60
    pattern: str = "%H:%M"

    @classmethod
    def plain(cls, title: str) -> "TimeAxis":
        """The numbers as they are, under a title such as "Minute"."""
        return cls(title)

    @classmethod
    def clock(cls, *, unit: int, start: int = 0) -> "TimeAxis":
        """Times of day. A time counts steps of `unit` seconds from `start` seconds after midnight."""
        return cls("", _SOME_MIDNIGHT + timedelta(seconds=start), unit)

    @classmethod
    def calendar(cls, origin: datetime, *, unit: int) -> "TimeAxis":
        """Days and times. A time counts steps of `unit` seconds from `origin`."""
        return cls("", origin, unit, "%a %d %b %H:%M")

    def place(self, time: float) -> float | str:
        # Text, since plotly would shift a number by the time zone of the browser.
        return time if self.origin is None else str(self.origin + timedelta(seconds=time * self.unit))

    def length(self, duration: float) -> float:
        return duration if self.origin is None else duration * self.unit * 1000

    def words(self, time: float) -> str:
        if self.origin is None:
            return f"{time:.10g}"
        moment = self.origin + timedelta(seconds=time * self.unit)
        return moment.strftime(self.pattern + (":%S" if moment.second else ""))

    def span(self, start: float, end: float) -> str:
        return self.words(start) if start == end else f"{self.words(start)} – {self.words(end)}"

    def layout(self) -> dict[str, Any]:
        if self.origin is None:
            return {"type": "linear", "title": {"text": label(self.title)}}
        ticks = self.pattern.replace("%a %d %b %H:%M", "%H:%M\n%a %d %b")
        stops = [
            {"dtickrange": [None, 59_999], "value": ticks.replace("%M", "%M:%S")},
            {"dtickrange": [60_000, None], "value": ticks},
        ]
        return {"type": "date", "tickformatstops": stops, "hoverformat": self.pattern}
