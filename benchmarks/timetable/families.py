"""Seeded questions: five broad families, and narrow ones that each call on a few methods or variants."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from random import Random

from benchmarks.timetable.commands import asking
from benchmarks.timetable.drawn import least_cost, least_value
from benchmarks.timetable.networks import branching, forked_line, line, longest_journey


@dataclass(frozen=True, eq=False)
class Question:
    family: str
    seed: int
    verb: str
    map: str
    asked: dict


def questions(first_seed: int, each: int) -> Iterator[Question]:
    for family in ("small", "crowded", "long", "forked", "soft"):
        for seed in range(first_seed, first_seed + each):
            yield question_of(family, seed)


def question_of(family: str, seed: int) -> Question:
    return Question(family, seed, *_FAMILIES[family](seed))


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


def _tiny(seed: int) -> tuple[str, str, dict]:
    random = Random(seed)
    text, minutes = line(random.randint(3, 4), 0, seed)
    return "minimize window", text, asking(random.randint(1, 2), 0, 1, 1, minutes + 4, 3 * minutes + 10)


def _hurried(seed: int) -> tuple[str, str, dict]:
    """The horizon cuts the last journeys short."""
    text, asked = _drawn(least_value(seed))
    return "minimize window", text, asked | {"slow": 4 + seed % 2, "open_end": False, "sliding": False}


def _few_trains(seed: int) -> tuple[str, str, dict]:
    text, asked = _drawn(least_value(seed))
    return "minimize window", text, asked | {"slow": 2 + seed % 2, "fast": 0}


def _with_changes(seed: int) -> tuple[str, str, dict]:
    random = Random(seed)
    text = branching(random.randint(18, 36), random.randint(2, 4), seed)
    asked = asking(0, 0, 1, random.choice([15, 20, 30]), longest_journey(text, 1) * 3 // 2, 480)
    return "minimize trains", text, asked | {"open_end": True, "turnaround": 5, "changes": 1}


def _long_and_soft(seed: int) -> tuple[str, str, dict]:
    """Seven trains where ten are needed."""
    text, minutes = forked_line(1, seed)
    window = Random(seed).choice([30, 60])
    asked = asking(max(1, 14 * minutes // (10 * window)), 0, 1, window, minutes * 6 // 5, 720)
    return "maxsat --soft service", text, asked | {"open_end": True, "turnaround": 5}


def _too_frequent(seed: int) -> tuple[str, str, dict]:
    """The hard rules alone may leave no plan."""
    text, asked = _drawn(least_value(seed))
    return "maxsat", text, asked | {"time_window": max(3, asked["time_window"] * 2 // 3), "sliding": False}


def _too_fast(seed: int) -> tuple[str, str, dict]:
    """Some stop or running time must give way."""
    _, text, asked = _soft(7 * seed + 4)
    duration = max(2, longest_journey(text, asked["time_wait"]) - 2)
    more = {"travel_duration": duration, "fast": 0, "time_window": asked["time_window"] + 6}
    return "maxsat --soft dwell --soft running-time", text, asked | more


def _with_one_platform(text: str) -> str:
    return text.replace("#2", "#1").replace("#3", "#1")


_FAMILIES: dict[str, Callable[[int], tuple[str, str, dict]]] = {
    "small": _small,
    "crowded": _crowded,
    "long": _long,
    "forked": _forked,
    "soft": _soft,
    "tiny": _tiny,
    "hurried": _hurried,
    "few trains": _few_trains,
    "with changes": _with_changes,
    "long and soft": _long_and_soft,
    "too frequent": _too_frequent,
    "too fast": _too_fast,
}
