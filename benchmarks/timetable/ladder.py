"""The ladder's 36 questions: 180 minutes, 4 to 9 stations, ten seconds each."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

from benchmarks.harness import SHARED, Run, measure, section
from benchmarks.timetable.commands import gap, is_proven, ours

SECONDS = 10

_FILE = SHARED / "timetable" / "ladder.jsonl"
_VERBS = {
    "window": "minimize window",
    "trains": "minimize trains",
    "maxsat": "maxsat",
    "soft-service": "maxsat --soft service",
}


def tables() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "map.txt")
        if _FILE.exists():
            questions = [json.loads(line) for line in _FILE.read_text().splitlines()]
            mine, peers = ([solve(question, path) for question in questions] for solve in (_ours, _peer))
            yield _summary("Timetable: the ladder", questions, {"railsat": mine, "CP-SAT": peers})
            yield _open_questions(questions, mine)


def _write_map(question: dict, path: Path) -> dict:
    """Returns the parameters."""
    asked = dict(question["case"])
    path.write_text(asked.pop("map"))
    return asked


def _ours(question: dict, path: Path) -> Run:
    return ours(_VERBS[question["ask"]], path, _write_map(question, path), SECONDS)


def _peer(question: dict, path: Path) -> Run:
    arguments = question["ask"], path, json.dumps(_write_map(question, path)), SECONDS
    return measure("benchmarks.timetable.ladder_peer", *arguments, limit=SECONDS + 2)


def _summary(title: str, questions: list[dict], solvers: dict[str, list[Run]]) -> str:
    rows = [
        [
            verb,
            solver,
            *_scores([(q, run) for q, run in zip(questions, runs, strict=True) if q["ask"] in asks]),
        ]
        for verb, asks in (("`minimize`", ("window", "trains")), ("`maxsat`", ("maxsat", "soft-service")))
        for solver, runs in solvers.items()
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
    return section(title, headings, rows)


def _scores(results: list[tuple[dict, Run]]) -> list[str]:
    runs = [run for _, run in results]
    values = [
        (run.document["value"], q["best"]) for q, run in results if run.document.get("value") is not None
    ]
    known = [(value, best) for value, best in values if best is not None]
    return [
        f"{len(values)} of {len(runs)}",
        str(sum(is_proven(run.document) for run in runs)),
        f"{100 * fmean(gap(run.document) for run in runs):.1f} %",
        f"{sum(value < best for value, best in known)}, {sum(value > best for value, best in known)}"
        * bool(known),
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
