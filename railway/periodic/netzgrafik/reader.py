"""Read a Netzgrafik as a line plan, in which no stop is longer than today's yet."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from math import gcd, lcm

from railway.files import PathLike
from railway.periodic.lines import FirstHour, Leg, Line, LinePlan, Link, Lock, Mirror, ReturnHour, Span
from railway.periodic.netzgrafik import catalogue
from railway.periodic.netzgrafik.drawing import Drawing
from railway.periodic.netzgrafik.items import Item, read_json
from railway.periodic.netzgrafik.parts import End, Part, minutes_of, times_of
from railway.periodic.ticks import is_whole, ticks_per_minute
from railway.words import counted

# The editor puts in 5 where nobody has said.
_PLATFORMS_UNSAID = (0, 5)
_NOTES = {
    "travel": ("section", "a travel time that disagrees with its ends, which count"),
    "short": ("stop", "less than the standard dwell, which is kept as the least"),
    "rounded": ("time", "more than two decimals, rounded"),
    "passing": ("connection", "a line that passes the station, left out"),
    "unknown": ("trainrun", "an id that the file does not list, so the first entry counts, as in the editor"),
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
        self._catalogue = drawing.catalogue
        minutes = list(self._minutes())
        self._ticks = ticks_per_minute([*minutes, *other_minutes])
        self._hour = 60 * self._ticks
        self._stations = _distinct({node: node.text("betriebspunktName") or "Node" for node in drawing.nodes})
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
        self._notes["unknown"] = {example: example for example in self._catalogue.unknown.values()}
        said = {name: int(node.number("perronkanten", default=0)) for node, name in self._stations.items()}
        platforms = {name: count for name, count in said.items() if count not in _PLATFORMS_UNSAID}
        return LinePlan(
            self._ticks,
            {name: _in_full(name, node) for node, name in self._stations.items()},
            tuple(self._legs.values()),
            station_tracks=platforms,
            platforms_only=frozenset(platforms),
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
            category = self._catalogue.category(part.trainrun)
            yield from (
                part.frequency.number("frequency", 1),
                catalogue.headway(category),
                catalogue.turnaround(category),
            )
            for end in (*part.outward, *part.back):
                yield from map(minutes_of, (end.departure, end.arrival))
                yield self._standard_dwell(end, category)
        yield from (
            node.number("connectionTime", default=0)
            for node in self._drawing.nodes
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
            run: self._catalogue.category(run).text("shortName") + run.text("name") or "Line"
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
        if part.frequency.number("offset", default=0) % 60:
            raise part.frequency.error(
                '"offset" must be whole hours. With others, the editor draws one minute and counts another.'
            )
        category = str(self._catalogue.category(part.trainrun).whole("id"))
        return Line(
            name, interval, lcm(interval, self._hour), 1, self._catalogue.hours(part.trainrun), category
        )

    def _add(self, part: Part, line: Line) -> None:
        category = self._catalogue.category(part.trainrun)
        turnaround = round(catalogue.turnaround(category) * self._ticks)
        runs = []
        for ends, times, served in zip(
            (part.outward, part.back), part.times(self._ticks), part.served, strict=True
        ):
            if served:
                self._add_run(line, ends, times, category)
                runs.append(ends)
        for ends, onward in pairwise([*runs, runs[0]]):
            last = self._legs[ends[-1]]
            if part.is_ring:
                first, modulus = self._legs[ends[0]], gcd(line.interval, self._hour)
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
        if len(runs) == 2 and line.dial > self._hour:
            self._return_hours.append(
                ReturnHour(self._legs[part.outward[-1]].arrival, self._legs[part.back[0]].departure)
            )

    def _add_run(self, line: Line, ends: tuple[End, ...], times: list[int], category: Item) -> None:
        for time in times_of(ends):
            if not time.has("time"):
                raise time.error(
                    f'"time" is empty, though {line.name} runs this way. Enter it in the editor.'
                )
        headway = round(catalogue.headway(category) * self._ticks)
        for index, end in enumerate(ends):
            origin, destination = (self._stations[self._drawing.node(each)] for each in (end, end.opposite))
            takes = times[2 * index + 1] - times[2 * index]
            if end.travel.has("time") and abs(end.travel.number("time") * self._ticks - takes) > 0.5:
                self._notes["travel"].setdefault(end.section, f"{line.name} from {origin} to {destination}")
            dwell = (
                self._dwell(line, end, times[2 * index] - times[2 * index - 1], category) if index else None
            )
            stops = not self._drawing.passes(end)
            self._legs[end] = Leg(
                len(self._legs),
                line,
                origin,
                destination,
                Span(takes, takes),
                dwell,
                stops,
                headway,
                end.travel.flag("lock"),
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
        hours = lcm(round(minutes * self._ticks), self._hour) // self._hour
        twins = (
            each for each in self._catalogue.frequencies if each.number("frequency", default=0) == minutes
        )
        offsets = sorted(
            {
                int(offset) % (60 * hours)
                for each in twins
                if not (offset := each.number("offset", default=0)) % 60
            }
        )
        if any(part.hour_is_set_by_unused_times for part in parts):
            for part in parts:
                start = self._legs[part.outward[0] if part.served[0] else part.back[0]].departure
                yield FirstHour(((1, start),), (self._today[start] // self._hour % hours * self._hour,))
        elif hours > 1 and (len(parts) > 1 or len(offsets) < hours):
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
        """A connection is between the two trains that are drawn. It has a least time, and no most."""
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
                        modulus = gcd(arriving.line.dial, departing.line.dial)
                        today = (self._today[departing.departure] - self._today[arriving.arrival]) % modulus
                        # A wait that went round the clock would be drawn as one that is too short.
                        wait = Span(least, least + (-1 - least) % modulus)
                        links[inward, outward] = Link(
                            "connection", arriving.number, departing.number, wait, modulus, 1, today
                        )
        return iter(links.values())

    def _worded_notes(self) -> Iterator[str]:
        for kind, examples in self._notes.items():
            if examples:
                noun, flaw = _NOTES[kind]
                example = next(iter(examples.values()))
                yield f"The file has {counted(len(examples), noun)} with {flaw}; for example {example}."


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
