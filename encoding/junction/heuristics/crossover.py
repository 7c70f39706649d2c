"""The best of two packings, piece by piece."""

from collections.abc import Sequence

from encoding.junction.formula.bits import Bits, bits, columns_of
from encoding.junction.formula.packing import Columns
from optimizer.processes.context import spend


def crossed(old: Columns, new: Columns, rivals: Sequence[Bits], worth: Sequence[int]) -> Columns:
    """Where they differ, they fall into pieces that do not touch. Of each, keep the side that is worth more.

    This holds only if every row is a clique. A tie goes to `new`, so that a search keeps moving.
    """
    was, now = bits(old), bits(new)
    best, differing = was & now, was ^ now
    spend(len(old) + 6 * differing.bit_count())
    while differing:
        piece = _piece(differing, rivals)
        differing ^= piece
        best |= max(piece & now, piece & was, key=lambda side: sum(worth[c] for c in columns_of(side)))
    return columns_of(best)


def _piece(members: Bits, rivals: Sequence[Bits]) -> Bits:
    """The lowest member, and all that a chain of rivals among the members joins to it."""
    piece, edge = 0, members & -members
    while edge:
        piece |= edge
        near = 0
        for column in columns_of(edge):
            near |= rivals[column]
        edge = near & members & ~piece
    return piece
