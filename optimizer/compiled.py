"""Inner loops compiled by numba.

Decorate plain functions of numbers, numpy arrays and named tuples of those with `@compiled`. Loading numba
takes half a second and 100 MB, so import a module of such kernels only inside an attempt, and give that
attempt a `delay`: quick questions are then answered before it starts. A kernel cannot pause, so let it do
a few milliseconds of work a call, and `spend` in the Python loop round it.

The first use compiles, which takes seconds. Each kernel is cached on disk as soon as it is compiled, so a
worker that is killed meanwhile loses only the one in hand. Small kernels, each called with one set of
types, keep that loss small.
"""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

_Kernel = TypeVar("_Kernel", bound=Callable[..., Any])


def compiled(function: _Kernel) -> _Kernel:
    """Kernels that call each other must stand in one folder."""
    chosen = numba.config.CACHE_DIR
    folder = Path(function.__code__.co_filename).parent
    # numba notices a change in a kernel's own file, but not in the file of one that it calls.
    numba.config.CACHE_DIR = str(Path(chosen or folder / "__pycache__", f"kernels-{_digest(folder)}"))
    try:
        return cast(_Kernel, numba.njit(cache=True, error_model="numpy")(function))
    except RuntimeError:
        # No folder can be written, so each worker compiles for itself.
        return cast(_Kernel, numba.njit(error_model="numpy")(function))
    finally:
        numba.config.CACHE_DIR = chosen


@cache
def _digest(folder: Path) -> str:
    sources = (path.read_bytes() for path in sorted(folder.glob("*.py")))
    return hashlib.sha256(b"".join(source for source in sources if b"@compiled" in source)).hexdigest()[:12]
