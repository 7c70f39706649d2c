"""Seeded synthetic maps."""

from random import Random

from encoding.timetable.travel import Quickest
from railsat.timetable import Parameters, parse


def map_text(links: list[tuple[int, int]], random: Random, longest: int = 4) -> str:
    """Double tracks of 2 to `longest` minutes. Ends and junctions are big, and have more platforms."""
    neighbours: dict[int, dict[int, int]] = {}
    for one, other in links:
        minutes = random.randint(2, longest)
        neighbours.setdefault(one, {})[other] = minutes
        neighbours.setdefault(other, {})[one] = minutes
    lines = ["// A synthetic network."]
    for _, ways in sorted(neighbours.items()):
        kind = "S #2" if len(ways) == 2 else f"B #{len(ways) + 2}"
        lines.append(" ".join([kind, *(f"{end}:{minutes}" for end, minutes in ways.items())]))
    return "\n".join(lines) + "\n"


def branching(stations: int, branches: int, seed: int, loops: int = 0) -> str:
    """A trunk with branches of equal length, each from a random earlier station, and `loops` cross links."""
    random = Random(seed)
    length = stations // (branches + 2)
    trunk = stations - branches * length
    links = [(number - 1, number) for number in range(2, trunk + 1)]
    for first in range(trunk + 1, stations + 1, length):
        links.append((random.randint(2, trunk - 1), first))
        links += [(number - 1, number) for number in range(first + 1, first + length)]
    while loops:
        one, other = sorted(random.sample(range(1, stations + 1), 2))
        if (one, other) not in links:
            links.append((one, other))
            loops -= 1
    return map_text(links, random)


def line(stations: int, turning_places: int, seed: int) -> tuple[str, int]:
    """Half of its stations are small. Also the minutes from end to end, with a minute for each stop."""
    random = Random(seed)
    minutes = [random.randint(2, 8) for _ in range(stations - 1)]
    turning, rows = random.sample(range(2, stations), turning_places), ["// A synthetic line."]
    for number in range(1, stations + 1):
        kind = "S" if 1 < number < stations and random.random() < 0.5 else "B"
        ways = (
            f"{end}:{minutes[min(number, end) - 1]}"
            for end in (number - 1, number + 1)
            if 0 < end <= stations
        )
        rows.append(" ".join([kind + "T" * (number in turning), "#2", *ways]))
    return "\n".join(rows) + "\n", sum(minutes) + stations - 1


def forked_line(branches: int, seed: int) -> tuple[str, int]:
    """A line of 20 stations, with branches of 3 to 7. Also the minutes of its longest journey."""
    random = Random(seed)
    links = [(number - 1, number) for number in range(2, 21)]
    for _ in range(branches):
        first = len(links) + 2
        links.append((random.randint(3, 18), first))
        links += [(number, number + 1) for number in range(first, first + random.randint(2, 6))]
    text = map_text(links, random, longest=8)
    return text, longest_journey(text, wait=1)


def longest_journey(text: str, wait: int) -> int:
    """The minutes of the longest of a map's quickest journeys, by a slow train."""
    return Quickest(parse(text), wait).longest(Parameters(slow=1, time_slot=720))[2]
