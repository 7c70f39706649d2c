"""A bare event network as a `Model`."""

from encoding.periodic.formula.deadline import keep_deadline
from encoding.periodic.formula.slack import periodic_slack
from optimizer import Budget, Expression, Model, Rule, Solution, total
from optimizer.model.portfolio import Backend
from railway.periodic.network import Activity, Network, Times


class NetworkModel:
    """Each activity is a rule."""

    def __init__(self, network: Network, budget: Budget, backend: Backend = "sat") -> None:
        self.network = network
        self.model = Model(backend)
        # Moving all events alike changes nothing, so the first stays at 0.
        self.time = [
            self.model.integer(0, network.period - 1 if event else 0) for event in range(network.events)
        ]
        for activity in network.activities:
            keep_deadline(budget)
            if activity.span < network.period - 1:
                holds = self._apart(activity).between_modulo(activity.lower, activity.upper, network.period)
                self.model.require(rule_of(activity), holds)

    def times(self, solution: Solution) -> Times:
        return solution.values[: self.network.events]

    def solution(self, times: Times) -> Solution:
        period = self.network.period
        return self.model.solution(
            {x: (time - times[0]) % period for x, time in zip(self.time, times, strict=True)}
        )

    def weighted_slack(self) -> Expression:
        period = self.network.period
        return total(
            a.weight * periodic_slack(self.model, self._apart(a), a.lower, a.upper, period)
            for a in self.network.activities
            if a.weight
        )

    def _apart(self, activity: Activity) -> Expression:
        return self.time[activity.head] - self.time[activity.tail]


def rule_of(activity: Activity) -> Rule:
    name, tail, head, lower, upper, _ = activity
    takes = f"{lower} to {upper}" if lower < upper else f"exactly {lower}"
    text = f"Activity {name}, from event {tail + 1} to event {head + 1}, must take {takes}."
    return Rule("activity", text, (("activity", name), ("from", tail + 1), ("to", head + 1)))
