"""A short local search that makes a finished timetable one that a railway would show. It proves nothing."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import TypeAlias

from encoding.periodic.formula.timeline import from_the_first_interval
from optimizer import Patience, for_effort, spend
from railway.periodic.circuits import circuits
from railway.periodic.lines import Leg, LinePlan
from railway.periodic.measures import Objective, weighted_slack
from railway.periodic.network import Times

Test: TypeAlias = Callable[[Times], bool]

_ROUNDS = 3
_SHIFTS_TRIED = 4


def tidied(plan: LinePlan, times: Times, objective: Objective, effort: int, is_valid: Test) -> Times:
    """With the same value, less slack, no slow running that could be a stop, and more even intervals."""
    value, descent = objective.cost(plan, times), _Descent(plan)
    to_check = sum(25 * len(legs) + 8 * len(legs) ** 2 for legs in plan.by_section.values())

    def has_the_value(changed: Times) -> bool:
        spend(len(changed))
        return objective.cost(plan, changed) == value and weighted_slack(plan, changed) <= slack

    def passes(changed: Times) -> bool:
        if not has_the_value(changed):
            return False
        spend(to_check)
        return is_valid(changed)

    for improved in (descent.without_slack, descent.evened):
        patience, slack = for_effort(effort // 2), weighted_slack(plan, times)
        # Where nothing stands in the way, one check does for all the moves.
        if (hoped := improved(times, has_the_value, patience)) != times:
            times = hoped if passes(hoped) else improved(times, passes, patience)
    return times


class _Descent:
    def __init__(self, plan: LinePlan) -> None:
        self._plan = plan
        self._mirror = {a: b for one, other, _ in plan.mirrors for a, b in ((one, other), (other, one))}
        # Tracks that the same runs share have the same intervals, so one speaks for all of them.
        self._shared: dict[frozenset[int], list[Leg]] = {}
        self._tracks: Counter[frozenset[int]] = Counter()
        for section, legs in plan.by_section.items():
            for origin in sorted(section):
                if len(alike := [leg for leg in legs if leg.origin == origin]) > 1:
                    self._shared.setdefault(
                        runs := frozenset(plan.starts[leg.number] for leg in alike), alike
                    )
                    self._tracks[runs] += 1

    def _moved(self, times: Times, shifts: Iterable[tuple[int, int]]) -> Times:
        """These events by these ticks, and their mirror images the other way."""
        changed = list(times)
        for event, ticks in shifts:
            changed[event] = times[event] + ticks
            if event in self._mirror:
                changed[self._mirror[event]] = times[self._mirror[event]] - ticks
        spend(len(times) // 4)
        return from_the_first_interval(self._plan, changed)

    def without_slack(self, times: Times, allows: Test, patience: Patience) -> Times:
        for run in self._plan.runs:
            for event in range(run[0].arrival, run[-1].arrival + 1):
                for changed in self._shorter(times, run, event):
                    if not patience():
                        return times
                    if allows(changed):
                        times = changed
                        break
        return times

    def _shorter(self, times: Times, run: tuple[Leg, ...], event: int) -> Iterator[Times]:
        """The run or stop that ends with this event. Failing that, a slow run becomes a longer stop."""
        leg = self._plan.leg_of(event)
        span = leg.running if event == leg.arrival else leg.dwell
        if span is None or (spare := times[event] - times[event - 1] - span.least) <= 0:
            return
        yield self._moved(times, ((each, -spare) for each in range(event, run[-1].arrival + 1)))
        yield self._moved(times, ((each, spare) for each in range(run[0].departure, event)))
        if event == leg.arrival and leg is not run[-1]:
            yield self._moved(times, [(event, -spare)])
        if event == leg.arrival and leg is not run[0]:
            yield self._moved(times, [(event - 1, spare)])

    def evened(self, times: Times, allows: Test, patience: Patience) -> Times:
        """Shift all runs that share their sets, or one alone, to where the squared gaps add up to least."""
        plan, first = self._plan, circuits(self._plan)
        groups = [
            [run for run in plan.runs if first[run[0].line] is line] for line in dict.fromkeys(first.values())
        ]
        for runs in ([] if plan.mirrors else groups * _ROUNDS) + [[run] for run in plan.runs]:
            # The first run keeps its minute, and the others move round it.
            for ticks in self._best_shifts(times, runs) if patience() and runs[0][0].number else ():
                events = (event for run in runs for event in range(run[0].departure, run[-1].arrival + 1))
                changed = self._moved(times, ((event, ticks) for event in events))
                if patience() and allows(changed):
                    times = changed
                    break
        return times

    def _best_shifts(self, times: Times, runs: list[tuple[Leg, ...]]) -> list[int]:
        plan, moving = self._plan, {run[0].departure for run in runs}
        shared = {each: legs for each, legs in self._shared.items() if each & moving}

        def unevenness(ticks: int) -> int:
            total = 0
            for each, legs in shared.items():
                departures = sorted(
                    time
                    for leg in legs
                    for first in [times[leg.departure] + ticks * (plan.starts[leg.number] in moving)]
                    for time in range(first % leg.line.interval, plan.period, leg.line.interval)
                )
                spend(2 + len(departures) // 2)
                gaps = pairwise([*departures, departures[0] + plan.period])
                total += self._tracks[each] * sum((later - earlier) ** 2 for earlier, later in gaps)
            return total

        reach, now = runs[0][0].line.interval // plan.ticks // 2, unevenness(0)
        shifts = [minutes * plan.ticks for minutes in range(-reach, reach + 1)] if shared else []
        ranked = sorted((unevenness(ticks), abs(ticks), ticks) for ticks in shifts)
        return [ticks for cost, _, ticks in ranked[:_SHIFTS_TRIED] if cost < now]
