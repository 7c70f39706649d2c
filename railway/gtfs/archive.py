"""The files of a feed, in a zip or a folder, line by line."""

import lzma
import os
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO

from railway.errors import InputError
from railway.files import MEGABYTE, PathLike, decode
from railway.words import listed

MAX_UNPACKED_BYTES = 512 * MEGABYTE
MAX_WIDE_TEXT_BYTES = 64 * MEGABYTE
MAX_LINES = 10_000_000

TABLES = ("agency", "stops", "routes", "trips", "stop_times", "calendar", "calendar_dates", "frequencies")

_BLOCK_BYTES = MEGABYTE
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, ValueError, OverflowError)


class Archive:
    """The tables that railsat reads, by their names in the reference: `stops`, `trips` and so on."""

    def __init__(self, path: PathLike) -> None:
        self.path = Path(path)
        with self._failures_explained(self.path):
            self._is_folder = self.path.is_dir()
            sizes = self._list_folder() if self._is_folder else self._list_zip()
        self._members = self._find_tables(list(sizes))
        if (size := sum(sizes[member] for member in self._members.values())) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{self.path}: its tables unpack to {size // MEGABYTE:,} MB, over the limit of "
                f"{MAX_UNPACKED_BYTES // MEGABYTE} MB. Cut the feed down to its rail routes first."
            )

    def __contains__(self, table: str) -> bool:
        return table in self._members

    def source(self, table: str) -> str:
        """How a message names the table's file."""
        return f"{self.path}/{self._members.get(table, f'{table}.txt')}"

    def lines(self, table: str) -> Iterator[str]:
        if table not in self:
            raise InputError(f"{self.path}: {table}.txt is missing. A GTFS feed needs it.")
        source, count = self.source(table), 0
        with self._failures_explained(source), self._open(self._members[table]) as stream:
            for block in _blocks(stream, source):
                text = decode(block, source)
                if (count := count + text.count("\n")) > MAX_LINES:
                    raise InputError(f"{source}: over the limit of {MAX_LINES:,} lines. Cut the feed down.")
                yield from (line + "\n" for line in text.removesuffix("\n").split("\n"))

    def _list_folder(self) -> dict[str, int]:
        files = [*self.path.iterdir(), *self.path.glob("*/*")]
        tables = (file for file in files if _table_in(file.name) and file.is_file())
        return {file.relative_to(self.path).as_posix(): file.stat().st_size for file in tables}

    def _list_zip(self) -> dict[str, int]:
        if self.path.exists() and not zipfile.is_zipfile(self.path):
            raise InputError(f"{self.path}: not a zip, or one cut short. Give a GTFS feed's zip or folder.")
        # zipfile never unpacks more than the size that a member declares.
        with zipfile.ZipFile(self.path) as archive:
            return {member.filename: member.file_size for member in archive.infolist()}

    def _find_tables(self, members: list[str]) -> dict[str, str]:
        paths = [(member, PurePosixPath(member.replace("\\", "/"))) for member in members]
        homes = sorted({path.parent for _, path in paths if _table_in(path.name) == "stop_times"})
        if not homes:
            raise InputError(f"{self.path}: stop_times.txt is missing. Give a GTFS feed's zip or folder.")
        if len(homes) > 1 and homes[0].parts:
            raise InputError(
                f"{self.path}: it holds several feeds, in {listed(homes[:5])}. Give one of them."
            )
        tables: dict[str, str] = {}
        for member, path in sorted(paths):
            if path.parent == homes[0] and (table := _table_in(path.name)):
                if table in tables:
                    raise InputError(f"{self.path}: it holds both {tables[table]} and {member}. Keep one.")
                tables[table] = member
        return tables

    @contextmanager
    def _open(self, member: str) -> Iterator[IO[bytes]]:
        if self._is_folder:
            with (self.path / member).open("rb") as file:
                yield file
        else:
            with zipfile.ZipFile(self.path) as archive, archive.open(member) as stream:
                yield stream

    @contextmanager
    def _failures_explained(self, source: object) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except OSError as error:
            cause = os.strerror(error.errno) if error.errno else error
            raise InputError(f"{source}: cannot be read: {cause}. Check the path and the file.") from None
        except _DAMAGE as error:
            raise InputError(f"{source}: cannot be unpacked ({error}). Fetch or zip it again.") from None


def _table_in(file_name: str) -> str:
    stem, _, suffix = file_name.lower().partition(".")
    return stem if stem in TABLES and suffix in ("txt", "csv") else ""


def _blocks(stream: IO[bytes], source: str) -> Iterator[bytes]:
    """Pieces that end with a line, so that a large table is never in memory at once."""
    block = stream.read(_BLOCK_BYTES)
    if b"\0" in block[:200]:
        # UTF-16 and UTF-32 cannot be cut at a newline byte.
        block += stream.read(MAX_WIDE_TEXT_BYTES - len(block))
        if stream.read(1):
            raise InputError(f"{source}: not UTF-8, and too large to be converted. Save it as UTF-8 text.")
        yield block
        return
    while more := stream.read(_BLOCK_BYTES):
        end = block.rfind(b"\n") + 1 or block.rfind(b"\r") + 1
        if not end:
            raise InputError(f"{source}: a line is longer than 1 MB. Is it a table of text?")
        yield block[:end]
        block = block[end:] + more
    yield block
