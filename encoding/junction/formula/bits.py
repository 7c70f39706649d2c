"""Sets of columns as the bits of an integer, on which Python's set algebra runs at the speed of C."""

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Bits: TypeAlias = int
Indices: TypeAlias = NDArray[np.intp]


def bits(columns: Iterable[int]) -> Bits:
    members = 0
    for column in columns:
        members |= 1 << column
    return members


def lowest(members: Bits) -> int:
    return (members & -members).bit_length() - 1


def flags(members: Bits, size: int) -> NDArray[np.bool_]:
    packed = np.frombuffer(members.to_bytes((size + 7) // 8, "little"), np.uint8)
    return np.unpackbits(packed, count=size, bitorder="little").view(np.bool_)


def indices(members: Bits) -> Indices:
    return flags(members, members.bit_length()).nonzero()[0]


def columns_of(members: Bits) -> tuple[int, ...]:
    return tuple(indices(members).tolist())
