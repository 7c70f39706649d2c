"""Name a file of another kind for what it is. It is looked at only once a reader has refused it."""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from enum import Enum
from pathlib import Path

from railway.errors import InputError
from railway.files import MEGABYTE, PathLike


class Kind(Enum):
    FEED = "a GTFS feed; `railsat rotation solve` and `railsat timetable from-gtfs` read it"
    FEED_TABLE = "one table of a GTFS feed; give its zip or folder to `railsat rotation solve`"
    WORKBOOK = "a workbook; `railsat yard` reads those of marshalling yards"
    YARD_TABLES = "the tables of a marshalling yard; `railsat yard` reads them"
    NETZGRAFIK = "a Netzgrafik; `railsat periodic` reads it, from a file whose name ends in .json"
    LINE_PLAN = "a line plan; `railsat periodic` reads it, from a file whose name ends in .toml"
    INFRASTRUCTURE = "the infrastructure of a Netzgrafik; `railsat periodic` takes it as --infrastructure"
    ACTIVITIES = "PESPlib text; `railsat periodic solve` reads it"
    MISSIONS = "a line's missions and units; `railsat rotation` reads it"
    JUNCTION = "a junction; `railsat junction` reads it"
    MAP = "a map; `railsat timetable` reads it"
    RESULT = "a result of railsat; `check` takes it after the file that it is a result of"
    PDF = "a PDF, which railsat does not read"
    PAGE = "a web page, which railsat does not read"


# The first pattern that is found in the start of a file tells its kind.
_SIGNS = {
    Kind.PDF: r"\A%PDF-",
    Kind.PAGE: r"(?i)\A\s*<(!doctype html|html)",
    Kind.RESULT: r'\A\s*\{\s*"format":\s*\d+,\s*"problem"',
    Kind.NETZGRAFIK: r'"(betriebspunktName|trainrunSections)"\s*:',
    Kind.FEED_TABLE: r'\A.*\b(agency_name|stop_id|route_id|service_id)"?,',
    Kind.MISSIONS: r"^(\[\[?missions\b|missions\s*=)",
    Kind.LINE_PLAN: r"^(\[\[lines\]\]|lines\s*=)",
    Kind.JUNCTION: r"^(\[\[?trains\b|trains\s*=\s*\[)",
    Kind.INFRASTRUCTURE: (
        r"^(coupled\s*=|\[\[projects\]\]|\[\[sections\]\]\s*between\b|sections\s*=\s*\[\s*\{\s*between\b)"
    ),
    Kind.ACTIVITIES: r"^\d+(\s*;\s*-?\d+){5}\s*$",
    Kind.MAP: r'\A(\s*//.*\n)*\s*(@"[^"\n]*" *|@\S+ +|[BST] +|#\d+ +)*\d+[:=]\d+(\s|$)',
}
_MEMBERS = {
    "stop_times.txt": Kind.FEED,
    "workbook.xml": Kind.WORKBOOK,
    "machines.csv": Kind.YARD_TABLES,
}


@contextmanager
def expecting(path: PathLike, *kinds: Kind) -> Iterator[None]:
    """If reading fails and the file is of none of these kinds, the error says what it is."""
    try:
        yield
    except InputError:
        if (kind := kind_of(Path(path))) and kind not in kinds:
            raise InputError(f"{path}: this is {kind.value}.") from None
        raise


def kind_of(path: Path) -> Kind | None:
    import zipfile

    with suppress(OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        if path.is_dir():
            return _by_members([member.name for member in path.iterdir()])
        if not path.is_file():
            return None
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                return _by_members([Path(name).name for name in archive.namelist()])
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            start = file.read(MEGABYTE // 16)
        return next((kind for kind, sign in _SIGNS.items() if re.search(sign, start, re.MULTILINE)), None)
    return None


def _by_members(names: Collection[str]) -> Kind | None:
    return next((_MEMBERS[name.lower()] for name in names if name.lower() in _MEMBERS), None)
