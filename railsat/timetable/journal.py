"""The finished points of a sweep, saved a line at a time, so that a run that was killed can resume."""

import contextlib
import json
import os
from collections.abc import Iterator
from pathlib import Path

from optimizer import Status
from railsat.installation import release
from railway.document import FORMAT
from railway.errors import InputError
from railway.files import MEGABYTE, read_bytes
from railway.timetable.checker import violations
from railway.timetable.network import Network
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable
from railway.timetable.saved import parameters_in, trains_in
from reports.timetable.verdicts import GridPoint

_MAX_BYTES = 1024 * MEGABYTE


def default_path(network: Network, points: list[Parameters]) -> Path:
    """In the user's cache, under a name that only the same sweep has."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return (
        cache / "railsat" / f"sweep-{_digest([_fingerprint(network), [p.document() for p in points]])}.jsonl"
    )


class Journal:
    """A heading, then a sealed line for each point.

    A plan is checked again when it is read. A refutation cannot be, so it counts only for the very code that
    made it: an upgrade may have mended a false proof.
    """

    def __init__(self, path: Path, network: Network) -> None:
        self.path, self._network = path, network
        self._heading = {
            "format": FORMAT,
            "problem": "timetable",
            "journal": "sweep",
            "map": _fingerprint(network),
        }

    def open(self) -> list[GridPoint]:
        """The saved points that still count. A last line that was cut short is dropped."""
        heading = _line(self._heading)
        content = read_bytes(self.path, _MAX_BYTES) if self.path.exists() else b""
        if not (content.startswith(heading) or heading.startswith(content)):
            raise InputError(
                f"{self.path}: this is not the journal of a sweep of this map. Choose another path."
            )
        whole = content[: content.rfind(b"\n") + 1]
        points = [self._point(line, number) for number, line in enumerate(whole.splitlines()[1:], 2)]
        with self._writing(), self.path.open("ab") as file:
            file.truncate(len(whole))
            file.write(b"" if whole else heading)
        return [point for point in points if point]

    def append(self, point: GridPoint) -> None:
        entry = point.document()
        if point.timetable:
            entry["trains"] = [train.document() for train in point.timetable.trains]
        else:
            entry["refuted_by"] = release()
        with self._writing(), self.path.open("ab") as file:
            file.write(_line({"point": entry, "seal": _digest([self._heading, entry])}))

    def _point(self, line: bytes, number: int) -> GridPoint | None:
        with contextlib.suppress(ValueError, TypeError, KeyError, RecursionError):
            sealed = json.loads(line)
            if sealed["seal"] == _digest([self._heading, entry := sealed["point"]]):
                parameters = parameters_in(entry["parameters"])
                plan = Timetable(parameters, trains_in(entry, str(self.path))) if "trains" in entry else None
                counts = not violations(self._network, plan) if plan else entry.get("refuted_by") == release()
                return GridPoint(parameters, Status(entry["status"]), "the journal", plan) if counts else None
        raise InputError.at(
            self.path, f"line {number}", "it was edited or damaged. Delete that line, or the file."
        )

    @contextlib.contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            yield
        except OSError as error:
            raise InputError(
                f"{self.path}: cannot be written: {error.strerror}. Give another --journal."
            ) from None


def _fingerprint(network: Network) -> str:
    """Of all that a verdict rests on. Names may change.

    A map with no place to turn and no single track keeps the fingerprint that the first release gave it.
    """
    basics = [[(s.big, s.capacity) for s in network.stations], sorted(network.durations.items())]
    operating = [[s.number for s in network.stations if s.turn_back], sorted(network.single_tracks)]
    return _digest([*basics, *operating] if any(operating) else basics)


def _digest(value: object) -> str:
    import hashlib

    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:16]


def _line(value: object) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode() + b"\n"
