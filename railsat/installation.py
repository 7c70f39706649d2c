"""Where railsat's packages are, and which release they hold.

Four of the five have everyday names, so a user's own `optimizer.py` or `reports/` can shadow them.
"""

import contextlib
import functools
import os
import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from railsat.version import __version__

_HOME = Path(__file__).resolve().parent.parent
_PACKAGES = ("optimizer", "railway", "encoding", "reports", "verifier")
_BAD_USAGE = 2


def load_packages() -> None:
    """Load our packages now, so that no later change of folder or of `sys.path` can shadow them."""
    is_module = sys.argv[:1] == ["-m"] and sys.orig_argv[-len(sys.argv)].endswith("railsat")
    if is_module and not sys.flags.safe_path and Path(sys.path[0]).resolve() != _HOME:
        # `python -m` puts the current folder first, which the command does not.
        del sys.path[0]
    for name in _PACKAGES:
        if (other := _shadow(name)) is None:
            continue
        message = (
            f"{other} hides railsat's own package '{name}', since Python finds it first. "
            f"Rename it, for example to my_{Path(other).name}, and change the lines that import it."
        )
        if is_module or Path(next(iter(sys.argv), "")).name == "railsat":
            with contextlib.suppress(OSError):
                os.write(2, os.fsencode(f"Error: {message}\n"))
            sys.exit(_BAD_USAGE)
        raise ImportError(message, name=name, path=other)
    for name in _PACKAGES:
        import_module(name)


def _shadow(name: str) -> str | None:
    """The file or folder that Python would take for one of our packages, if it is not ours."""
    try:
        spec = find_spec(name)
    except ValueError:
        return name
    if spec is None:
        return None
    found = next(iter(spec.submodule_search_locations or ()), spec.origin or name)
    return None if Path(found).resolve() == _HOME / name else found


@functools.cache
def release() -> str:
    """The version, and a digest of the source, which tells apart two commits of one version."""
    import hashlib

    digest = hashlib.sha256()
    for package in (*_PACKAGES, "railsat"):
        for path in sorted((_HOME / package).rglob("[!.]*.py")):
            digest.update(path.read_bytes())
    return f"railsat {__version__} ({digest.hexdigest()[:8]})"
