"""Thirty-six questions at 180 minutes on maps of 4 to 9 stations, with ten seconds for each."""

import json
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

from benchmarks.harness import SHARED, Run, measure, section
from benchmarks.timetable.commands import ours

SECONDS = 10

_FILE = SHARED / "timetable" / "ladder.jsonl"
_VERBS = {
    "window": "minimize window",
    "trains": "minimize trains",
    "maxsat": "maxsat",
    "soft-service": "maxsat --soft service",
}


def tables() -> Iterator[str]:
    if not _FILE.exists():
        return
    questions = [json.loads(line) for line in _FILE.read_text().splitlines()]
    mine, peers = [], []
    with tempfile.TemporaryDirectory() as folder:
        for question in questions:
            asked, path = dict(question["case"]), Path(folder, "map.txt")
            path.write_text(asked.pop("map"))
            mine.append(ours(_VERBS[question["ask"]], path, asked, SECONDS))
            arguments = question["ask"], path, json.dumps(asked), SECONDS
            peers.append(measure("benchmarks.timetable.ladder_peer", *arguments, limit=SECONDS + 2))
    rows = [
        [
            verb,
            solver,
            *_scores([(q, run) for q, run in zip(questions, runs, strict=True) if q["ask"] in asks]),
        ]
        for verb, asks in (("`minimize`", ("window", "trains")), ("`maxsat`", ("maxsat", "soft-service")))
        for solver, runs in (("railsat", mine), ("CP-SAT", peers))
    ]
    headings = [
        "Question",
        "Solver",
        "Plans",
        "Proven",
        "Mean gap",
        "Below, above the best known",
        "Mean time",
        "Most memory",
    ]
    yield section("Timetable: the ladder", headings, rows)
    yield _open_questions(questions, mine)
    yield _contributions(mine)


def _gap(found: dict) -> float:
    """With no plan it is all of 100 %."""
    if found.get("value") is None:
        return 1.0
    return (found["value"] - (found["bound"] or 0)) / max(1, found["value"])


def _scores(results: list[tuple[dict, Run]]) -> list[str]:
    runs = [run for _, run in results]
    values = [
        (run.document["value"], q["best"]) for q, run in results if run.document.get("value") is not None
    ]
    known = [(value, best) for value, best in values if best is not None]
    return [
        f"{len(values)} of {len(runs)}",
        str(sum(run.document["status"] == "optimal" for run in runs)),
        f"{100 * fmean(_gap(run.document) for run in runs):.1f} %",
        f"{sum(value < best for value, best in known)}, {sum(value > best for value, best in known)}",
        f"{fmean(run.seconds for run in runs):.1f} s",
        f"{max(run.megabytes for run in runs):.0f} MB",
    ]


def _open_questions(questions: list[dict], runs: list[Run]) -> str:
    rows = [
        [
            line,
            f"`{_VERBS[q['ask']]}`",
            q["case"]["changes"],
            q["best"] or "",
            run.document.get("value"),
            run.document.get("bound"),
        ]
        for line, (q, run) in enumerate(zip(questions, runs, strict=True), 1)
        if run.document["status"] != "optimal"
    ]
    return section(
        "Timetable: the ladder's open questions",
        ["Line", "Command", "Changes", "Best known", "Value", "Bound"],
        rows,
    )


def _contributions(runs: list[Run]) -> str:
    """Who found the best plan, and who refuted the value just under the bound."""
    counts: Counter[tuple[str, str]] = Counter()
    for found in (run.document for run in runs):
        settled = dict(found.get("settled_by", {}))
        for step in reversed(found.get("tried", ())):
            if step["status"] == "feasible":
                settled["plan"] = step["how"]
            elif step["first"] < (found["bound"] or 0):
                settled.setdefault("bound", step["how"])
        counts.update((how.partition(":")[0], part) for part, how in settled.items())
    rows = [
        [name, counts[name, "plan"], counts[name, "bound"]] for name in sorted({name for name, _ in counts})
    ]
    return section(
        "Timetable: what each attempt gave on the ladder", ["Attempt", "Best plans", "Bounds"], rows
    )
