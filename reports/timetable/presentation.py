"""How a timetable is shown, as opposed to what it is."""

from dataclasses import dataclass, field

from railway.clock import DAY, MINUTE, format_time, parse_time
from railway.errors import InputError
from railway.gtfs import Station
from railway.timetable.network import Network
from reports.gtfs import FeedSettings


@dataclass(frozen=True)
class Presentation:
    """Choices for the files that a result writes. `start`, such as "06:00", is the clock time of minute 0."""

    start: str | None = None
    feed: FeedSettings = field(default_factory=FeedSettings)

    def __post_init__(self) -> None:
        try:
            within_a_day = self.seconds(0) < DAY
        except ValueError as error:
            raise InputError(f"--start: {error}") from None
        if not within_a_day:
            raise InputError(f"--start {self.start} is no time of day. Give one from 00:00 to 23:59.")

    def seconds(self, minute: int) -> int:
        """After midnight."""
        return (0 if self.start is None else parse_time(self.start)) + minute * MINUTE

    def time(self, minute: int) -> int | str:
        """The clock time, which goes on past 24:00; without a start, the minute itself."""
        return minute if self.start is None else format_time(self.seconds(minute))

    def feed_gaps(self, network: Network) -> list[str]:
        """What a GTFS file of this map has to make up, in sentences."""
        return self.feed.gaps(feed_stations(network))


def feed_stations(network: Network) -> list[Station]:
    return [Station(str(number), network.label(number), None) for number in network.numbers]
