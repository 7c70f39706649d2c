"""A line plan as GTFS, for a span of hours. The day of each train set is a block."""

from railway.gtfs.day import Route, Station, Trip
from railway.periodic import measures
from railway.periodic.lines import Leg, LinePlan
from railway.periodic.network import Times
from reports.gtfs import FeedSettings
from reports.gtfs.writer import feed_bytes
from reports.periodic.passengers import calls_of, starts_within


def stations_of(plan: LinePlan) -> list[Station]:
    served = {leg.origin for leg in plan.legs if leg.stops}
    served |= {name for run in plan.runs for name in (run[0].origin, run[-1].destination)}
    return [Station(name, name, None) for name in plan.stations if name in served]


def plan_feed(plan: LinePlan, times: Times, hours: tuple[int, int], settings: FeedSettings) -> bytes:
    """The trips that start within `hours`, which are seconds after midnight, where a period begins."""
    runs = {run[0].number: run for run in plan.runs}
    turns = {link.arriving: link for link in plan.links if link.kind != "connection"}
    waiting = {(start, n) for n, run in runs.items() for start in starts_within(plan, run, times, hours)}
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
    calls = [call for call in calls_of(plan, run, times, start) if call.served]
    name = run[0].line.name
    return Trip(f"{name}-{run[0].number}-{start}", Route(name, name, route_type), tuple(calls))
