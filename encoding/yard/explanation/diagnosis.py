"""What a conflict comes down to: which train is late, or when a machine or a yard is overwhelmed."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from encoding.yard.bounds.counting import peak_demand
from encoding.yard.feasibility import search
from encoding.yard.formula.case import Case
from encoding.yard.formula.jobs import Jobs
from encoding.yard.formula.resources import Resource, machines, yards
from encoding.yard.formula.windows import Windows, windows_of
from railway.words import counted, listed
from railway.yard.clock import spoken
from railway.yard.instance import Train


def findings(case: Case) -> list[str]:
    """Sentences that follow from the rules in force, which must be in conflict."""
    if shut := [f"'{task.name}'" for task, calendar in case.calendars.items() if not calendar.exist]:
        return [f"The closures leave no room in any week for {listed(shut)}."]
    windows = windows_of(Jobs(case))
    return list(_too_late(windows))[:1] or [*_overflows(windows), *_queues(windows)]


def _too_late(windows: Windows) -> Iterator[str]:
    for job in [*windows.jobs.forming.values(), *windows.jobs.in_order]:
        first, last = windows.first[job], windows.last[job]
        if first > last:
            yield (
                f"{job.calendar.task.machine} cannot start on train {job.train} before {spoken(first)}, "
                f"but must start by {spoken(last)} for the train to leave on time."
            )


def _queues(windows: Windows) -> Iterator[str]:
    for machine in machines(windows.jobs):
        demand = peak_demand(windows, machine)
        if demand.need > machine.capacity:
            yield (
                f"Between {spoken(demand.start)} and {spoken(demand.end)}, {machine.name} has no time "
                f"for all the {len(demand.trains)} trains that need it then: {listed(demand.trains)}."
            )


def _overflows(windows: Windows) -> Iterator[str]:
    for yard in yards(windows.jobs):
        demand = peak_demand(windows, yard)
        start, end = spoken(demand.start), spoken(demand.end)
        has = f"{yard.name} has {counted(yard.capacity, 'track')} and overflows"
        if demand.need <= yard.capacity:
            others = [other for other in yards(windows.jobs) if other.name != yard.name]
            if search(windows, others) is not None:
                yield f"{has}{_unavoidable_overflow(windows, yard, others)}."
        elif demand.at_once:
            yield f"{has} from {start} to {end}, when {_must_be_in(demand.trains)}."
        else:
            yield (
                f"{has} between {start} and {end}, when {len(demand.trains)} trains "
                f"must pass through it, which takes {demand.need} tracks: {listed(demand.trains)}."
            )


def _must_be_in(trains: Sequence[Train]) -> str:
    return f"{counted(len(trains), 'train')} must be in it: {listed(trains)}"


def _unavoidable_overflow(windows: Windows, yard: Resource, others: Sequence[Resource]) -> str:
    during = _shortest_overflow(windows, yard, others)
    if during is None:
        return f" however these trains are worked: {listed(usage.train for usage in yard.usages)}"
    yard = replace(yard, during=during)
    sure = _trains(
        yard, (span == (during.start, during.stop) for span in yard.spans(windows.last, windows.first))
    )
    possible = _trains(yard, (begin < end for begin, end in yard.spans(windows.first, windows.last)))
    undecided = [train for train in possible if train not in sure]
    when = (
        f"between {spoken(during[0])} and {spoken(during[-1])}"
        if len(during) > 1
        else f"on {spoken(during[0])}"
    )
    lacking = yard.capacity + 1 - len(sure)
    rest = listed(undecided) if lacking == len(undecided) else f"at least {lacking} of {listed(undecided)}"
    if not sure:
        return f" {when}, whatever the plan. At some moment then it must hold {rest}"
    throughout = f"All that time {_must_be_in(sure)}"
    return f" {when}, whatever the plan. {throughout}. At some moment it must also hold {rest}"


def _trains(yard: Resource, chosen: Iterable[bool]) -> list[Train]:
    return [usage.train for usage, is_chosen in zip(yard.usages, chosen, strict=True) if is_chosen]


def _shortest_overflow(windows: Windows, yard: Resource, others: Sequence[Resource]) -> range | None:
    """A stretch of time in which every schedule that keeps the other rules overflows the yard."""
    times = [train.time for train in windows.jobs.case.instance.trains]
    # Beyond the trains' own times, windows are exact only for a limit that binds at all times.
    moments = [minute for minute in windows.moments(yard) if min(times) <= minute < max(times)]

    def overflows(first: int, last: int) -> bool:
        return search(windows, [*others, replace(yard, during=range(first, last + 1))]) is None

    end = bisect_left(moments, True, key=lambda last: overflows(moments[0], last))
    if end == len(moments):
        return None
    starts = moments[end::-1]
    return range(
        starts[bisect_left(starts, True, key=lambda first: overflows(first, moments[end]))], moments[end] + 1
    )
