"""A certificate as a zip: `certificate.json`, and a pair of members for each step by DRAT."""

import io
import json
import zipfile
import zlib
from collections.abc import Iterator, Sequence

from optimizer.proofs.drat import Refutation
from railway.document import FORMAT, entry
from railway.errors import InputError
from railway.files import MEGABYTE, PathLike, read_bytes
from verifier.steps import Step

MAX_BYTES = 512 * MEGABYTE
"""Of the file, and of all its members unpacked."""
MAX_INDEX_BYTES = 64 * MEGABYTE
MAX_STEPS = 2_000

_INDEX = "certificate.json"


def packed(problem: str, steps: Sequence[Step]) -> bytes:
    buffer, index = io.BytesIO(), []
    with zipfile.ZipFile(buffer, "w") as archive:

        def add(name: str, content: bytes) -> None:
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, compresslevel=1)

        for number, step in enumerate(steps, 1):
            index.append({**step.data, "files": f"step-{number}"} if step.refutation else step.data)
            if step.refutation:
                add(f"step-{number}.cnf", step.refutation.cnf)
                add(f"step-{number}.drat", step.refutation.drat)
        add(_INDEX, json.dumps({"format": FORMAT, "problem": problem, "steps": index}).encode())
    return buffer.getvalue()


def read_steps(path: PathLike, problem: str) -> Iterator[Step]:
    """One at a time, since a proof can be large."""
    try:
        with zipfile.ZipFile(io.BytesIO(read_bytes(path, MAX_BYTES))) as archive:
            steps = _index(archive, path, problem)
            for number, data in enumerate(steps, 1):
                place = f"{path}, step {number}"
                name = entry(data, "files", str, place) if entry(data, "by", str, place) == "drat" else None
                files = [archive.read(f"{name}.{suffix}") for suffix in ("cnf", "drat")] if name else []
                yield Step(data, Refutation(*files) if files else None)
    except KeyError as error:
        raise InputError(f"{path}: this is no whole certificate. {error.args[0]}.") from None
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError) as error:
        raise InputError(
            f"{path}: not a zip that can be read ({error}). Give what --certificate wrote."
        ) from None


def _index(archive: zipfile.ZipFile, path: PathLike, problem: str) -> list[dict[str, object]]:
    unpacked = sum(member.file_size for member in archive.infolist())
    for size, most in ((unpacked, MAX_BYTES), (archive.getinfo(_INDEX).file_size, MAX_INDEX_BYTES)):
        if size > most:
            raise InputError(
                f"{path}: it unpacks to {size // MEGABYTE:,} MB, past the limit of {most // MEGABYTE} MB."
            )
    try:
        index = json.loads(archive.read(_INDEX))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: {_INDEX} is not valid JSON ({str(error)[:80]}).") from None
    if (entry(index, "format", int, path), entry(index, "problem", str, path)) != (FORMAT, problem):
        raise InputError(f"{path}: this is no certificate of format {FORMAT} for the problem '{problem}'.")
    if len(steps := entry(index, "steps", list, path)) > MAX_STEPS:
        raise InputError(f"{path}: its {len(steps):,} steps pass the limit of {MAX_STEPS:,}.")
    return steps
