"""The rules of a yard by name, each with its sentence."""

from functools import lru_cache

from optimizer.rule import Rule
from railway.words import counted, listed
from railway.yard.clock import iso, spoken, weekdays
from railway.yard.instance import Closure, Connection, Direction, Instance, Machine, Roster, Task, Train, Yard

# An explanation asks for the same rules at every verdict.
_remembered = lru_cache(maxsize=1 << 14)


@_remembered
def timing(train: Train) -> Rule:
    """The `arrival` or the `departure` of a train."""
    if train.direction is Direction.ARRIVAL:
        text = f"Train {train.number} arrives {spoken(train.time)}; its first task must not start before."
    else:
        text = f"Train {train.number} leaves {spoken(train.time)}; its last task must end by then."
    return Rule.about(train.direction.value, text, **train.subject(), time=iso(train.time))


@_remembered
def task_order(train: Train) -> Rule:
    which = "arriving" if train.direction is Direction.ARRIVAL else "departing"
    return Rule.about(
        "task-order", f"The tasks of {which} train {train} must follow one another.", **train.subject()
    )


@_remembered
def connection(wagons: Connection) -> Rule:
    feeder, train = wagons.arrival, wagons.departure
    text = (
        f"Train {train.number} (leaves {spoken(train.time)}) must take "
        f"{counted(len(wagons.wagons), 'wagon')} from train {feeder.number} (arrives {spoken(feeder.time)})."
    )
    return Rule.about("connection", text, **wagons.subject(), wagons=len(wagons.wagons))


def machine(name: str) -> Rule:
    return Rule.about("machine", f"{name} must do one task at a time.", machine=name)


def closure(place: Yard | Machine, closed: Closure) -> Rule:
    return Rule.about(
        "closure", f"{place.name} must stay closed every {closed}.", place=place.name, closed=str(closed)
    )


def tracks(yard: Yard) -> Rule:
    text = f"{yard.name} must keep to its {counted(yard.tracks, 'track')}."
    return Rule.about("tracks", text, yard=yard.name, tracks=yard.tracks)


def staff(task: Task) -> Rule:
    text = f"Each '{task.name}' ({task.duration} minutes) must lie within one shift that knows {task.yard}."
    return Rule.about("staff", text, direction=task.direction.value, order=task.order)


def hours(roster: Roster) -> Rule:
    """Without this rule a roster can work at any time, and with any number of agents."""
    text = (
        f"A shift of {roster.name} must be {listed(roster.cycles, 'or')}, and start {weekdays(roster.days)}."
    )
    return Rule.about("roster", text, roster=roster.name, limit="hours")


def agents(roster: Roster) -> Rule:
    text = f"{roster.name} must start at most {counted(roster.agents, 'shift')} a day."
    return Rule.about("roster", text, roster=roster.name, limit="agents", agents=roster.agents)


def site_rules(instance: Instance, staffed: bool = False) -> list[Rule]:
    """Those that name no train."""
    staffing = [*map(agents, instance.rosters), *map(hours, instance.rosters), *map(staff, instance.tasks)]
    places: list[Yard | Machine] = [*instance.machines, *instance.yards]
    return [
        *(staffing if staffed else ()),
        *(machine(each.name) for each in instance.machines),
        *dict.fromkeys(closure(place, closed) for place in places for closed in place.closures),
        *map(tracks, instance.yards),
    ]


def train_rules(instance: Instance) -> list[Rule]:
    latest_first = instance.trains[::-1]
    return [
        *map(connection, instance.connections[::-1]),
        *map(timing, latest_first),
        *map(task_order, latest_first),
    ]


def all_rules(instance: Instance, staffed: bool = False) -> list[Rule]:
    """Those that an explanation would rather do without come first."""
    return [*site_rules(instance, staffed), *train_rules(instance)]
