"""Seeded questions like those of the ladder, to show whether its results hold on other maps."""

from random import Random

from encoding.timetable.travel import Quickest
from railsat.timetable import Parameters, parse

_FLEETS = (1, 2, 2, 3, 4, 4, 4, 5, 5, 5, 6, 6, 7)


def least_value(seed: int) -> dict:
    """A line of the ladder that asks for the least window or, one time in four, the least fleet."""
    random = Random(seed)
    case, far = _case(random, random.choice(_FLEETS), random.randint(4, 8))
    case |= {
        "time_window": random.randint(max(6, far // 2), max(10, 2 * far)),
        "sliding": random.random() < 0.3,
        "open_end": random.random() < 0.5,
        "changes": int(random.random() < 0.33),
    }
    return {"case": case, "ask": "window" if seed % 4 else "trains", "best": None}


def least_cost(seed: int) -> dict:
    """One for `maxsat --soft service`, with a window that is too short for the fleet."""
    random = Random(seed)
    trains = random.randint(1, 4)
    case, far = _case(random, trains, random.randint(4, 9))
    window = max(4, round(random.uniform(0.7, 1.6) * far / trains))
    return {"case": case | {"time_window": window, "open_end": True}, "ask": "soft-service", "best": None}


def _case(random: Random, trains: int, stations: int) -> tuple[dict, int]:
    """Also the minutes of the longest of the quickest journeys."""
    text, wait = _map(random, stations), random.randint(1, 3)
    fast = min(trains - 1, random.choice([0, 0, 0, 1, 1, 2]))
    far = Quickest(parse(text), wait).longest(Parameters(time_slot=180))[2]
    case = {"map": text, "slow": trains - fast, "fast": fast, "time_slot": 180, "time_wait": wait}
    return case | {"travel_duration": far + random.randint(1, 18), "changes": 0}, far


def _map(random: Random, stations: int) -> str:
    """A ring, perhaps with a chord or with segments that run one way; a line; or a tree."""
    shape = random.choice(["ring", "ring", "chord", "one way", "line", "tree"])
    numbers = range(1, stations + 1)
    links = [(max(1, n - random.randint(1, 3)) if shape == "tree" else n - 1, n) for n in numbers[1:]]
    links += [(stations, 1)] * (shape not in ("line", "tree")) + [(1, 3)] * (shape == "chord")
    ways: dict[int, list[str]] = {number: [] for number in numbers}
    for one, other in links:
        minutes = random.randint(1, 4)
        ways[one].append(f"{other}:{minutes}")
        if shape != "one way" or random.random() < 0.3:
            ways[other].append(f"{one}:{minutes if random.random() < 0.8 else random.randint(1, 4)}")
    return "".join(
        f"{random.choice('BBBSS')} {' '.join(ways[n])} #{random.choice([1, 1, 2, 2, 3])}\n" for n in numbers
    )
