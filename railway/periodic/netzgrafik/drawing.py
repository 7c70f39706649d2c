"""The lines of a Netzgrafik in running order, and the editor's rules for their hours."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from railway.periodic import limits
from railway.periodic.netzgrafik.items import Item

_OPPOSITE = {"source": "target", "target": "source"}
_FAR = 10**9


class End(NamedTuple):
    """Where a section meets a node. `side` is `source` or `target`."""

    section: Item
    side: str

    @property
    def opposite(self) -> "End":
        return End(self.section, _OPPOSITE[self.side])

    @property
    def port(self) -> tuple[int, int]:
        return self.section.whole(f"{self.side}NodeId"), self.section.whole(f"{self.side}PortId")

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
    """An unbroken piece of a trainrun. A direction is the ends at which its sections are entered."""

    trainrun: Item
    frequency: Item
    outward: tuple[End, ...]
    is_ring: bool

    @property
    def back(self) -> tuple[End, ...]:
        return tuple(end.opposite for end in reversed(self.outward))

    @property
    def served(self) -> tuple[bool, bool]:
        """Whether trains run outward, and back. A one-way line runs from its sources to its targets."""
        direction = self.trainrun.text("direction", "round_trip")
        if direction not in ("round_trip", "one_way"):
            raise self.trainrun.error(
                f'"direction" must be "round_trip" or "one_way", not "{direction[:40]}".'
            )
        if direction == "round_trip":
            return True, True
        forward = sum(end.side == "source" for end in self.outward)
        if 2 * forward == len(self.outward):
            raise self.trainrun.error(
                "it is one-way, but its sections point both ways. Set its direction in the editor again."
            )
        return 2 * forward > len(self.outward), 2 * forward < len(self.outward)

    def times(self, ticks: int) -> tuple[list[int], list[int]]:
        """Each departure and arrival, outward and back, as the editor works out `consecutiveTime`."""
        hour, interval = 60 * ticks, round(self.frequency.number("frequency") * ticks)
        outward = _unrolled(self.outward, round(self.frequency.number("offset", default=0) * ticks), ticks)
        laps, rest = divmod(outward[-1], interval)
        return outward, _unrolled(self.back, (laps * interval + interval - rest) // hour * hour, ticks)


def minute_of(time: Item, ticks: int) -> int:
    return round(time.number("time", -60, 120) * ticks) % (60 * ticks)


def _unrolled(direction: tuple[End, ...], start: int, ticks: int) -> list[int]:
    hour, times = 60 * ticks, [start]
    for end in direction:
        departure, arrival = minute_of(end.departure, ticks), minute_of(end.opposite.arrival, ticks)
        times.append(times[-1] + (departure - times[-1]) % hour)
        times.append(times[-1] + (arrival - departure) % hour + int(end.travel.number("time") // 60) * hour)
    return times[1:]


class Drawing:
    def __init__(self, root: Item) -> None:
        self.metadata = root.child("metadata")
        self.nodes = root.by_id("nodes")
        self.trainruns = root.by_id("trainruns")
        self.frequencies = self.metadata.by_id("trainrunFrequencies")
        self.sections = root.by_id("trainrunSections")
        if 2 * len(self.sections) > limits.MAX_LEGS:
            raise root.error(f"it has over {limits.MAX_LEGS // 2:,} sections. Plan a part at a time.")
        self._ends = self._ends_by_port()
        self._through: dict[End, tuple[End, bool]] = {}
        for node in self.nodes.values():
            for transition in node.children("transitions"):
                self._join(node, transition)

    def node(self, end: End) -> Item:
        return end.section.refer(f"{end.side}NodeId", self.nodes)

    def ends(self, node: Item, pair: Item) -> tuple[End, End]:
        """Of a transition or a connection."""
        for key in ("port1Id", "port2Id"):
            if (node.whole("id"), pair.whole(key)) not in self._ends:
                raise pair.error(
                    f'"{key}" is {pair.whole(key)}, and no section ends at that port of this node.'
                )
        one, other = (self._ends[node.whole("id"), pair.whole(key)] for key in ("port1Id", "port2Id"))
        return one, other

    def passes(self, end: End) -> bool:
        return end in self._through and self._through[end][1]

    def parts(self) -> Iterator[Part]:
        """In the order of the trainruns, whatever that of the sections."""
        owned: dict[Item, list[Item]] = {trainrun: [] for trainrun in self.trainruns.values()}
        for _, section in sorted(self.sections.items()):
            owned[section.refer("trainrunId", self.trainruns)].append(section)
        seen: set[Item] = set()
        for trainrun, sections in owned.items():
            for section in sections:
                if section not in seen:
                    part = self._part(trainrun, End(section, "source"))
                    seen.update(end.section for end in part.outward)
                    yield part

    def _ends_by_port(self) -> dict[tuple[int, int], End]:
        ends: dict[tuple[int, int], End] = {}
        for section in self.sections.values():
            source, target = End(section, "source"), End(section, "target")
            if self.node(source) is self.node(target):
                raise section.error("it starts and ends at one node. Draw a node on the way.")
            for end in (source, target):
                if ends.setdefault(end.port, end) != end:
                    raise section.error(f"its {end.side} port {end.port[1]} belongs to another section too.")
        return ends

    def _join(self, node: Item, transition: Item) -> None:
        one, other = self.ends(node, transition)
        if one.section.whole("trainrunId") != other.section.whole("trainrunId") or one == other:
            raise transition.error("a transition must join two sections of one trainrun.")
        passes = transition.flag("isNonStopTransit")
        for end, onward in ((one, other), (other, one)):
            if self._through.setdefault(end, (onward, passes)) != (onward, passes):
                raise transition.error(f"port {end.port[1]} has another transition already. Keep one.")

    def _onward(self, start: End) -> list[End]:
        """Up to a terminus, or once round a ring."""
        ends = [start]
        while ends[-1].opposite in self._through and self._through[ends[-1].opposite][0] != start:
            ends.append(self._through[ends[-1].opposite][0])
        return ends

    def _part(self, trainrun: Item, start: End) -> Part:
        frequency = trainrun.refer("frequencyId", self.frequencies)
        ahead = self._onward(start)
        if ahead[-1].opposite in self._through:
            return Part(trainrun, frequency, tuple(ahead), is_ring=True)
        part = Part(trainrun, frequency, tuple(self._onward(ahead[-1].opposite)), is_ring=False)
        first, last = self.node(part.outward[0]), self.node(part.back[0])
        right, down = (
            last.number(key, -_FAR, _FAR, 0) - first.number(key, -_FAR, _FAR, 0)
            for key in ("positionX", "positionY")
        )
        starts_left_or_up = (down if abs(right) < abs(down) else right) > 0
        return part if starts_left_or_up else Part(trainrun, frequency, part.back, is_ring=False)
