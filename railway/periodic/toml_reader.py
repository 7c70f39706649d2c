"""Read a line plan from a TOML file."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from railway.files import PathLike
from railway.names import Names
from railway.periodic import limits
from railway.periodic.infrastructure import read_coupled
from railway.periodic.lines import Leg, Line, LinePlan, Link, Mirror, Section, Span
from railway.periodic.ticks import ticks_per_minute
from railway.periodic.toml_minutes import Minutes, fractions
from railway.periodic.toml_references import References
from railway.periodic.toml_sections import read_sections, read_tracks
from railway.periodic.toml_works import WORKS, station_name, with_works
from railway.toml import Entry, read_toml
from railway.words import listed

_DEFAULTS = ("headway", "dwell", "turnaround")
_NO_TIME = Span(0, 0)


class _Stop(NamedTuple):
    """`running` is from the stop before."""

    station: str
    running: Span
    dwell: Span
    stops: bool
    entry: Entry
    running_back: Span
    dwell_back: Span


def read_line_plan(path: PathLike, other_minutes: Sequence[float] = ()) -> LinePlan:
    """The ticks are fine enough for `other_minutes` too."""
    return line_plan_of(read_toml(path), other_minutes)


def line_plan_of(root: Entry, other_minutes: Sequence[float] = ()) -> LinePlan:
    return _Reader(root, Minutes(ticks_per_minute([*fractions(root.value), *other_minutes]))).plan()


class _Reader:
    def __init__(self, root: Entry, minutes: Minutes) -> None:
        optional = ["period", "symmetric", "connections", "locks", "coupled", *WORKS, *_DEFAULTS]
        self._top = top = root.fields(["stations", "sections", "lines"], optional)
        self._minutes, self._ticks = minutes, minutes.ticks
        self._period = (top["period"].whole(1, limits.MAX_PERIOD) if "period" in top else 60) * self._ticks
        self._symmetric = "symmetric" in top and top["symmetric"].flag()
        self._stations = Names("station", (station_name(entry).name() for entry in top["stations"].items()))
        self._tracks: dict[Section, int] = {}
        self._headways: dict[Section, int] = {}
        self._lines: dict[str, list[Leg]] = {}
        self._legs: list[Leg] = []
        self._links: list[Link] = []
        self._mirrors: list[Mirror] = []
        self._today: list[int] = []
        self._untimed: list[str] = []

    def plan(self) -> LinePlan:
        for entry in self._listed("sections"):
            self._section(entry)
        for entry in self._listed("lines"):
            self._line(entry)
            if len(self._legs) > limits.MAX_LEGS:
                raise entry.error(f"the lines have over {limits.MAX_LEGS:,} sections. Plan a part at a time.")
        if not self._legs:
            raise self._top["lines"].error("the list is empty. Give at least one line.")
        references = References(self._lines, self._stations, self._minutes)
        partly_timed = self._today and self._untimed
        plan = LinePlan(
            self._ticks,
            {name: name for name in self._stations.all},
            tuple(self._legs),
            self._tracks,
            links=(*self._links, *references.connections(self._listed("connections"))),
            locks=references.locks(self._listed("locks")),
            mirrors=tuple(self._mirrors),
            today=None if self._untimed else tuple(self._today),
            least_period=self._period,
            notes=(f"Today's times are not used, since {self._untimed[0]} has none.",)
            if partly_timed
            else (),
        )
        plan = read_coupled(self._top["coupled"], plan) if "coupled" in self._top else plan
        return with_works(plan, self._top, self._stations, self._minutes)

    def _listed(self, key: str) -> list[Entry]:
        return self._top[key].items() if key in self._top else []

    def _section(self, entry: Entry) -> None:
        fields = {**self._top, **entry.fields(["between"], ["tracks", "headway"])}
        if "headway" not in fields:
            raise entry.error("the key 'headway' is missing. Add it here, or at the top for all sections.")
        for section in read_sections(fields["between"], self._stations):
            if section in self._tracks:
                raise entry.error(f"the section between {listed(sorted(section))} stands twice. Keep one.")
            self._tracks[section] = read_tracks(fields["tracks"]) if "tracks" in fields else 2
            self._headways[section] = self._minutes.duration(fields["headway"])

    def _line(self, entry: Entry) -> None:
        own = entry.fields(
            ["name", "stops"], ["every", "one_way", "weight", "today", "today_back", *_DEFAULTS]
        )
        fields = {**self._top, **own}
        if (name := own["name"].name()) in self._lines:
            raise entry.error(f"a second line is named '{name}'. Give each its own name.")
        interval = self._minutes.duration(own["every"]) if "every" in own else self._period
        if not interval or self._period % interval:
            raise own["every"].error(f"this must divide the period of {self._period // self._ticks} minutes.")
        weight = own["weight"].whole(0, limits.MAX_WEIGHT) if "weight" in own else 1
        line = Line(name, interval, interval, weight)
        one_way = "one_way" in own and own["one_way"].flag()
        dwell = self._minutes.span(fields["dwell"]) if "dwell" in fields else None
        stops = self._stops(own["stops"], dwell, may_differ=not (one_way or self._symmetric))
        headway = self._minutes.duration(own["headway"]) if "headway" in own else None
        runs = [self._run(line, stops, headway)]
        if not one_way:
            pairs = pairwise([*stops, stops[0]])
            back = [stop._replace(running=after.running_back, dwell=stop.dwell_back) for stop, after in pairs]
            runs.append(self._run(line, back[::-1], headway))
        elif "today_back" in own:
            raise own["today_back"].error("a one-way line has no way back. Leave this out.")
        self._lines[name] = [leg for run in runs for leg in run]
        turn = (
            self._minutes.span(fields["turnaround"], interval - 1)
            if "turnaround" in fields
            else Span(0, interval - 1)
        )
        for run, onward in pairwise([*runs, runs[0]]):
            # A one-way line that ends elsewhere has no turnaround to limit, but it needs sets all the same.
            wait = (
                turn
                if run[-1].destination == onward[0].origin
                else Span(turn.least, turn.least + interval - 1)
            )
            self._links.append(Link("turnaround", run[-1].number, onward[0].number, wait, interval))
        if self._symmetric and len(runs) == 2:
            for out, home in zip(runs[0], reversed(runs[1]), strict=True):
                self._mirrors += [
                    Mirror(out.arrival, home.departure, interval),
                    Mirror(home.arrival, out.departure, interval),
                ]
        self._todays_times(entry, own, runs)

    def _stops(self, entry: Entry, dwell: Span | None, may_differ: bool) -> list[_Stop]:
        """If its two directions `may_differ`, a stop can give other times for the way back."""
        if len(items := entry.items()) < 2:
            raise entry.error("a line needs at least two stops. Add where it ends.")
        stops = []
        for item in items:
            required = ["station"] if item is items[0] else ["station", "run"]
            is_end = item is items[0] or item is items[-1]
            optional = [] if item is items[0] else ["run_back"]
            fields = item.fields(required, optional if is_end else [*optional, "dwell", "dwell_back", "pass"])
            back = {
                key: self._minutes.span(fields[key]) for key in ("run_back", "dwell_back") if key in fields
            }
            if back and not may_differ:
                raise fields[min(back)].error(
                    "a one-way or symmetric line has no other times on the way back."
                )
            passes = "pass" in fields and fields["pass"].flag()
            if passes and ("dwell" in fields or "dwell_back" in fields):
                raise item.error("a pass takes no time. Give `dwell` or `pass`, not both.")
            stay = (
                _NO_TIME
                if passes or is_end
                else self._minutes.span(fields["dwell"])
                if "dwell" in fields
                else dwell
            )
            if stay is None:
                raise item.error(
                    "give `dwell` or `pass = true` here, or a `dwell` for the line or at the top."
                )
            running = self._minutes.span(fields["run"]) if "run" in fields else _NO_TIME
            station, times_back = (
                self._stations.find(fields["station"]),
                (back.get("run_back", running), back.get("dwell_back", stay)),
            )
            stops.append(_Stop(station, running, stay, not passes, item, *times_back))
        return stops

    def _run(self, line: Line, stops: list[_Stop], headway: int | None) -> list[Leg]:
        start = len(self._legs)
        for origin, to in pairwise(stops):
            if (section := frozenset((origin.station, to.station))) not in self._tracks:
                raise to.entry.error(
                    f"no section joins {origin.station} and {to.station}. Add it, or name the passes."
                )
            dwell = origin.dwell if len(self._legs) > start else None
            leg = Leg(
                len(self._legs),
                line,
                origin.station,
                to.station,
                to.running,
                dwell,
                origin.stops,
                self._headways[section],
            )
            self._legs.append(leg if headway is None else replace(leg, headway=headway))
        return self._legs[start:]

    def _todays_times(self, entry: Entry, fields: dict[str, Entry], runs: list[list[Leg]]) -> None:
        if "today" not in fields:
            if "today_back" in fields:
                raise entry.error("`today_back` needs `today`. Add it.")
            self._untimed.append(runs[0][0].line.name)
            return
        self._today += (outward := self._unrolled(fields["today"], runs[0]))
        if "today_back" in fields:
            self._today += self._unrolled(fields["today_back"], runs[1])
        elif len(runs) == 2 and not self._symmetric:
            raise entry.error("the plan is not symmetric, so `today` needs `today_back`. Add it.")
        elif len(runs) == 2:
            laps = -(-outward[-1] // self._period)
            self._today += [laps * self._period - time for time in reversed(outward)]

    def _unrolled(self, entry: Entry, run: list[Leg]) -> list[int]:
        """From one start, at the least times; or from a minute, or [arrival, departure], for each station."""
        durations = [span for leg in run for span in (leg.dwell, leg.running) if span]
        if not isinstance(entry.value, list):
            times = [self._minutes.duration(entry)]
            for span in durations:
                times.append(times[-1] + span.least)
            return times
        if len(items := entry.items()) != len(run) + 1:
            raise entry.error(
                f"give one start, or a minute for each of the {len(run) + 1} stations, not {len(items)}."
            )
        minutes: list[int] = []
        for item in items:
            is_end = item is items[0] or item is items[-1]
            pair = item.items() if isinstance(item.value, list) and not is_end else [item, item]
            if len(pair) != 2:
                raise item.error("give one minute, or [arrival, departure].")
            minutes += map(self._minutes.duration, pair)
        times = [minutes[1]]
        for minute, span in zip(minutes[2:-1], durations, strict=True):
            takes = (minute - times[-1]) % self._period
            # Whole periods are added while they bring the time nearer to its range.
            laps = max(0, (span.least + span.most - 2 * takes + self._period - 1) // (2 * self._period))
            times.append(times[-1] + takes + laps * self._period)
        return times
