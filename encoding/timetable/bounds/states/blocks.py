"""SIMD for the `@compiled` kernels here. A *block* is eight packed words: 64 numbers of minutes.

The numbers stay from 0 to 255, whatever is added or taken away. A mask has all eight bits set.
"""

from collections.abc import Callable
from typing import Any, Protocol, TypeAlias

import numpy as np
from llvmlite import ir
from numpy.typing import NDArray

from optimizer.vectors import NUMBER, VectorType

WORDS = 8
_TYPE, _AS_WORDS, _WIDENED = VectorType(8 * WORDS, 8), VectorType(WORDS, 64), VectorType(8 * WORDS, 32)


class Block(Protocol):
    def __and__(self, other: "Block | int") -> "Block": ...
    def __or__(self, other: "Block | int") -> "Block": ...
    def __invert__(self) -> "Block": ...


_Lanewise: TypeAlias = Callable[[Block, Block | int], Block]


def _total(builder: Any, block: Any) -> Any:
    wide = builder.zext(block, _WIDENED.llvm)
    return builder.zext(_WIDENED.call(builder, "vector.reduce.add", wide), ir.IntType(64))


def _union(builder: Any, block: Any) -> Any:
    return _AS_WORDS.call(builder, "vector.reduce.or", builder.bitcast(block, _AS_WORDS.llvm))


load: Callable[[NDArray[np.int64], int], Block] = _TYPE.load()
store: Callable[[NDArray[np.int64], int, Block], None] = _TYPE.store()
repeated: Callable[[int], Block] = _AS_WORDS.unary(lambda b, words: b.bitcast(words, _TYPE.llvm), _TYPE)
"""One word, eight times."""
plus: _Lanewise = _TYPE.lanewise("uadd.sat")
minus: _Lanewise = _TYPE.lanewise("usub.sat")
least: _Lanewise = _TYPE.lanewise("umin")
most: _Lanewise = _TYPE.lanewise("umax")
at_most: _Lanewise = _TYPE.at_most(signed=False)
not_zero: Callable[[Block], int] = _TYPE.not_zero()
total: Callable[[Block], int] = _TYPE.unary(_total, NUMBER)
union: Callable[[Block], int] = _TYPE.unary(_union, NUMBER)
"""The bits that are set in any of its words."""
