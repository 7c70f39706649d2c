"""SIMD for the `@compiled` kernels here: sixteen 32-bit integers, one for each of as many destinations."""

from collections.abc import Callable
from typing import Any, Protocol

import numpy as np
from llvmlite import ir
from numpy.typing import NDArray

from optimizer.vectors import NUMBER, VectorType

LANES = 16
_TYPE = VectorType(LANES, 32)
_VECTOR = _TYPE.llvm


class Lanes(Protocol):
    def __add__(self, other: "Lanes | int") -> "Lanes": ...
    def __sub__(self, other: "Lanes | int") -> "Lanes": ...
    def __and__(self, other: "Lanes | int") -> "Lanes": ...
    def __or__(self, other: "Lanes | int") -> "Lanes": ...
    def __invert__(self) -> "Lanes": ...


def _total(builder: Any, lanes: Any) -> Any:
    return builder.sext(_TYPE.call(builder, "vector.reduce.add", lanes), ir.IntType(64))


def _only_in(builder: Any, lane: Any, value: Any) -> Any:
    is_it = builder.icmp_signed("==", lane, _VECTOR(list(range(LANES))))
    return builder.select(is_it, value, _VECTOR(2**31 - 1))


def _quotient(builder: Any, dividend: Any, divisor: Any) -> Any:
    floats = ir.VectorType(ir.FloatType(), LANES)
    inverse = builder.fdiv(floats(1.0), builder.sitofp(divisor, floats))
    middle = builder.fadd(builder.sitofp(dividend, floats), floats(0.5))
    return builder.fptosi(builder.fmul(middle, inverse), _VECTOR)


def _bits_from(builder: Any, position: Any) -> Any:
    position = _TYPE.call(builder, "smax", position, _VECTOR(0))
    is_inside = builder.icmp_unsigned("<", position, _VECTOR(_TYPE.bits))
    return builder.select(is_inside, builder.shl(_VECTOR(-1), position), _VECTOR(0))


load: Callable[[NDArray[np.int32], int], Lanes] = _TYPE.load()
store: Callable[[NDArray[np.int32], int, Lanes], None] = _TYPE.store()
spread: Callable[[int], Lanes] = _TYPE.unary(lambda builder, lanes: lanes)
"""One number in every lane."""
total: Callable[[Lanes], int] = _TYPE.unary(_total, NUMBER)
not_zero: Callable[[Lanes], int] = _TYPE.not_zero()
popcounts: Callable[[Lanes], Lanes] = _TYPE.unary(lambda builder, lanes: _TYPE.call(builder, "ctpop", lanes))
bits_from: Callable[[Lanes], Lanes] = _TYPE.unary(_bits_from)
"""Words with all bits set from a position up. The position may lie outside the word."""
least: Callable[[Lanes, Lanes | int], Lanes] = _TYPE.lanewise("smin")
at_most: Callable[[Lanes, int], Lanes] = _TYPE.at_most(signed=True)
only_in: Callable[[int, int], Lanes] = _TYPE.binary(_only_in)
"""A value in one lane, if there is such a lane, and the largest number in the others."""
quotient: Callable[[Lanes, int], Lanes] = _TYPE.binary(_quotient)
"""By way of floating point, which is exact for dividends from 0 to a million."""
