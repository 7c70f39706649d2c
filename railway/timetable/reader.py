"""Read a map: one line a station."""

import re
from dataclasses import dataclass, field

from railway.errors import InputError
from railway.files import MEGABYTE, PathLike, read_text
from railway.kinds import Kind, expecting
from railway.timetable.network import MAX_SEGMENTS, MAX_STATIONS, Network, Segment, Station
from railway.timetable.parameters import MAX_MINUTES

MAX_MAP_BYTES = MEGABYTE
MAX_CAPACITY = 10_000
_MAX_LINE = 10_000
_MAX_DIGITS = 12

# A number that runs into a colon, as in `2:43:2`, holds two numbers; `glued` marks that case.
_ITEM = re.compile(
    r"""\s*(?:
        (?P<station>[0-9]+)\s*(?P<track>[:=])\s*(?P<minutes>[0-9]+)(?P<glued>(?=\s*[:=]))?
      | \#\s*(?P<capacity>[0-9]+)(?P<glued_capacity>(?=\s*[:=]))?
      | (?P<size>[BSbs])
      | (?P<turn>[Tt])
      | @\s*(?:["“](?P<quoted>[^"”]*)["”] | (?P<name>(?:(?![0-9]+\s*[:=])(?:[\w\-.'’]|[^\x00-\x7f\s“”]))+))
      | (?P<end>//.*|$)
    )""",
    re.VERBOSE,
)
_ITEMS = "a segment as 2:5, a single track as 2=5, B or S, T, a capacity as #2, or a name as @Name"


class _LineError(Exception):
    pass


@dataclass
class _Items:
    segments: dict[int, int] = field(default_factory=dict)
    single_tracks: set[int] = field(default_factory=set)
    turn_back: bool = False
    given: dict[str, str] = field(default_factory=dict)

    def give(self, what: str, value: str) -> None:
        if self.given.setdefault(what, value) != value:
            raise _LineError(f"the {what} is given twice, as {self.given[what]} and as {value}. Keep one")


def read_map(path: PathLike) -> Network:
    """The network in a map file."""
    with expecting(path, Kind.MAP):
        return parse_map(read_text(path, MAX_MAP_BYTES), path)


def parse_map(text: str, source: object = "the map") -> Network:
    """The network in the text of a map. Errors name the `source`."""
    lines = _station_lines(text, source)
    stations: list[Station] = []
    durations: dict[Segment, int] = {}
    single: set[Segment] = set()
    for number, (line_number, line) in enumerate(lines, 1):
        try:
            items = _items(line, number, len(lines))
            capacity = _bounded(items.given.get("capacity", "1"), "a capacity", MAX_CAPACITY)
            durations.update({Segment(number, end): minutes for end, minutes in items.segments.items()})
            single.update(Segment(number, end) for end in items.single_tracks)
            if len(durations) > MAX_SEGMENTS:
                raise _LineError(f"the map passes the limit of {MAX_SEGMENTS:,} segments")
        except _LineError as error:
            raise InputError.at(source, f"line {line_number}", f"{error}.") from None
        name, is_big = items.given.get("name", ""), items.given.get("size") != "S"
        stations.append(Station(number, name, is_big, capacity, items.turn_back))
    if len(stations) < 2:
        raise InputError(f"{source}: a map needs at least two stations, one a line; it has {len(stations)}.")
    for start, end in sorted(single - {segment.reverse for segment in single}):
        back = durations.get(Segment(end, start), durations[Segment(start, end)])
        problem = (
            f"the track to station {end} is single, but line {lines[end - 1][0]} does not say so of the way "
            f"back. Write {start}={back} there, or {end}:{durations[Segment(start, end)]} here."
        )
        raise InputError.at(source, f"line {lines[start - 1][0]}", problem)
    return Network(tuple(stations), durations, frozenset(s for s in single if s.start < s.end))


