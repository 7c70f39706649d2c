"""The empty runs that are worth a variable."""

from bisect import bisect_left
from collections import defaultdict

from encoding.rotation.model import EmptyRun, Model
from encoding.rotation.stock import Wait
from optimizer import spend
from railway.clock import DAY


def add_empty_runs(model: Model) -> None:
    """A unit may as well leave once it is ready. Of those that catch the same train, the last serves all."""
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
            for time in _last_chances(sorted(ready[name, origin]), delay, sorted(wanted[name, destination])):
                source, sink = Wait(origin, 1, time), Wait(destination, 1, time + delay)
                run = EmptyRun(
                    model.program.variable(len(instance.missions)), unit_type, source, sink, duration
                )
                model.stocks[name].take(source, run.count, 1)
                model.stocks[name].give(sink, run.count, 1)
                model.empty_runs.append(run)


def _last_chances(starts: list[int], delay: int, departures: list[int]) -> list[int]:
    last: dict[int, int] = {}
    for start in starts if departures else ():
        days, clock = divmod(start + delay, DAY)
        last[days * len(departures) + bisect_left(departures, clock)] = start
    spend(len(starts) + 10 * len(last))
    return list(last.values())
