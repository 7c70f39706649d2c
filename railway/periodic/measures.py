"""What a valid timetable is worth."""

from enum import StrEnum

from railway.periodic.circuits import circuits
from railway.periodic.lines import Leg, Line, LinePlan, Link, money
from railway.periodic.network import Network, Times


class Objective(StrEnum):
    SLACK = "weighted slack"
    MOVED = "minutes moved"
    SETS = "train sets"
    COST = "cost"

    def cost(self, instance: LinePlan | Network, times: Times) -> int:
        """In ticks, sets or cents. A bare network has only slack."""
        if self is Objective.SLACK or isinstance(instance, Network):
            return weighted_slack(instance, times)
        if self is Objective.COST:
            return instance.cost
        return (
            moved(instance, times) if self is Objective.MOVED else sum(train_sets(instance, times).values())
        )

    def shown(self, instance: LinePlan | Network, cost: int) -> float:
        if isinstance(instance, Network):
            return instance.weighed(cost)
        if self is Objective.COST:
            return money(cost)
        return cost if self is Objective.SETS else instance.minutes(cost)

    def label(self, instance: LinePlan | Network, cost: int) -> str:
        return f"{self.shown(instance, cost):,}"


COSTS = {"cost": Objective.COST, "trains": Objective.SETS, "slack": Objective.SLACK}
"""What a trade-off can weigh, by the names that users give."""


def wait(plan: LinePlan, link: Link, times: Times, modulus: int | None = None) -> int:
    """Until the first departure that leaves the least time."""
    apart = times[plan.legs[link.departing].departure] - times[plan.legs[link.arriving].arrival]
    return link.wait.least + (apart - link.wait.least) % (modulus or link.modulus)


def weighted_slack(instance: LinePlan | Network, times: Times) -> int:
    if isinstance(instance, Network):
        period = instance.period
        return sum(
            w * ((times[head] - times[tail] - lower) % period)
            for _, tail, head, lower, _, w in instance.activities
        )
    waits = sum(link.weight * (wait(instance, link, times) - link.wait.least) for link in instance.links)
    return waits + sum(leg.line.weight * slack(leg, times) for leg in instance.legs)


def slack(leg: Leg, times: Times) -> int:
    """What the leg and the stop before it take beyond their least."""
    if leg.dwell is None:
        return times[leg.arrival] - times[leg.departure] - leg.running.least
    return times[leg.arrival] - times[leg.departure - 1] - leg.running.least - leg.dwell.least


def journey_time(plan: LinePlan, times: Times) -> int:
    """From end to end, summed over both directions of all lines."""
    return sum(times[run[-1].arrival] - times[run[0].departure] for run in plan.runs)


def train_sets(plan: LinePlan, times: Times) -> dict[Line, int]:
    """Each round trip, turnarounds included, divided by its interval. Lines that share sets count once."""
    first, busy = circuits(plan), dict.fromkeys(plan.lines, 0)
    for run in plan.runs:
        busy[first[run[0].line]] += times[run[-1].arrival] - times[run[0].departure]
    for link in plan.links:
        if link.kind != "connection":
            line = first[plan.legs[link.arriving].line]
            busy[line] += wait(plan, link, times, line.interval)
    return {line: ticks // line.interval for line, ticks in busy.items()}


def shift(plan: LinePlan, event: int, times: Times) -> int:
    """How much later than today an event is, the short way round the dial."""
    assert plan.today is not None
    dial = plan.leg_of(event).line.dial
    return (times[event] - plan.today[event] + dial // 2) % dial - dial // 2


def moved(plan: LinePlan, times: Times) -> int:
    """Summed over all departures."""
    return sum(abs(shift(plan, leg.departure, times)) for leg in plan.legs)
