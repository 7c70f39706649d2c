"""Simulated annealing on the starts and shifts of jobs: the compiled inner loop.

Time is an index into the points of the grid. The k-th agent of a shift works at the points where k of its
jobs run at once, and costs a concave function of how many those are. So work drifts from nearly idle agents
to busy ones, until one is not needed. Precedences are kept by pushing; machines, tracks and the agents of a
roster are penalties.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.compiled import compiled

Ints = NDArray[np.int32]
Floats = NDArray[np.float64]

NONE = -1
CHEAPEST = -2
EXCESS, HEADS = 0, 1
_LONGEST_LOG = 48
_LEAST_COST = 0.002
_SWAPS, _NEIGHBOURS = 0.25, 12
_SMALL_STEPS, _STEP, _FREE_STEPS = 0.35, 3, 0.4


class Timing(NamedTuple):
    """Lists of different lengths are rows, ended by `NONE`. Jobs of one kind are neighbours, by time."""

    # By job.
    kind: Ints
    first: Ints
    last: Ints
    successors: Ints
    predecessors: Ints
    # By kind of job and point.
    end: Ints
    next_start: Ints
    last_start_ending_by: Ints


class Staff(NamedTuple):
    # By kind of job and start.
    shifts: Ints
    # By shift; the costs also by points worked, and the weights by agent.
    shift_start: Ints
    agent_cost: Floats
    agent_weight: Floats
    roster_day: Ints
    # By date of a roster.
    agents: Ints
    day_penalty: Floats


class Resources(NamedTuple):
    # By job.
    usages: Ints
    # By usage. With no acquirer, or no releaser, the timetable fixes that end.
    resource: Ints
    acquirers: Ints
    releaser: Ints
    # By machine or yard; the penalties also by point.
    capacity: Ints
    penalty: Floats


class Problem(NamedTuple):
    timing: Timing
    staff: Staff
    resources: Resources


class State(NamedTuple):
    start: Ints
    shift: Ints
    running: Ints
    """By shift and point."""
    worked: Ints
    """By shift and agent: at how many points."""
    day_heads: Ints
    span: Ints
    load: Ints
    totals: Ints
    """All that is over a limit, and all agents."""


@compiled
def anneal(
    problem: Problem, state: State, best: State, free: Ints, moves: int, temperature: float, seed: int
) -> None:
    """Try so many moves of the `free` jobs. `best` gets the starts, shifts and totals of any better state.

    The steps are closures, which numba inlines. As kernels of their own they would count references to every
    array at every call, and take ten times as long.
    """
    kind, first, last, successors, predecessors, end, next_start, last_start_ending_by = problem.timing
    shifts, shift_start, agent_cost, agent_weight, roster_day, agents, day_penalty = problem.staff
    usages, resource, acquirers, releaser, capacity, penalty = problem.resources
    start, shift, running, worked, day_heads, span, load, totals = state
    # Each entry is a job with the start and shift that it is to get or, once it has moved, those it had.
    log = np.empty((_LONGEST_LOG + 1, 3), np.int32)

    def work(job: int, sign: int) -> float:
        """Put a job into its shift or, with a `sign` of −1, take it out. Returns the change in cost."""
        own, change, hired = shift[job], 0.0, 0
        if own != NONE:
            day, origin = roster_day[own], shift_start[own]
            for point in range(start[job] - origin, end[kind[job], start[job]] - origin):
                agent = running[own, point] + min(sign, 0)
                before = worked[own, agent]
                running[own, point] += sign
                worked[own, agent] = before + sign
                change += (agent_cost[own, before + sign] - agent_cost[own, before]) * agent_weight[
                    own, agent
                ]
                hired += sign * (before + min(sign, 0) == 0)
            spare = agents[day] - day_heads[day]
            excess = max(0, hired - spare) - max(0, -spare)
            day_heads[day] += hired
            totals[HEADS] += hired
            totals[EXCESS] += excess
            change += excess * day_penalty[day]
        return change

    def cheapest_shift(job: int) -> int:
        """With noise, so that every shift has a chance."""
        chosen, least = NONE, np.inf
        for slot in range(shifts.shape[2]):
            each = shifts[kind[job], start[job], slot]
            if each == NONE:
                break
            cost, origin = 0.0, shift_start[each]
            for point in range(start[job] - origin, end[kind[job], start[job]] - origin):
                agent = running[each, point]
                before = worked[each, agent]
                cost += (agent_cost[each, before + 1] - agent_cost[each, before]) * agent_weight[each, agent]
            cost = (cost + _LEAST_COST) * (0.5 + np.random.random())
            if cost < least:
                chosen, least = each, cost
        return chosen

    def occupy(usage: int) -> float:
        """Bring a usage of a machine or a track up to date with the starts."""
        low, high = old_low, old_high = span[usage, 0], span[usage, 1]
        for rank in range(acquirers.shape[1]):
            if acquirers[usage, rank] == NONE:
                break
            low = min(low, start[acquirers[usage, rank]]) if rank else start[acquirers[usage, rank]]
        if releaser[usage] != NONE:
            high = end[kind[releaser[usage]], start[releaser[usage]]]
        span[usage, 0], span[usage, 1] = low, high
        used, change = resource[usage], 0.0
        # The parts of the old span before and after the new one are freed, and the reverse are taken.
        for part in ((old_low, min(old_high, low)), (max(old_low, low, high), old_high)):
            for point in range(part[0], part[1]):
                if load[used, point] > capacity[used]:
                    totals[EXCESS] -= 1
                    change -= penalty[used, point]
                load[used, point] -= 1
        for part in ((low, min(high, old_low)), (max(low, old_low, old_high), high)):
            for point in range(part[0], part[1]):
                load[used, point] += 1
                if load[used, point] > capacity[used]:
                    totals[EXCESS] += 1
                    change += penalty[used, point]
        return change

    def exchange(entry: int) -> float:
        """Move a job as an entry of the log says, and leave there the way back."""
        job = log[entry, 0]
        change = work(job, -1)
        start[job], log[entry, 1] = log[entry, 1], start[job]
        shift[job], log[entry, 2] = log[entry, 2], shift[job]
        if shift[job] == CHEAPEST:
            shift[job] = cheapest_shift(job)
        change += work(job, 1)
        for slot in range(usages.shape[1]):
            if usages[job, slot] == NONE:
                break
            change += occupy(usages[job, slot])
        return change

    def new_start(job: int) -> int:
        """A small step, a start that disturbs no other job, or any start."""
        low, high, chance = first[job], last[job], np.random.random()
        if chance < _SMALL_STEPS:
            low, high = max(low, start[job] - _STEP), min(high, start[job] + _STEP)
        elif chance < _SMALL_STEPS + _FREE_STEPS:
            for slot in range(predecessors.shape[1]):
                if predecessors[job, slot] == NONE:
                    break
                low = max(low, end[kind[predecessors[job, slot]], start[predecessors[job, slot]]])
            for slot in range(successors.shape[1]):
                if successors[job, slot] == NONE:
                    break
                high = min(high, last_start_ending_by[kind[job], start[successors[job, slot]]])
        return int(next_start[kind[job], low + int(np.random.random() * (high - low + 1))])

    def propose() -> int:
        """Move one job, or swap two of a kind. Returns the entries written into the log."""
        job, entries = free[int(np.random.random() * len(free))], 0
        if np.random.random() >= _SWAPS:
            log[0, 0], log[0, 1], log[0, 2], entries = job, new_start(job), CHEAPEST, 1
        else:
            other = min(
                max(job + int(np.random.random() * (2 * _NEIGHBOURS + 1)) - _NEIGHBOURS, 0), len(kind) - 1
            )
            if other != job and kind[other] == kind[job] and first[other] <= start[job] <= last[other]:
                log[0, 0], log[0, 1], log[0, 2] = job, start[other], shift[other]
                log[1, 0], log[1, 1], log[1, 2], entries = other, start[job], shift[job], 2
        return entries

    def push(done: int, entries: int) -> int:
        """Add to the log the jobs that the last one moved now runs into. Returns its new length."""
        job, length = log[done - 1, 0], entries
        later = start[job] > log[done - 1, 1]
        for slot in range(successors.shape[1] if later else predecessors.shape[1]):
            other = successors[job, slot] if later else predecessors[job, slot]
            if other == NONE or length > _LONGEST_LOG:
                break
            if later:
                pushed = next_start[kind[other], end[kind[job], start[job]]]
            else:
                pushed = last_start_ending_by[kind[other], start[job]]
            if pushed > start[other] if later else pushed < start[other]:
                entry = done
                while entry < length and log[entry, 0] != other:
                    entry += 1
                if entry == length:
                    log[entry, 0], log[entry, 1], log[entry, 2] = other, pushed, CHEAPEST
                    length += 1
                log[entry, 1] = max(pushed, log[entry, 1]) if later else min(pushed, log[entry, 1])
        return length

    np.random.seed(seed)
    for _ in range(moves):
        queued, moved, cost = propose(), 0, 0.0
        while moved < queued <= _LONGEST_LOG and first[log[moved, 0]] <= log[moved, 1] <= last[log[moved, 0]]:
            cost += exchange(moved)
            moved += 1
            queued = push(moved, queued)
        if moved < queued or (cost > 0 and cost > -temperature * np.log(np.random.random())):
            for undone in range(moved - 1, -1, -1):
                exchange(undone)
        elif (totals[EXCESS], totals[HEADS]) < (best.totals[EXCESS], best.totals[HEADS]):
            best.totals[EXCESS], best.totals[HEADS] = totals[EXCESS], totals[HEADS]
            for copied in range(len(kind)):
                best.start[copied], best.shift[copied] = start[copied], shift[copied]
