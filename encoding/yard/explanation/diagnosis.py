"""What a conflict comes down to, with its arithmetic: a late train, or too few machines, tracks or agents."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

from encoding.yard.bounds.counting import peak_demand
from encoding.yard.explanation.shortage import too_few_agents
from encoding.yard.feasibility import Decider
from encoding.yard.formula.case import Case
from encoding.yard.formula.jobs import Jobs
from encoding.yard.formula.resources import Resource, machines, yards
from encoding.yard.formula.windows import Windows, windows_of
from railway.words import counted, listed, some_of
from railway.yard.clock import spoken
from railway.yard.instance import Connection, Direction, Train

_TRAINS_NAMED = 4


def findings(case: Case) -> list[str]:
    """Sentences that follow from the rules in force, which must be in conflict. Each train keeps its own."""
    if shut := [task for task, calendar in case.calendars.items() if not calendar.exist]:
        limits = (
            "The closures leave" if case.rosters_for[shut[0]] is None else "The shifts and closures leave"
        )
        names = listed(f"'{task.name}' ({task.duration} minutes)" for task in shut)
        return [f"{limits} no room in any week for {names}."]
    if late := next(filter(None, (_too_late(case, c) for c in case.instance.connections)), None):
        return late
    if case.agents and Decider().unstaffed_plan(case):
        return too_few_agents(case)
    windows = windows_of(Jobs(case))
    return [*_overflows(windows), *_queues(windows)]


def _too_late(case: Case, connection: Connection) -> list[str]:
    """The critical path from an arrival to a departure, if it is too long."""
    instance, feeder, train = case.instance, connection.arrival, connection.departure
    before_hump = takewhile(lambda task: task != instance.roles.hump, instance.tasks)
    tasks = [*before_hump, instance.roles.hump, *instance.tasks_of(Direction.DEPARTURE)]
    ready, waits = feeder.time, []
    for task in tasks:
        start = case.calendars[task].first_from(ready)
        waits.append((start - ready, ready, task))
        ready = start + task.duration
    if ready <= train.time:
        return []
    work, (longest, since, task) = sum(task.duration for task in tasks), max(waits, key=lambda wait: wait[0])
    waiting = ready - feeder.time - work
    sentences = [
        f"Train {train} cannot be ready before {spoken(ready)}, {counted(ready - train.time, 'minute')} "
        f"after it leaves: its wagons arrive on train {feeder.number}, {spoken(feeder.time)}, and then need "
        f"{counted(work, 'minute')} of work{f' and {waiting:,} of waiting' if waiting else ''}."
    ]
    if 0 < longest < case.grid.of(task):
        sentences.append(f"It waits because {case.grid}.")
    elif longest:
        cause = "a closure" if case.rosters_for[task] is None else "the shifts and closures"
        sentences.append(
            f"Because of {cause}, '{task.name}' waits from {spoken(since)} to {spoken(since + longest)}."
        )
    return sentences


def _queues(windows: Windows) -> Iterator[str]:
    for machine in machines(windows.jobs):
        demand = peak_demand(windows, machine)
        if demand.need > machine.capacity:
            calendar = machine.usages[0].acquirers[0][0].calendar
            room = calendar.in_a_row(demand.start, demand.end)
            yield (
                f"Between {spoken(demand.start)} and {spoken(demand.end)}, {machine.name} has time for "
                f"{counted(room, 'task')} of {calendar.duration} minutes, but {len(demand.trains)} trains "
                f"need it then: {_named(demand.trains)}."
            )


def _overflows(windows: Windows) -> Iterator[str]:
    for yard in yards(windows.jobs):
        demand = peak_demand(windows, yard)
        start, end = spoken(demand.start), spoken(demand.end)
        has = f"{yard.name} has {counted(yard.capacity, 'track')}, but"
        if demand.need <= yard.capacity:
            others = [other for other in yards(windows.jobs) if other.name != yard.name]
            if Decider().search(windows, others) is not None:
                yield f"{has} every plan needs {yard.capacity + 1}{_when(windows, yard, others)}."
        elif demand.at_once:
            yield f"{has} from {start} to {end}, {_must_be_in(demand.trains)}."
        else:
            yield (
                f"{has} between {start} and {end}, {len(demand.trains)} trains must pass through it, "
                f"which takes {demand.need} tracks: {_named(demand.trains)}."
            )


def _named(trains: Sequence[Train]) -> str:
    return some_of(trains, _TRAINS_NAMED + (len(trains) == _TRAINS_NAMED + 1))


def _must_be_in(trains: Sequence[Train]) -> str:
    return f"{counted(len(trains), 'train')} must be in it: {_named(trains)}"


def _when(windows: Windows, yard: Resource, others: Sequence[Resource]) -> str:
    """Where in time an overflow lies that depends on the order of the work, and which trains cause it."""
    during = _shortest_overflow(windows, yard, others)
    if during is None:
        return f", however these trains are worked: {_named([usage.train for usage in yard.usages])}"
    yard = replace(yard, during=during)
    sure = _trains(
        yard, (span == (during.start, during.stop) for span in yard.spans(windows.last, windows.first))
    )
    possible = _trains(yard, (begin < end for begin, end in yard.spans(windows.first, windows.last)))
    undecided = [train for train in possible if train not in sure]
    first, last = spoken(during[0]), spoken(during[-1])
    when = f" at some moment between {first} and {last}" if len(during) > 1 else f" on {first}"
    lacking = yard.capacity + 1 - len(sure)
    share = f"at least {lacking} of " if lacking < len(undecided) else ""
    rest = f"{share}{counted(len(undecided), 'other train' if sure else 'train')}: {_named(undecided)}"
    if not sure:
        return f"{when}, for {rest}"
    return (
        f"{when}. All that time {_must_be_in(sure)}. However the work is ordered, they are joined by {rest}"
    )


def _trains(yard: Resource, chosen: Iterable[bool]) -> list[Train]:
    return [usage.train for usage, is_chosen in zip(yard.usages, chosen, strict=True) if is_chosen]


def _shortest_overflow(windows: Windows, yard: Resource, others: Sequence[Resource]) -> range | None:
    """An interval in which every schedule that keeps the other rules overflows the yard."""
    times = [train.time for train in windows.jobs.case.instance.trains]
    # Beyond the trains' own times, windows are exact only for a limit that binds at all times.
    moments = [minute for minute in windows.moments(yard) if min(times) <= minute < max(times)]

    decider = Decider()

    def overflows(first: int, last: int) -> bool:
        return decider.search(windows, [*others, replace(yard, during=range(first, last + 1))]) is None

    end = bisect_left(moments, True, key=lambda last: overflows(moments[0], last))
    if end == len(moments):
        return None
    starts = moments[end::-1]
    return range(
        starts[bisect_left(starts, True, key=lambda first: overflows(first, moments[end]))], moments[end] + 1
    )
