"""The example inputs that ship with railsat."""

from pathlib import Path

from railway.errors import InputError
from railway.files import PathLike
from reports.files import write_atomically


def examples_folder() -> Path:
    """A wheel carries the examples inside the package; a checkout keeps them beside it."""
    package = Path(__file__).parent
    return package / "maps" if (package / "maps").is_dir() else package.parent / "maps"


def write_examples(folder: PathLike) -> list[Path]:
    """Copy the examples into a folder. A file that differs from its example is never overwritten."""
    originals = examples_folder()
    examples = sorted(path for path in originals.rglob("*") if path.is_file())
    copies = {Path(folder, path.relative_to(originals)): path.read_bytes() for path in examples}
    try:
        for target, content in copies.items():
            if target.exists() and target.read_bytes() != content:
                raise InputError(f"{target}: exists and differs from the example. Choose another folder.")
        for target, content in copies.items():
            target.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(target, [content])
    except OSError as error:
        raise InputError(f"{error.filename}: cannot be written: {error.strerror}.") from None
    return list(copies)
