"""The times of a line plan as expressions, however its variables are laid out."""

from collections.abc import Container

from encoding.periodic.formula.events import earliest_start, loose_times, tied_times
from encoding.periodic.formula.stages import later_by, staged_times
from optimizer import Expression, Model, Solution, total
from railway.periodic.lines import Leg, LinePlan, Link, Span
from railway.periodic.network import Times


class Timeline:
    """`timeline[event]` is the time of one of the event's trains. Along a run, that train can change."""

    def __init__(self, model: Model, plan: LinePlan, loose: Container[str] | None) -> None:
        self._model, self._plan = model, plan
        self.is_loose = loose is not None
        self._is_anchored = False
        self._leaves: dict[int, Expression] = {}
        self._laps: dict[int, Expression] = {}
        self._onward: dict[Link, Expression] = {}
        if loose is not None:
            self._time = loose_times(model, plan, loose)
        elif plan.flex is not None or plan.mirrors or plan.netzgrafik or plan.is_under_repair:
            self._time = tied_times(model, plan)
        else:
            self._is_anchored = not plan.locks
            self._time, self._leaves = staged_times(model, plan, self._is_anchored)

    def __getitem__(self, event: int) -> Expression:
        return self._time[event]

    def leaves(self, leg: Leg) -> Expression:
        """The departure of the train that the arrival before it belongs to."""
        return self._leaves.get(leg.number, self._time[leg.departure])

    def dwell(self, leg: Leg) -> Expression:
        return self.leaves(leg) - self._time[leg.departure - 1]

    def running(self, leg: Leg) -> Expression:
        return self._time[leg.arrival] - self._time[leg.departure]

    def journey(self, first: Leg, last: Leg) -> Expression:
        """From the departure of one leg to the arrival of a later one of its run."""
        skipped = total(map(self.laps, self._plan.legs[first.number + 1 : last.number + 1]))
        return self._time[last.arrival] - self._time[first.departure] + first.line.dial * skipped

    def laps(self, leg: Leg) -> Expression:
        """The turns of the dial by which the times are set back before this leg."""
        if leg.number not in self._leaves:
            return total(())
        if leg.number not in self._laps:
            back = self._leaves[leg.number] - self._time[leg.departure]
            self._laps[leg.number] = self._model.quotient(back, leg.line.dial)
        return self._laps[leg.number]

    def apart(self, link: Link) -> Expression:
        """Its wait, give or take a multiple of its modulus."""
        legs = self._plan.legs
        return self._time[legs[link.departing].departure] - self._time[legs[link.arriving].arrival]

    def onward(self, link: Link) -> Expression:
        """The first departure that leaves the link's least time after its arrival."""
        if link not in self._onward:
            legs, wait = self._plan.legs, Span(link.wait.least, link.wait.least + link.modulus - 1)
            arrives, departs = self[legs[link.arriving].arrival], self[legs[link.departing].departure]
            leaves = self._onward[link] = later_by(self._model, arrives, wait)
            self._model.add((leaves - arrives).between(*wait))
            self._model.add((leaves - departs).between_modulo(0, 0, link.modulus))
        return self._onward[link]

    def times(self, solution: Solution) -> Times:
        plan, times = self._plan, list[int]()
        for leg in plan.legs:
            departs = times[-1] + solution[self.dwell(leg)] if leg.dwell else solution[self[leg.departure]]
            times += [departs, departs + solution[self.running(leg)]]
        if self._is_anchored and times:
            shift = (plan.today[0] if plan.today else 0) - times[0]
            times = [time + shift for time in times]
        return from_the_first_interval(plan, times)


def from_the_first_interval(plan: LinePlan, times: list[int]) -> Times:
    """With no flex to keep to, each run starts in its first interval, or as near to today as it can."""
    for run in plan.runs if plan.flex is None else ():
        start, dial = run[0].departure, run[0].line.dial
        if laps := (times[start] - earliest_start(plan, run)) // dial:
            for event in range(start, run[-1].arrival + 1):
                times[event] -= laps * dial
    return tuple(times)
