"""A conflict in a planner's words, with similar rules grouped."""

from collections import defaultdict
from collections.abc import Sequence

from railway.words import listed
from railway.yard.clock import spoken
from railway.yard.instance import Instance, Train
from reports.explanation import NamedRule


def grouped(conflict: Sequence[NamedRule], involved: Instance) -> list[str]:
    """`involved` holds just the trains and connections that the conflict names."""
    lines = [rule.text for rule in conflict if rule.kind in ("tracks", "machine", "closure")]
    feeders: dict[Train, list[str]] = defaultdict(list)
    for connection in involved.connections:
        feeder = connection.arrival
        feeders[connection.departure].append(f"{feeder.number} (arrives {spoken(feeder.time)})")
    lines += [
        f"Train {train.number} (leaves {spoken(train.time)}) takes wagons from {listed(names)}."
        for train, names in feeders.items()
    ]
    for kind, demand in (("arrival", "cannot be worked before"), ("departure", "must be ready by")):
        named = [rule.document() for rule in conflict if rule.kind == kind]
        days = {(subject["train"], subject["day"]) for subject in named}
        trains = [t for t in involved.trains if t.direction == kind and (t.number, t.day.isoformat()) in days]
        if trains:
            times = listed(f"{train.number} ({spoken(train.time)})" for train in trains)
            lines.append(f"{'These trains' if trains[1:] else 'This train'} {demand} {kind}: {times}.")
    if any(rule.kind == "task-order" for rule in conflict):
        lines.append("The tasks of a train follow one another.")
    return lines
