"""A line plan's trains, one by one."""

from collections.abc import Iterator

from railway.clock import MINUTE
from railway.gtfs.day import Call
from railway.periodic.lines import Leg, LinePlan
from railway.periodic.network import Times
from reports.passengers import Working


def starts_within(
    plan: LinePlan, run: tuple[Leg, ...], times: Times, hours: tuple[int, int]
) -> Iterator[int]:
    """In ticks, on any day. `hours` are seconds after midnight, where a period begins."""
    first, last = (-(-seconds * plan.ticks // MINUTE) for seconds in hours)
    line = run[0].line
    starts = range(first + (times[run[0].departure] - first) % line.interval, last, line.interval)
    return (start for start in starts if line.hours.weekdays_at(start // plan.ticks))


def calls_of(plan: LinePlan, run: tuple[Leg, ...], times: Times, start: int) -> list[Call]:
    def at(event: int) -> int:
        return round((start + times[event] - times[run[0].departure]) * MINUTE / plan.ticks)

    return [
        Call(run[0].origin, at(run[0].departure), at(run[0].departure)),
        *(Call(leg.origin, at(leg.departure - 1), at(leg.departure), leg.stops) for leg in run[1:]),
        Call(run[-1].destination, at(run[-1].arrival), at(run[-1].arrival)),
    ]


def workings(plan: LinePlan, times: Times, hours: tuple[int, int]) -> list[Working]:
    return [
        Working(run[0].line.name, calls_of(plan, run, times, start))
        for run in plan.runs
        for start in starts_within(plan, run, times, hours)
    ]
