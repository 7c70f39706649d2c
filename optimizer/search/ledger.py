"""The ledger of a search: the best checked plans, and all that is proven impossible.

Every plan goes through the checker. A refutation is believed, but a plan that contradicts one, or a message
from an attempt with no right to it, is a fault.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Generic

from optimizer.budget import Budget, Progress
from optimizer.outcome import Costs, Fault, Frontier, Outcome, Plan, Point, Proof, Status, Trial
from optimizer.processes.race import Task
from optimizer.search.attempts import Relaxation, Restriction
from optimizer.search.goals import ANY_COST, Objectives, dominates
from optimizer.search.messages import (
    Exhausted,
    Finding,
    Found,
    PlansWanted,
    Refuted,
    Standing,
    Trying,
    Unreachable,
)


class Ledger(Generic[Plan]):
    """For one objective, for ranked ones and for a Pareto frontier alike.

    Lower bounds are kept as unreachable points. For one objective the bound is one past such a point;
    values that are refuted above the bound are kept apart until it reaches them.
    """

    def __init__(self, objectives: Objectives[Plan], budget: Budget) -> None:
        self._objectives = objectives
        self._budget = budget
        self._tops = tuple(span.stop - 1 for span in objectives.ranges)
        self._unreachable: list[Costs] = []
        self._refuted: frozenset[int] = frozenset()
        self._exhausted = False
        self._trials: list[Trial] = []
        self._findings: list[object] = []
        self._trying: dict[str, int] = {}
        self.points: list[Point[Plan]] = []
        self._update()

    def state(self) -> Standing:
        return self._standing

    def receive(self, task: Task, message: object) -> object:
        may_find, may_refute = not isinstance(task, Relaxation), not isinstance(task, Restriction)
        match message:
            case Trying(value):
                self._trying[task.name] = value
                return None
            case Finding(content):
                self._findings.append(content)
                return None
            case PlansWanted():
                return tuple(self.points)
            case Found(plan) if isinstance(task, Restriction) and task.are_apt and not task.are_apt(plan):
                return None
            case Found(plan) if may_find:
                self.add_plan(plan, task.name)
            case Refuted(values, reason, proof) if may_refute and self._objectives.ranked:
                self._refute(values, reason, replace(proof, method=task.name))
            case Unreachable(points) if may_refute:
                for point in points:
                    self._rule_out(point, task.name)
            case Exhausted() if may_refute and not self._objectives.ranked:
                self._exhausted = True
            case _:
                raise Fault(f"the attempt '{task.name}' has no right to say {type(message).__name__}")
        self._update()
        return None

    def add_plan(self, plan: Plan, finder: str) -> None:
        objectives = self._objectives
        costs = objectives.measure(plan)
        value = objectives.value(costs) if objectives.ranked else 0
        in_range = all(cost in span for cost, span in zip(costs, objectives.ranges, strict=False))
        if not in_range or value in self._refuted or self._is_unreachable(costs):
            shown = " / ".join(map(str, costs))
            raise Fault(f"'{finder}' found a checked plan of value {shown}, which was held to be impossible")
        if not objectives.ranked:
            if not any(dominates(point.costs, costs) for point in self.points):
                kept = [point for point in self.points if not dominates(costs, point.costs)]
                self.points = sorted([*kept, Point(costs, plan)], key=lambda point: point.costs)
        elif value < self._standing.ceiling:
            self.points = [Point(costs, plan)]
            self._trials.append(Trial(value, value, True, finder, "", self._budget.elapsed))
        self._update()

    def add_refutation(self, known: Refuted, refuter: str) -> None:
        self._refute(known.values, known.reason, replace(known.proof, method=refuter))
        self._update()

    def _refute(self, values: range, reason: str, proof: Proof) -> None:
        bound, ceiling, refuter = self._standing.bound, self._standing.ceiling, proof.method
        if self._objectives.monotone:
            values = range(self._objectives.values.start, values.stop)
        if self.points and ceiling in values:
            raise Fault(f"'{refuter}' refuted the value {ceiling}, which a checked plan has")
        values = range(max(values.start, bound), min(values.stop, ceiling))
        if all(value in self._refuted for value in values):
            return
        self._trials.append(Trial(values[0], values[-1], False, refuter, reason, self._budget.elapsed, proof))
        if values.start > bound:
            self._refuted |= set(values)
            return
        bound = values.stop
        while bound in self._refuted:
            bound += 1
        self._refuted = frozenset(value for value in self._refuted if value > bound)
        least = self._objectives.costs(bound)
        for rank, cost in enumerate(least):
            self._rule_out((*least[:rank], cost - 1), refuter)

    def _rule_out(self, point: Costs, refuter: str) -> None:
        point = (*point, *self._tops[len(point) :])
        if any(dominates(known.costs, point) for known in self.points):
            raise Fault(f"'{refuter}' refuted costs up to {point}, which a checked plan has")
        if not self._is_unreachable(point):
            self._unreachable = [
                *(other for other in self._unreachable if not dominates(other, point)),
                point,
            ]

    def _is_unreachable(self, costs: Costs) -> bool:
        return any(dominates(costs, point) for point in self._unreachable)

    def _least(self, earlier: Costs) -> int:
        """The least that the next cost can be, in a plan whose first costs are at most `earlier`."""
        rank = len(earlier)
        ruled_out = (
            point[rank]
            for point in self._unreachable
            if dominates(earlier, point) and dominates(self._tops[rank + 1 :], point[rank + 1 :])
        )
        return max([self._objectives.ranges[rank].start - 1, *ruled_out]) + 1

    def _update(self) -> None:
        objectives, seed = self._objectives, self._budget.seed
        points = tuple(point.costs for point in self.points)
        if not objectives.ranked:
            self._standing = Standing(0, 1, frozenset(), False, seed, points)
            self.settled = self._exhausted or self._frontier_is_closed()
            return
        ideal: Costs = ()
        for _ in objectives.ranges:
            ideal = (*ideal, self._least(ideal))
        bound = objectives.value(ideal)
        ceiling = objectives.value(points[0]) if points else objectives.values.stop
        bounds = tuple(self._least(points[0][:rank]) for rank in range(len(ideal))) if points else ideal
        self._standing = Standing(bound, ceiling, self._refuted, bool(points), seed, points, bounds)
        self.settled = bound >= ceiling

    def _frontier_is_closed(self) -> bool:
        """Whether every local upper bound of the points (Klamroth et al.) is unreachable."""
        count = max(map(len, [*self._unreachable, *(point.costs for point in self.points)]), default=0)
        ranges = self._objectives.ranges or (ANY_COST,) * count
        floors = tuple(span.start for span in ranges)
        if not self._unreachable:
            return any(point.costs == floors for point in self.points)
        corners = {tuple(span.stop - 1 for span in ranges)}
        for point in self.points:
            for corner in [corner for corner in corners if dominates(point.costs, corner)]:
                corners.remove(corner)
                below = ((*corner[:k], cost - 1, *corner[k + 1 :]) for k, cost in enumerate(point.costs))
                corners.update(each for each in below if dominates(floors, each))
        return all(map(self._is_unreachable, corners))

    def progress(self, awake: Sequence[Task]) -> Progress:
        objectives, label = self._objectives, self._objectives.label
        if not objectives.ranked:
            return Progress(f"{len(self.points)} points", None, tuple(task.name for task in awake))
        tried = {name: label(objectives.costs(value)) for name, value in self._trying.items()}
        working = tuple(f"{task.name} {tried.get(task.name, '')}".strip() for task in awake)
        best = label(self.points[0].costs) if self.points else None
        bound = label(self._standing.bounds) if self._standing.bound in objectives.values else None
        return Progress(best, bound, working)

    @property
    def status(self) -> Status:
        if self.points:
            return Status.OPTIMAL if self.settled else Status.FEASIBLE
        return Status.INFEASIBLE if self.settled else Status.UNKNOWN

    def outcome(self) -> Outcome[Plan]:
        standing, trials = self._standing, tuple(self._trials)
        if self.points:
            return Outcome(
                self.status,
                self.points[0].plan,
                standing.ceiling,
                standing.bound,
                trials,
                tuple(self._findings),
            )
        return Outcome(self.status, bound=None if self.settled else standing.bound, trials=trials)

    def frontier(self) -> Frontier[Plan]:
        return Frontier(self.status, tuple(self.points), tuple(sorted(self._unreachable)))
