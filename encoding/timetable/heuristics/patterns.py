"""The shapes of a timetable that repeats. Its formula is as small for a day as for an hour."""

from collections.abc import Iterator
from itertools import product

from encoding.timetable.formula.timeline import Repeating
from encoding.timetable.windows import fixed_starts, is_cut_short, periods
from railway.timetable.parameters import Parameters


def shapes(parameters: Parameters) -> Iterator[Repeating]:
    horizon, window = parameters.time_slot, parameters.window
    # Journeys of the last window must hurry, which the trains may need to leave their pattern for.
    last = fixed_starts(parameters)[-1]
    tails = [horizon, last - window] if is_cut_short(parameters, last) else [horizon]
    for period, tail in product(periods(parameters), tails):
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
