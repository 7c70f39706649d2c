"""The shifts that each job could lie in, and the plan in which they are dealt out to agents.

Agents have no identity in any model here, since that would only add symmetry. A `Shift` stands for a roster's
cycle on one date, and has a head count: the most of its tasks that run at once. Those tasks form an interval
graph, so dealing them out greedily needs no more agents than that.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import partial
from heapq import heappop, heappush
from typing import NamedTuple, TypeAlias

from encoding.yard.formula.case import Case
from encoding.yard.formula.jobs import Job
from encoding.yard.formula.windows import Windows
from railway.yard.clock import DAY
from railway.yard.instance import Task, Train
from railway.yard.plan import Plan, Shift


class Span(NamedTuple):
    """A job's first and last start within one shift."""

    first: int
    last: int


Choices: TypeAlias = dict[Job, dict[Shift, Span]]
Assigned: TypeAlias = Mapping[tuple[Train, Task], Shift]


def shifts_for(case: Case, task: Task, first: int, last: int) -> Iterator[Shift]:
    """Those that can hold this task if it starts between `first` and `last`, on its grid or not."""
    for roster in case.rosters_for[task] or ():
        for day in range(first // DAY - 1, last // DAY + 1):
            for cycle in roster.cycles if day % 7 in roster.days else ():
                start = day * DAY + cycle.start
                if max(first, start) <= min(last, start + cycle.length - task.duration):
                    yield Shift(start, start + cycle.length, roster.name)


def choices_of(windows: Windows, without: Collection[Job] = ()) -> Choices:
    """For each job that needs a shift."""
    case, choices = windows.jobs.case, {}
    for job in windows.jobs.in_order:
        calendar, first, last = job.calendar, windows.first[job], windows.last[job]
        if job not in without and case.rosters_for[calendar.task] is not None:
            spans = {
                shift: Span(
                    calendar.first_from(max(first, shift.start)),
                    calendar.last_ending_by(min(last + calendar.duration, shift.end)),
                )
                for shift in shifts_for(case, calendar.task, first, last)
            }
            choices[job] = {shift: span for shift, span in spans.items() if span.first <= span.last}
    return choices


def by_shift(choices: Choices) -> dict[Shift, dict[Job, Span]]:
    candidates: dict[Shift, dict[Job, Span]] = defaultdict(dict)
    for job, spans in choices.items():
        for shift, span in spans.items():
            candidates[shift][job] = span
    return dict(sorted(candidates.items()))


def roster_days(case: Case, shifts: Collection[Shift]) -> list[tuple[int, list[Shift]]]:
    """For each date of each roster whose agents are counted: its agents, and the shifts that share them."""
    groups = defaultdict(list)
    for shift in shifts:
        if shift.roster in case.agents:
            groups[shift.roster, shift.start // DAY].append(shift)
    return [(case.agents[roster], members) for (roster, _), members in groups.items()]


def dealt_out(plan: Plan, assigned: Assigned) -> Plan:
    """Greedy interval colouring. An agent who is free stays with the train last worked on, if possible."""
    agents: dict[Shift, list[list[tuple[Train, Task]]]] = {shift: [] for shift in sorted(assigned.values())}
    for key in sorted(assigned, key=plan.starts.__getitem__):
        crew = agents[assigned[key]]
        free = [tasks for tasks in crew if plan.end(*tasks[-1]) <= plan.starts[key]]
        if free:
            max(free, key=lambda tasks: tasks[-1][0] == key[0]).append(key)
        else:
            crew.append([key])
    work = [(shift, tasks) for shift, crew in agents.items() for tasks in crew]
    shift_of = {key: number for number, (_, tasks) in enumerate(work) for key in tasks}
    return replace(plan, shifts=tuple(shift for shift, _ in work), shift_of=shift_of)


def staffed_greedily(case: Case, plan: Plan) -> Plan:
    """Each task joins a shift with a free agent or else hires one, where the roster has most to spare.

    The result may need more agents than a roster has.
    """
    free_from: dict[Shift, list[int]] = defaultdict(list)
    hired: Counter[tuple[str, int]] = Counter()
    assigned = {}

    def cost(shift: Shift, start: int) -> tuple[bool, int]:
        spare = case.agents.get(shift.roster, len(plan.starts)) - hired[shift.roster, shift.start // DAY]
        return all(minute > start for minute in free_from[shift]), -spare

    for (train, task), start in sorted(plan.starts.items(), key=lambda item: item[1]):
        if able := list(shifts_for(case, task, start, start)):
            assigned[train, task] = shift = min(able, key=partial(cost, start=start))
            if cost(shift, start)[0]:
                hired[shift.roster, shift.start // DAY] += 1
            else:
                heappop(free_from[shift])
            heappush(free_from[shift], start + task.duration)
    return dealt_out(plan, assigned)


def keeps_to_agents(case: Case, plan: Plan) -> bool:
    heads = Counter(plan.shifts)
    return all(sum(heads[shift] for shift in day) <= agents for agents, day in roster_days(case, heads))
