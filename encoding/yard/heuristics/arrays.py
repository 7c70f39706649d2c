"""A staffed case as the arrays of the annealing kernels, and their state as a plan."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from encoding.yard.formula.calendar import Calendar
from encoding.yard.formula.case import Case
from encoding.yard.formula.jobs import Job, Jobs
from encoding.yard.formula.resources import machines, yards
from encoding.yard.formula.shifts import by_shift, choices_of, dealt_out, roster_days
from encoding.yard.formula.windows import Windows
from encoding.yard.heuristics.kernels import NONE, Ints, Problem, Resources, Staff, State, Timing
from railway.yard.clock import DAY
from railway.yard.instance import Direction, Train
from railway.yard.plan import Plan

# An agent who is busy for a whole shift costs 1, and a little more for being hired at all.
_HIRING = 0.1
PENALTY = 0.1
"""For one train too many on a machine or in a yard, at one point."""
DAY_PENALTY = 0.3
"""For one agent more than a roster has."""


class Arrays:
    """Arrivals are rounded down to the grid and ends up, which can only overstate what is in use."""

    def __init__(self, windows: Windows, including: Plan, peak: int | None) -> None:
        """The windows are widened to take in the starts of a plan. `peak` limits the formation yard."""
        jobs, case = windows.jobs, windows.jobs.case
        first = {job: min(minute, including.starts[job.key]) for job, minute in windows.first.items()}
        last = {job: max(minute, including.starts[job.key]) for job, minute in windows.last.items()}
        calendars = list(dict.fromkeys(job.calendar for job in jobs.in_order))
        self.jobs = sorted(
            jobs.in_order, key=lambda job: (calendars.index(job.calendar), first[job] + last[job])
        )
        self._numbers = {job: index for index, job in enumerate(self.jobs)}
        times = [*first.values(), *last.values(), *(train.time for train in case.instance.trains)]
        self.points = np.array(calendars[0].grid(min(times) - 2 * DAY, max(times) + 3 * DAY))
        candidates = by_shift(choices_of(replace(windows, first=first, last=last)))
        self._shifts = list(candidates)
        self._most_agents = max(map(len, candidates.values()), default=0)
        self.problem = Problem(
            self._timing(calendars, first, last), self._staff(case, calendars), self._resources(jobs, peak)
        )

    def _timing(self, calendars: list[Calendar], first: dict[Job, int], last: dict[Job, int]) -> Timing:
        ends, next_starts, last_starts = zip(*map(self._starts, calendars), strict=True)
        return Timing(
            kind=_ints([calendars.index(job.calendar) for job in self.jobs]),
            first=self._index([first[job] for job in self.jobs]),
            last=self._index([last[job] for job in self.jobs]),
            successors=_rows([[self._numbers[p.after] for p in job.outgoing] for job in self.jobs]),
            predecessors=_rows([[self._numbers[p.before] for p in job.incoming] for job in self.jobs]),
            end=_ints(ends),
            next_start=_ints(next_starts),
            last_start_ending_by=_ints(last_starts),
        )

    def _staff(self, case: Case, calendars: list[Calendar]) -> Staff:
        days = roster_days(case, self._shifts)
        day_of = {shift: day for day, (_, shifts) in enumerate(days) for shift in shifts}
        starts = self._index([shift.start for shift in self._shifts])
        self.shift_lengths = self._index([shift.end for shift in self._shifts]) - starts
        busy = np.minimum(1, np.arange(self.shift_lengths.max(initial=0) + 2) / self.shift_lengths[:, None])
        return Staff(
            shifts=self._shifts_by_start(case, calendars),
            shift_start=starts,
            agent_cost=_HIRING * (busy > 0) + 1 - (1 - busy) ** 2,
            agent_weight=np.ones((len(self._shifts), self._most_agents + 1)),
            # The last day stands for all rosters whose agents are not counted.
            roster_day=_ints([day_of.get(shift, len(days)) for shift in self._shifts]),
            agents=_ints([*(agents for agents, _ in days), len(self.jobs)]),
            day_penalty=np.full(len(days) + 1, DAY_PENALTY),
        )

    def _resources(self, jobs: Jobs, peak: int | None) -> Resources:
        tracks = yards(jobs)
        resources = [*tracks, *machines(jobs)]
        self._formation = [
            n for n, yard in enumerate(tracks) if yard.name == jobs.case.instance.roles.formation
        ]
        capacity = _ints([resource.capacity for resource in resources])
        if peak is not None:
            capacity[self._formation] = peak
        usages = [usage for resource in resources for usage in resource.usages]
        self._timetable = _ints([self._point_of(usage.train) for usage in usages])
        used_by = defaultdict(list)
        for index, usage in enumerate(usages):
            for job in {usage.releaser, *(job for job, _ in usage.acquirers)}:
                used_by[job].append(index)
        return Resources(
            usages=_rows([used_by[job] for job in self.jobs]),
            resource=_ints([n for n, resource in enumerate(resources) for _ in resource.usages]),
            acquirers=_rows([[self._numbers[job] for job, _ in usage.acquirers] for usage in usages]),
            releaser=_ints([self._numbers[usage.releaser] if usage.releaser else NONE for usage in usages]),
            capacity=capacity,
            penalty=np.full((len(resources), len(self.points)), PENALTY),
        )

    def peak(self, state: State) -> int:
        return int(state.load[self._formation].max(initial=0))

    def state(self, start: Ints, shift: Ints) -> State:
        timing, staff, resources = self.problem
        end, staffed = timing.end[timing.kind, start], shift != NONE
        origins = staff.shift_start[shift[staffed]]
        running = _loads(
            staff.agent_cost.shape, shift[staffed], start[staffed] - origins, end[staffed] - origins
        )
        heads = running.max(axis=1, initial=0)
        worked = np.zeros(staff.agent_weight.shape, np.int32)
        for agent in range(heads.max(initial=0)):
            worked[:, agent] = (running > agent).sum(axis=1)
        day_heads = _ints(np.bincount(staff.roster_day, heads, len(staff.agents)))
        taken = np.append(start, len(self.points))[resources.acquirers].min(axis=1)
        low = np.where(resources.acquirers[:, 0] == NONE, self._timetable, taken)
        high = np.where(resources.releaser == NONE, self._timetable, end[resources.releaser])
        load = _loads(
            (len(resources.capacity), len(self.points)), resources.resource, low, np.maximum(low, high)
        )
        excess = np.maximum(0, load - resources.capacity[:, None]).sum()
        excess += np.maximum(0, day_heads - staff.agents).sum()
        span, totals = _ints(np.column_stack([low, high])), _ints([excess, heads.sum()])
        return State(start.copy(), shift.copy(), running, worked, day_heads, span, load, totals)

    def state_of(self, plan: Plan) -> State:
        numbers = {shift: number for number, shift in enumerate(self._shifts)}
        keys = [job.key for job in self.jobs]
        shifts = [numbers[plan.shifts[plan.shift_of[key]]] if key in plan.shift_of else NONE for key in keys]
        return self.state(self._index([plan.starts[key] for key in keys]), _ints(shifts))

    def plan(self, state: State) -> Plan:
        keys = [job.key for job in self.jobs]
        plan = Plan(dict(zip(keys, self.points[state.start].tolist(), strict=True)))
        shifts = zip(keys, state.shift.tolist(), strict=True)
        return dealt_out(plan, {key: self._shifts[shift] for key, shift in shifts if shift != NONE})

    def _index(self, minutes: Sequence[int] | Ints) -> Ints:
        """The first point at or after each minute."""
        return _ints(np.searchsorted(self.points, minutes))

    def _point_of(self, train: Train) -> int:
        is_arrival = train.direction is Direction.ARRIVAL
        return int(np.searchsorted(self.points, train.time + is_arrival)) - is_arrival

    def _starts(self, calendar: Calendar) -> tuple[Ints, Ints, Ints]:
        """For each point: the end of a task from there, the next start, and the last that ends by it."""
        points = np.arange(len(self.points))
        ends = np.minimum(self._index(self.points + calendar.duration), points[-1])
        allowed = self._index(calendar.between(int(self.points[0]), int(self.points[-1]) - DAY))
        following = np.append(allowed, points[-1])[np.searchsorted(allowed, points)]
        preceding = np.append(allowed, NONE)[np.searchsorted(ends[allowed], points, "right") - 1]
        return ends, following, preceding

    def _shifts_by_start(self, case: Case, calendars: Sequence[Calendar]) -> Ints:
        rows: list[list[int]] = [[] for _ in range(len(calendars) * len(self.points))]
        for kind, calendar in enumerate(calendars):
            able = {roster.name for roster in case.rosters_for[calendar.task] or ()}
            for number, shift in enumerate(self._shifts):
                if shift.roster in able:
                    for point in range(*self._index([shift.start, shift.end - calendar.duration + 1])):
                        rows[kind * len(self.points) + point].append(number)
        return _rows(rows).reshape(len(calendars), len(self.points), -1)


def _ints(values: object) -> Ints:
    return np.array(values, np.int32)


def _loads(shape: tuple[int, ...], rows: Ints, lows: Ints, highs: Ints) -> Ints:
    """How many of the spans in each row cover each point."""
    steps = np.zeros(shape, np.int32)
    np.add.at(steps, (rows, lows), 1)
    np.add.at(steps, (rows, highs), -1)
    return steps.cumsum(axis=1, dtype=np.int32)


def _rows(lists: Sequence[Sequence[int]]) -> Ints:
    rows = np.full((len(lists), max([1, *map(len, lists)])), NONE, np.int32)
    for row, members in zip(rows, lists, strict=True):
        row[: len(members)] = members
    return rows
