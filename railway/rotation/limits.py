"""How large an instance may be. Each limit is tested before any model is built."""

from collections import defaultdict
from itertools import pairwise

from railway.clock import HOUR
from railway.errors import InputError
from railway.rotation.instance import Instance

MAX_MISSIONS = 10_000
MAX_UNIT_TYPES = 50
MAX_BANDS = 100
MAX_CALLS = 300
MAX_HOUR = 48
# In minutes.
MAX_JOURNEY = 48 * 60
MAX_PAUSE = 24 * 60
MAX_HEADWAY = 120
MAX_FLEX = 60
MAX_COST = 1_000_000
MAX_COST_PER_KM = 1_000
MAX_KM = 5_000
MAX_SEATS = 5_000
MAX_DEMAND = 1_000_000
# The size of the model.
MAX_CHOICES = 200_000
MAX_CLASHES = 5_000_000
MAX_EMPTY_RUNS = 1_000_000


def require_within_limits(instance: Instance) -> None:
    mend = (
        "Lower --flex, or take fewer routes." if instance.is_published else "List fewer minutes or missions."
    )
    sizes = (
        (_choices(instance), MAX_CHOICES, "choices of a departure and its units"),
        (_clashes(instance), MAX_CLASHES, "pairs of departures that clash"),
    )
    for size, most, what in sizes:
        if size > most:
            raise InputError(f"the model would have about {size:,} {what}; the limit is {most:,}. {mend}")


def _choices(instance: Instance) -> int:
    return sum(
        len(mission.departures) * (1 + instance.unit_types[name].couples)
        for mission in instance.missions.values()
        for name in mission.unit_types
    )


def _clashes(instance: Instance) -> int:
    """An estimate: each departure clashes with those near it on the busiest of its tracks."""
    if instance.is_published and not instance.flex:
        return 0
    missions = instance.missions.values()
    traffic: dict[tuple[str, str], int] = defaultdict(int)
    running: dict[tuple[str, str], list[int]] = defaultdict(list)
    for mission in missions:
        for start, end in pairwise(mission.calls):
            traffic[start.station, end.station] += len(mission.departures)
            running[start.station, end.station].append(end.arrive - start.depart)
    day = max(m.departures[-1] for m in missions) - min(m.departures[0] for m in missions) or HOUR
    near = {
        track: traffic[track] * min(1, (2 * instance.headway + max(times) - min(times)) / day)
        for track, times in running.items()
    }
    return round(
        sum(len(m.departures) * max(near[track] for track in pairwise(m.route)) for m in missions) / 2
    )
