"""Time a whole command, and weigh all its processes."""

import contextlib
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

ROOT = Path(__file__).parent.parent
MAPS = ROOT / "maps"
SHARED = ROOT.parent / "shared" / "data"

_SAMPLE_SECONDS = 0.02


@dataclass(frozen=True)
class Run:
    """`document` is the JSON that the command printed; its status is `unknown` if it had to be killed."""

    seconds: float
    megabytes: float
    document: dict[str, Any]

    @property
    def settled(self) -> bool:
        return self.document["status"] != "unknown"

    def __str__(self) -> str:
        return f"{'' if self.settled else '> '}{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def railsat(
    *arguments: object, limit: float = 60, checkout: Path = ROOT, program: Sequence[str] = ("railsat",)
) -> Run:
    options = "--json", "--jobs", 2, "--time-limit", limit
    return measure(*program, *arguments, *options, limit=limit + 5, checkout=checkout)


def measure(module: str, *arguments: object, limit: float, checkout: Path = ROOT) -> Run:
    """Run `python -m module`, which prints one JSON document with a "status"."""
    with tempfile.TemporaryFile() as output:
        started = time.monotonic()
        process = psutil.Popen(
            [sys.executable, "-m", module, *map(str, arguments)], stdout=output, cwd=checkout
        )
        peak = _watch(process, started + limit)
        seconds = time.monotonic() - started
        if process.poll() is None:
            process.kill()
            process.wait()
            return Run(seconds, peak, {"status": "unknown"})
        output.seek(0)
        return Run(seconds, peak, json.load(output))


def _watch(process: subprocess.Popen, deadline: float) -> float:
    """The peak memory in MB. Proportional set sizes, so that pages shared by workers count once."""
    peak, next_sample = 0, 0.0
    while process.poll() is None and (now := time.monotonic()) < deadline:
        if now >= next_sample:
            with contextlib.suppress(psutil.Error):
                sizes = [member.memory_full_info() for member in [process, *process.children(recursive=True)]]
                peak = max(peak, sum(getattr(size, "pss", size.rss) for size in sizes))
            # Weighing a large process takes time that the solvers should have.
            next_sample = now + max(_SAMPLE_SECONDS, 20 * (time.monotonic() - now))
        time.sleep(0.004)
    return peak / 2**20


def ratio(peer: Run, ours: Run) -> str:
    """How many times faster railsat is."""
    if not ours.settled:
        return "a loss" if peer.settled else "neither"
    return f"{'' if peer.settled else '> '}{peer.seconds / ours.seconds:.1f}×"


def section(title: str, headings: list[str], rows: list[list[object]]) -> str:
    """A Markdown table under its title."""
    lines = [headings, ["---"] * len(headings), *rows]
    return f"### {title}\n\n" + "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)
