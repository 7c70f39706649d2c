"""Sorting inside a kernel. numba's own makes arrays, and takes seconds to compile."""

from encoding.timetable.bounds.states.moves import Ints
from optimizer.compiled import compiled_part

_INDEX_BITS = 16
MOST_SORTED = 1 << _INDEX_BITS


@compiled_part
def rank(order: Ints) -> None:
    """Replace the keys in `order` by their indices, the least key first (Shell sort)."""
    for index in range(len(order)):
        order[index] = order[index] << _INDEX_BITS | index
    gap = len(order)
    while gap > 1:
        gap = max(1, gap * 3 // 7) | 1
        for index in range(gap, len(order)):
            entry, hole = order[index], index
            while hole >= gap and order[hole - gap] > entry:
                order[hole], hole = order[hole - gap], hole - gap
            order[hole] = entry
    for index in range(len(order)):
        order[index] &= MOST_SORTED - 1
