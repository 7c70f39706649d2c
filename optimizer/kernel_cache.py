"""Compiled kernels on disk. A cache only saves time, so nothing that goes wrong with it is an error.

numba's own cache overlooks a change in any file but the kernel's, fails on a damaged entry, and reads only
folders that it can write. This one takes its place in a numba dispatcher.
"""

import contextlib
import hashlib
import os
import pickle
import re
import sys
import zlib
from collections.abc import Callable
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from typing import Any

import numba
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps
from numba.misc.appdirs import AppDirs

from optimizer.processes.context import current_context

_IMPORT = re.compile(r"^(?:from ([\w.]+) )?import (\([^)]*\)|.*)", re.MULTILINE)
_NOT_OURS = {*sys.stdlib_module_names, "numba", "llvmlite", "numpy"}


class KernelCache:
    """A file for each signature: the digest of the kernel's sources, then its code, under zlib's checksum."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__qualname__}"
        self._sources = _digest_of_sources(function.__module__)
        self._folders = _folders_for(Path(function.__code__.co_filename).absolute().parent)
        self.cache_path = str(self._folders[0])

    @staticmethod
    def suits(function: Callable[..., Any]) -> bool:
        """The sources say all about a function that stands in a file and is no closure."""
        return function.__closure__ is None and Path(function.__code__.co_filename).is_file()

    def load_overload(self, signature: object, target: Any) -> Any:
        """None if it must be compiled."""
        target.refresh()
        for folder in self._folders:
            try:
                content = zlib.decompress((folder / self._file(signature, target.codegen())).read_bytes())
            except (OSError, zlib.error):
                continue
            if content.startswith(self._sources):
                return CompileResult._rebuild(target, *pickle.loads(content.removeprefix(self._sources)))
        return None

    def save_overload(self, signature: object, result: Any) -> None:
        if result.library.has_dynamic_globals:
            # Its code holds addresses of this process.
            return
        content = zlib.compress(self._sources + dumps(result._reduce()))
        for folder in self._folders:
            try:
                _replace(folder / self._file(signature, result.codegen), content)
                return
            except OSError as error:
                cause = error.strerror
        current_context().note(
            f"The compiled inner loops could not be saved in {self._folders[-1].parent} ({cause}), so each "
            "run compiles them anew. Set NUMBA_CACHE_DIR to a folder that can be written and has room."
        )

    def _file(self, signature: object, codegen: Any) -> str:
        compiler = sys.implementation.cache_tag, numba.__version__, bool(numba.config.BOUNDSCHECK)
        return f"{self._name}-{_short_digest((signature, codegen.magic_tuple(), compiler))}.kernel"


def _folders_for(sources: Path) -> list[Path]:
    """The one that the user chose. Else the one beside the sources, and then the user's own cache."""
    own = f"kernels-{_short_digest(str(sources))}"
    if numba.config.CACHE_DIR:
        return [Path(numba.config.CACHE_DIR, own)]
    return [sources / "__pycache__", Path(AppDirs(appname="numba", appauthor=False).user_cache_dir, own)]


def _replace(path: Path, content: bytes) -> None:
    """In one step, since other workers may be reading."""
    draft = path.with_suffix(f".{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _short_digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]


@cache
def _digest_of_sources(module: str) -> bytes:
    """Of the module and all that it imports: a kernel bakes in their constants, types and functions."""
    reached, queue = {module}, [module]
    while queue:
        imported = _imports(queue.pop()) - reached
        reached |= imported
        queue += imported
    return hashlib.sha256("\0".join(map(_source, sorted(reached))).encode()).digest()


@cache
def _imports(module: str) -> frozenset[str]:
    """The modules that its top level names. A pattern finds them far sooner than a parser would."""
    named: set[str] = set()
    for origin, members in _IMPORT.findall(_source(module)):
        names = re.findall(r"[\w.]+", members)
        if origin:
            parent = resolve_name(origin, sys.modules[module].__package__)
            names = [parent, *(f"{parent}.{name}" for name in names)]
        named.update(names)
    return frozenset(name for name in named if name in sys.modules and name.split(".")[0] not in _NOT_OURS)


@cache
def _source(module: str) -> str:
    file = Path(getattr(sys.modules.get(module), "__file__", None) or "")
    return file.read_text("latin-1") if file.suffix == ".py" else ""
