"""A line plan as GTFS, for a span of hours. The day of each train set is a block."""

from railway.clock import MINUTE
from railway.gtfs.day import Call, Route, Station, Trip
from railway.periodic import measures
from railway.periodic.lines import Leg, LinePlan
from railway.periodic.network import Times
from reports.gtfs import FeedSettings
from reports.gtfs.writer import feed_bytes


def stations_of(plan: LinePlan) -> list[Station]:
    served = {leg.origin for leg in plan.legs if leg.stops}
    served |= {name for run in plan.runs for name in (run[0].origin, run[-1].destination)}
    return [Station(name, name, None) for name in plan.stations if name in served]


def plan_feed(plan: LinePlan, times: Times, hours: tuple[int, int], settings: FeedSettings) -> bytes:
    """The trips that start within `hours`, which are seconds after midnight, where a period begins."""
    first, last = (-(-seconds * plan.ticks // MINUTE) for seconds in hours)
    runs = {run[0].number: run for run in plan.runs}
    turns = {link.arriving: link for link in plan.links if link.kind != "connection"}
    waiting = {
        (start, number)
        for number, (leg, *_) in runs.items()
        for start in range(
            first + (times[leg.departure] - first) % leg.line.interval, last, leg.line.interval
        )
        if _weekdays(plan, leg, start)
    }
    blocks: dict[str, list[Trip]] = {}
    weekdays: dict[str, frozenset[int]] = {}
    for start, number in sorted(waiting):
        block = []
        while (start, number) in waiting:
            waiting.remove((start, number))
            run = runs[number]
            block.append(_trip(plan, run, times, start, settings.route_type))
            weekdays[block[-1].id] = _weekdays(plan, run[0], start)
            turn = turns[run[-1].number]
            if runs[turn.departing][0].origin != run[-1].destination:
                break
            start += (
                times[run[-1].arrival]
                - times[run[0].departure]
                + measures.wait(plan, turn, times, run[0].line.interval)
            )
            number = turn.departing
        if block:
            blocks[f"set-{len(blocks) + 1}"] = block
    return feed_bytes(stations_of(plan), blocks, settings, weekdays)


def _weekdays(plan: LinePlan, leg: Leg, start: int) -> frozenset[int]:
    return leg.line.hours.weekdays_at(start // plan.ticks)


def _trip(plan: LinePlan, run: tuple[Leg, ...], times: Times, start: int, route_type: int) -> Trip:
    def at(event: int) -> int:
        return round((start + times[event] - times[run[0].departure]) * MINUTE / plan.ticks)

    calls = [
        Call(run[0].origin, at(run[0].departure), at(run[0].departure)),
        *(Call(leg.origin, at(leg.departure - 1), at(leg.departure)) for leg in run[1:] if leg.stops),
        Call(run[-1].destination, at(run[-1].arrival), at(run[-1].arrival)),
    ]
    name = run[0].line.name
    return Trip(f"{name}-{run[0].number}-{start}", Route(name, name, route_type), tuple(calls))
