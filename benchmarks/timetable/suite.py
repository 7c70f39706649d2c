"""The timetable's tables."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from statistics import geometric_mean, median

from benchmarks.harness import MAPS, SHARED, Run, measure, ratio, section
from benchmarks.timetable import ablation, certificates, ladder, searches, study, variants
from benchmarks.timetable.commands import asking, ours
from benchmarks.timetable.networks import branching

PEER_SECONDS = 30
TEXTBOOK_SECONDS = 8


REAL = {
    name.partition("/")[2]: (SHARED / "timetable" / f"{name}.txt", asked)
    for name, asked in {
        "course/be": asking(2, 1, 3, 30, 15),
        "benchmark/line6": asking(2, 1, 2, 45, 30),
        "benchmark/ring8": asking(4, 0, 2, 40, 25),
        "benchmark/star7": asking(4, 1, 2, 60, 25),
        "benchmark/line12": asking(4, 2, 1, 60, 50),
        "benchmark/caltrain": asking(4, 0, 1, 60, 120),
    }.items()
    if SHARED.is_dir()
}


def tables() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:

        def drawn(name: str, text: str) -> Path:
            Path(folder, name).write_text(text)
            return Path(folder, name)

        random = {
            f"random {seed}": (
                drawn(f"{seed}.txt", branching(6 + seed, 1, seed, loops=seed % 2)),
                asking(4, 1, 1, 45, 40),
            )
            for seed in (1, 2, 3)
        }
        if REAL:
            yield _against_peers("Timetable: `solve` at 180 minutes", dict(list(REAL.items())[:5]))
        yield _against_peers("Timetable: `solve` at 180 minutes, seeded random maps", random)
        yield _whole_days({**REAL, **random})
        yield from searches.tables(REAL, Path(folder))
    yield from ladder.tables()
    yield certificates.table()
    yield from ablation.tables()
    yield from variants.tables()
    if REAL:
        yield _studies()
    yield from (_kept_solver(), _rc2_options(), _start_up())


def _against_peers(title: str, cases: dict) -> str:
    rows, gains = [], []
    for name, (path, asked) in cases.items():
        mine, peers = ours("solve", path, asked), []
        for peer, limit in (("cp-sat", PEER_SECONDS), ("textbook", TEXTBOOK_SECONDS)):
            peers.append(
                measure("benchmarks.timetable.peers", peer, path, json.dumps(asked), limit, limit=limit)
            )
            assert (
                not (peers[-1].settled and mine.settled)
                or peers[-1].document["status"] == mine.document["status"]
            )
        gains.append(peers[0].seconds / mine.seconds)
        rows.append([name, mine, peers[0], ratio(peers[0], mine), peers[1], ratio(peers[1], mine)])
    rows.append(["geometric mean", "", "", f"at least {geometric_mean(gains):.0f}×", "", ""])
    return section(title, ["Map", "railsat", "CP-SAT", "Ratio", "Textbook on MiniSat", "Ratio"], rows)


def _whole_days(cases: dict) -> str:
    rows = []
    for name, (path, asked) in cases.items():
        day, ten_days = (ours("solve", path, {**asked, "time_slot": minutes}) for minutes in (1_440, 14_400))
        rows.append([name, day, ten_days, f"{ten_days.seconds / day.seconds:.1f}×"])
    return section(
        "Timetable: `solve` on long horizons", ["Map", "1,440 minutes", "14,400 minutes", "Growth"], rows
    )


def _formulas(experiment: str, path: Path, asked: dict, setting: str) -> Run:
    return measure("benchmarks.timetable.formulas", experiment, path, json.dumps(asked), setting, limit=30)


def _kept_solver() -> str:
    rows = []
    cases = {"slow-fast": asking(2, 1, 2, 20, 12, 90), "cycle": asking(2, 0, 3, 30, 20, 240)}
    for (name, asked), quantity in product(cases.items(), ("time_window", "travel_duration", "trains")):
        kept, afresh = (_formulas(quantity, MAPS / f"{name}.txt", asked, how) for how in ("keep", "afresh"))
        assert not (kept.settled and afresh.settled) or kept.document == afresh.document
        rows.append([name, quantity.rpartition("_")[2], kept, afresh, ratio(afresh, kept)])
    return section(
        "Timetable: the exact formula alone, kept or afresh", ["Map", "Least", "Kept", "Afresh", "Gain"], rows
    )


def _studies() -> str:
    rows = []
    for run, names in zip(study.RUNS, (study.CASES, ["line6", "caltrain"], ["line6", "ring8"]), strict=True):
        for name in names:
            apart, kept = (
                measure("benchmarks.timetable.study", REAL[name][0], run, how, limit=200)
                for how in ("separate", "study")
            )
            quick = sum(seconds < 0.05 for seconds in kept.document["seconds"])
            rows.append([run, name, apart, kept, ratio(apart, kept), quick])
    headings = ["Run", "Map", "Separate calls", "A study", "Gain", "Answers within 50 ms"]
    return section("Timetable: ten questions in a study", headings, rows)


def _rc2_options() -> str:
    cases = [asking(4, 0, 4, 8, 9, 40), asking(3, 1, 5, 8, 10, 36), asking(4, 0, 5, 11, 10, 40)]
    rows = []
    for switches in product((False, True), repeat=3):
        options = dict(zip(("exhaust", "adapt", "minimize"), switches, strict=True))
        runs = [_formulas("rc2", MAPS / "crowded.txt", asked, json.dumps(options)) for asked in cases]
        rows.append([", ".join(name for name in options if options[name]) or "none", *runs])
    return section(
        "Timetable: RC2 alone on `crowded.txt`, by its options",
        ["Options", "Case 1", "Case 2", "Case 3"],
        rows,
    )


def _start_up() -> str:
    def seconds(command: str) -> float:
        started = time.monotonic()
        subprocess.run(
            [sys.executable, "-m", "railsat", *command.split()], cwd=MAPS, capture_output=True, check=True
        )
        return time.monotonic() - started

    commands = [
        "--help",
        "timetable solve cycle.txt --slow 1 --time-slot 60 --time-window 12 --travel-duration 12",
    ]
    rows = [
        [f"`railsat {command}`", f"{median(seconds(command) for _ in range(9)):.2f} s"]
        for command in commands
    ]
    return section("Start-up, the median of nine runs", ["Command", "Time"], rows)
