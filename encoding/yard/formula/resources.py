"""Machines and yards as cumulative resources: a train uses one unit from one event to another."""

import sys
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from encoding.yard.formula import rules
from encoding.yard.formula.jobs import Job, Jobs
from optimizer.rule import Rule
from railway.yard.instance import Train


@dataclass(frozen=True, eq=False)
class Usage:
    """From the start of the first of `acquirers` to the end of `releaser`.

    With no acquirer it begins when the train arrives; with no releaser it ends when the train leaves.
    An acquirer that has a rule beside it counts only while that rule holds.
    """

    train: Train
    acquirers: Sequence[tuple[Job, Rule | None]]
    releaser: Job | None

    def begin(self, starts: Mapping[Job, int]) -> int:
        return min((starts[job] for job, _ in self.acquirers), default=self.train.time)

    def end(self, starts: Mapping[Job, int]) -> int:
        return starts[self.releaser] + self.releaser.calendar.duration if self.releaser else self.train.time


@dataclass(frozen=True, eq=False)
class Resource:
    """Its capacity binds at the minutes `during`."""

    name: str
    rule: Rule
    capacity: int
    usages: Sequence[Usage]
    during: range = range(sys.maxsize)

    def spans(self, taken: Mapping[Job, int], given: Mapping[Job, int]) -> list[tuple[int, int]]:
        """When each usage begins and ends, with acquirers starting at `taken` and releasers at `given`."""
        return [
            (max(h.begin(taken), self.during.start), min(h.end(given), self.during.stop)) for h in self.usages
        ]


def machines(jobs: Jobs) -> list[Resource]:
    """The machines whose rule is in force."""
    roles = jobs.case.instance.roles
    users = {roles.hump: jobs.hump, roles.forming: jobs.forming, roles.pull_out: jobs.pull_out}
    return [
        Resource(task.machine, rule, 1, [Usage(train, [(job, None)], job) for train, job in work.items()])
        for task, work in users.items()
        if task.machine and jobs.case.holds(rule := rules.machine(task.machine))
    ]


def yards(jobs: Jobs, without: Collection[Rule] = ()) -> list[Resource]:
    """The yards whose rule is in force. Connections `without` take no track."""
    instance = jobs.case.instance
    acquirers: dict[Train, list[tuple[Job, Rule | None]]] = defaultdict(list)
    if jobs.case.formation_from == "hump":
        for connection, rule in jobs.connections.items():
            if rule not in without:
                acquirers[connection.departure].append((jobs.hump[connection.arrival], rule))
    usages = {
        instance.roles.reception: [Usage(train, [], job) for train, job in jobs.hump.items()],
        instance.roles.formation: [
            Usage(train, [*acquirers[train], (jobs.forming[train], None)], job)
            for train, job in jobs.pull_out.items()
        ],
        instance.roles.departure: [Usage(train, [(job, None)], None) for train, job in jobs.pull_out.items()],
    }
    return [
        Resource(yard.name, rule, yard.tracks, usages[yard.name])
        for yard in instance.yards
        if yard.name in usages and jobs.case.holds(rule := rules.tracks(yard))
    ]


def loads(spans: Sequence[tuple[int, int]], minutes: Sequence[int] = ()) -> list[tuple[int, int]]:
    """How many spans cover each of these minutes; by default, each minute at which one begins."""
    begins = sorted(begin for begin, end in spans if begin < end)
    ends = sorted(end for begin, end in spans if begin < end)
    return [
        (minute, bisect_right(begins, minute) - bisect_right(ends, minute))
        for minute in minutes or dict.fromkeys(begins)
    ]
