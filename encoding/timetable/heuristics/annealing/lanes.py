"""SIMD for the `@compiled` kernels here: sixteen 32-bit integers, one for each of as many destinations.

numba vectorises only long loops, and a row of stations is short. So these are LLVM's own vectors, which it
lowers to whatever the processor has. In a kernel `+ - & | ~` work on them, with an integer for all lanes.
"""

import operator
from collections.abc import Callable
from typing import Any, Protocol

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
from numpy.typing import NDArray

LANES = 16
_WORD = ir.IntType(32)
_VECTOR = ir.VectorType(_WORD, LANES)


class Lanes(Protocol):
    def __add__(self, other: "Lanes | int") -> "Lanes": ...
    def __sub__(self, other: "Lanes | int") -> "Lanes": ...
    def __and__(self, other: "Lanes | int") -> "Lanes": ...
    def __or__(self, other: "Lanes | int") -> "Lanes": ...
    def __invert__(self) -> "Lanes": ...


def aligned_zeros(*shape: int) -> NDArray[np.int32]:
    """An array in which no vector straddles two cache lines."""
    size = int(np.prod(shape))
    memory = np.zeros(size + LANES, np.int32)
    first = -memory.ctypes.data // memory.itemsize % LANES
    return memory[first : first + size].reshape(shape)


class _LanesType(types.Type):  # type: ignore[misc]
    pass


_LANES = _LanesType("Lanes")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _spread(builder: Any, value: Any) -> Any:
    if value.type == _VECTOR:
        return value
    word = builder.trunc(value, _WORD) if value.type.width > _WORD.width else value
    return builder.shuffle_vector(builder.insert_element(_VECTOR(0), word, _WORD(0)), _VECTOR(0), _VECTOR(0))


def _define_operator(symbol: Any, instruction: str) -> None:
    def emit(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        return getattr(builder, instruction)(*(_spread(builder, operand) for operand in operands))

    type_callable(symbol)(lambda context: lambda one, other=None: _LANES if one == _LANES else None)
    lower_builtin(symbol, _LanesType, types.VarArg(types.Any))(emit)


_define_operator(operator.add, "add")
_define_operator(operator.sub, "sub")
_define_operator(operator.and_, "and_")
_define_operator(operator.or_, "or_")
_define_operator(operator.invert, "not_")


def _address(context: Any, builder: Any, kind: Any, array: Any, position: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [position]), _VECTOR.as_pointer())


def _load(typing_context: Any, array: Any, position: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        return builder.load(_address(context, builder, array, *operands), align=4)

    return _LANES(array, types.int64), emit


def _store(typing_context: Any, array: Any, position: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, operands: Any) -> None:
        builder.store(operands[2], _address(context, builder, array, *operands[:2]), align=4)

    return types.none(array, types.int64, lanes), emit


def _unary(emit: Callable[[Any, Any], Any], result: Any = _LANES) -> Any:
    def generate(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        return emit(builder, _spread(builder, operands[0]))

    return intrinsic(lambda typing_context, one: (result(one), generate))


def _binary(emit: Callable[[Any, Any, Any], Any]) -> Any:
    def generate(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        return emit(builder, *(_spread(builder, operand) for operand in operands))

    return intrinsic(lambda typing_context, one, other: (_LANES(one, other), generate))


def _call(builder: Any, name: str, result: Any, *operands: Any) -> Any:
    kind = ir.FunctionType(result, [operand.type for operand in operands])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v16i32"), operands)


def _total(builder: Any, lanes: Any) -> Any:
    return builder.sext(_call(builder, "vector.reduce.add", _WORD, lanes), ir.IntType(64))


def _not_zero(builder: Any, lanes: Any) -> Any:
    flags = builder.bitcast(builder.icmp_signed("!=", lanes, _VECTOR(0)), ir.IntType(LANES))
    return builder.zext(flags, ir.IntType(64))


def _only_in(builder: Any, lane: Any, value: Any) -> Any:
    is_it = builder.icmp_signed("==", lane, _VECTOR(list(range(LANES))))
    return builder.select(is_it, value, _VECTOR(2**31 - 1))


def _quotient(builder: Any, dividend: Any, divisor: Any) -> Any:
    floats = ir.VectorType(ir.FloatType(), LANES)
    inverse = builder.fdiv(floats(1.0), builder.sitofp(divisor, floats))
    middle = builder.fadd(builder.sitofp(dividend, floats), floats(0.5))
    return builder.fptosi(builder.fmul(middle, inverse), _VECTOR)


def _bits_from(builder: Any, position: Any) -> Any:
    position = _call(builder, "smax", _VECTOR, position, _VECTOR(0))
    is_inside = builder.icmp_unsigned("<", position, _VECTOR(_WORD.width))
    return builder.select(is_inside, builder.shl(_VECTOR(-1), position), _VECTOR(0))


load: Callable[[NDArray[np.int32], int], Lanes] = intrinsic(_load)
"""From a position in an array's memory, whatever its shape. Nothing checks the bounds."""
store: Callable[[NDArray[np.int32], int, Lanes], None] = intrinsic(_store)
spread: Callable[[int], Lanes] = _unary(lambda builder, lanes: lanes)
"""One number in every lane."""
total: Callable[[Lanes], int] = _unary(_total, types.int64)
not_zero: Callable[[Lanes], int] = _unary(_not_zero, types.int64)
"""A bit for each lane that is not 0."""
popcounts: Callable[[Lanes], Lanes] = _unary(lambda builder, lanes: _call(builder, "ctpop", _VECTOR, lanes))
bits_from: Callable[[Lanes], Lanes] = _unary(_bits_from)
"""Words with all bits set from a position up. The position may lie outside the word."""
least: Callable[[Lanes, Lanes | int], Lanes] = _binary(lambda b, *both: _call(b, "smin", _VECTOR, *both))
at_most: Callable[[Lanes, int], Lanes] = _binary(lambda b, *both: b.sext(b.icmp_signed("<=", *both), _VECTOR))
"""All bits in the lanes where that is so, and none in the others."""
only_in: Callable[[int, int], Lanes] = _binary(_only_in)
"""A value in one lane, if there is such a lane, and the largest number in the others."""
quotient: Callable[[Lanes, int], Lanes] = _binary(_quotient)
"""By way of floating point, which is exact for dividends from 0 to a million."""
