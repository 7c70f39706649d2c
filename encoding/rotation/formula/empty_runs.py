"""The arcs for empty runs, without the dominated ones."""

from bisect import bisect_left
from collections import defaultdict

from encoding.rotation.formula.model import EmptyRun, Model
from encoding.rotation.formula.waits import Wait, empty_moves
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
                if not wait.on_board:
                    times[choice.unit_type.name, wait.station].add(
                        wait.time if instance.open_day else wait.time % DAY
                    )
    for name, unit_type in instance.unit_types.items():
        for move in empty_moves(instance, name):
            starts, departures = sorted(ready[name, move.source]), sorted(wanted[name, move.sink])
            for time in _latest_starts(starts, move.delay, departures, instance.open_day):
                run = EmptyRun(model.program.variable(len(instance.missions)), unit_type, move, time)
                model.stocks[name].take(Wait(move.source, 1, time), run.count, 1)
                model.stocks[name].give(Wait(move.sink, 1, time + move.delay), run.count, 1)
                model.empty_runs.append(run)


def _latest_starts(starts: list[int], delay: int, departures: list[int], open_day: bool) -> list[int]:
    last: dict[int, int] = {}
    for start in starts if departures else ():
        days, clock = (0, start + delay) if open_day else divmod(start + delay, DAY)
        if not open_day or clock <= departures[-1]:
            last[days * len(departures) + bisect_left(departures, clock)] = start
    return list(last.values())
