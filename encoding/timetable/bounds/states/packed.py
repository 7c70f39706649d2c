"""Eight numbers of minutes in one 64-bit word, one for each of as many destinations (SWAR).

A number has seven bits. The eighth takes the borrow, so one subtraction compares them all. A *mask* has
all seven bits set for the destinations that it selects.
"""

import numpy as np
from numpy.typing import NDArray

from optimizer.compiled import compiled_part

MOST = 127
"""The largest number. It stands for any that is larger."""
ONES = 0x0101010101010101
ALL = MOST * ONES
MOST_EXCESS = 8


def pack(minutes: NDArray[np.integer], padding: int = MOST) -> NDArray[np.int64]:
    """The last axis, of destinations, becomes one of words."""
    *shape, goals = minutes.shape
    padded = np.full((*shape, -(-goals // 8) * 8), padding, np.uint8)
    padded[..., :goals] = np.minimum(minutes, MOST)
    return padded.view(np.int64)


@compiled_part
def at_most(one: int, other: int) -> int:
    """A mask."""
    return (((other | ~ALL) - one) >> 7 & ONES) * MOST


@compiled_part
def least(one: int, other: int) -> int:
    return other ^ (one ^ other) & at_most(one, other)


@compiled_part
def capped(word: int) -> int:
    """Numbers of eight bits, brought down to `MOST`."""
    return (word | (word >> 7 & ONES) * MOST) & ALL


@compiled_part
def total(word: int) -> int:
    pairs = (word & 0x007F007F007F007F) + (word >> 8 & 0x007F007F007F007F)
    return pairs * 0x0001000100010001 >> 48


@compiled_part
def excess(one: int, other: int) -> int:
    """By how much the numbers of one word are larger. Each counts for a few at most, since they jump."""
    return total(least(one - least(one, other), MOST_EXCESS * ONES))
