"""Check a timetable against every rule. It shares no logic with the encoding.

Where the encoding reasons modulo the greatest common divisor of two intervals, this unrolls the period and
looks at the trains one by one.
"""

from collections.abc import Iterator

from railway.periodic.check_services import service_violations
from railway.periodic.check_stations import station_violations
from railway.periodic.check_tracks import track_violations
from railway.periodic.lines import LinePlan, Link, hour_of_return
from railway.periodic.measures import shift
from railway.periodic.network import Network, Times
from railway.periodic.projects import unmet_needs
from railway.periodic.wording import Wording, event_subject, leg_subject, link_subject, sentence
from railway.violation import Violation


def violations(instance: LinePlan | Network, times: Times) -> list[Violation]:
    if isinstance(instance, Network):
        return list(_activities(instance, times))
    checks = (
        _legs,
        track_violations,
        station_violations,
        service_violations,
        _links,
        _locks,
        _symmetry,
        _hours,
        _flex,
        _needs,
    )
    return [violation for check in checks for violation in check(instance, times)]


def _activities(network: Network, times: Times) -> Iterator[Violation]:
    for name, tail, head, lower, upper, _ in network.activities:
        takes = lower + (times[head] - times[tail] - lower) % network.period
        if takes > upper:
            way = f"from event {tail + 1} to event {head + 1}"
            text = f"Activity {name}, {way}, takes {takes}, not {lower} to {upper}."
            yield Violation("activity", text, {"activity": name, "from": tail + 1, "to": head + 1})


def _legs(plan: LinePlan, times: Times) -> Iterator[Violation]:
    say = Wording(plan)
    for leg in plan.legs:
        name, station = leg.line.name, say.station(leg.origin)
        stay = times[leg.departure] - times[leg.departure - 1]
        if leg.dwell and not leg.dwell.least <= stay <= leg.dwell.most:
            wanted = f"not {say.span(leg.dwell)}" if leg.stops else "but a pass takes no time"
            does = (
                f"leaves {station} {say.minutes(-stay)} before it comes"
                if stay < 0
                else f"stays {say.minutes(stay)} at {station}"
            )
            text = f"{name} for {say.station(leg.destination)} {does}, {wanted}."
            yield Violation("dwell", text, {**leg_subject(plan, leg), "station": leg.origin})
        takes = times[leg.arrival] - times[leg.departure]
        if not leg.running.least <= takes <= leg.running.most:
            text = f"{name} takes {say.minutes(takes)} {say.way(leg)}, not {say.span(leg.running)}."
            yield Violation("running-time", text, leg_subject(plan, leg))


def _links(plan: LinePlan, times: Times) -> Iterator[Violation]:
    say = Wording(plan)
    for link in plan.links:
        waits = _waits(plan, link, times)
        if not any(link.wait.least <= wait <= link.wait.most for wait in waits):
            nearest = min(waits, key=lambda wait: max(link.wait.least - wait, wait - link.wait.most))
            wanted = (
                f"at least {say.number(link.wait.least)}"
                if nearest < link.wait.least
                else f"at most {say.number(link.wait.most)}"
            )
            text = f"{say.link(link)} takes {say.minutes(nearest)}, and must take {wanted}"
            yield Violation(link.kind, sentence(text), link_subject(plan, link))
        elif link.drawn is not None and plan.keeps_drawn_trains:
            arrival, departure = plan.legs[link.arriving].arrival, plan.legs[link.departing].departure
            if link.drawn + shift(plan, departure, times) - shift(plan, arrival, times) < link.wait.least:
                text = f"{say.link(link)} is lost between the two trains that are drawn"
                yield Violation(link.kind, sentence(text), link_subject(plan, link))


def _waits(plan: LinePlan, link: Link, times: Times) -> set[int]:
    """From each arrival of a period to the last departure that is too early, and to the one after it."""
    arriving, departing = plan.legs[link.arriving], plan.legs[link.departing]
    every, step = arriving.line.interval, departing.line.interval
    if link.kind == "connection":
        # In a Netzgrafik it is with the trains that are drawn, which come once on each turn of their dials.
        every, step = arriving.line.dial, departing.line.dial
    elif link.kind == "dwell":
        # A ring is drawn in minutes of the hour, whatever its interval.
        step = link.modulus
    waits = set()
    for arrival in range(times[arriving.arrival], times[arriving.arrival] + plan.period, every):
        wait = (times[departing.departure] - arrival) % step
        while wait + step < link.wait.least:
            wait += step
        waits |= {wait, wait + step} if link.drawn is None or wait + step <= link.wait.most else {wait}
    return waits


def _locks(plan: LinePlan, times: Times) -> Iterator[Violation]:
    say = Wording(plan)
    for event, time in plan.locks:
        line = plan.leg_of(event).line
        if (times[event] - time) % line.dial:
            locked, actual = say.time(event, time), say.time(event, times[event])
            text = f"{line.name} is locked to {say.action(event)} at {locked}, not at {actual}."
            yield Violation("lock", text, event_subject(plan, event))


def _symmetry(plan: LinePlan, times: Times) -> Iterator[Violation]:
    say = Wording(plan)
    for arrival, departure, modulus in plan.mirrors:
        if (times[arrival] + times[departure]) % modulus:
            at, back, mirrored = (
                say.time(arrival, time) for time in (times[arrival], times[departure], -times[arrival])
            )
            arrives = f"{plan.leg_of(arrival).line.name} is to {say.action(arrival)} at {at}"
            text = f"{arrives}, so its return must leave at {mirrored}, not at {back}."
            yield Violation("symmetry", text, event_subject(plan, arrival))


def _hours(plan: LinePlan, times: Times) -> Iterator[Violation]:
    hour = 60 * plan.ticks
    for starts, offsets in plan.first_hours:
        line = plan.leg_of(starts[0][1]).line
        hours = {sign * times[event] % line.dial // hour * hour for sign, event in starts}
        if len(hours) > 1 or not hours <= set(offsets):
            text = f"No frequency in the file gives the hours in which {line.name} starts."
            yield Violation("hour", text, {"line": line.name})
    for arrival, departure in plan.return_hours:
        line = plan.leg_of(arrival).line
        if (times[departure] - hour_of_return(times[arrival], line.interval, plan.ticks)) % line.dial >= hour:
            text = f"The editor would let {line.name} return in another hour."
            yield Violation("hour", text, event_subject(plan, departure))


def _flex(plan: LinePlan, times: Times) -> Iterator[Violation]:
    if plan.flex is None or plan.today is None:
        return
    say = Wording(plan)
    for event, (time, today) in enumerate(zip(times, plan.today, strict=True)):
        if abs(time - today) > plan.flex:
            by = (
                f"{say.minutes(abs(time - today))} from today's time, and may move by {say.number(plan.flex)}"
            )
            yield Violation(
                "flex",
                f"{plan.leg_of(event).line.name} is to {say.action(event)} {by}.",
                event_subject(plan, event),
            )


def _needs(plan: LinePlan, times: Times) -> Iterator[Violation]:
    for project, needed in unmet_needs(plan):
        text = f"'{project.name}' is built without '{needed}', which it needs."
        yield Violation("needs", text, {"project": project.name, "other": needed})
