"""Timetable questions as command lines."""

from pathlib import Path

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


def ours(verb: str, path: Path, asked: dict, limit: float = 60) -> Run:
    left_out = MINIMISED.get(verb.removeprefix("minimize "), [])
    kept = {key: value for key, value in asked.items() if key not in left_out}
    return railsat("timetable", *verb.split(), path, *options(kept), limit=limit)
