"""Inner loops compiled by numba.

Decorate plain functions of numbers, numpy arrays and named tuples of those with `@compiled`. Loading numba
takes half a second and 100 MB, so import a module of such kernels only inside an attempt, and give that
attempt a `delay`: quick questions are then answered before it starts. Several such attempts should share a
`preload`. A kernel cannot pause, so let it do a few milliseconds of work a call, and `spend` in the Python
loop round it.

The first use compiles, which takes seconds. Each kernel is cached on disk as soon as it is compiled, so a
worker that is killed meanwhile loses only the one in hand. Small kernels, each called with one set of
types, keep that loss small.
"""

import time
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite.ir import Constant, IntType
from numba.core import event
from numba.core.registry import cpu_target
from numba.extending import intrinsic
from numpy.typing import NDArray

from optimizer.kernel_cache import KernelCache
from optimizer.processes.context import current_context

_Kernel = TypeVar("_Kernel", bound=Callable[..., Any])

_SECONDS_A_TURN = 0.05


def compiled(function: _Kernel) -> _Kernel:
    """It is compiled anew when its module changes, or one that this imports at its top."""
    return _compile(function)


def compiled_in_place(function: _Kernel) -> _Kernel:
    """For a kernel that makes no array. It counts no references, which is far quicker with many arrays."""
    return _compile(function, _nrt=False, no_cfunc_wrapper=True)


def compiled_part(function: _Kernel, inline: bool = False) -> _Kernel:
    """As `compiled_in_place`, for a function that only kernels may call. It compiles sooner."""
    part: Any = _compile(
        function, _nrt=False, no_cfunc_wrapper=True, no_cpython_wrapper=True, forceinline=inline
    )
    # numba would compile it again for each constant that it is called with.
    resolve = part.get_call_template
    part.get_call_template = lambda types, keywords: resolve(
        tuple(map(numba.types.unliteral, types)), keywords
    )
    return cast(_Kernel, part)


def compiled_inline(function: _Kernel) -> _Kernel:
    """As `compiled_part`, and copied into its callers. A call would pass each array as seven numbers."""
    return compiled_part(function, inline=True)


def _compile(function: _Kernel, **options: bool) -> _Kernel:
    kernel = numba.njit(error_model="numpy", **options)(function)
    if KernelCache.suits(function):
        kernel._cache = KernelCache(function)
    return cast(_Kernel, kernel)


def load_compiler() -> None:
    """Much of numba loads with the first kernel. Load it before workers are forked, and they share it."""
    cpu_target.target_context.refresh()


class _TakingTurns(event.Listener):  # type: ignore[misc]
    """Compiling takes seconds, in which the other attempts should not stand still."""

    _next_turn = 0.0

    def on_start(self, _event: object) -> None:
        if time.monotonic() > self._next_turn:
            current_context().yield_turn()
            self._next_turn = time.monotonic() + _SECONDS_A_TURN

    def on_end(self, _event: object) -> None:
        pass


event.register("numba:run_pass", _TakingTurns())


def _instruction(emit: Callable[[Any, Any], Any]) -> Callable[[Any], int]:
    def define(typing_context: Any, word: Any) -> Any:
        return word(word), lambda context, builder, signature, arguments: emit(builder, arguments[0])

    return cast(Callable[[Any], int], intrinsic(define))


popcount = _instruction(lambda builder, word: builder.ctpop(word))
"""In a kernel: the number of set bits."""
lowest_bit = _instruction(lambda builder, word: builder.cttz(word, Constant(IntType(1), 0)))
"""In a kernel: the position of the lowest set bit."""


def bit_set(positions: list[int] | NDArray[np.int64], size: int) -> NDArray[np.int64]:
    """For a kernel: a set of positions below `size`, in words of 64 bits."""
    bits = np.zeros(-(-size // 64) * 64, np.uint8)
    bits[positions] = 1
    return np.packbits(bits, bitorder="little").view(np.int64)