def _station_lines(text: str, source: object) -> list[tuple[int, str]]:
    numbered = enumerate((line.strip() for line in text.split("\n")), 1)
    lines = [(number, line) for number, line in numbered if not line.startswith("//")]
    while lines and not lines[-1][1]:
        lines.pop()
    for number, line in lines:
        if not line:
            problem = "an empty line would renumber the stations after it. Remove it, or write // on it."
            raise InputError.at(source, f"line {number}", problem)
    if len(lines) > MAX_STATIONS:
        raise InputError(f"{source}: {len(lines):,} stations pass the limit of {MAX_STATIONS}.")
    return lines


def _items(line: str, number: int, station_count: int) -> _Items:
    if len(line) > _MAX_LINE:
        raise _LineError(f"the line is longer than the limit of {_MAX_LINE:,} characters")
    items, position = _Items(), 0
    while True:
        item = _ITEM.match(line, position)
        if item is None:
            raise _LineError(_unreadable(line, position))
        if item["end"] is not None:
            return items
        position = item.end()
        if item["size"]:
            items.give("size", item["size"].upper())
        elif item["turn"]:
            items.turn_back = True
        elif item["quoted"] is not None or item["name"]:
            items.give("name", item["quoted"] or item["name"] or "")
        else:
            digits = item["minutes"] or item["capacity"]
            if item["glued"] is not None or item["glued_capacity"] is not None:
                cut = _only_cut(digits, number, station_count)
                digits, position = digits[:cut], position - len(digits) + cut
            if item["capacity"]:
                items.give("capacity", digits)
            else:
                _add_segment(items, item["station"], digits, number, station_count)
                if item["track"] == "=":
                    items.single_tracks.add(int(item["station"]))


def _add_segment(items: _Items, station: str, digits: str, number: int, station_count: int) -> None:
    end = int(station) if len(station) <= _MAX_DIGITS else 0
    minutes = _bounded(digits, "a segment's time in minutes", MAX_MINUTES)
    if not 1 <= end <= station_count:
        raise _LineError(
            f"there is no station {station[:20]}: the lines number them from 1 to {station_count}"
        )
    if end == number:
        raise _LineError(f"station {number} has a segment to itself. Stations are numbered by line, from 1")
    if end in items.segments:
        raise _LineError(
            f"two segments lead to station {end}, of {items.segments[end]} and {minutes} minutes. Keep one"
        )
    items.segments[end] = minutes


def _bounded(digits: str, what: str, most: int) -> int:
    if len(digits) > _MAX_DIGITS or not 1 <= int(digits) <= most:
        raise _LineError(f"{what} must be from 1 to {most:,}, not {digits[:20]}")
    return int(digits)


def _only_cut(digits: str, number: int, station_count: int) -> int:
    """Where one number ends and the next segment's station begins."""
    cuts = [
        cut
        for cut in range(max(1, len(digits) - _MAX_DIGITS), len(digits))
        if digits[cut] != "0" and int(digits[cut:]) <= station_count and int(digits[cut:]) != number
    ]
    if len(cuts) > 1:
        one, other = (f"'{digits[:cut]} {digits[cut:]}:'" for cut in cuts[:2])
        raise _LineError(f"'{digits}:' could be {one} or {other}. Put a blank where you mean it")
    if not cuts:
        raise _LineError(
            f"'{digits[:20]}:' is not a number followed by a station. Put blanks between the items"
        )
    return cuts[0]


def _unreadable(line: str, position: int) -> str:
    rest = line[position:].lstrip()
    if rest.startswith("#"):
        hint = "# gives a capacity, as in #2; a comment starts with //"
    elif rest.startswith("@"):
        hint = 'A name follows @, as in @Name or @"Two words"'
    elif re.match(r"[0-9]+\s*[:=]|[.,][0-9]", rest):
        hint = "A segment is a station and whole minutes, at least 1, as in 2:5"
    elif "@" in line[:position]:
        hint = 'A name with blanks or signs goes between double quotes, as in @"Two words"'
    else:
        hint = f"An item is {_ITEMS}"
    return f"cannot read '{rest[:30]}'. {hint}"
