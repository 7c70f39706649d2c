"""The plan and the bound that railsat and CP-SAT reach in the same time."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import SHARED, Run, measure, railsat, section
from benchmarks.junction.generator import generate

PEER = "benchmarks.junction.peer"
# Even if no run ends early, the suite takes under five minutes.
PACKING_SECONDS = 7
JUNCTION_SECONDS = 17

BEST_KNOWN = {
    "pb_100rnd0100": 372,
    "pb_100rnd0500": 639,
    "pb_200rnd0100": 416,
    "pb_200rnd0400": 64,
    "pb_200rnd0900": 1324,
    "pb_500rnd0100": 323,
    "pb_500rnd0400": 62,
    "pb_500rnd1700": 192,
    "pb_1000rnd0100": 67,
    "pb_1000rnd0400": 48,
    "pb_1000rnd0700": 2260,
    "pb_2000rnd0800": 135,
}
SYNTHETIC = ((1, 150, 30, 1_000), (2, 180, 40, 1_500), (4, 190, 40, 2_400))
"""Seed, trains, how many of them are in the timetable, and the length of a block."""


def tables() -> Iterator[str]:
    if SHARED.is_dir():
        headings = ["File", "Best known", "railsat", "Bound", "Run", "CP-SAT", "Bound", "Run"]
        yield section(
            f"Set packing in {PACKING_SECONDS} s", headings, [_packing_row(name) for name in BEST_KNOWN]
        )
    headings = ["Seed", "Trains", "Choices", "Pairs", "railsat", "Bounds", "Run", "CP-SAT", "Bounds", "Run"]
    title = f"Synthetic junctions in {JUNCTION_SECONDS} s (timetable / saturating trains / preference)"
    yield section(title, headings, [_junction_row(*size) for size in SYNTHETIC])


def _packing_row(name: str) -> list[object]:
    ours, theirs = _both(SHARED / "junction" / f"{name}.dat", PACKING_SECONDS)
    found = ours.document
    return [name, BEST_KNOWN[name], found.get("value", "–"), found.get("bound", "–"), ours, *_cells(theirs)]


def _junction_row(seed: int, *size: int) -> list[object]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "junction.toml")
        path.write_text(generate(seed, *size))
        ours, theirs = _both(path, JUNCTION_SECONDS)
    found = ours.document
    if not ours.settled:
        return [seed, *["–"] * 5, ours, *_cells(theirs)]
    counts = found["presolve"]
    return [
        seed,
        len(found["paths"]) + len(found["left_out"]),
        f"{counts['choices']:,}",
        f"{counts['conflicting_pairs']:,}",
        _joined([*found["routed"].values(), found["preference"]]),
        _joined(list(found["bounds"].values())),
        ours,
        *_cells(theirs),
    ]


def _both(path: Path, limit: int) -> tuple[Run, Run]:
    return railsat("junction", "solve", path, limit=limit), measure(PEER, path, limit, limit=limit + 5)


def _cells(peer: Run) -> list[object]:
    return [_joined(peer.document.get("values", [])), _joined(peer.document.get("bounds", [])), peer]


def _joined(figures: list[int]) -> str:
    return " / ".join(map(str, figures)) or "–"
