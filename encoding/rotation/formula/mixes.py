"""The minimal solutions of a band's covering knapsack: how many trains of each size seat its demand.

The LP seats with 1.3 units a demand that takes two. The convex hull of these mixes cuts that off.
"""

from collections.abc import Iterator, Sequence
from itertools import islice

_MOST_MIXES = 200


def minimal_mixes(sizes: Sequence[int], seats: int, least: int, most: int) -> list[tuple[int, ...]] | None:
    """How many trains of each size meet both demands with none to spare. None if the ways are too many."""
    mixes = list(islice(_mixes(sizes, seats, least, most), _MOST_MIXES + 1))
    return mixes if len(mixes) <= _MOST_MIXES else None


def _mixes(sizes: Sequence[int], seats: int, least: int, most: int) -> Iterator[tuple[int, ...]]:
    """`sizes` come largest first, so a mix that stops as soon as it has enough has none to spare."""
    if seats <= 0 and least <= 0:
        yield (0,) * len(sizes)
    elif sizes and least <= most and seats <= most * sizes[0]:
        for count in range(most + 1):
            left = seats - count * sizes[0], least - count
            for rest in _mixes(sizes[1:], *left, most - count):
                yield count, *rest
            if max(left) <= 0:
                break
