"""How many least values get a certificate, and what that costs."""

import json
import os
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.harness import SHARED, Run, measure, section
from benchmarks.timetable.commands import asking, is_proven, ours
from benchmarks.timetable.drawn import least_value

SECONDS, FRESH = 30, 24
_SECONDS_WITHOUT = 10


def table() -> str:
    """Only a value that is proven without a certificate is asked again with one. `SEED` repeats a run."""
    seed = int(os.environ.get("SEED") or time.time() % 1_000_000)
    groups = {f"Drawn from seed {seed}": [least_value(seed + n) for n in range(FRESH)]}
    if SHARED.is_dir():
        lines = map(json.loads, (SHARED / "timetable" / "ladder.jsonl").read_text().splitlines())
        groups["The ladder"] = [line for line in lines if line["ask"] in ("window", "trains")]
        groups["Caltrain's fleets of 6 and 13"] = list(_caltrain())
    headings = ["Questions", "Proven", "Certified", "Time without", "Time with", "Time to check", "Size"]
    rows = [_row(name, questions) for name, questions in groups.items()]
    return section(f"Timetable: certificates within {SECONDS} s (median, and most)", headings, rows)


def _caltrain() -> Iterator[dict]:
    text = (SHARED / "timetable" / "benchmark" / "caltrain29.txt").read_text()
    for window, sliding in ((60, False), (30, True)):
        asked = asking(1, 0, 1, window, 200, 720) | {"sliding": sliding, "open_end": True}
        yield {"ask": "trains", "case": {"map": text, **asked, "turnaround": 5, "max_fast": 0}}


def _row(name: str, questions: list[dict]) -> list[object]:
    proven = [each for each in map(_certify, questions) if each]
    certified = [each for each in proven if is_proven(each[1].document) and each[2].document["certified"]]
    *runs, sizes = zip(*certified, strict=True)
    times = ([run.seconds for run in column] for column in runs)
    return [
        name,
        f"{len(proven)} of {len(questions)}",
        len(certified),
        *(f"{median(seconds):.1f} s, {max(seconds):.1f} s" for seconds in times),
        f"{median(sizes):.2f} MB, {max(sizes):.2f} MB",
    ]


def _certify(question: dict) -> tuple[Run, Run, Run, float] | None:
    """The search without a certificate and with one, the check, and the megabytes."""
    asked, verb = dict(question["case"]), f"minimize {question['ask']}"
    with tempfile.TemporaryDirectory() as folder:
        path, result, proof = (Path(folder, name) for name in ("map.txt", "result.json", "proof.zip"))
        path.write_text(asked.pop("map"))
        if not is_proven((plain := ours(verb, path, asked, _SECONDS_WITHOUT)).document):
            return None
        run = ours(verb, path, asked, SECONDS, f"--certificate {proof} -o {result}")
        check = measure(
            "railsat", "timetable", "check", path, result, "--certificate", proof, "--json", limit=120
        )
        assert check.document["certified"] == run.document["certified"]
        return plain, run, check, proof.stat().st_size / 2**20
