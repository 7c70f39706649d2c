"""A line plan as a `Model`, and the costs that can be asked of it."""

from collections.abc import Callable, Container, Mapping, Sequence
from functools import cached_property

from encoding.periodic.formula.deadline import decided, keep_deadline
from encoding.periodic.formula.events import earliest_start, loose_times, tied_times
from encoding.periodic.formula.rules import Rules
from encoding.periodic.formula.slack import periodic_slack
from optimizer import Boolean, Budget, Expression, Model, Rule, Solution, any_of, total
from optimizer.model.portfolio import Backend
from railway.periodic.circuits import circuits
from railway.periodic.lines import LinePlan, Link, Span
from railway.periodic.network import Times


class LineModel:
    """Each rule that is `stated` must hold, `unless` one of some Booleans does. `eased` relaxes rules by so
    many ticks.

    Running times, dwells and symmetry shape the variables. Only in a model of some `loose` lines can they be
    left out, or named in a conflict; it must state no rule of another line.
    """

    def __init__(
        self,
        plan: LinePlan,
        budget: Budget,
        backend: Backend = "sat",
        *,
        loose: Container[str] | None = None,
        stated: Callable[[Rule], bool] = lambda rule: True,
        unless: Callable[[Model, Rule], Sequence[Boolean]] | None = None,
        eased: Mapping[Rule, int] | None = None,
    ) -> None:
        self.plan = plan
        self.model = Model(backend)
        self._slacks: dict[object, Expression] = {}
        self.time = tied_times(self.model, plan) if loose is None else loose_times(self.model, plan, loose)
        for rule, constraint in Rules(self.model, plan, self.time).all():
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
        """With no flex to keep to, each run starts in its first interval, or as near to today as it can."""
        plan, times = self.plan, [solution[time] for time in self.time]
        for run in plan.runs if plan.flex is None else ():
            start, dial = run[0].departure, run[0].line.dial
            laps = (times[start] - earliest_start(plan, run)) // dial
            for event in range(start, run[-1].arrival + 1):
                times[event] -= laps * dial
        return tuple(times)

    @cached_property
    def weighted_slack(self) -> Expression:
        """A variable for each slack, since cores are found among terms that cannot all be 0."""
        terms = []
        for leg in self.plan.legs:
            for event, span in ((leg.departure, leg.dwell), (leg.arrival, leg.running)):
                if span and leg.line.weight:
                    terms.append(
                        leg.line.weight * self._above_least(self.time[event] - self.time[event - 1], span)
                    )
        for link in self.plan.links:
            if link.weight:
                terms.append(
                    link.weight * periodic_slack(self.model, self._apart(link), *link.wait, link.modulus)
                )
        return total(terms)

    @cached_property
    def train_sets(self) -> Expression:
        """Round a line's circuit the times cancel, and leave the intervals that its turnarounds cross."""
        sets, first = [], circuits(self.plan)
        for line in dict.fromkeys(first.values()):
            turns = [
                k
                for k in self.plan.links
                if k.kind != "connection" and first[self.plan.legs[k.arriving].line] is line
            ]
            rides = [
                span.least
                for leg in self.plan.legs
                if first[leg.line] is line
                for span in (leg.dwell, leg.running)
                if span
            ]
            least = -(-(sum(rides) + sum(link.wait.least for link in turns)) // line.interval)
            crossed = -total(
                self.model.quotient(self._apart(link) - link.wait.least, line.interval) for link in turns
            )
            sets.append(self.model.variable_for(crossed, least, max(least, crossed.high)))
        fleet = total(sets)
        # One variable, so that each size of fleet is one assumption on a kept solver.
        return self.model.variable_for(fleet, fleet.low, fleet.high)

    @cached_property
    def moved(self) -> Expression:
        assert self.plan.today is not None
        distances: dict[object, Expression] = {}
        terms = []
        for leg in self.plan.legs:
            shift = self.time[leg.departure] - self.plan.today[leg.departure]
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

    def _apart(self, link: Link) -> Expression:
        return (
            self.time[self.plan.legs[link.departing].departure]
            - self.time[self.plan.legs[link.arriving].arrival]
        )

    def _above_least(self, duration: Expression, span: Span) -> Expression:
        """Tied durations share their variable."""
        excess = duration - span.least
        if not excess.terms:
            return excess
        if (key := (frozenset(excess.terms.items()), excess.constant)) not in self._slacks:
            self._slacks[key] = self.model.variable_for(excess, 0, span.most - span.least)
        return self._slacks[key]
