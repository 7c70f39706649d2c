"""Every path open to a train, and the conflicts between them, found by a sweep line over each section."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from railway.junction.instance import Closure, Junction, Path


class Occupation(NamedTuple):
    """The choice with this index holds a section from `enter` until just before `leave`."""

    enter: int
    leave: int
    choice: int


def choices_of(junction: Junction) -> list[Path]:
    """In order of time, so that paths in conflict have close indices. Of one train, the least shift first."""
    trains = sorted(junction.trains, key=lambda train: train.time)
    return [Path(t.name, route, shift) for t in trains for shift in t.shifts for route in t.routes]


def choices_by_train(choices: Sequence[Path]) -> dict[str, tuple[int, ...]]:
    by_train = defaultdict(list)
    for index, path in enumerate(choices):
        by_train[path.train].append(index)
    return {train: tuple(indices) for train, indices in by_train.items()}


def occupations(junction: Junction, choices: Sequence[Path]) -> dict[str, list[Occupation]]:
    by_section = defaultdict(list)
    for index, path in enumerate(choices):
        for section, enter, leave in junction.passages(path):
            by_section[section].append(Occupation(enter, leave, index))
    return dict(by_section)


def barred(junction: Junction, choices: Sequence[Path]) -> dict[Closure, list[int]]:
    by_closure = defaultdict(list)
    for index, path in enumerate(choices):
        for closure in dict.fromkeys(junction.closures_met(path)):
            by_closure[closure].append(index)
    return dict(by_closure)


def interval_cliques(
    held: Sequence[Occupation], capacity: int, choices: Sequence[Path]
) -> Iterator[tuple[int, ...]]:
    """The maximal cliques of a section's interval graph that hold more trains than its capacity.

    A clique is maximal just before the first departure that follows an arrival.
    """
    departures = [(leave, False, choice) for _, leave, choice in held]
    arrivals = [(enter, True, choice) for enter, _, choice in held]
    inside: set[int] = set()
    growing = False
    for _, arrives, choice in sorted(departures + arrivals):
        if arrives:
            inside.add(choice)
        else:
            if growing and len({choices[index].train for index in inside}) > capacity:
                yield tuple(sorted(inside))
            inside.remove(choice)
        growing = arrives
