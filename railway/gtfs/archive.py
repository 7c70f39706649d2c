"""The files of a feed, in a zip or a folder, line by line."""

import lzma
import os
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TypeAlias

from railway.errors import InputError
from railway.files import MEGABYTE, PathLike
from railway.gtfs.flaws import Flaws
from railway.gtfs.locate import find_tables
from railway.text import decode, encoding_of

MAX_UNPACKED_BYTES = 512 * MEGABYTE
MAX_WIDE_TEXT_BYTES = 64 * MEGABYTE
MAX_LINES = 10_000_000

Checkpoint: TypeAlias = Callable[[], None]
"""Called now and then while a feed is read, so that it can raise when time is up."""

_TIMETABLE = ("agency", "stops", "routes", "trips", "stop_times", "calendar", "calendar_dates", "frequencies")
_BLOCK_BYTES = MEGABYTE
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, ValueError, OverflowError)


class Archive:
    """The tables of a feed, by their names in the reference: `stops`, `trips` and so on."""

    def __init__(self, path: PathLike, checkpoint: Checkpoint | None = None) -> None:
        self.path = Path(path)
        self.flaws = Flaws(self.path)
        self.checkpoint = checkpoint or (lambda: None)
        with self._failures_explained(self.path):
            self._members = find_tables(self.path)
        self._require_within_limit(self.path, "its tables unpack", *_TIMETABLE)

    def __contains__(self, table: str) -> bool:
        return table in self._members

    def __iter__(self) -> Iterator[str]:
        return iter(self._members)

    def source(self, table: str) -> str:
        """How a message names the table's file."""
        return f"{self.path}/{self._members[table][0].path if table in self else f'{table}.txt'}"

    def lines(self, table: str) -> Iterator[str]:
        if table not in self:
            raise InputError(f"{self.path}: {table}.txt is missing. A GTFS feed needs it.")
        member, *others = self._members[table]
        if others:
            raise InputError(f"{self.path}: it holds both {member.path} and {others[0].path}. Keep one.")
        source, count, encoding = self.source(table), 0, None
        self._require_within_limit(source, "it unpacks", table)
        with self._failures_explained(source), member.open() as stream:
            for block in _blocks(stream, source):
                self.checkpoint()
                # The first block that can tell the encoding tells it for the whole table.
                if encoding is None and (b"\0" in block or not block.isascii()):
                    encoding = encoding_of(block)
                text = decode(block, source, encoding or "ascii")
                if (count := count + text.count("\n")) > MAX_LINES:
                    raise InputError(f"{source}: over the limit of {MAX_LINES:,} lines. Cut the feed down.")
                yield from text.removesuffix("\n").split("\n")

    def _require_within_limit(self, source: object, subject: str, *tables: str) -> None:
        if (
            size := sum(m.size for table in tables for m in self._members.get(table, ()))
        ) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{source}: {subject} to {size // MEGABYTE:,} MB, over the limit of "
                f"{MAX_UNPACKED_BYTES // MEGABYTE} MB. Cut the feed down to its rail routes first."
            )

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
