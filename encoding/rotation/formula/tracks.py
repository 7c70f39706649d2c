"""Where two missions run on the same track."""

from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from railway.rotation.instance import Instance, Mission


class Stretch(NamedTuple):
    """A train on a track, in seconds after its departure."""

    origin: str
    destination: str
    enter: int
    leave: int


def shared_tracks(instance: Instance, one: Mission, other: Mission) -> list[tuple[Stretch, Stretch]]:
    """A track leads from a station to the next one, in one direction.

    A feed does not say which stations a train passes, so there "next" means the next that both call at.
    """
    return [
        (_stretch(one, *mine), _stretch(other, *theirs))
        for mine, theirs in _shared_legs(one.route, other.route, instance.is_published)
    ]


def _stretch(mission: Mission, first: int, last: int) -> Stretch:
    start, end = mission.calls[first], mission.calls[last]
    return Stretch(start.station, end.station, start.depart, end.arrive)


@lru_cache(maxsize=1 << 14)
def _shared_legs(
    one: tuple[str, ...], other: tuple[str, ...], may_skip: bool
) -> list[tuple[tuple[int, int], tuple[int, int]]]:
    counted = set(one) & set(other) if may_skip else set(one) | set(other)
    theirs: dict[tuple[str, str], list[tuple[int, int]]] = {}
    for first, last in pairwise(i for i, station in enumerate(other) if station in counted):
        theirs.setdefault((other[first], other[last]), []).append((first, last))
    return [
        ((first, last), leg)
        for first, last in pairwise(i for i, station in enumerate(one) if station in counted)
        for leg in theirs.get((one[first], one[last]), ())
    ]
