"""Timetable questions as command lines."""

from pathlib import Path
from typing import Any

from benchmarks.harness import Run, railsat
from railway.timetable.parameters import option

MINIMISED = {"window": ["time_window"], "duration": ["travel_duration"], "trains": ["slow", "fast"]}


def asking(slow: int, fast: int, wait: int, window: int, duration: int, horizon: int = 180) -> dict:
    names = ("slow", "fast", "time_wait", "time_window", "travel_duration", "time_slot")
    return dict(zip(names, (slow, fast, wait, window, duration, horizon), strict=True))


def options(asked: dict) -> list[str]:
    given = {key: value for key, value in asked.items() if value is not None and value is not False}
    return [
        word for key, value in given.items() for word in [option(key), *[str(value)] * (value is not True)]
    ]


def ours(verb: str, path: Path, asked: dict, limit: float = 60, more: str = "", **how: Any) -> Run:
    """`how` may name another `checkout` or `program`."""
    left_out = MINIMISED.get(verb.removeprefix("minimize "), [])
    kept = {key: value for key, value in asked.items() if key not in left_out}
    return railsat("timetable", *verb.split(), path, *options(kept), *more.split(), limit=limit, **how)


def is_proven(found: dict) -> bool:
    return found["status"] in ("optimal", "infeasible")


def gap(found: dict) -> float:
    """With no plan it is all of 100 %, unless there is proven to be none."""
    if found.get("value") is None:
        return float(found["status"] != "infeasible")
    return (found["value"] - (found["bound"] or 0)) / max(1, found["value"])


def settled_by(found: dict) -> dict[str, str]:
    """The method that found the best `plan`, and the one that refuted the value just under the `bound`."""
    settled = dict(found.get("settled_by", {}))
    for step in reversed(found.get("tried", ())):
        if step["status"] == "feasible":
            settled["plan"] = step["how"]
        elif found["bound"] is None or step["first"] < found["bound"]:
            settled.setdefault("bound", step["how"])
    return {part: how.partition(":")[0] for part, how in settled.items()}
