"""Partition crossover (Whitley, Hains and Howe): the best child of two packings."""

from collections.abc import Sequence

from encoding.junction.formula.bits import Bits, bits, columns_of
from encoding.junction.formula.packing import Columns


def partition_crossover(
    old: Columns, new: Columns, neighbours: Sequence[Bits], weights: Sequence[int]
) -> Columns:
    """In each connected component of the parents' symmetric difference, keep the heavier parent's columns.

    This holds only if every row is a clique. A tie goes to `new`, so that a search keeps moving.
    """
    was, now = bits(old), bits(new)
    best, differing = was & now, was ^ now
    while differing:
        component = _component(differing, neighbours)
        differing ^= component
        best |= max(
            component & now, component & was, key=lambda side: sum(weights[c] for c in columns_of(side))
        )
    return columns_of(best)


def _component(members: Bits, neighbours: Sequence[Bits]) -> Bits:
    """The connected component of the lowest member, by breadth-first search."""
    component, frontier = 0, members & -members
    while frontier:
        component |= frontier
        adjacent = 0
        for column in columns_of(frontier):
            adjacent |= neighbours[column]
        frontier = adjacent & members & ~component
    return component
