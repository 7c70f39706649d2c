"""Write files whole or not at all."""

import contextlib
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from railway.errors import InputError
from railway.files import PathLike


def require_writable(path: PathLike) -> None:
    """Fail now, and not after a long search."""
    with _draft(path) as draft:
        if Path(path).is_dir():
            raise InputError(f"{path}: this is a folder. Give the name of a file.")
        if Path(path).exists() and not os.access(path, os.W_OK):
            raise InputError(f"{path}: cannot be written: it is read-only. Choose another path.")
        draft.touch()


def write_atomically(path: PathLike, chunks: Iterable[bytes]) -> None:
    """Replace the file in one step. If anything fails, what stood there is untouched."""
    with _draft(path) as draft:
        target = Path(path).resolve()
        if target.exists() and not target.is_file():
            # A pipe or a device is written to, never replaced.
            with target.open("wb") as stream:
                stream.writelines(chunks)
            return
        with draft.open("wb") as file:
            file.writelines(chunks)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)


@contextlib.contextmanager
def _draft(path: PathLike) -> Iterator[Path]:
    draft = Path(os.path.realpath(path)).parent / f".railsat-{os.urandom(6).hex()}.part"
    try:
        yield draft
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}. Choose another path.") from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
