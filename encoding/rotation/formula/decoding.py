"""Flow decomposition: the trains that run, and which unit takes which, first in, first out."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, count
from typing import NamedTuple, TypeAlias

from encoding.rotation.formula.model import Model
from encoding.rotation.formula.waits import Move, Wait
from railway.clock import DAY, format_time
from railway.rotation.instance import Instance, Mission
from railway.rotation.plan import Duty, Plan, Train

_Place: TypeAlias = tuple[Train, int]
"""The first or the second unit of a train."""


@dataclass(frozen=True)
class Run:
    """A train, with where its units come from and go to."""

    train: Train
    source: Wait
    sink: Wait


class _Event(NamedTuple):
    time: int
    leaving: bool
    places: tuple[_Place, ...]
    wait: Wait


def decode(model: Model, values: Sequence[int]) -> Plan:
    services = []
    for choice in model.all_choices():
        if values[choice.runs]:
            mission = model.instance.missions[choice.slot.mission]
            (source,) = (wait for variable, wait in choice.sources.items() if values[variable])
            (sink,) = (wait for variable, wait in choice.sinks.items() if values[variable])
            train = service(mission, choice.slot.departure, choice.unit_type.name, choice.units)
            services.append(Run(train, source, sink))
    used = (run for run in model.empty_runs for _ in range(values[run.count]))
    return assemble(
        model.instance, services, [empty_run(run.move, run.unit_type.name, run.time) for run in used]
    )


def service(mission: Mission, departure: int, unit_type: str, units: int) -> Train:
    name = mission.name if mission.published is not None else f"{mission.name} {format_time(departure)}"
    journey = mission.origin, mission.destination, departure, departure + mission.duration
    return Train(name, mission.name, *journey, unit_type, units)


def empty_run(move: Move, unit_type: str, departure: int) -> Run:
    """It gets its name, and its day, from `assemble`."""
    train = Train("", None, move.origin, move.destination, departure, departure + move.duration, unit_type)
    return Run(train, Wait(move.source, 1, departure), Wait(move.sink, 1, departure + move.delay))


def assemble(instance: Instance, services: Sequence[Run], empty_runs: Sequence[Run]) -> Plan:
    day_begins = min((run.train.departure for run in services), default=0)
    runs = sorted([*services, *_named(instance, empty_runs, day_begins)], key=lambda run: run.train.departure)
    trains = tuple(run.train for run in runs)
    match = _matched_in_a_line if instance.open_day else _matched_in_a_circle
    successors = {place: link for events in _queues(runs) for place, link in match(events)}
    duties = _paths(trains, successors) if instance.open_day else _cycles(trains, successors, day_begins)
    order = {name: number for number, name in enumerate(instance.unit_types)}
    return Plan(trains, tuple(sorted(duties, key=lambda duty: order[duty.unit_type])), day_begins)


def _named(instance: Instance, empty_runs: Sequence[Run], day_begins: int) -> Iterator[Run]:
    def departure(run: Run) -> int:
        return run.source.time if instance.open_day else day_begins + (run.source.time - day_begins) % DAY

    names = (name for number in count(1) if (name := f"empty {number}") not in instance.missions)
    for run in sorted(empty_runs, key=departure):
        by, train = departure(run) - run.source.time, run.train
        train = replace(train, name=next(names), departure=train.departure + by, arrival=train.arrival + by)
        yield Run(train, *(replace(wait, time=wait.time + by) for wait in (run.source, run.sink)))


def _queues(runs: Sequence[Run]) -> list[list[_Event]]:
    """What joins and leaves each queue. A station has two for each type: of single units, and of pairs."""
    queues: dict[tuple[str, str, int, bool], list[_Event]] = defaultdict(list)
    for run in runs:
        places = [(run.train, position) for position in range(run.train.units)]
        for wait, leaving in ((run.source, True), (run.sink, False)):
            for first in range(0, len(places), wait.size):
                event = _Event(wait.time, leaving, tuple(places[first : first + wait.size]), wait)
                queues[run.train.unit_type, wait.station, wait.size, wait.on_board].append(event)
    return list(queues.values())


def _matched_in_a_line(events: list[_Event]) -> Iterator[tuple[_Place, tuple[_Place, int]]]:
    """On an open day, a departure that finds the queue empty gets a new unit."""
    queue: deque[_Event] = deque()
    for event in sorted(events, key=lambda event: (event.time, event.leaving)):
        if not event.leaving:
            queue.append(event)
        elif queue:
            for before, after in zip(queue.popleft().places, event.places, strict=True):
                yield before, (after, after[0].departure - before[0].departure)


def _matched_in_a_circle(events: list[_Event]) -> Iterator[tuple[_Place, tuple[_Place, int]]]:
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
        if arrival.wait.on_board:
            nights = arrival.wait.nights * DAY
        for before, after in zip(arrival.places, event.places, strict=True):
            yield before, (after, after[0].departure + nights - before[0].departure)


def _paths(trains: Sequence[Train], successors: dict[_Place, tuple[_Place, int]]) -> Iterator[Duty]:
    """Follow each unit of an open day from its first train to its last."""
    numbered: Counter[str] = Counter()
    reached = {place for place, _ in successors.values()}
    for place in [(train, position) for train in trains for position in range(train.units)]:
        if place not in reached:
            unit_type, worked = place[0].unit_type, [place[0].name]
            while place in successors:
                place = successors[place][0]
                worked.append(place[0].name)
            numbered[unit_type] += 1
            yield Duty(f"{unit_type} {numbered[unit_type]}", unit_type, tuple(worked), None)


def _cycles(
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
