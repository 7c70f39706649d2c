"""Flow decomposition: the trains that run, and which unit takes which, first in, first out."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, count
from typing import NamedTuple, TypeAlias

from encoding.rotation.formula.model import Model
from encoding.rotation.formula.stock import Wait
from railway.clock import DAY, format_time
from railway.rotation.plan import Duty, Plan, Train

_Place: TypeAlias = tuple[Train, int]
"""The first or the second unit of a train."""


@dataclass(frozen=True)
class _Run:
    train: Train
    source: Wait
    sink: Wait


class _Event(NamedTuple):
    time: int
    leaving: bool
    places: tuple[_Place, ...]


def decode(model: Model, values: Sequence[int]) -> Plan:
    runs = sorted(_services(model, values), key=lambda run: run.train.departure)
    day_begins = runs[0].train.departure if runs else 0
    runs += _empty_runs(model, values, day_begins)
    runs.sort(key=lambda run: run.train.departure)
    trains = tuple(run.train for run in runs)
    successors = {place: link for events in _queues(runs) for place, link in _first_in_first_out(events)}
    duties = _duties(trains, successors, day_begins)
    order = list(model.instance.unit_types)
    return Plan(trains, tuple(sorted(duties, key=lambda duty: order.index(duty.unit_type))), day_begins)


def _services(model: Model, values: Sequence[int]) -> Iterator[_Run]:
    for choice in model.all_choices():
        if values[choice.runs]:
            mission, departure = model.instance.missions[choice.slot.mission], choice.slot.departure
            name = (
                mission.name if mission.published is not None else f"{mission.name} {format_time(departure)}"
            )
            journey = mission.origin, mission.destination, departure, departure + mission.duration
            (source,) = (wait for variable, wait in choice.sources.items() if values[variable])
            (sink,) = (wait for variable, wait in choice.sinks.items() if values[variable])
            yield _Run(Train(name, mission.name, *journey, choice.unit_type.name, choice.units), source, sink)


def _empty_runs(model: Model, values: Sequence[int], day_begins: int) -> Iterator[_Run]:
    names = (name for number in count(1) if (name := f"empty {number}") not in model.instance.missions)
    used = [run for run in model.empty_runs for _ in range(values[run.count])]
    for run in sorted(used, key=lambda run: (run.source.time - day_begins) % DAY):
        departure = day_begins + (run.source.time - day_begins) % DAY
        origin, destination = run.source.station, run.sink.station
        train = Train(
            next(names), None, origin, destination, departure, departure + run.duration, run.unit_type.name
        )
        ready = departure + run.sink.time - run.source.time
        yield _Run(train, Wait(origin, 1, departure), Wait(destination, 1, ready))


def _queues(runs: Sequence[_Run]) -> list[list[_Event]]:
    """What joins and leaves each queue. A station has two for each type: of single units, and of pairs."""
    queues: dict[tuple[str, str, int], list[_Event]] = defaultdict(list)
    for run in runs:
        places = [(run.train, position) for position in range(run.train.units)]
        for wait, leaving in ((run.source, True), (run.sink, False)):
            for first in range(0, len(places), wait.size):
                event = _Event(wait.time, leaving, tuple(places[first : first + wait.size]))
                queues[run.train.unit_type, wait.station, wait.size].append(event)
    return list(queues.values())


def _first_in_first_out(events: list[_Event]) -> Iterator[tuple[_Place, tuple[_Place, int]]]:
    """Each place's successor, and the time between their departures."""
    events.sort(key=lambda event: (event.time % DAY, event.leaving))
    stock = list(accumulate(-1 if event.leaving else 1 for event in events))
    # Begin where the queue is shortest. It is empty there, so no unit is kept that is never needed.
    start = stock.index(min(stock)) + 1
    queue: deque[_Event] = deque()
    for event in events[start:] + events[:start]:
        if not event.leaving:
            queue.append(event)
            continue
        arrival = queue.popleft()
        nights = (event.time - arrival.time) % DAY - (event.time - arrival.time)
        for before, after in zip(arrival.places, event.places, strict=True):
            yield before, (after, after[0].departure + nights - before[0].departure)


def _duties(
    trains: Sequence[Train], successors: dict[_Place, tuple[_Place, int]], day_begins: int
) -> Iterator[Duty]:
    """Follow each unit until it is back at its first train, and cut that cycle into days."""
    numbered: Counter[str] = Counter()
    by_clock = sorted(trains, key=lambda train: (train.departure - day_begins) % DAY)
    for place in [(train, position) for train in by_clock for position in range(train.units)]:
        unit_type, time = place[0].unit_type, (place[0].departure - day_begins) % DAY
        days: dict[int, list[str]] = defaultdict(list)
        while place in successors:
            days[time // DAY].append(place[0].name)
            place, step = successors.pop(place)
            time += step
        units = [f"{unit_type} {numbered[unit_type] + day + 1}" for day in range(time // DAY)]
        numbered[unit_type] += len(units)
        for day, unit in enumerate(units):
            yield Duty(unit, unit_type, tuple(days[day]), units[(day + 1) % len(units)])
