"""Machines and yards alike: something of which a train holds one unit, from one event to another."""

import sys
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from encoding.yard import rules
from encoding.yard.jobs import Job, Jobs
from optimizer.rule import Rule
from railway.yard.instance import Train


@dataclass(frozen=True, eq=False)
class Hold:
    """From the start of the first of `takers` to the end of `giver`.

    Without takers it begins when the train arrives, and without a giver it ends when the train leaves.
    A taker that has a rule beside it counts only while that rule holds.
    """

    train: Train
    takers: Sequence[tuple[Job, Rule | None]]
    giver: Job | None

    def begin(self, starts: Mapping[Job, int]) -> int:
        return min((starts[job] for job, _ in self.takers), default=self.train.time)

    def end(self, starts: Mapping[Job, int]) -> int:
        return starts[self.giver] + self.giver.openings.duration if self.giver else self.train.time


@dataclass(frozen=True, eq=False)
class Resource:
    """Its capacity binds at the minutes `during`."""

    name: str
    rule: Rule
    capacity: int
    holds: Sequence[Hold]
    during: range = range(sys.maxsize)

    def spans(self, taken: Mapping[Job, int], given: Mapping[Job, int]) -> list[tuple[int, int]]:
        """When each hold begins and ends, with takers and givers starting at these minutes."""
        return [
            (max(h.begin(taken), self.during.start), min(h.end(given), self.during.stop)) for h in self.holds
        ]


def machines(jobs: Jobs) -> list[Resource]:
    """Those whose rule is in force."""
    roles = jobs.case.instance.roles
    users = {roles.hump: jobs.hump, roles.forming: jobs.forming, roles.pull_out: jobs.pull_out}
    return [
        Resource(task.machine, rule, 1, [Hold(train, [(job, None)], job) for train, job in work.items()])
        for task, work in users.items()
        if task.machine and jobs.case.holds(rule := rules.machine(task.machine))
    ]


def yards(jobs: Jobs, without: Collection[Rule] = ()) -> list[Resource]:
    """Those whose rule is in force. Connections `without` take no track."""
    instance = jobs.case.instance
    takers: dict[Train, list[tuple[Job, Rule | None]]] = defaultdict(list)
    if jobs.case.formation_from == "hump":
        for connection, rule in jobs.connections.items():
            if rule not in without:
                takers[connection.departure].append((jobs.hump[connection.arrival], rule))
    holds = {
        instance.roles.reception: [Hold(train, [], job) for train, job in jobs.hump.items()],
        instance.roles.formation: [
            Hold(train, [*takers[train], (jobs.forming[train], None)], job)
            for train, job in jobs.pull_out.items()
        ],
        instance.roles.departure: [Hold(train, [(job, None)], None) for train, job in jobs.pull_out.items()],
    }
    return [
        Resource(yard.name, rule, yard.tracks, holds[yard.name])
        for yard in instance.yards
        if yard.name in holds and jobs.case.holds(rule := rules.tracks(yard))
    ]


def loads(spans: Sequence[tuple[int, int]], minutes: Sequence[int] = ()) -> list[tuple[int, int]]:
    """How many spans cover each of these minutes; by default, each minute at which one begins."""
    begins = sorted(begin for begin, end in spans if begin < end)
    ends = sorted(end for begin, end in spans if begin < end)
    return [
        (minute, bisect_right(begins, minute) - bisect_right(ends, minute))
        for minute in minutes or dict.fromkeys(begins)
    ]
