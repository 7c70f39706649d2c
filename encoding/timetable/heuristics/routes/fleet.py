"""Share the fleet out among closed walks."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from random import Random

from encoding.timetable.heuristics.plan import (
    Plan,
    Walk,
    free_platforms,
    lap_minutes,
    meetings,
    spliced,
    stays,
    turns,
)
from encoding.timetable.track import Track
from railway.timetable.parameters import Parameters

_MOST_SPARE = 0.4


def allocated(track: Track, asked: Parameters, walks: Sequence[Walk], period: int, random: Random) -> Plan:
    """Each walk gets the trains that it needs, though they may be too many. Its spare minutes are not placed.

    Walks are joined while that is needed, since they then pool their spare minutes.
    """
    running = [_with_enough_trains(track, walk, period) for walk in walks]
    while not can_run(asked, running) and (fewer := _two_joined(track, running, period)):
        running = fewer
    platforms = [
        s for s, free in enumerate(free_platforms(track, asked)) for _ in range(1, min(free, asked.trains))
    ]
    standing, spare = list[int](), _MOST_SPARE * random.random() ** 2
    random.shuffle(platforms)
    # A train left over joins the tightest walk, or stands where that leaves a platform free.
    while sum(walk.trains for walk in running) + len(standing) < asked.trains:
        has_fast = sum(walk.trains for walk in running if walk.express) < asked.fast
        slack = {
            index: walk.trains * period / lap_minutes(track, walk.steps) - 1
            for index, walk in enumerate(running)
            if has_fast or not walk.express
        }
        if platforms and min(slack.values(), default=1) > spare:
            standing.append(platforms.pop())
        elif slack:
            index = min(slack, key=slack.__getitem__)
            running[index] = running[index]._replace(trains=running[index].trains + 1)
        else:
            break
    return Plan(period, tuple(running), tuple(standing))


def can_run(asked: Parameters, walks: Sequence[Walk]) -> bool:
    trains = [walk.express for walk in walks for _ in range(walk.trains)]
    return len(trains) <= asked.trains and sum(trains) <= asked.fast


def busiest(track: Track, walks: Sequence[Walk]) -> int:
    """The minutes of each period for which the walks need the busiest track."""
    held: Counter[int] = Counter()
    for walk in walks:
        for (segment, _, _), (running, _) in zip(walk.steps, stays(track, walk.steps), strict=True):
            held[track.shared(segment)] += running + track.single[segment]
    return max(held.values())


def _with_enough_trains(track: Track, walk: Walk, period: int) -> Walk:
    return walk._replace(trains=-(-lap_minutes(track, walk.steps) // period))


def _two_joined(track: Track, walks: list[Walk], period: int) -> list[Walk] | None:
    """Two of one type that turn in one station, and so lose no ride. Those that save a train go first."""
    options = []
    for one, other in combinations(walks, 2):
        mine, theirs = turns(track, one.steps), turns(track, other.steps)
        joints = [(i, j) for i, j in meetings(one, other) if i in mine and j in theirs]
        if joints and one.express == other.express:
            both = _with_enough_trains(track, spliced(one, other, *joints[0]), period)
            options.append([both, *(walk for walk in walks if walk is not one and walk is not other)])
    return min(options, key=lambda option: sum(walk.trains for walk in option), default=None)
