"""Read a Netzgrafik as a line plan, in which no stop is longer than today's yet."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from math import gcd

from railway.files import PathLike
from railway.periodic.lines import FirstHour, Hours, Leg, Line, LinePlan, Link, Lock, Mirror, ReturnHour, Span
from railway.periodic.netzgrafik.drawing import Drawing, End, Part
from railway.periodic.netzgrafik.items import Item, read_json
from railway.periodic.ticks import is_whole, ticks_per_minute
from railway.words import counted

_DAY = 24 * 60
_NOTES = {
    "travel": ("section", "a travel time that disagrees with its ends, which count"),
    "short": ("stop", "less than the standard dwell, which is kept as the least"),
    "rounded": ("time", "more than two decimals, rounded"),
    "passing": ("connection", "a line that passes the station, left out"),
    "empty": ("trainrun", "no section, left out"),
}


def read_netzgrafik(path: PathLike, other_minutes: Sequence[float] = ()) -> LinePlan:
    """The ticks are fine enough for `other_minutes` too."""
    return _Reader(Item(read_json(path), path), other_minutes).plan()


class _Reader:
    def __init__(self, root: Item, other_minutes: Sequence[float]) -> None:
        self._root = root
        self._drawing = drawing = Drawing(root)
        self._parts = list(drawing.parts())
        self._categories = drawing.metadata.by_id("trainrunCategories")
        self._time_categories = drawing.metadata.by_id("trainrunTimeCategories")
        minutes = list(self._minutes())
        self._ticks = ticks_per_minute([*minutes, *other_minutes])
        self._hour = 60 * self._ticks
        self._stations = _distinct(
            {node: node.text("betriebspunktName") or "Node" for node in drawing.nodes.values()}
        )
        self._notes: dict[str, dict[object, str]] = {kind: {} for kind in _NOTES}
        self._notes["rounded"] = {
            value: f"{value:g}" for value in minutes if not is_whole(value, self._ticks)
        }
        self._legs: dict[End, Leg] = {}
        self._today: list[int] = []
        self._links: list[Link] = []
        self._return_hours: list[ReturnHour] = []

    def plan(self) -> LinePlan:
        names = self._line_names()
        first_hours: list[FirstHour] = []
        for trainrun, group in groupby(self._parts, lambda part: part.trainrun):
            name, parts = names.pop(trainrun), list(group)
            for number, part in enumerate(parts, 1):
                self._add(part, self._line(part, name if len(parts) == 1 else f"{name} part {number}"))
            first_hours += self._first_hour(parts)
        self._notes["empty"] = {name: name for name in names.values()}
        return LinePlan(
            self._ticks,
            {name: _in_full(name, node) for node, name in self._stations.items()},
            tuple(self._legs.values()),
            links=(*self._links, *self._connections()),
            locks=tuple(self._locks()),
            mirrors=tuple(self._mirrors()),
            first_hours=tuple(first_hours),
            return_hours=tuple(self._return_hours),
            today=tuple(self._today),
            least_period=self._hour,
            netzgrafik=self._root.members,
            notes=tuple(self._worded_notes()),
        )

    def _minutes(self) -> Iterator[float]:
        for part in self._parts:
            category = part.trainrun.refer("categoryId", self._categories)
            yield from (part.frequency.number("frequency", 1), *_headway_and_turnaround(category))
            for end in (*part.outward, *part.back):
                yield from (time.number("time", -60, 120) for time in (end.departure, end.arrival))
                yield self._standard_dwell(end, category)
        yield from (
            node.number("connectionTime", default=0)
            for node in self._drawing.nodes.values()
            if node.values("connections")
        )

    def _standard_dwell(self, end: End, category: Item) -> float:
        node, key = self._drawing.node(end), category.text("fachCategory")
        if not (
            node.has("trainrunCategoryHaltezeiten")
            and (dwells := node.child("trainrunCategoryHaltezeiten")).has(key)
        ):
            return 1
        return max(1, dwells.child(key).number("haltezeit", default=0))

    def _line_names(self) -> dict[Item, str]:
        """Category and name, as the editor shows them. Namesakes get their termini."""
        names = {
            run: run.refer("categoryId", self._categories).text("shortName") + run.text("name") or "Line"
            for run in self._drawing.trainruns.values()
        }
        counts = Counter(names.values())
        for trainrun, part in {part.trainrun: part for part in self._parts}.items():
            if counts[names[trainrun]] > 1:
                first, last = (
                    self._stations[self._drawing.node(ends[0])] for ends in (part.outward, part.back)
                )
                names[trainrun] += f" ({first}–{last})"
        return _distinct(names)

    def _line(self, part: Part, name: str) -> Line:
        interval = round(part.frequency.number("frequency", 1) * self._ticks)
        if (self._hour % interval and interval % self._hour) or part.frequency.number(
            "offset", default=0
        ) % 60:
            raise part.frequency.error(
                "a frequency must divide an hour or be whole hours, and so must its offset be."
            )
        hours = Hours()
        if part.trainrun.has("trainrunTimeCategoryId"):
            hours = _hours(part.trainrun.refer("trainrunTimeCategoryId", self._time_categories))
        return Line(name, interval, max(interval, self._hour), hours=hours)

    def _add(self, part: Part, line: Line) -> None:
        category = part.trainrun.refer("categoryId", self._categories)
        headway, turnaround = (round(minutes * self._ticks) for minutes in _headway_and_turnaround(category))
        runs = []
        for ends, times, served in zip(
            (part.outward, part.back), part.times(self._ticks), part.served, strict=True
        ):
            if served:
                self._add_run(line, ends, times, category, headway)
                runs.append(ends)
        for ends, onward in pairwise([*runs, runs[0]]):
            last = self._legs[ends[-1]]
            if part.is_ring:
                first, modulus = self._legs[ends[0]], min(line.interval, self._hour)
                stay = (self._today[first.departure] - self._today[last.arrival]) % modulus
                self._links.append(
                    Link(
                        "dwell",
                        last.number,
                        first.number,
                        self._dwell(line, ends[0], stay, category),
                        modulus,
                        1,
                    )
                )
            else:
                wait = Span(turnaround, turnaround + line.interval - 1)
                self._links.append(
                    Link("turnaround", last.number, self._legs[onward[0]].number, wait, line.interval)
                )
        if len(runs) == 2 and line.interval > self._hour:
            self._return_hours.append(
                ReturnHour(self._legs[part.outward[-1]].arrival, self._legs[part.back[0]].departure)
            )

    def _add_run(
        self, line: Line, ends: Sequence[End], times: list[int], category: Item, headway: int
    ) -> None:
        for index, end in enumerate(ends):
            origin, destination = (self._stations[self._drawing.node(each)] for each in (end, end.opposite))
            takes = times[2 * index + 1] - times[2 * index]
            if abs(end.travel.number("time") * self._ticks - takes) > 0.5:
                self._notes["travel"].setdefault(end.section, f"{line.name} from {origin} to {destination}")
            dwell = (
                self._dwell(line, end, times[2 * index] - times[2 * index - 1], category) if index else None
            )
            stops = not self._drawing.passes(end)
            self._legs[end] = Leg(
                len(self._legs), line, origin, destination, Span(takes, takes), dwell, stops, headway
            )
        self._today += times

    def _dwell(self, line: Line, end: End, today: int, category: Item) -> Span:
        if self._drawing.passes(end):
            return Span(0, 0)
        standard = round(self._standard_dwell(end, category) * self._ticks)
        if today < standard:
            where = f"{line.name} at {self._stations[self._drawing.node(end)]}"
            self._notes["short"][where] = where
        return Span(min(today, standard), today)

    def _first_hour(self, parts: list[Part]) -> Iterator[FirstHour]:
        minutes = parts[0].frequency.number("frequency")
        twins = (
            each for each in self._drawing.frequencies.values() if each.members.get("frequency") == minutes
        )
        offsets = sorted(
            {int(offset % minutes) for each in twins if not (offset := each.number("offset", default=0)) % 60}
        )
        if minutes > 60 and (len(parts) > 1 or len(offsets) < minutes // 60):
            starts = (
                (1, self._legs[part.outward[0]].departure)
                if part.served[0]
                else (-1, self._legs[part.back[-1]].arrival)
                for part in parts
            )
            yield FirstHour(tuple(starts), tuple(offset * self._ticks for offset in offsets))

    def _locks(self) -> Iterator[Lock]:
        for end, leg in self._legs.items():
            far = end.opposite
            # The times of a direction that is not served are mirror images, so their locks hold too.
            mirrored = far not in self._legs
            if end.departure.flag("lock") or (mirrored and end.is_symmetric and end.arrival.flag("lock")):
                yield Lock(leg.departure, self._today[leg.departure])
            if far.arrival.flag("lock") or (mirrored and far.is_symmetric and far.departure.flag("lock")):
                yield Lock(leg.arrival, self._today[leg.arrival])

    def _mirrors(self) -> Iterator[Mirror]:
        for end, leg in self._legs.items():
            if end.is_symmetric and end.opposite in self._legs:
                yield Mirror(self._legs[end.opposite].arrival, leg.departure, self._hour)

    def _connections(self) -> Iterator[Link]:
        """A marked connection is with the next train. It must leave the node's time to change."""
        links = {}
        for node, station in self._stations.items():
            for connection in node.children("connections"):
                ends = self._drawing.ends(node, connection)
                if any(map(self._drawing.passes, ends)):
                    self._notes["passing"][connection] = f"at {station}"
                    continue
                least = round(node.number("connectionTime", default=0) * self._ticks)
                for inward, outward in (ends, ends[::-1]):
                    if (arriving := self._legs.get(inward.opposite)) and (
                        departing := self._legs.get(outward)
                    ):
                        modulus = gcd(arriving.line.interval, departing.line.interval)
                        today = (self._today[departing.departure] - self._today[arriving.arrival]) % modulus
                        wait = Span(least, max(least, today))
                        links[inward, outward] = Link(
                            "connection", arriving.number, departing.number, wait, modulus, 1
                        )
        return iter(links.values())

    def _worded_notes(self) -> Iterator[str]:
        for kind, examples in self._notes.items():
            if examples:
                noun, flaw = _NOTES[kind]
                example = next(iter(examples.values()))
                yield f"The file has {counted(len(examples), noun)} with {flaw}; for example {example}."


def _headway_and_turnaround(category: Item) -> tuple[float, float]:
    return category.number("sectionHeadway", default=2), category.number("minimalTurnaroundTime", default=0)


def _distinct(names: Mapping[Item, str]) -> dict[Item, str]:
    """A name that several entries share gets their ids."""
    counts = Counter(names.values())
    return {
        item: name if counts[name] == 1 else f"{name} (id {item.whole('id')})" for item, name in names.items()
    }


def _in_full(name: str, node: Item) -> str:
    """`Bellinz.` is said as `Bellinzona`. A code, such as `BN`, stays."""
    full = node.text("fullName")
    return full if name.endswith(".") and full.startswith(name[:-1]) else name


def _hours(category: Item) -> Hours:
    minutes: set[int] = set()
    for interval in category.children("dayTimeInterval"):
        start, end = (interval.number(key, 0, 2 * _DAY) for key in ("from", "to"))
        minutes |= {minute % _DAY for minute in range(int(start), int(end + _DAY * (end <= start)))}
    if any(type(day) is not int for day in category.values("weekday")):
        raise category.error('"weekday" must be a list of whole numbers.')
    return Hours(frozenset(minutes), frozenset(category.values("weekday")))
