"""A line plan as a `Model`, and the costs that can be asked of it."""

from collections.abc import Callable, Container, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from encoding.periodic.formula.deadline import decided, keep_deadline
from encoding.periodic.formula.rules import Rules
from encoding.periodic.formula.slack import periodic_slack
from encoding.periodic.formula.timeline import Timeline
from encoding.periodic.formula.works import Works
from optimizer import Boolean, Budget, Expression, Model, Rule, Solution, any_of, total
from optimizer.model.portfolio import Backend
from railway.periodic.circuits import circuits
from railway.periodic.lines import LinePlan
from railway.periodic.measures import Objective
from railway.periodic.network import Times
from railway.periodic.projects import with_built


class Scheme(NamedTuple):
    """Projects to build beyond the plan's own, and a timetable that they allow."""

    built: tuple[str, ...]
    times: Times


class LineModel:
    """Each rule that is `stated` must hold, `unless` one of some Booleans does. `eased` relaxes rules by so
    many ticks. If it is `choosing`, any project may be built.

    Running times, dwells and symmetry shape the variables. Only in a model of some `loose` lines can they be
    left out, or named in a conflict; it must state no rule of another line.
    """

    def __init__(
        self,
        plan: LinePlan,
        budget: Budget,
        backend: Backend = "sat",
        *,
        choosing: bool = False,
        loose: Container[str] | None = None,
        stated: Callable[[Rule], bool] = lambda rule: True,
        unless: Callable[[Model, Rule], Sequence[Boolean]] | None = None,
        eased: Mapping[Rule, int] | None = None,
    ) -> None:
        self.plan = plan
        self.model = Model(backend)
        self._slacks: dict[object, Expression] = {}
        self.works = Works(self.model, plan, plan.open_projects if choosing else ())
        self._fastest = with_built(plan, self.works.chosen)
        self.timeline = Timeline(self.model, self._fastest, loose)
        for rule, constraint in Rules(self.model, plan, self.timeline, self.works).all():
            keep_deadline(budget)
            if stated(rule):
                holds = constraint(eased.get(rule, 0) if eased else 0)
                excuses = unless(self.model, rule) if unless else ()
                self.model.require(rule, any_of([*excuses, holds]) if excuses else holds)

    def any_times(self, budget: Budget) -> Times | None:
        """None if there is no timetable."""
        solution = decided(self.model.solve(limits=budget))
        return None if solution is None else self.times(solution)

    def times(self, solution: Solution) -> Times:
        return self.timeline.times(solution)

    def scheme(self, solution: Solution) -> Scheme:
        return Scheme(self.works.built(solution), self.times(solution))

    def measure(self, objective: Objective) -> Expression:
        if objective is Objective.COST:
            return self.works.cost
        if objective is Objective.SETS:
            return self.train_sets
        return self.moved if objective is Objective.MOVED else self.weighted_slack

    @cached_property
    def weighted_slack(self) -> Expression:
        """A variable for each slack, since cores are found among terms that cannot all be 0."""
        timeline, terms = self.timeline, []
        for leg in (leg for leg in self.plan.legs if leg.line.weight):
            if leg.dwell:
                excess = timeline.dwell(leg) - leg.dwell.least
                terms.append(leg.line.weight * self._slack(excess, leg.dwell.most - leg.dwell.least))
            saved = self.works.saved(leg)
            excess = timeline.running(leg) - leg.running.least + saved
            terms.append(
                leg.line.weight * self._slack(excess, leg.running.most - leg.running.least + saved.high)
            )
        for link in self.plan.links:
            if link.weight:
                terms.append(
                    link.weight * periodic_slack(self.model, timeline.apart(link), *link.wait, link.modulus)
                )
        return total(terms)

    @cached_property
    def sets_by_circuit(self) -> Expression:
        """Round a circuit the times cancel, and leave the intervals that its cuts and turnarounds cross."""
        plan, timeline, sets = self._fastest, self.timeline, []
        first = circuits(plan)
        for line in dict.fromkeys(first.values()):
            legs = [leg for leg in plan.legs if first[leg.line] is line]
            turns = [
                k for k in plan.links if k.kind != "connection" and first[plan.legs[k.arriving].line] is line
            ]
            rides = sum(span.least for leg in legs for span in (leg.dwell, leg.running) if span)
            least = -(-(rides + sum(link.wait.least for link in turns)) // line.interval)
            crossed = total(map(timeline.laps, legs)) * (line.dial // line.interval) - total(
                self.model.quotient(timeline.apart(link) - link.wait.least, line.interval) for link in turns
            )
            sets.append(self.model.variable_for(crossed, least, max(least, crossed.high)))
        return total(sets)

    @cached_property
    def train_sets(self) -> Expression:
        """One variable, so that each size of fleet is one assumption on a kept solver."""
        fleet = self.sets_by_circuit
        return self.model.variable_for(fleet, fleet.low, fleet.high)

    @cached_property
    def moved(self) -> Expression:
        assert self.plan.today is not None
        distances: dict[object, Expression] = {}
        terms = []
        for leg in self.plan.legs:
            shift = self.timeline[leg.departure] - self.plan.today[leg.departure]
            # Tied departures move by the same amount, or by its mirror image.
            [(variable, sign)] = shift.terms.items()
            if (key := (variable, sign * shift.constant)) not in distances:
                distances[key] = self._distance(shift, leg.line.dial)
            terms.append(distances[key])
        return total(terms)

    def _distance(self, shift: Expression, dial: int) -> Expression:
        """The short way round the dial."""
        laps = range((shift.low + dial // 2) // dial, (shift.high + (dial - 1) // 2) // dial + 1)
        ways = [
            self.model.maximum([shift - lap * dial, lap * dial - shift, 0]) for lap in laps or [laps.start]
        ]
        return ways[0] if len(ways) == 1 else -self.model.maximum(-way for way in ways)

    def _slack(self, excess: Expression, most: int) -> Expression:
        """Tied durations share their variable."""
        if not excess.terms:
            return excess
        if (key := (frozenset(excess.terms.items()), excess.constant)) not in self._slacks:
            self._slacks[key] = self.model.variable_for(excess, 0, most)
        return self._slacks[key]
