"""How the sections of a Netzgrafik join up into lines."""

from collections.abc import Iterator
from itertools import combinations

from railway.periodic import limits
from railway.periodic.netzgrafik.catalogue import Catalogue
from railway.periodic.netzgrafik.items import Item
from railway.periodic.netzgrafik.parts import End, Part, minutes_of, reverse

_FAR = 10**9
_TOP, _BOTTOM, _LEFT, _RIGHT = range(4)


class Drawing:
    def __init__(self, root: Item) -> None:
        metadata = root.child("metadata")
        self.catalogue = Catalogue(metadata)
        self.trainruns = root.by_id("trainruns")
        self._sections = list(root.by_id("trainrunSections").values())
        if 2 * len(self._sections) > limits.MAX_LEGS:
            raise root.error(f"it has over {limits.MAX_LEGS // 2:,} sections. Plan a part at a time.")
        self._rank = {section: index for index, section in enumerate(self._sections)}
        self._nodes = root.by_id("nodes")
        self._sorts_ports = not metadata.members.get("orderingAlgorithm")
        self._ports: dict[tuple[Item, int], End] = {}
        self._through: dict[End, End] = {}
        self._passes: set[End] = set()
        nodes = self._nodes.values()
        if all(node.has("ports") for node in nodes) and any(node.values("ports") for node in nodes):
            self._join_as_drawn()
        else:
            self._join_third_party_form()
        for section in self._sections:
            if self.node(End(section, "source")) is self.node(End(section, "target")):
                raise section.error("it starts and ends at one node. Draw a node on the way.")

    @property
    def nodes(self) -> list[Item]:
        return list(dict.fromkeys(self._nodes.values()))

    def node(self, end: End) -> Item:
        return end.section.refer(f"{end.side}NodeId", self._nodes)

    def ends(self, node: Item, pair: Item) -> tuple[End, End]:
        """Of a transition or a connection."""
        for key in ("port1Id", "port2Id"):
            if (node, pair.whole(key)) not in self._ports:
                raise pair.error(
                    f'"{key}" is {pair.whole(key)}, and no section ends at that port of this node.'
                )
        return self._ports[node, pair.whole("port1Id")], self._ports[node, pair.whole("port2Id")]

    def passes(self, end: End) -> bool:
        return end in self._passes

    def parts(self) -> Iterator[Part]:
        """In the order of the trainruns, whatever that of the sections."""
        owned: dict[Item, list[Item]] = {trainrun: [] for trainrun in self.trainruns.values()}
        for section in sorted(self._sections, key=lambda section: section.whole("id")):
            owned[self._trainrun(section)].append(section)
        seen: set[Item] = set()
        for trainrun, sections in owned.items():
            for section in sections:
                if section not in seen:
                    part = self._part(trainrun, End(section, "source"))
                    seen.update(end.section for end in part.outward)
                    yield part

    def _trainrun(self, section: Item) -> Item:
        return section.refer("trainrunId", self.trainruns)

    def _ends(self) -> Iterator[End]:
        return (End(section, side) for section in self._sections for side in ("source", "target"))

    def _join_as_drawn(self) -> None:
        for end in self._ends():
            port = end.section.whole(f"{end.side}PortId")
            if self._ports.setdefault((self.node(end), port), end) != end:
                raise end.section.error(f"its {end.side} port {port} belongs to another section too.")
        for node in self.nodes:
            for transition in node.children("transitions"):
                one, other = self.ends(node, transition)
                if self._trainrun(one.section) is not self._trainrun(other.section) or one == other:
                    raise transition.error("a transition must join two sections of one trainrun.")
                if self._through.get(one, other) != other or self._through.get(other, one) != one:
                    raise transition.error("one of its ports has another transition already. Keep one.")
                self._join(one, other, transition.flag("isNonStopTransit"))

    def _join_third_party_form(self) -> None:
        """With no ports, nodes of one name are one. Each section joins a free end of its trainrun.

        Two ends stay apart if both belong to parts that end where they began, so no ring is closed.
        """
        first: dict[str, Item] = {}
        self._nodes = {
            number: first.setdefault(node.text("betriebspunktName"), node)
            for number, node in self._nodes.items()
        }
        free: dict[tuple[Item, Item], list[End]] = {}
        for end in self._ends():
            ends = free.setdefault((self.node(end), self._trainrun(end.section)), [])
            ends.append(end)
            for one, other in combinations(sorted(ends, key=self._place_of_port)[:3], 2):
                if not (self._returns(one) and self._returns(other)):
                    ends[:] = [each for each in ends if each not in (one, other)]
                    self._join(one, other, self._times_meet(one, other))
                    break

    def _join(self, one: End, other: End, passes: bool) -> None:
        self._through |= {one: other, other: one}
        if passes:
            self._passes |= {one, other}

    def _returns(self, terminus: End) -> bool:
        return self.node(self._onward(terminus)[-1].opposite) is self.node(terminus)

    @staticmethod
    def _times_meet(one: End, other: End) -> bool:
        stays = [(a.arrival, b.departure) for a, b in ((one, other), (other, one)) if a.arrival.has("time")]
        return all(minutes_of(arrival) == minutes_of(departure) for arrival, departure in stays)

    def _onward(self, start: End) -> tuple[End, ...]:
        """Up to a terminus, or once round a ring."""
        ends = [start]
        while (onward := self._through.get(ends[-1].opposite, start)) != start:
            ends.append(onward)
        return tuple(ends)

    def _part(self, trainrun: Item, start: End) -> Part:
        outward = self._onward(start)
        if not (is_ring := outward[-1].opposite in self._through):
            ends = self._onward(outward[-1].opposite)
            outward = ends if self._starts_at(ends[0], ends[-1].opposite) else reverse(ends)
        served = True, True
        if _is_one_way(trainrun):
            # The editor turns all sections to point as the first in the file does that has a terminus.
            leading = min(outward[0], outward[0 if is_ring else -1], key=lambda end: self._rank[end.section])
            served = leading.side == "source", leading.side == "target"
        passes = frozenset(self._passes.intersection([*outward, *reverse(outward)]))
        return Part(trainrun, self.catalogue.frequency(trainrun), outward, passes, served, is_ring)

    def _starts_at(self, one: End, other: End) -> bool:
        """The terminus further left or up. Of a line that ends where it began, the first port."""
        if self.node(one) is self.node(other):
            return self._place_of_port(one) <= self._place_of_port(other)
        return _side(self.node(one), self.node(other)) in (_BOTTOM, _RIGHT)

    def _place_of_port(self, end: End) -> tuple[float, ...]:
        """The editor sorts a node's ports by their side, along a side by where they lead, and then by id.

        If the file asks for another order, the one that it was saved in counts.
        """
        node, neighbour, number = self.node(end), self.node(end.opposite), end.section.whole("id")
        saved = [port.members.get("trainrunSectionId") for port in node.children("ports")]
        if number in saved and not self._sorts_ports:
            return (saved.index(number),)
        side, (x, y) = _side(node, neighbour), _position(neighbour)
        # Without ports, the editor numbers the sections anew.
        return side, x if side in (_TOP, _BOTTOM) else y, number if saved else self._rank[end.section]


def _is_one_way(trainrun: Item) -> bool:
    if (direction := trainrun.text("direction", "round_trip")) not in ("round_trip", "one_way"):
        raise trainrun.error(f'"direction" must be "round_trip" or "one_way", not "{direction[:40]}".')
    return direction == "one_way"


def _position(node: Item) -> tuple[float, float]:
    return node.number("positionX", -_FAR, _FAR, 0), node.number("positionY", -_FAR, _FAR, 0)


def _side(node: Item, other: Item) -> int:
    """The side of `node` that faces `other`."""
    right, down = (far - near for near, far in zip(_position(node), _position(other), strict=True))
    if abs(right) < abs(down):
        return _BOTTOM if down > 0 else _TOP
    return _RIGHT if right > 0 else _LEFT
