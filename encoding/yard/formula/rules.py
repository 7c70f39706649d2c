"""The rules of a yard by name, each with its sentence."""

from optimizer.rule import Rule
from railway.words import counted
from railway.yard.clock import iso, spoken
from railway.yard.instance import Closure, Connection, Direction, Instance, Machine, Train, Yard


def timing(train: Train) -> Rule:
    """The `arrival` or the `departure` of a train."""
    if train.direction is Direction.ARRIVAL:
        text = f"Train {train.number} arrives {spoken(train.time)}; its first task starts no earlier."
    else:
        text = f"Train {train.number} leaves {spoken(train.time)}; its last task ends no later."
    return Rule.about(train.direction.value, text, **train.subject(), time=iso(train.time))


def task_order(train: Train) -> Rule:
    which = "arriving" if train.direction is Direction.ARRIVAL else "departing"
    return Rule.about(
        "task-order", f"The tasks of {which} train {train} follow one another.", **train.subject()
    )


def connection(wagons: Connection) -> Rule:
    feeder, train = wagons.arrival, wagons.departure
    text = (
        f"Train {train.number} (leaves {spoken(train.time)}) takes {counted(len(wagons.wagons), 'wagon')} "
        f"from train {feeder.number} (arrives {spoken(feeder.time)})."
    )
    return Rule.about("connection", text, **wagons.subject(), wagons=len(wagons.wagons))


def machine(name: str) -> Rule:
    return Rule.about("machine", f"{name} does one task at a time.", machine=name)


def closure(place: Yard | Machine, closed: Closure) -> Rule:
    return Rule.about(
        "closure", f"{place.name} is closed every {closed}.", place=place.name, closed=str(closed)
    )


def tracks(yard: Yard) -> Rule:
    text = f"{yard.name} has {counted(yard.tracks, 'track')}."
    return Rule.about("tracks", text, yard=yard.name, tracks=yard.tracks)


def site_rules(instance: Instance) -> list[Rule]:
    places: list[Yard | Machine] = [*instance.machines, *instance.yards]
    return [
        *(machine(each.name) for each in instance.machines),
        *dict.fromkeys(closure(place, closed) for place in places for closed in place.closures),
        *map(tracks, instance.yards),
    ]


def all_rules(instance: Instance) -> list[Rule]:
    """Those that an explanation would rather do without come first."""
    latest_first = instance.trains[::-1]
    return [
        *site_rules(instance),
        *map(connection, instance.connections[::-1]),
        *map(timing, latest_first),
        *map(task_order, latest_first),
    ]
