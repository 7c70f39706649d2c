"""Seeded questions of five families, which between them call on every method."""

from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

from benchmarks.timetable.commands import asking
from benchmarks.timetable.drawn import least_cost, least_value
from benchmarks.timetable.networks import forked_line, line


@dataclass(frozen=True, eq=False)
class Question:
    family: str
    seed: int
    verb: str
    map: str
    asked: dict


def questions(first_seed: int, each: int) -> Iterator[Question]:
    for family in (_small, _crowded, _long, _forked, _soft):
        for seed in range(first_seed, first_seed + each):
            yield Question(family.__name__.strip("_"), seed, *family(seed))


def _drawn(question: dict) -> tuple[str, dict]:
    asked = dict(question["case"])
    return asked.pop("map"), asked


def _small(seed: int) -> tuple[str, str, dict]:
    question = least_value(seed)
    return f"minimize {question['ask']}", *_drawn(question)


def _crowded(seed: int) -> tuple[str, str, dict]:
    """One platform everywhere, and nearly as many trains as stations."""
    text, asked = _drawn(least_value(-seed))
    text, stations = _with_one_platform(text), text.count("\n")
    return (
        "minimize window",
        text,
        asked | {"slow": Random(seed).randint(stations - 2, stations) - asked["fast"]},
    )


def _long(seed: int) -> tuple[str, str, dict]:
    random = Random(seed)
    text, minutes = line(random.randint(14, 30), random.randint(0, 3), seed)
    return _for_a_day(random, text, minutes)


def _forked(seed: int) -> tuple[str, str, dict]:
    random = Random(seed)
    return _for_a_day(random, *forked_line(random.randint(1, 2), seed))


def _for_a_day(random: Random, text: str, minutes: int) -> tuple[str, str, dict]:
    window, sliding = random.choice([(30, True), (60, True), (60, False), (30, False), (20, False)])
    asked = asking(random.randint(6, 12), 0, 1, window, minutes * 6 // 5, 720)
    more = {"open_end": True, "sliding": sliding, "turnaround": 5, "changes": int(random.random() < 0.15)}
    return random.choice(["minimize trains", "minimize trains", "minimize window"]), text, asked | more


def _soft(seed: int) -> tuple[str, str, dict]:
    """Too few trains, with or without changes; hardly enough, or enough; or trains that queue."""
    text, asked = _drawn(least_cost(seed))
    kind, random = seed % 7, Random(seed)
    if kind < 3:
        return "maxsat --soft service", text, asked | {"changes": int(kind == 2)}
    if kind == 3:
        return "maxsat", text, asked
    if kind == 4:
        return (
            "maxsat",
            text,
            asked | {"slow": asked["slow"] + 2, "time_window": asked["time_window"] + 2, "time_slot": 90},
        )
    stations, wait = random.randint(3, 4), random.randint(3, 5)
    text = "".join(
        " ".join(f"{end}:1" for end in (n - 1, n + 1) if 0 < end <= stations) + "\n"
        for n in range(1, stations + 1)
    )
    window, duration = (
        2 * wait + stations - random.randint(2, 3),
        (stations - 2) * (wait + 1) + random.randint(4, 6),
    )
    return "maxsat", text, asking(stations + 1, 0, wait, window, duration, random.choice([120, 180]))


def _with_one_platform(text: str) -> str:
    return text.replace("#2", "#1").replace("#3", "#1")
