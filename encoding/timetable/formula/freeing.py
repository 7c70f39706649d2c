"""The formula for a few minutes of a timetable whose other minutes stay as they are."""

from collections.abc import Callable
from dataclasses import replace

from encoding.timetable.formula.encode import encode, memory
from optimizer import Assignment, Formula
from railway.timetable.network import Network, Segment
from railway.timetable.plan import Timetable, Train


def minutes_that_matter(network: Network, plan: Timetable, free: range) -> range:
    asked = plan.parameters
    minutes = [free.start - memory(network, asked), free.stop - 1 + memory(network, asked)]
    # The segments before and after the free minutes decide where a train turns, however long it stands.
    for train in plan.trains if asked.turnaround else ():
        running = [minute for minute, place in enumerate(train.positions) if isinstance(place, Segment)]
        minutes += [minute for minute in running if minute < free.start][-1:]
        minutes += [minute for minute in running if minute >= free.stop][:1]
    # One and the same train must make all of a fixed train's calls.
    for calls in ([minute for _, minute in fixed.calls] for fixed in asked.rules.trains):
        if any(minute in free for minute in calls):
            minutes += calls
    return range(max(0, min(minutes)), min(asked.time_slot, max(minutes) + 1))


def freed(
    network: Network, plan: Timetable, free: range, formula: Formula
) -> Callable[[Assignment], Timetable]:
    """Write the rules round the `free` minutes. Returns the way from a solution to the whole timetable."""
    minutes = minutes_that_matter(network, plan, free)
    first, stop = minutes.start, minutes.stop
    # The other minutes are given, so each train is a particular one.
    model = encode(network, plan.parameters, formula, minutes, delay_by_minute=True, trains_can_swap=False)
    trains = sorted(plan.trains, key=lambda train: train.fast)
    for mine, train in zip(model.trains, trains, strict=True):
        formula.always.extend([mine.at[train.positions[t]][t]] for t in minutes if t not in free)

    def decode(assignment: Assignment) -> Timetable:
        parts = zip(trains, model.decode(assignment).trains, strict=True)
        spliced = (Train(a.fast, a.positions[:first] + b.positions + a.positions[stop:]) for a, b in parts)
        return replace(plan, trains=tuple(spliced))

    return decode
