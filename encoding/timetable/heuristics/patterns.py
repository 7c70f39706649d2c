"""The shapes of a timetable that repeats. Its formula is as small for a day as for an hour."""

from collections.abc import Iterator
from itertools import product

from encoding.timetable.demands import main_demand
from encoding.timetable.formula.timeline import Repeating
from railway.timetable.network import Network
from railway.timetable.parameters import Parameters

_LONGEST_PERIOD, _MOST_STRETCH = 4, 3


def shapes(network: Network, parameters: Parameters) -> Iterator[Repeating]:
    demand, horizon, window = main_demand(network, parameters), parameters.time_slot, parameters.window
    # A stop can touch two windows, so trains may be a little more than a window apart.
    stretched = range(window + 1, window + min(parameters.time_wait, _MOST_STRETCH + 1))
    periods = {*stretched, *range(window, (_LONGEST_PERIOD + 1) * window, window)}
    # Journeys of the last window must hurry, which the trains may need to leave their pattern for.
    tails = [horizon] if demand.hurried is None else [horizon, demand.fixed[-1] - window]
    for period, tail in product(sorted(periods), tails):
        if period + window <= tail:
            for slow, fast in product(_rings(parameters.slow), _rings(parameters.fast)):
                yield Repeating(0, horizon, period, _successors([*slow, *fast]), tail)


def _rings(trains: int) -> list[list[int]]:
    """Ways to share trains of one type out among routes, on each of which they follow one another."""
    sizes = {trains, (trains + 1) // 2, trains - 1, 2, 1} & set(range(1, trains + 1))
    ways = [[size] * (trains // size) + [trains % size] for size in sorted(sizes, reverse=True)]
    return ways or [[]]


def _successors(rings: list[int]) -> tuple[int, ...]:
    successors: list[int] = []
    for size in rings:
        first = len(successors)
        successors += [first + (rank + 1) % size for rank in range(size)]
    return tuple(successors)
