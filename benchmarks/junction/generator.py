"""Synthetic junctions of the published size: `python -m benchmarks.junction.generator SEED > FILE.toml`.

Six parallel tracks run west to east through seven blocks. A crossover in each block lets a train move to
the next track, and holds both. Three lines share the tracks, and cross each other on the level:

    city out      1 ──────────────────── 1  high speed out
    city in       2 ──╳──╳──╳──╳──╳──╳── 2  high speed in
    city out      3 ──╳──╳──╳──╳──╳──╳── 3  main line out
    city in       4 ──╳──╳──╳──╳──╳──╳── 4  main line in
    ring road out 5 ──╳──╳──╳──╳──╳──╳── 5  suburb out (a station of two platforms)
    ring road in  6 ──────────────────── 6  suburb in  (a station of two platforms)
"""

import json
import random
import sys
from dataclasses import dataclass
from itertools import pairwise, product

from railway.clock import HOUR, format_time

BLOCKS = 7
TRACKS = range(1, 7)
OPENING = 7 * HOUR
SETTING_SECONDS = 12
RELEASE_SECONDS = 6
DWELL_SECONDS = 90
CROSSOVER_SPEED = 25


@dataclass(frozen=True)
class Flow:
    """Trains from one west track to one east track, or back. Speed is in m/s, length in metres."""

    name: str
    kind: str
    west: int
    east: int
    eastward: bool
    speed: int
    length: int
    share: int


FLOWS = (
    Flow("high speed out", "high speed", 1, 1, True, 44, 400, 3),
    Flow("high speed in", "high speed", 2, 2, False, 44, 400, 3),
    Flow("intercity out", "intercity", 1, 3, True, 36, 300, 2),
    Flow("intercity in", "intercity", 4, 4, False, 36, 300, 2),
    Flow("local out", "local", 3, 5, True, 28, 200, 3),
    Flow("local in", "local", 4, 6, False, 28, 200, 3),
    Flow("freight out", "freight", 5, 3, True, 20, 700, 1),
    Flow("freight in", "freight", 6, 4, False, 20, 700, 1),
)

Route = list[tuple[str, int, int]]


def generate(seed: int, trains: int = 180, timetabled: int = 40, metres: int = 1_000) -> str:
    """One peak hour as TOML. The timetable is regular but for some jitter; the other trains saturate.

    Blocks are about `metres` long. Longer ones are held for longer, and so give more conflicts.
    """
    chance = random.Random(seed)
    blocks = [chance.randrange(metres - 300, metres + 300, 50) for _ in range(BLOCKS)]
    routes = {flow: _routes(flow, blocks, chance) for flow in FLOWS}
    lines = [f"# A synthetic junction, from seed {seed}.", "[capacity]", '"station 5" = 2', '"station 6" = 2']
    lines += ["", "[routes]"]
    for name, route in (item for flow in FLOWS for item in routes[flow].items()):
        passages = (f'{{section = "{s}", enter = {enter}, leave = {leave}}}' for s, enter, leave in route)
        lines.append(f'"{name}" = [{", ".join(passages)}]')
    for listed, count in ("timetable", timetabled), ("saturating", trains - timetabled):
        for flow in FLOWS:
            names = list(routes[flow])
            runs = round(count * flow.share / sum(flow.share for flow in FLOWS))
            phase = chance.random()
            for run in range(runs):
                time = OPENING + int((run + phase + chance.uniform(-0.2, 0.2)) * HOUR / runs)
                lines += [
                    "",
                    "[[trains]]",
                    f'name = "{flow.name} {listed[0].upper()}{run + 1}"',
                    f'time = "{format_time(time, with_seconds=True)}"',
                    f"routes = {json.dumps(names)}",
                    f'list = "{listed}"',
                    f'kind = "{flow.kind}"',
                    "shifts = [0, 30, 60]",
                    f'prefer = {{"{names[0]}" = 2, "{names[1]}" = 1}}',
                ]
    return "\n".join(lines) + "\n"


def _routes(flow: Flow, blocks: list[int], chance: random.Random) -> dict[str, Route]:
    """Three to eight ways through the crossovers: the most direct, and some with one detour."""
    ways = []
    for moves in product((0, 1, -1), repeat=BLOCKS):
        tracks = [flow.west + sum(moves[:block]) for block in range(BLOCKS + 1)]
        crossovers = sum(map(abs, moves))
        if tracks[-1] == flow.east and set(tracks) <= set(TRACKS) and crossovers <= 2:
            ways.append((crossovers, chance.random(), tracks))
    chosen = sorted(ways)[: chance.randint(3, 8)]
    return {f"{flow.name} {n}": _blocking_times(flow, way[2], blocks) for n, way in enumerate(chosen, 1)}


def _blocking_times(flow: Flow, tracks: list[int], blocks: list[int]) -> Route:
    """A block is held from when its route is set, a block ahead, until the train's tail has cleared it."""
    steps = [
        ([f"{'ABCDEFG'[block]}{track}" for track in sorted({west, east})], blocks[block], 0)
        for block, (west, east) in enumerate(pairwise(tracks))
    ]
    if flow.kind == "local":
        steps.append(([f"station {flow.east}"], 400, DWELL_SECONDS))
    route: Route = []
    now = previous = 0.0
    for sections, metres, dwell in steps if flow.eastward else reversed(steps):
        speed = min(flow.speed, CROSSOVER_SPEED) if len(sections) > 1 else flow.speed
        end = now + metres / speed + dwell
        held = round(previous), round(end + flow.length / speed) + SETTING_SECONDS + RELEASE_SECONDS
        route += [(section, *held) for section in sections]
        previous, now = now + dwell, end
    return route


if __name__ == "__main__":
    print(generate(*map(int, sys.argv[1:])), end="")
