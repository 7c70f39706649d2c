"""The stations at which more trips of a feed end than start, or fewer."""

from collections import Counter
from typing import NamedTuple

from railway.rotation.instance import Instance
from railway.words import counted, some_of

_MOST_NAMED = 6


class Imbalance(NamedTuple):
    station: str
    pool: str
    ends: int
    starts: int

    @property
    def gain(self) -> int:
        return self.ends - self.starts


def imbalances(instance: Instance) -> list[Imbalance]:
    """The largest first. A through train counts as one trip, and twin termini as one station."""
    if instance.open_day or not instance.is_published:
        return []
    missions, continued = instance.missions.values(), set(instance.through.values())
    ends = Counter(
        (instance.place(m.destination), m.unit_types[0]) for m in missions if m.name not in instance.through
    )
    starts = Counter((instance.place(m.origin), m.unit_types[0]) for m in missions if m.name not in continued)
    found = (Imbalance(*key, ends[key], starts[key]) for key in ends | starts if ends[key] != starts[key])
    return sorted(found, key=lambda each: (-abs(each.gain), -each.gain, each))


def imbalance_sentences(instance: Instance) -> list[str]:
    """The arithmetic of the worst station, and then all that gain and lose."""
    if not (found := imbalances(instance)):
        return []

    def name(each: Imbalance) -> str:
        return each.station if len(instance.unit_types) == 1 else f"{each.station}, {each.pool}"

    def side(sign: int) -> str:
        stations = [f"{name(each)} ({abs(each.gain)})" for each in found if each.gain * sign > 0]
        return some_of(stations, _MOST_NAMED)

    worst = found[0]
    trips = f"the end of {counted(worst.ends, 'trip')} and the start of {worst.starts:,}"
    change = f"{'gains' if worst.gain > 0 else 'loses'} {counted(abs(worst.gain), 'unit')}"
    return [
        f"The day must repeat, but {name(worst)} is {trips}, so it {change} a day.",
        f"Units gained each day: {side(1)}.",
        f"Units lost each day: {side(-1)}.",
    ]
