"""Fields of `Tuning` and narrow methods, each left out on fresh questions of its family."""

import json
from collections.abc import Iterator
from math import inf

from benchmarks.harness import Run, section
from benchmarks.timetable.ablation import ask, fresh_seed, scores
from benchmarks.timetable.families import Question, question_of

EACH = 10

# A method's name, or a field with the value that turns it off. None repeats the run, to show the noise.
_LEFT_OUT: dict[str, list[str | tuple[str, int] | None]] = {
    "tiny": [("compiled_delay_if_tiny", 0), ("effort_for_routes", 0)],
    "few trains": [("refund", 0)],
    "hurried": [None, ("growth", 0), ("variations", 0), ("focus", 1)],
    "long": [("retiming", 0), ("counted_stops", 0), ("delay_of_a_copy", 0)],
    "forked": [("circuit_runs", 0), ("turns_in_a_heading", 0)],
    "with changes": [("line_plans", 0)],
    "long and soft": [("windows_in_a_spur", 0)],
    "too frequent": ["hard-rules"],
    "too fast": ["linear-search"],
}


def tables() -> Iterator[str]:
    seed, rows = fresh_seed(), []
    for family, parts in _LEFT_OUT.items():
        questions = [question_of(family, seed + number) for number in range(EACH)]
        whole = [_without(None, question) for question in questions]
        for part in parts:
            runs = [_without(part, question) for question in questions]
            name = "nothing" if part is None else f"`{part if isinstance(part, str) else part[0]}`"
            changes = (_worse_and_better(whole, runs, flaw) for flaw in (_flaw_of_plan, _flaw_of_bound))
            rows.append([name, family, *scores(whole, runs), *changes])
    headings = ["Without", "Family", "Proven", "Mean gap", "Mean time", "Plans worse, better", "Bounds"]
    yield section(f"Timetable: each variant left out, from seed {seed}", headings, rows)


def _without(part: str | tuple[str, int] | None, question: Question) -> Run:
    fields = dict([part]) if isinstance(part, tuple) else {}
    options = f"--without {part}" if isinstance(part, str) else ""
    return ask(question, options, program=("benchmarks.timetable.tuned", json.dumps(fields)))


def _flaw_of_plan(found: dict) -> float:
    return inf if found.get("value") is None else found["value"]


def _flaw_of_bound(found: dict) -> float:
    return -inf if found["status"] == "infeasible" else -(found.get("bound") or 0)


def _worse_and_better(before: list[Run], after: list[Run], flaw) -> str:
    pairs = [(flaw(one.document), flaw(other.document)) for one, other in zip(before, after, strict=True)]
    return f"{sum(new > old for old, new in pairs)}, {sum(new < old for old, new in pairs)}"


if __name__ == "__main__":
    print(*tables())
