"""The arcs for empty runs, without the dominated ones."""

from bisect import bisect_left
from collections import defaultdict

from encoding.rotation.formula.model import EmptyRun, Model
from encoding.rotation.formula.stock import Wait
from railway.clock import DAY


def add_empty_runs(model: Model) -> None:
    """Latest-first matching: of the runs that reach the same first departure, only the latest is needed."""
    instance = model.instance
    if not instance.empty_runs:
        return
    ready: dict[tuple[str, str], set[int]] = defaultdict(set)
    wanted: dict[tuple[str, str], set[int]] = defaultdict(set)
    for choice in model.all_choices():
        for times, waits in ((ready, choice.sinks), (wanted, choice.sources)):
            for wait in waits.values():
                times[choice.unit_type.name, wait.station].add(wait.time % DAY)
    for name, unit_type in instance.unit_types.items():
        for (origin, destination), duration in instance.empty_runs.items():
            delay = duration + instance.stations[destination].turnaround
            for time in _latest_starts(sorted(ready[name, origin]), delay, sorted(wanted[name, destination])):
                source, sink = Wait(origin, 1, time), Wait(destination, 1, time + delay)
                run = EmptyRun(
                    model.program.variable(len(instance.missions)), unit_type, source, sink, duration
                )
                model.stocks[name].take(source, run.count, 1)
                model.stocks[name].give(sink, run.count, 1)
                model.empty_runs.append(run)


def _latest_starts(starts: list[int], delay: int, departures: list[int]) -> list[int]:
    last: dict[int, int] = {}
    for start in starts if departures else ():
        days, clock = divmod(start + delay, DAY)
        last[days * len(departures) + bisect_left(departures, clock)] = start
    return list(last.values())
