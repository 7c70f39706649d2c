"""The ladder's 36 questions, and 84 seeded ones: 180 minutes, 4 to 9 stations, ten seconds each."""

import json
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

from benchmarks.harness import SHARED, Run, measure, section
from benchmarks.timetable.commands import ours
from benchmarks.timetable.drawn import least_cost, least_value

SECONDS = 10

_SEEDS_FOR_VALUES, _SEEDS_FOR_COSTS = range(3_000, 3_072), range(1_000, 1_024, 2)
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
            yield _contributions(mine)
        questions = [*map(least_value, _SEEDS_FOR_VALUES), *map(least_cost, _SEEDS_FOR_COSTS)]
        mine = [_ours(question, path) for question in questions]
        yield _summary("Timetable: seeded questions like the ladder's", questions, {"railsat": mine})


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


def _gap(found: dict) -> float:
    """With no plan it is all of 100 %, unless there is proven to be none."""
    if found.get("value") is None:
        return float(found["status"] != "infeasible")
    return (found["value"] - (found["bound"] or 0)) / max(1, found["value"])


def _scores(results: list[tuple[dict, Run]]) -> list[str]:
    runs = [run for _, run in results]
    values = [
        (run.document["value"], q["best"]) for q, run in results if run.document.get("value") is not None
    ]
    known = [(value, best) for value, best in values if best is not None]
    return [
        f"{len(values)} of {len(runs)}",
        str(sum(run.document["status"] in ("optimal", "infeasible") for run in runs)),
        f"{100 * fmean(_gap(run.document) for run in runs):.1f} %",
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
