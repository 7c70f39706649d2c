"""Overload checks for cumulative resources. To a SAT solver an overload is a pigeonhole problem."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial

from encoding.yard.formula.calendar import Calendar, earliest_end
from encoding.yard.formula.resources import Resource, loads, machines, yards
from encoding.yard.formula.windows import Windows
from optimizer import spend
from railway.yard.instance import Train

_LONGEST_QUEUE = 60


@dataclass(frozen=True)
class Demand:
    """From `start` to `end` these trains need `need` units: all at once, or else taking turns."""

    need: int = 0
    start: int = 0
    end: int = 0
    trains: tuple[Train, ...] = ()
    at_once: bool = True


def is_overloaded(windows: Windows) -> bool:
    """Whether a job has no start, or a machine or yard is too small for its demand."""
    if any(windows.first[job] > windows.last[job] for job in windows.first):
        return True
    resources = [*yards(windows.jobs), *machines(windows.jobs)]
    return any(peak_demand(windows, resource).need > resource.capacity for resource in resources)


def peak_demand(windows: Windows, resource: Resource) -> Demand:
    return max(
        _compulsory_parts(windows, resource),
        _energetic_reasoning(windows, resource),
        key=lambda demand: demand.need,
    )


def _compulsory_parts(windows: Windows, resource: Resource) -> Demand:
    """Time-tabling: a train surely uses its unit from its latest start to its earliest end."""
    spans = resource.spans(windows.last, windows.first)
    start, need = max(loads(spans), key=lambda load: load[1], default=(0, 0))
    present = {
        h.train: end for h, (begin, end) in zip(resource.usages, spans, strict=True) if begin <= start < end
    }
    return Demand(need, start, min(present.values(), default=start), tuple(present))


def _energetic_reasoning(windows: Windows, resource: Resource) -> Demand:
    """In an interval, one unit serves only so many of the trains that must be served within it."""
    turn: Sequence[Calendar] = ()
    case = windows.jobs.case
    between, queue = case.manual_after(case.instance.roles.forming), []
    for usage in resource.usages:
        if usage.acquirers and usage.releaser:
            job = usage.acquirers[-1][0]
            if job is usage.releaser:
                turn = [job.calendar]
            elif job.outgoing:
                turn = [job.calendar, *between, usage.releaser.calendar]
            else:
                continue
            queue.append((windows.first[job], usage.end(windows.last), usage.train))
    queue.sort(key=lambda entry: entry[:2])
    worst, turn_from = Demand(), cache(partial(earliest_end, turn))
    for position, (start, _, _) in enumerate(queue):
        waiting = sorted(queue[position : position + _LONGEST_QUEUE], key=lambda entry: entry[1])
        turns, next_end = 1, turn_from(turn_from(start))
        for count, (_, end, _) in enumerate(waiting, 1):
            while next_end <= end and turns < count:
                turns, next_end = turns + 1, turn_from(next_end)
            if count > turns * worst.need:
                trains = tuple(train for _, _, train in waiting[:count])
                worst = Demand(-(-count // turns), start, end, trains, at_once=False)
        spend(len(waiting))
    return worst
