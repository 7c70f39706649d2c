"""The text of the line plan, with a comment on each guess."""

import json
import textwrap
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from math import lcm

from railway.clock import MINUTE, format_time
from railway.periodic.from_gtfs.patterns import FeedLine
from railway.periodic.lines import Section
from railway.toml import MAX_NAME
from railway.words import counted, some_of

USUAL_HEADWAY = 2

_WIDTH = 110
_MOST_TIMES = 6
_NEXT = """\
# To ask what more trains would need, change a line's `every` or add a service. Give the single tracks and
# each station's `tracks`, put a price on more, and run `railsat periodic minimize cost`:
#
# [[services]]
# between = [{}]
# every = {}
#
# [prices]
# station_track = 10
# second_track_a_minute = 4
"""


@dataclass(frozen=True)
class Draft:
    """`names` go by the stations' ids. A section that is `tight` has other tracks and headway.

    The stops of the lines that are `loose`, by their places in the list, may grow by a minute.
    """

    opening: Sequence[str]
    lines: Sequence[FeedLine]
    names: Mapping[str, str]
    turnaround: int
    tight: Mapping[Section, tuple[int, int]] = field(default_factory=dict)
    loose: frozenset[int] = frozenset()

    @cached_property
    def dwell(self) -> int:
        stops = (
            each
            for line in self.lines
            for d in line.directions
            for each in zip(d.pattern[1:], d.dwells, strict=False)
        )
        return max(
            counts := Counter(dwell for (_, served), dwell in stops if served),
            key=counts.__getitem__,
            default=0,
        )

    @cached_property
    def period(self) -> int:
        return lcm(
            60 if all(60 % line.every == 0 for line in self.lines) else 1,
            *(line.every for line in self.lines),
        )

    def text(self) -> str:
        first, stations = (
            self.lines[0],
            dict.fromkeys(key for line in self.lines for key, _ in line.out.pattern),
        )
        ends = ", ".join(self._quoted(first.out.pattern[end][0]) for end in (0, -1))
        rows = [
            *(row for sentence in self.opening for row in _comment(sentence)),
            "",
            f"period = {self.period}",
            f"dwell = {self.dwell}  # The feed's most usual stop. --extra-dwell lets stops grow.",
            f"headway = {USUAL_HEADWAY}  # A guess.",
            f"turnaround = {self.turnaround}  # A guess: the usual time to the next train back, up to 5.",
            "",
            '# A guess: each holds any number of trains. To limit one, write {name = "…", tracks = 2}.',
            *_listed("stations = [", list(map(self._quoted, stations)), "]"),
            "",
            "# A guess: double track, unless today's trains need more. Single track is `tracks = 1`.",
            "sections = [",
            *self._sections(),
            "]",
            *(row for place, name in enumerate(self._line_names()) for row in self._line(place, name)),
            "",
            _NEXT.format(ends, max(1, first.every // 2)),
        ]
        return "\n".join(rows)

    def _quoted(self, station: str) -> str:
        return _string(self.names[station])

    def _sections(self) -> Iterator[str]:
        """Neighbours that are alike make one chain."""
        chains: list[tuple[list[str], tuple[int, int] | None]] = []
        seen: set[Section] = set()
        for start, end in (
            step for line in self.lines for step in pairwise(key for key, _ in line.out.pattern)
        ):
            if (section := frozenset((self.names[start], self.names[end]))) not in seen:
                seen.add(section)
                if not chains or (chains[-1][0][-1], chains[-1][1]) != (start, self.tight.get(section)):
                    chains.append(([start], self.tight.get(section)))
                chains[-1][0].append(end)
        for chain, tight in chains:
            tracks, headway = tight or (2, USUAL_HEADWAY)
            keys = (", tracks = 4" if tracks == 4 else "") + (
                f", headway = {headway}" if headway < USUAL_HEADWAY else ""
            )
            if tight:
                why = "share a minute, or overtake" if tracks == 4 else "are closer together"
                yield f"  # A guess: today's trains {why} here."
            yield from _listed("  {between = [", list(map(self._quoted, chain)), f"]{keys}}},")

    def _line_names(self) -> list[str]:
        """The route's; if that has several patterns, with their ends, and then with a number."""
        routes, names = Counter(line.out.route for line in self.lines), list[str]()
        for line in self.lines:
            ends = "–".join(self.names[line.out.pattern[end][0]] for end in (0, -1))
            name = (
                printable(line.out.route if routes[line.out.route] == 1 else f"{line.out.route} {ends}")
                or "Line"
            )
            names.append(unused(name, names))
        return names

    def _line(self, number: int, name: str) -> Iterator[str]:
        line, more = self.lines[number], int(number in self.loose)
        yield from ("", "[[lines]]", f"name = {_string(name)}")
        yield from _comment(" ".join(_guesses(line)))
        yield f"every = {line.every}"
        yield f"today = {line.out.start % line.every}"
        yield f"today_back = {line.back.start % line.every}" if line.back else "one_way = true"
        if more:
            yield f"dwell = {_range(self.dwell, more)}  # A guess: room to give way to other trains."
        out, back = (
            line.out,
            line.back or line.out._replace(runs=line.out.runs[::-1], dwells=line.out.dwells[::-1]),
        )
        stops = []
        for place, (station, served) in enumerate(out.pattern):
            keys = [f"station = {self._quoted(station)}"]
            if place:
                keys += _times("run", None, out.runs[place - 1], back.runs[-place])
            if not served:
                keys.append("pass = true")
            elif 0 < place < len(out.runs):
                keys += _times("dwell", self.dwell, out.dwells[place - 1], back.dwells[-place], more)
            stops.append(f"  {{{', '.join(keys)}}},")
        yield from ("stops = [", *stops, "]")


def _times(key: str, default: int | None, out: int, back: int, more: int = 0) -> Iterator[str]:
    if out != default:
        yield f"{key} = {_range(out, more)}"
    if back != out:
        yield f"{key}_back = {_range(back, more)}"


def _range(least: int, more: int) -> str:
    return str([least, least + more] if more else least)


def _guesses(line: FeedLine) -> Iterator[str]:
    times = [
        some_of([format_time(t - t % MINUTE) for t in d.departures], _MOST_TIMES) for d in line.directions
    ]
    yield f"The feed's trips leave at {', and back at '.join(times)}."
    gaps = [round((b - a) / MINUTE) for d in line.directions for a, b in pairwise(d.departures)]
    if not gaps:
        yield f"A guess: they repeat every {counted(line.every, 'minute')}."
    elif set(gaps) != {line.every} or len({len(d.departures) for d in line.directions}) > 1:
        yield f"A guess: they are spaced evenly, {counted(line.every, 'minute')} apart."
    if spread := max(direction.spread for direction in line.directions):
        yield f"Their times differ by up to {counted(spread, 'minute')}, and these are the most usual."
    if not line.back:
        yield "No other trip comes back with the same stops."


def printable(name: str) -> str:
    """With room for a number."""
    return "".join(c if c.isprintable() else " " for c in name)[: MAX_NAME - 10].strip()


def unused(name: str, taken: Sequence[str]) -> str:
    return next(
        each for n in range(len(taken) + 1) if (each := f"{name} ({n + 1})" if n else name) not in taken
    )


def _string(text: str) -> str:
    """Printable text is written in TOML as it is in JSON."""
    return json.dumps(text, ensure_ascii=False)


def _comment(sentence: str) -> list[str]:
    plain = "".join(c if c.isprintable() else " " for c in sentence)
    return textwrap.wrap(plain, _WIDTH, initial_indent="# ", subsequent_indent="# ")


def _listed(opening: str, items: Sequence[str], closing: str) -> list[str]:
    rows = [opening + items[0]]
    for item in items[1:]:
        if len(rows[-1]) + len(item) + 3 > _WIDTH:
            rows[-1:] = [f"{rows[-1]},", f"    {item}"]
        else:
            rows[-1] += f", {item}"
    return [*rows[:-1], rows[-1] + closing]
