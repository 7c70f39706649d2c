"""SIMD for compiled kernels.

numba vectorises only long loops. These are LLVM's own vectors, which it lowers to whatever the processor has.
A module makes one `VectorType`, and from that the functions that its kernels need.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
from numpy.typing import DTypeLike, NDArray

NUMBER = types.int64
"""The result of a function that reduces a vector."""

_CACHE_LINE = 64
_INSTRUCTIONS = {
    operator.add: "add",
    operator.sub: "sub",
    operator.and_: "and_",
    operator.or_: "or_",
    operator.invert: "not_",
}


def aligned_empty(dtype: DTypeLike, *shape: int) -> NDArray[Any]:
    """An array in which no vector straddles two cache lines."""
    size = int(np.prod(shape))
    memory = np.empty(size + _CACHE_LINE, dtype)
    first = -memory.ctypes.data % _CACHE_LINE // memory.itemsize
    return memory[first : first + size].reshape(shape)


def aligned_zeros(dtype: DTypeLike, *shape: int) -> NDArray[Any]:
    zeros = aligned_empty(dtype, *shape)
    zeros.fill(0)
    return zeros


class VectorType(types.Type):  # type: ignore[misc]
    """So many `lanes` of so many `bits`. `+ - & | ~` work on them, with an integer for all lanes."""

    def __init__(self, lanes: int, bits: int) -> None:
        super().__init__(f"Vector{lanes}x{bits}")
        self.lanes, self.bits = lanes, bits

    @property
    def llvm(self) -> Any:
        return ir.VectorType(ir.IntType(self.bits), self.lanes)

    def spread(self, builder: Any, value: Any) -> Any:
        """An integer goes into every lane."""
        if isinstance(value.type, ir.VectorType):
            return value
        empty, first = self.llvm(0), ir.IntType(32)
        number = builder.trunc(value, self.llvm.element) if value.type.width > self.bits else value
        everywhere = ir.VectorType(first, self.lanes)(0)
        return builder.shuffle_vector(builder.insert_element(empty, number, first(0)), empty, everywhere)

    def call(self, builder: Any, name: str, *operands: Any) -> Any:
        """One of LLVM's intrinsic functions."""
        result = self.llvm.element if name.startswith("vector.reduce") else self.llvm
        kind = ir.FunctionType(result, [operand.type for operand in operands])
        name = f"llvm.{name}.v{self.lanes}i{self.bits}"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), operands)

    def unary(self, emit: Callable[[Any, Any], Any], result: Any = None) -> Any:
        """A function for kernels, from one that emits its instructions. It gives this type or `result`."""
        return intrinsic(lambda typing_context, one: ((result or self)(one), self._with_vectors(emit)))

    def binary(self, emit: Callable[[Any, Any, Any], Any]) -> Any:
        return intrinsic(lambda typing_context, one, other: (self(one, other), self._with_vectors(emit)))

    def lanewise(self, name: str) -> Any:
        """A function for kernels, from an intrinsic of two vectors."""
        return self.binary(lambda builder, one, other: self.call(builder, name, one, other))

    def at_most(self, signed: bool) -> Any:
        """It gives all bits in the lanes where that is so, and none in the others."""

        def emit(builder: Any, one: Any, other: Any) -> Any:
            compare = builder.icmp_signed if signed else builder.icmp_unsigned
            return builder.sext(compare("<=", one, other), self.llvm)

        return self.binary(emit)

    def not_zero(self) -> Any:
        """It gives a bit for each lane that is not 0."""

        def emit(builder: Any, lanes: Any) -> Any:
            flags = builder.bitcast(builder.icmp_signed("!=", lanes, self.llvm(0)), ir.IntType(self.lanes))
            return builder.zext(flags, ir.IntType(64))

        return self.unary(emit, NUMBER)

    def load(self) -> Any:
        """It reads from a position in an array's memory, whatever its shape. Nothing checks the bounds."""

        def emit(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
            return builder.load(self._address(context, builder, signature, operands), align=1)

        return intrinsic(lambda typing_context, array, position: (self(array, types.int64), emit))

    def store(self) -> Any:
        def emit(context: Any, builder: Any, signature: Any, operands: Any) -> None:
            builder.store(operands[2], self._address(context, builder, signature, operands), align=1)

        return intrinsic(lambda _, array, position, lanes: (types.none(array, types.int64, lanes), emit))

    def _address(self, context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, operands[0]).data
        return builder.bitcast(builder.gep(data, [operands[1]]), self.llvm.as_pointer())

    def _with_vectors(self, emit: Callable[..., Any]) -> Any:
        return lambda context, builder, signature, operands: emit(
            builder, *(self.spread(builder, operand) for operand in operands)
        )


def _define_operator(symbol: Any, instruction: str) -> None:
    def emit(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        return getattr(builder, instruction)(*(signature.args[0].spread(builder, each) for each in operands))

    type_callable(symbol)(
        lambda context: lambda one, other=None: one if isinstance(one, VectorType) else None
    )
    lower_builtin(symbol, VectorType, types.VarArg(types.Any))(emit)


register_model(VectorType)(lambda manager, kind: models.PrimitiveModel(manager, kind, kind.llvm))
for _symbol, _instruction in _INSTRUCTIONS.items():
    _define_operator(_symbol, _instruction)
