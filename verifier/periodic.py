"""A clock-face timetable's bound: by flip inequalities on cycles, or by DRAT on the exact model."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from encoding.periodic.formula.activities import NetworkModel
from encoding.periodic.formula.lines import LineModel
from optimizer import Expression, Formula, Limits, Model, ModelError
from railway.certified import Certified
from railway.periodic.lines import LinePlan
from railway.periodic.measures import Objective
from railway.periodic.network import Network
from verifier.steps import Rejected, Step, Verifier, lower_bound_proves, whole, wholes


class PeriodicVerifier(Verifier[float]):
    """A fact is a lower bound, in ticks, sets or cents. With no timetable, it is infinite."""

    def __init__(
        self, instance: LinePlan | Network, objective: Objective, document: Mapping[str, Any]
    ) -> None:
        self._instance, self._objective, self._document = instance, objective, document

    def conclusion(self, facts: Sequence[float]) -> Certified:
        instance, objective = self._instance, self._objective
        least = max(
            [*facts, instance.cost if isinstance(instance, LinePlan) and objective is Objective.COST else 0]
        )
        return lower_bound_proves(
            self._document, None if least == math.inf else objective.shown(instance, int(least))
        )

    def fact(self, step: Step) -> float:
        if step.data["by"] == "cycles" and isinstance(self._instance, Network):
            return _cycle_bound(self._instance, step)
        bound = step.whole("bound") if "bound" in step.data else None
        step.require_refuted(self.formula(bound))
        return math.inf if bound is None else bound

    def formula(self, bound: int | None) -> Formula:
        """Of the timetables below the bound, or of all."""
        model, cost = self._model(bound is not None)
        try:
            return model.clauses(given=[] if cost is None or bound is None else [cost < bound])
        except ModelError as error:
            raise Rejected(str(error)) from None

    def _model(self, with_cost: bool) -> tuple[Model, Expression | None]:
        instance, budget = self._instance, Limits(math.inf).start()
        if isinstance(instance, Network):
            events = NetworkModel(instance, budget)
            return events.model, events.weighted_slack() if with_cost else None
        lines = LineModel(instance, budget, choosing=self._objective is Objective.COST)
        return lines.model, lines.measure(self._objective) if with_cost else None


def _cycle_bound(network: Network, step: Step) -> int:
    """Lagrangian relaxation of one flip inequality (Lindner and Liebchen) for each cycle.

    Measure each activity's slack from its lower bound or, if it is flipped, from its upper one. Round a cycle
    the times add up to a multiple of the period T, so those slacks must gain some α, or lose T − α:

        (T − α) × the slacks that gain + α × the slacks that lose ≥ α × (T − α)
    """
    period, scale, activities = network.period, step.whole("scale", 1), network.activities
    spans = [min(activity.span, period - 1) for activity in activities]
    reduced = [scale * activity.weight for activity in activities]
    # The slack of a loop is fixed, and no cycle need say so.
    loops = {n: -a.lower % period for n, a in enumerate(activities) if a.tail == a.head}
    total = 0
    for multiplier, cycle, flipped in step.rows("cycles", 3):
        multiplier, flips = whole(multiplier, "a multiplier", 0), set(wholes(flipped, "a flip"))
        balance, alpha, terms = Counter[int](), 0, []
        for signed in wholes(cycle, "an activity", -len(activities), len(activities)):
            if not signed:
                raise Rejected("activities count from 1")
            number, direction, is_flipped = abs(signed) - 1, 1 if signed > 0 else -1, abs(signed) in flips
            activity = activities[number]
            balance[activity.head] += direction
            balance[activity.tail] -= direction
            alpha -= direction * (activity.lower + spans[number] * is_flipped)
            terms.append((number, direction, is_flipped))
        if any(balance.values()):
            raise Rejected("a cycle does not close")
        alpha %= period
        total += multiplier * alpha * (period - alpha)
        for number, direction, is_flipped in terms:
            factor = multiplier * (period - alpha if (direction > 0) != is_flipped else alpha)
            reduced[number] += factor if is_flipped else -factor
            total -= factor * spans[number] * is_flipped
    total += sum(cost * loops[n] if n in loops else min(0, cost) * spans[n] for n, cost in enumerate(reduced))
    return -(-total // scale)
