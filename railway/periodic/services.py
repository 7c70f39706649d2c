"""The runs that take a passenger from one station to another, whatever their times."""

from typing import NamedTuple

from railway.periodic.lines import Leg, LinePlan, Link


class Ride(NamedTuple):
    """From the departure of the `first` leg to the arrival of the `last`, perhaps by where a ring closes."""

    first: Leg
    last: Leg
    closing: Link | None = None


def rides(plan: LinePlan, origin: str, destination: str) -> list[Ride]:
    """From each stop in the origin, to the next in the destination."""
    closings = {link.arriving: link for link in plan.links if link.kind == "dwell"}
    found = []
    for run in plan.runs:
        closing = closings.get(run[-1].number)
        onward = [*run[1:], run[0] if closing else None]
        ends = [
            leg
            for leg, after in zip(run, onward, strict=True)
            if leg.destination == destination and (after is None or after.stops)
        ]
        for first in (leg for leg in run if leg.origin == origin and leg.stops):
            if later := [leg for leg in ends if leg.number >= first.number]:
                found.append(Ride(first, later[0]))
            elif ends and closing:
                found.append(Ride(first, ends[0], closing))
    return found
