"""Check a plan against the rules, in plain minutes. It shares no code with the encoding."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import groupby, pairwise
from typing import TypeAlias

from railway.violation import Violation
from railway.words import counted, listed
from railway.yard.clock import DAY, WEEKDAYS, day_first, iso, moment, spoken, time_of_day
from railway.yard.instance import Direction, Instance, Task, Train
from railway.yard.options import Options
from railway.yard.plan import Plan, Shift, occupation, stays

_TRAINS_NAMED = 50

_Rule: TypeAlias = Callable[[Instance, Options, Plan], Iterator[Violation]]


def violations(instance: Instance, options: Options, plan: Plan) -> list[Violation]:
    """Every broken rule. A plan that lacks tasks is told only that."""
    instance = options.applied_to(instance)
    rules: tuple[_Rule, ...] = (
        _grid,
        _arrival,
        _departure,
        _task_order,
        _connection,
        _machine,
        _closure,
        _tracks,
    )
    rules += (_staff, _roster) if options.staff else ()
    return list(_missing(instance, plan)) or [v for rule in rules for v in rule(instance, options, plan)]


def _named(train: Train, task: Task) -> str:
    return f"'{task.name}' of train {train}"


def _about(train: Train, task: Task) -> dict[str, int | str]:
    return {**train.subject(), "order": task.order}


def _missing(instance: Instance, plan: Plan) -> Iterator[Violation]:
    for train in instance.trains:
        for task in instance.tasks_of(train.direction):
            if (train, task) not in plan.starts:
                yield Violation("missing-task", f"{_named(train, task)} has no start.", _about(train, task))


def _grid(instance: Instance, options: Options, plan: Plan) -> Iterator[Violation]:
    grid = options.grid(instance)
    for (train, task), start in plan.starts.items():
        if start % DAY % grid.of(task):
            text = f"{_named(train, task)} starts {spoken(start)}, off the grid of {grid.of(task)} minutes."
            yield Violation("grid", text, _about(train, task))


def _arrival(instance: Instance, options: Options, plan: Plan) -> Iterator[Violation]:
    first = instance.tasks_of(Direction.ARRIVAL)[0]
    for train in instance.trains_of(Direction.ARRIVAL):
        if (start := plan.starts[train, first]) < train.time:
            text = f"{_named(train, first)} starts {spoken(start)}; the train arrives {spoken(train.time)}."
            yield Violation("arrival", text, train.subject())


def _departure(instance: Instance, options: Options, plan: Plan) -> Iterator[Violation]:
    last = instance.tasks_of(Direction.DEPARTURE)[-1]
    for train in instance.trains_of(Direction.DEPARTURE):
        if (end := plan.end(train, last)) > train.time:
            text = f"{_named(train, last)} ends {spoken(end)}; the train leaves {spoken(train.time)}."
            yield Violation("departure", text, train.subject())


def _task_order(instance: Instance, options: Options, plan: Plan) -> Iterator[Violation]:
    for train in instance.trains:
        for before, after in pairwise(instance.tasks_of(train.direction)):
            start, end = plan.starts[train, after], plan.end(train, before)
            if start < end:
                text = f"{_named(train, after)} starts {spoken(start)}; '{before.name}' ends {spoken(end)}."
                yield Violation("task-order", text, _about(train, after))


def _connection(instance: Instance, options: Options, plan: Plan) -> Iterator[Violation]:
    first = instance.tasks_of(Direction.DEPARTURE)[0]
    missed = set(plan.missed)
    for connection in instance.connections:
        feeder, train = connection.arrival, connection.departure
        start, humped = plan.starts[train, first], plan.end(feeder, instance.roles.hump)
        if connection in missed:
            if not options.soft:
                text = f"The wagons from train {feeder} miss train {train}, but connections are not soft."
                yield Violation("connection", text, connection.subject())
        elif start < humped:
            text = (
                f"{_named(train, first)} starts {spoken(start)}; "
                f"train {feeder}, which feeds it, is not humped until {spoken(humped)}."
            )
            yield Violation("connection", text, connection.subject())


def _machine(instance: Instance, options: Options, plan: Plan) -> Iterator[Violation]:
    for machine in instance.machines:
        uses = sorted(
            (key for key in plan.starts if key[1].machine == machine.name), key=plan.starts.__getitem__
        )
        for before, after in pairwise(uses):
            if (start := plan.starts[after]) < plan.end(*before):
                text = f"{machine.name} works on trains {before[0]} and {after[0]} at once, {spoken(start)}."
                yield Violation("machine", text, {"machine": machine.name, "time": iso(start)})


def _closure(instance: Instance, options: Options, plan: Plan) -> Iterator[Violation]:
    closed = {
        task: [(place.name, closure) for place in instance.places_of(task) for closure in place.closures]
        for task in instance.tasks
    }
    for (train, task), start in plan.starts.items():
        for place, closure in dict.fromkeys(closed[task]):
            if any(closure.between(start, start + task.duration)):
                text = f"{_named(train, task)} starts {spoken(start)}; {place} is closed {closure}."
                yield Violation("closure", text, {"place": place, **_about(train, task)})


def _tracks(instance: Instance, options: Options, plan: Plan) -> Iterator[Violation]:
    for name, held in stays(instance, plan, options.formation_from).items():
        tracks = instance.yard(name).tracks
        for overflows, changes in groupby(occupation(held), key=lambda change: change[1] > tracks):
            if overflows:
                worst, count = max(changes, key=lambda change: change[1])
                trains = [str(stay.train) for stay in held if stay.start <= worst < stay.end]
                text = (
                    f"{name} has {counted(tracks, 'track')} but holds {counted(count, 'train')} "
                    f"{spoken(worst)}: {', '.join(trains[:_TRAINS_NAMED])}"
                    f"{' and more' if count > _TRAINS_NAMED else ''}."
                )
                yield Violation("tracks", text, {"yard": name, "time": iso(worst)})


def _shift_named(shift: Shift) -> str:
    return f"{shift.roster}'s shift from {spoken(shift.start)} to {time_of_day(shift.end)}"


def _staff(instance: Instance, options: Options, plan: Plan) -> Iterator[Violation]:
    known = {roster.name: roster.yards for roster in instance.rosters}
    work = defaultdict(list)
    for (train, task), start in plan.starts.items():
        if (train, task) not in plan.shift_of:
            yield Violation("staff", f"{_named(train, task)} has no shift.", _about(train, task))
            continue
        number = plan.shift_of[train, task]
        shift, about = plan.shifts[number], {**_about(train, task), "shift": number}
        work[number].append((train, task))
        if start < shift.start or start + task.duration > shift.end:
            text = f"{_named(train, task)} starts {spoken(start)}, and does not fit in {_shift_named(shift)}."
            yield Violation("staff", text, about)
        if task.yard not in known.get(shift.roster, ()):
            text = f"{_named(train, task)} is in {task.yard}, which {shift.roster} does not know."
            yield Violation("staff", text, about)
    for number, tasks in work.items():
        for before, after in pairwise(sorted(tasks, key=plan.starts.__getitem__)):
            if (start := plan.starts[after]) < plan.end(*before):
                text = (
                    f"{_shift_named(plan.shifts[number])} does {_named(*before)} "
                    f"and {_named(*after)} at once, {spoken(start)}."
                )
                yield Violation("staff", text, {"shift": number, "time": iso(start)})


def _roster(instance: Instance, options: Options, plan: Plan) -> Iterator[Violation]:
    for roster in instance.rosters:
        own = {number: shift for number, shift in enumerate(plan.shifts) if shift.roster == roster.name}
        hours = {(cycle.start, cycle.length) for cycle in roster.cycles}
        for number, shift in own.items():
            about: dict[str, int | str] = {"roster": roster.name, "shift": number}
            if (weekday := moment(shift.start).weekday()) not in roster.days:
                text = (
                    f"{_shift_named(shift)} starts on a {WEEKDAYS[weekday]}, when the roster does not work."
                )
                yield Violation("roster", text, about)
            if (shift.start % DAY, shift.end - shift.start) not in hours:
                text = f"{_shift_named(shift)} is none of its cycles: {listed(roster.cycles)}."
                yield Violation("roster", text, about)
        for day, count in Counter(moment(shift.start).date() for shift in own.values()).items():
            if count > roster.agents:
                text = (
                    f"{roster.name} has {counted(roster.agents, 'agent')} "
                    f"but starts {counted(count, 'shift')} on {day_first(day)}."
                )
                yield Violation("roster", text, {"roster": roster.name, "day": day.isoformat()})
