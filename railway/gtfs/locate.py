"""Find a feed at any depth of a folder or a zip, or in a zip within them."""

import io
import os
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from railway.errors import InputError
from railway.files import MEGABYTE
from railway.words import some_of

MAX_FILES = 20_000
MAX_INNER_ZIP_BYTES = 256 * MEGABYTE

_MOST_INNER_ZIPS = 20
_MOST_NESTED_ZIPS = 3
_UNPACKED_BY_PYTHON = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)
_DEFLATE64 = 9
_ENCRYPTED = 1


class Member(NamedTuple):
    """A file, by its path from the folder or zip that was given."""

    path: PurePosixPath
    size: int
    open: Callable[[], IO[bytes]]


def find_tables(path: Path) -> dict[str, list[Member]]:
    """The files beside the one stop_times.txt, by the names of their tables."""
    members = (
        _in_folder(path) if path.is_dir() else _in_zip(path, partial(zipfile.ZipFile, path), PurePosixPath())
    )
    for _ in range(_MOST_NESTED_ZIPS):
        if not _homes(members):
            members = _in_inner_zips(path, members)
    if not (homes := _homes(members)):
        raise InputError(f"{path}: stop_times.txt is missing. Give a GTFS feed's zip or folder.")
    if len(homes) > 1 and homes[0].parts:
        mend = "Give one of them" if path.is_dir() else "Unzip it, and give one of them"
        raise InputError(f"{path}: it holds several feeds, in {some_of(homes, 5)}. {mend}.")
    tables = defaultdict(list)
    for member in sorted(members, key=lambda member: member.path):
        if member.path.parent == homes[0] and (table := _table_in(member.path)):
            tables[table].append(member)
    return dict(tables)


def _homes(members: list[Member]) -> list[PurePosixPath]:
    return sorted({member.path.parent for member in members if _table_in(member.path) == "stop_times"})


def _table_in(path: PurePosixPath) -> str:
    stem, _, suffix = path.name.lower().partition(".")
    return stem if suffix in ("txt", "csv") else ""


def _in_folder(top: Path) -> list[Member]:
    def walk() -> Iterator[Path]:
        for folder, inner, names in os.walk(top):
            inner[:] = [name for name in inner if not name.startswith(".")]
            yield from (Path(folder, name) for name in (*names, *inner))
            if any(_table_in(PurePosixPath(name)) == "stop_times" for name in names):
                inner.clear()

    if len(files := list(islice(walk(), MAX_FILES + 1))) > MAX_FILES:
        raise InputError(f"{top}: it holds over {MAX_FILES:,} files. Give the feed's own zip or folder.")
    return [
        Member(PurePosixPath(file.relative_to(top)), file.stat().st_size, partial(_open_file, file))
        for file in files
        if file.is_file()
    ]


def _open_file(file: Path) -> IO[bytes]:
    return file.open("rb")


def _in_zip(top: Path, opener: Callable[[], zipfile.ZipFile], place: PurePosixPath) -> list[Member]:
    def open_member(entry: zipfile.ZipInfo) -> IO[bytes]:
        if entry.flag_bits & _ENCRYPTED or entry.compress_type not in _UNPACKED_BY_PYTHON:
            method = "Deflate64" if entry.compress_type == _DEFLATE64 else f"method {entry.compress_type}"
            how = "a password" if entry.flag_bits & _ENCRYPTED else method
            raise InputError(
                f"{top / place}: it is zipped with {how}, which railsat cannot unpack. "
                "Unzip it, and give the folder."
            )
        # The stream outlives the archive, and never unpacks more than the size that the entry declares.
        with opener() as archive:
            return archive.open(entry.filename)

    try:
        with opener() as archive:
            entries = archive.infolist()
    except zipfile.BadZipFile:
        raise InputError(
            f"{top / place}: not a zip, or one cut short. Give a GTFS feed's zip or folder."
        ) from None
    return [
        Member(
            place / entry.filename.replace("\\", "/").lstrip("/"),
            entry.file_size,
            partial(open_member, entry),
        )
        for entry in entries
    ]


def _in_inner_zips(top: Path, members: list[Member]) -> list[Member]:
    zips = [m for m in members if m.path.suffix.lower() == ".zip" and not m.path.name.startswith(".")]
    if len(zips) > _MOST_INNER_ZIPS or sum(member.size for member in zips) > MAX_INNER_ZIP_BYTES:
        names = some_of([member.path for member in zips], 5)
        raise InputError(f"{top}: it holds no feed itself, but {names}. Give the zip of one feed.")
    inner = []
    for member in zips:
        with member.open() as stream:
            inner += _in_zip(top, partial(_zip_in_memory, stream.read()), member.path)
    return inner


def _zip_in_memory(content: bytes) -> zipfile.ZipFile:
    return zipfile.ZipFile(io.BytesIO(content))
