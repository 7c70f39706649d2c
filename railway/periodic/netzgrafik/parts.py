"""An unbroken piece of a trainrun, and the editor's rules for the hours of its times."""

from dataclasses import dataclass
from typing import NamedTuple

from railway.periodic.lines import hour_of_return
from railway.periodic.netzgrafik.items import Item

_OPPOSITE = {"source": "target", "target": "source"}


class End(NamedTuple):
    """Where a section meets a node. `side` is `source` or `target`."""

    section: Item
    side: str

    @property
    def opposite(self) -> "End":
        return End(self.section, _OPPOSITE[self.side])

    @property
    def departure(self) -> Item:
        return self.section.child(f"{self.side}Departure")

    @property
    def arrival(self) -> Item:
        return self.section.child(f"{self.side}Arrival")

    @property
    def travel(self) -> Item:
        """From this end to the other."""
        backward = self.side == "target" and self.section.has("backwardTravelTime")
        return self.section.child("backwardTravelTime" if backward else "travelTime")

    @property
    def is_symmetric(self) -> bool:
        return self.section.flag(f"{self.side}Symmetry", True)


@dataclass(frozen=True)
class Part:
    """A direction is the ends at which its sections are entered. `passes` has those with no stop.

    `served` says whether trains run outward, and back.
    """

    trainrun: Item
    frequency: Item
    outward: tuple[End, ...]
    passes: frozenset[End]
    served: tuple[bool, bool]
    is_ring: bool

    @property
    def back(self) -> tuple[End, ...]:
        return reverse(self.outward)

    @property
    def hour_is_set_by_unused_times(self) -> bool:
        """Of a line that only runs back, at a frequency such as 40 or 90. No mirror image gives its hour."""
        minutes = self.frequency.number("frequency")
        return not self.served[0] and bool(60 % minutes and minutes % 60)

    def times(self, ticks: int) -> tuple[list[int], list[int]]:
        """Each departure and arrival, outward and back, as the editor works out `consecutiveTime`."""
        interval = round(self.frequency.number("frequency") * ticks)
        outward = self._unrolled(
            self.outward, round(self.frequency.number("offset", default=0) * ticks), ticks
        )
        return outward, self._unrolled(self.back, hour_of_return(outward[-1], interval, ticks), ticks)

    def _unrolled(self, direction: tuple[End, ...], start: int, ticks: int) -> list[int]:
        hour, times = 60 * ticks, [start]
        for index, end in enumerate(direction):
            departure, arrival = minute_of(end.departure, ticks), minute_of(end.opposite.arrival, ticks)
            # Times that do not meet at a pass are a slip, so they are apart by the short way round.
            least = -hour // 2 if index and end in self.passes else 0
            times.append(times[-1] + least + (departure - times[-1] - least) % hour)
            whole_hours = int(end.travel.number("time", default=0) // 60)
            times.append(times[-1] + (arrival - departure) % hour + whole_hours * hour)
        return times[1:]


def reverse(direction: tuple[End, ...]) -> tuple[End, ...]:
    return tuple(end.opposite for end in reversed(direction))


def times_of(direction: tuple[End, ...]) -> list[Item]:
    return [time for end in direction for time in (end.departure, end.opposite.arrival)]


def minutes_of(time: Item) -> float:
    """In the editor's sums, a null counts as 0."""
    return time.number("time", -60, 120, default=0)


def minute_of(time: Item, ticks: int) -> int:
    return round(minutes_of(time) * ticks) % (60 * ticks)
