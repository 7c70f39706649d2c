"""Check the gaps between the trains of each service."""

from collections.abc import Iterator
from itertools import pairwise, permutations

from railway.periodic import measures
from railway.periodic.lines import LinePlan
from railway.periodic.network import Times
from railway.periodic.services import Ride, rides
from railway.periodic.wording import Wording
from railway.violation import Violation


def service_violations(plan: LinePlan, times: Times) -> Iterator[Violation]:
    say = Wording(plan)
    for entry, service in enumerate(plan.services, 1):
        for origin, destination in permutations(service.between, 2):
            departures = sorted(
                time
                for ride in rides(plan, origin, destination)
                if service.within is None or _takes(plan, ride, times) <= service.within
                for time in range(
                    times[ride.first.departure] % ride.first.line.interval,
                    plan.period,
                    ride.first.line.interval,
                )
            )
            journey = say.journey(service, origin, destination)
            subject: dict[str, int | str] = {"from": origin, "to": destination, "entry": entry}
            if not departures:
                yield Violation("interval", f"No train runs {journey}.", subject)
                continue
            gaps = pairwise([*departures, departures[0] + plan.period])
            last, following = max(gaps, key=lambda gap: gap[1] - gap[0])
            if following - last > service.every:
                text = (
                    f"Trains {journey} leave at {say.minute(last)} and then at {say.minute(following)}: "
                    f"a gap of {say.minutes(following - last)}, not {say.number(service.every)} or less."
                )
                yield Violation("interval", text, subject)


def _takes(plan: LinePlan, ride: Ride, times: Times) -> int:
    minutes = times[ride.last.arrival] - times[ride.first.departure]
    if link := ride.closing:
        lap = times[plan.legs[link.arriving].arrival] - times[plan.legs[link.departing].departure]
        minutes += lap + measures.wait(plan, link, times)
    return minutes
