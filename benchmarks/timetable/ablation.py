"""Each method left out in turn, on fresh questions.

`python -m benchmarks.timetable.ablation FOLDER` also runs them on the checkout in that folder, in turns.
"""

import os
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean
from typing import Any

from benchmarks.harness import Run, section
from benchmarks.timetable.commands import gap, is_proven, ours, settled_by
from benchmarks.timetable.families import Question, questions
from encoding.timetable.methods import METHODS

SECONDS, EACH = 4, 20


def tables(other: Path | None = None) -> Iterator[str]:
    """A method is left out only where it gave the plan or the bound."""
    seed = fresh_seed()
    runs: dict[Question, Run] = {}
    others: dict[Question, Run] = {}
    without: dict[str, list[tuple[Question, Run]]] = defaultdict(list)
    for question in questions(seed, EACH):
        runs[question] = ask(question)
        if other:
            others[question] = ask(question, checkout=other)
    if other:
        yield _beside(runs, others, seed)
    for question, run in runs.items():
        for name in set(settled_by(run.document).values()):
            without[name].append((question, ask(question, f"--without {name}")))
    rows = [_row(method.name, without[method.name], runs) for method in METHODS]
    headings = ["Without", "Questions it settled", "Of the families", "Proven", "Mean gap", "Mean time"]
    yield section(f"Timetable: each method left out, from seed {seed}", headings, rows)


def fresh_seed() -> int:
    """The variable `SEED` repeats a run."""
    return int(os.environ.get("SEED") or time.time() % 1_000_000)


def ask(question: Question, more: str = "", **how: Any) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "map.txt")).write_text(question.map)
        return ours(question.verb, path, question.asked, SECONDS, more, **how)


def scores(before: list[Run], after: list[Run]) -> list[str]:
    def both(score) -> str:
        return f"{score(before)} → {score(after)}"

    return [
        both(lambda runs: sum(is_proven(run.document) for run in runs)),
        both(lambda runs: f"{100 * fmean(gap(run.document) for run in runs):.1f}") + " %",
        both(lambda runs: f"{fmean(run.seconds for run in runs):.2f}") + " s",
    ]


def _row(name: str, results: list[tuple[Question, Run]], runs: dict[Question, Run]) -> list[object]:
    if not results:
        return [f"`{name}`", 0, "", "", "", ""]
    families = ", ".join(dict.fromkeys(question.family for question, _ in results))
    change = scores([runs[question] for question, _ in results], [run for _, run in results])
    return [f"`{name}`", len(results), families, *change]


def _beside(runs: dict[Question, Run], others: dict[Question, Run], seed: int) -> str:
    rows = []
    for family in [*dict.fromkeys(question.family for question in runs), "all"]:
        asked = [question for question in runs if family in (question.family, "all")]
        proven = [q for q in asked if is_proven(runs[q].document) and is_proven(others[q].document)]
        times = scores([others[q] for q in proven], [runs[q] for q in proven])[2] if proven else ""
        rows.append(
            [family, len(asked), *scores([others[q] for q in asked], [runs[q] for q in asked])[:2], times]
        )
    headings = ["Family", "Questions", "Proven", "Mean gap", "Mean time, where both prove"]
    return section(f"Timetable: from the other checkout to this one, from seed {seed}", headings, rows)


if __name__ == "__main__":
    for table in tables(Path(sys.argv[1]).resolve() if sys.argv[1:] else None):
        print(table, flush=True)
